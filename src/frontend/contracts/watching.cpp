#include "frontend/contracts/watching.h"

#include <map>

#include "frontend/contracts/provenance.h"
#include "frontend/emit/value.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

class Watcher {
 public:
  Watcher(ProgramBuilder& builder, const Contracts& contracts)
      : builder_(builder),
        program_(builder.program()),
        contracts_(contracts),
        provenance_(program_),
        width_(program_.pointer_bytes),
        size_type_(ir::Type::integer(8 * width_, true)) {
    for (const PromisedObject& object : contracts.objects) promised_[object.object] = &object;
    for (const Frame& frame : contracts.frames) call_trees_.push_back(provenance_.call_tree(frame.function));
    find_shared_objects();
  }

  void run() {
    rewrite_all([&](ir::Statement& statement) { watch(statement); });
    rewrite_all([&](ir::Statement& statement) { keep_anchors(statement); });
  }

 private:
  /// What a statement may write. Without `bytes`, anything that the pointer leads to.
  struct Write {
    Expr pointer;
    std::optional<Expr> bytes;
  };

  /// `change` emits the statement, and what goes with it.
  void rewrite_all(const std::function<void(ir::Statement&)>& change) {
    for (function_ = 0; function_ < program_.functions.size(); ++function_) {
      ir::Function& function = program_.functions[function_];
      for (ir::BlockId block = 0; function.body && block < function.body->blocks.size(); ++block) {
        std::vector<std::uint32_t> moved_to;
        for (ir::Statement& statement : function.body->blocks[block].statements) {
          moved_to.push_back(output_.size());
          change(statement);
        }
        moved_to.push_back(output_.size());
        for (ir::Inlined& stretch : function.inlined)
          for (ir::Inlined::Point* point : {&stretch.begin, &stretch.end})
            if (point->block == block) point->index = moved_to[point->index];
        function.body->blocks[block].statements = std::exchange(output_, {});
      }
    }
  }

  /// The library's own objects that a caller can know of, and so pass to it.
  void find_shared_objects() {
    ObjectSet known;
    ObjectSet kept;
    for (ir::ObjectId id = 0; id < program_.objects.size(); ++id) {
      if (program_.objects[id].is_exported || promised_.contains(id)) known.set(id);
      if (program_.objects[id].storage == ir::Object::Storage::fixed && !program_.objects[id].name.empty())
        kept.set(id);
    }
    for (const ir::FunctionId entry : program_.entries)
      if (const VarId result = program_.functions[entry].result; result != ir::none)
        known |= provenance_.of(Expr::variable(result, program_.variables[result].type));
    for (const unsigned id : provenance_.reach(known) & provenance_.reach(kept)) {
      const ir::Object& object = program_.objects[id];
      const bool is_library_state = object.storage == ir::Object::Storage::fixed
                                        ? !object.name.empty()
                                        : object.storage == ir::Object::Storage::heap;
      if (is_library_state && !object.is_constant && !promised_.contains(id)) shared_.set(id);
    }
  }

  Expr temporary(ir::Type type) {
    return Expr::variable(builder_.add(ir::SourceVariable{.type = type, .function = function_}), type);
  }

  Expr load(const Expr& address, ir::Type type) {
    Expr value = temporary(type);
    output_.emplace_back(ir::Load{value.id(), address, type.is_pointer() ? width_ : type.bits / 8U});
    return value;
  }

  /// An object that holds the address and size of the newest instance of another, so that any function can
  /// name it.
  Expr anchor(ir::ObjectId object) {
    const auto [entry, is_new] = anchors_.try_emplace(object);
    if (is_new) {
      entry->second = builder_.add(ir::Object{.size = 2 * width_});
      program_.objects[entry->second].initial = {{0, width_, Expr::object_address(entry->second)}};
    }
    return Expr::object_address(entry->second);
  }

  bool is_fixed(ir::ObjectId object) const {
    return program_.objects[object].storage == ir::Object::Storage::fixed;
  }
  Expr start_of(ir::ObjectId object) {
    return is_fixed(object) ? Expr::object_address(object) : load(anchor(object), ir::Type::pointer());
  }
  Expr size_of(ir::ObjectId object) {
    return is_fixed(object) ? Expr::constant(program_.objects[object].size.value_or(0))
                            : load(offset_by(anchor(object), width_), size_type_);
  }
  Expr points_into(const Expr& pointer, ir::ObjectId object) {
    return Expr::make(ir::Op::same_object, {pointer, start_of(object)});
  }

  void keep_anchors(const ir::Statement& statement) {
    const auto set = [&](ir::ObjectId object, const Expr& start, const Expr& bytes) {
      output_.emplace_back(ir::Store{anchor(object), start, ir::Type::pointer(), width_});
      output_.emplace_back(ir::Store{offset_by(anchor(object), width_), bytes, size_type_, width_});
    };
    if (const auto* end = std::get_if<ir::EndScope>(&statement);
        end != nullptr && anchors_.contains(end->object))
      set(end->object, anchor(end->object), Expr());
    output_.push_back(statement);
    if (const auto* step = std::get_if<ir::Allocate>(&statement);
        step != nullptr && anchors_.contains(step->object))
      set(step->object,
          step->target != ir::none ? Expr::variable(step->target, ir::Type::pointer())
                                   : Expr::object_address(step->object),
          step->bytes);
    // What was allocated before a function starts is not its own to write.
    const auto* store = std::get_if<ir::Store>(&statement);
    for (const auto& [index, frame] : llvm::enumerate(contracts_.frames)) {
      if (store == nullptr || store->pointer != Expr::object_address(frame.record) ||
          !store->value.is_constant(1))
        continue;
      for (const auto& [object, unused] : anchors_)
        if (program_.objects[object].storage == ir::Object::Storage::heap &&
            call_trees_[index].contains(program_.objects[object].function))
          set(object, anchor(object), Expr());
    }
  }

  std::vector<Write> writes_of(const ir::Statement& statement) const {
    std::vector<Write> writes;
    std::visit(
        ir::Overloaded{
            [&](const ir::Store& step) { writes.push_back({step.pointer, Expr::constant(step.bytes)}); },
            [&](const ir::Fill& step) { writes.push_back({step.destination, step.bytes}); },
            [&](const ir::Copy& step) { writes.push_back({step.destination, step.bytes}); },
            [&](const ir::Clobber& step) {
              for (const Expr& pointer : step.pointers) writes.push_back({pointer});
              if (step.all_memory) writes.push_back({Expr::any(ir::Type::pointer())});
            },
            [&](const ir::Call& call) {
              if (call.callee.op() == ir::Op::function_address && program_.functions[call.callee.id()].body)
                return;
              for (const ir::Argument& argument : call.arguments)
                if (argument.value.type().is_pointer() && !argument.points_to_const)
                  writes.push_back({argument.value});
            },
            [](const auto&) {}},
        statement);
    return writes;
  }

  void watch(ir::Statement& statement) {
    for_each_operand(statement, [&](Expr& operand) {
      operand = ir::rewrite(operand, [&](const Expr& node) { return loosen(node); });
    });
    if (contracts_.builders.contains(function_)) return output_.push_back(statement);
    const std::vector<Write> writes = writes_of(statement);
    for (const Write& write : writes) check_frames(write);
    output_.push_back(statement);
    if (const auto* access = std::get_if<ir::CheckAccess>(&statement);
        access != nullptr && access->is_write && access->bounds != ir::none)
      forbid_read_only(*access);
    for (const Write& write : writes) spread(write);
  }

  /// A comparison of pointers whose objects stand for memory that may be shared, or absent.
  Expr loosen(const Expr& node) {
    const bool is_equality = node.op() == ir::Op::equal || node.op() == ir::Op::not_equal;
    if ((!is_equality && node.op() != ir::Op::same_object) || !node[0].type().is_pointer()) return node;
    Expr is_in_doubt;
    for (const std::size_t side : {0, 1}) {
      const Expr& other = node[1 - side];
      for (const unsigned id : provenance_.of(node[side])) {
        const PromisedObject* object = promised_.lookup(id);
        if (object == nullptr) continue;
        if (other.op() == ir::Op::null && object->may_be_empty && !contracts_.builders.contains(function_))
          is_in_doubt =
              logical_or(is_in_doubt, logical_and(points_into(node[side], id), equal(size_of(id), Expr())));
        for (const unsigned partner : provenance_.of(other))
          if (object->is_result ||
              llvm::is_contained(is_equality ? object->coinciding : object->overlapping, partner) ||
              may_be_shared(*object, partner))
            is_in_doubt = logical_or(
                is_in_doubt, object->is_result
                                 ? points_into(node[side], id)
                                 : logical_and(points_into(node[side], id), points_into(other, partner)));
      }
    }
    if (is_in_doubt.is_constant(0)) return node;
    // The doubt only adds ways to be equal, so a test that finds two pointers unequal still teaches that.
    const Expr may_be_equal = logical_and(is_in_doubt, truth(Expr::any(ir::Type::boolean())));
    return node.op() == ir::Op::not_equal ? logical_and(node, logical_not(may_be_equal))
                                          : logical_or(node, may_be_equal);
  }

  bool may_be_shared(const PromisedObject& object, ir::ObjectId own) const {
    return !object.is_result && shared_.test(own) && !llvm::is_contained(object.separated_variables, own);
  }

  void forbid_read_only(const ir::CheckAccess& access) {
    for (const unsigned id : provenance_.of(access.pointer))
      if (const PromisedObject* object = promised_.lookup(id); object != nullptr && object->is_read_only)
        output_.emplace_back(ir::Check{access.bounds, logical_or(logical_not(points_into(access.pointer, id)),
                                                                 equal(access.bytes, Expr()))});
  }

  void spread(const Write& write) {
    const ObjectSet targets =
        write.bytes ? provenance_.of(write.pointer) : provenance_.reach(provenance_.of(write.pointer));
    std::map<ir::ObjectId, Expr> is_hit;
    bool may_hit_any = false;
    for (const unsigned id : targets) {
      const PromisedObject* object = promised_.lookup(id);
      std::vector<ir::ObjectId> others;
      if (object != nullptr) {
        if (!object->is_read_only) others = object->overlapping;
        for (const unsigned own : shared_) {
          if (object->is_read_only || !may_be_shared(*object, own)) continue;
          if (is_fixed(own)) others.push_back(own);
          may_hit_any = may_hit_any || !is_fixed(own);
        }
        may_hit_any = may_hit_any || object->is_result;
      } else {
        for (const PromisedObject& promised : contracts_.objects)
          if (may_be_shared(promised, id)) others.push_back(promised.object);
      }
      if (others.empty()) continue;
      const Expr is_written = write.bytes && (object != nullptr || is_fixed(id))
                                  ? points_into(write.pointer, id)
                                  : Expr::constant(1);
      for (const ir::ObjectId other : others) is_hit[other] = logical_or(is_hit[other], is_written);
    }
    for (const auto& [other, condition] : is_hit) {
      const Expr bytes = temporary(size_type_);
      output_.emplace_back(ir::Assign{
          bytes.id(),
          select(logical_and(condition, truth(Expr::any(ir::Type::boolean()))), size_of(other), Expr())});
      output_.emplace_back(ir::Fill{start_of(other), std::nullopt, bytes});
    }
    if (may_hit_any) output_.emplace_back(ir::Clobber{{Expr::any(ir::Type::pointer())}});
  }

  void check_frames(const Write& write) {
    const Expr* base = &write.pointer;
    while (base->op() == ir::Op::advance || base->op() == ir::Op::element) base = &(*base)[0];
    // A local, or the state of a library model, is no concern of the caller's.
    if (base->op() == ir::Op::null || (base->op() == ir::Op::object_address && write.bytes &&
                                       (!is_fixed(base->id()) || program_.objects[base->id()].name.empty())))
      return;
    for (const auto& [index, frame] : llvm::enumerate(contracts_.frames)) {
      if (!call_trees_[index].contains(function_)) continue;
      const Expr record = Expr::object_address(frame.record);
      Expr is_allowed = logical_not(truth(load(record, ir::Type::integer(8, false))));
      for (const unsigned id : provenance_.of(write.pointer)) {
        const bool is_own = is_fixed(id) ? program_.objects[id].name.empty()
                                         : call_trees_[index].contains(program_.objects[id].function) &&
                                               !promised_.contains(id);
        if (is_own && (write.bytes || provenance_.reach(provenance_.of(write.pointer)).count() == 1))
          is_allowed = logical_or(is_allowed, points_into(write.pointer, id));
      }
      for (std::size_t range = 1; write.bytes && range <= frame.ranges; ++range) {
        const Expr start = load(offset_by(record, range * Frame::slot_bytes), ir::Type::pointer());
        const Expr room =
            load(offset_by(record, range * Frame::slot_bytes + Frame::slot_bytes / 2), size_type_);
        const Expr offset = Expr::make(ir::Op::distance, {write.pointer, start}, 1);
        is_allowed = logical_or(
            is_allowed,
            logical_and(Expr::make(ir::Op::same_object, {write.pointer, start}),
                        logical_and(less_equal(Expr(), offset), less_equal(offset + *write.bytes, room))));
      }
      if (write.bytes) is_allowed = logical_or(is_allowed, equal(*write.bytes, Expr()));
      output_.emplace_back(ir::Check{frame.check, is_allowed, /*stops=*/false});
    }
  }

  ProgramBuilder& builder_;
  ir::SourceProgram& program_;
  const Contracts& contracts_;
  const Provenance provenance_;
  const std::uint32_t width_;
  const ir::Type size_type_;
  llvm::DenseMap<ir::ObjectId, const PromisedObject*> promised_;
  ObjectSet shared_;
  std::vector<std::set<ir::FunctionId>> call_trees_;  ///< Of each frame.
  std::map<ir::ObjectId, ir::ObjectId> anchors_;
  ir::FunctionId function_ = 0;
  std::vector<ir::Statement> output_;
};

}  // namespace

void watch_writes(ProgramBuilder& builder, const Contracts& contracts) {
  if (!contracts.objects.empty() || !contracts.frames.empty()) Watcher(builder, contracts).run();
}

}  // namespace stratify::frontend
