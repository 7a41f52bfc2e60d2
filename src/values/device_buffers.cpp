#include "values/device_buffers.h"

#include "values/code/parts.h"

namespace stratify::values {
namespace {

using ir::Expr;
using ir::Op;

/// Stands for all exposed objects, and for the memory outside the program.
constexpr ir::ObjectId anywhere = ir::none;

/// Whether the operator's result says too little to find an object by.
bool drops_address(Op op) {
  return (op >= Op::less && op <= Op::logical_or) || op == Op::distance || op == Op::same_object ||
         op == Op::is_aligned || op == Op::is_known;
}

/// Variables are told apart by their context, and memory by its object of the source.
class Tracer {
 public:
  Tracer(Subject& subject, const Findings& findings)
      : source_(subject.source), library_(subject.library), findings_(findings) {}

  std::set<ir::ObjectId> run() && {
    for (ContextId id = 0; id < findings_.contexts.size(); ++id) start_from(id);
    while (!variables_.pending.empty() || !numbers_.pending.empty() || !buffers_.pending.empty()) {
      if (!std::exchange(is_indexed_, true)) build_index();
      while (!variables_.pending.empty()) trace_variable(variables_.take());
      while (!numbers_.pending.empty()) trace_numbers(numbers_.take());
      while (!buffers_.pending.empty()) trace_contents(buffers_.take());
    }
    std::erase_if(buffers_.seen,
                  [&](ir::ObjectId id) { return id == anywhere || source_.objects[id].is_constant; });
    return std::move(buffers_.seen);
  }

 private:
  template <typename Item>
  struct Work {
    std::set<Item> seen;
    std::vector<Item> pending;

    void add(const Item& item) {
      if (seen.insert(item).second) pending.push_back(item);
    }
    Item take() {
      const Item item = pending.back();
      pending.pop_back();
      return item;
    }
  };
  using Variable = std::pair<ContextId, VarId>;
  using Place = std::pair<ContextId, Site>;

  const ir::Statement& statement_at(ContextId context, const Site& site) const {
    return source_.functions[findings_.contexts[context].function]
        .body->blocks[site.first]
        .statements[site.second];
  }
  const Value& value_of(ContextId context, VarId variable) const {
    return findings_.contexts[context].variables[library_.rank(variable)];
  }

  void start_from(ContextId id) {
    const Context& context = findings_.contexts[id];
    for (const Site& site : context.device_writes) {
      trace_write(id, statement_at(id, site));
      if (const auto* copy = std::get_if<ir::Copy>(&statement_at(id, site))) {
        for (const ir::ObjectId object : objects_of(id, copy->source)) hand_over_held(object);
      }
    }
    for (const Context::Call& link : context.calls) {
      const auto* call = std::get_if<ir::Call>(&statement_at(id, link.site));
      for (const ir::Argument& argument : call->arguments) {
        if (argument.goes_to_device) trace(id, argument.value);
      }
    }
  }

  void build_index() {
    callers_.resize(findings_.contexts.size());
    for (ContextId id = 0; id < findings_.contexts.size(); ++id) {
      const Context& context = findings_.contexts[id];
      for (const Context::Call& link : context.calls) {
        if (link.context != ir::none && !link.is_callback) callers_[link.context].emplace_back(id, link.site);
      }
      const auto& blocks = source_.functions[context.function].body->blocks;
      const bool is_new = indexed_functions_.insert(context.function).second;
      for (ir::BlockId block = 0; block < blocks.size(); ++block) {
        for (std::uint32_t index = 0; index < blocks[block].statements.size(); ++index) {
          const ir::Statement& statement = blocks[block].statements[index];
          if (is_new && target_of(statement) != ir::none)
            definitions_[target_of(statement)].emplace_back(block, index);
          if (!context.is_reached[block] || !writes_numbers(statement)) continue;
          for (const ir::ObjectId object : objects_of(id, *expressions_of(statement)[0]))
            writes_[object].emplace_back(id, Site(block, index));
        }
      }
    }
  }

  static bool writes_numbers(const ir::Statement& statement) {
    if (const auto* store = std::get_if<ir::Store>(&statement))
      return !store->type.is_pointer() && store->value.op() != Op::constant;
    return std::holds_alternative<ir::Copy>(statement) || std::holds_alternative<ir::Fill>(statement);
  }

  void add_objects(ContextId context, const Expr& expr, std::set<ir::ObjectId>& objects) const {
    if (expr.op() == Op::object_address) {
      objects.insert(expr.id());
    } else if (expr.op() == Op::variable) {
      const Value& value = value_of(context, expr.id());
      value.for_each_target([&](ObjectId id, const Ints&) {
        if (findings_.names[id].declared != nullptr) objects.insert(findings_.names[id].source);
      });
      if (value.has(Value::unknown)) objects.insert(anywhere);
    } else if (expr.op() == Op::advance || expr.op() == Op::element) {
      add_objects(context, expr[0], objects);
    } else if (expr.op() == Op::select) {
      add_objects(context, expr[1], objects);
      add_objects(context, expr[2], objects);
    } else if (expr.type().is_pointer() && expr.op() != Op::null && expr.op() != Op::function_address) {
      // An integer that is not made of constants, or any pointer.
      if (!expr.is_deterministic() || !ir::variables_of(expr).empty()) objects.insert(anywhere);
      for (const Expr& operand : expr.operands()) add_objects(context, operand, objects);
    } else {
      for (const Expr& operand : expr.operands()) add_objects(context, operand, objects);
    }
  }
  /// Where a pointer may lead.
  std::set<ir::ObjectId> objects_of(ContextId context, const Expr& pointer) const {
    std::set<ir::ObjectId> objects;
    add_objects(context, pointer, objects);
    return objects;
  }

  /// Calls `visit` on each family of the object.
  template <typename Visit>
  void for_each_family(ir::ObjectId object, const Visit& visit) {
    if (families_.empty()) {
      for (ObjectId id = 0; id < findings_.objects.size(); ++id) {
        const Name& name = findings_.names[id];
        if (name.family != id || name.declared == nullptr) continue;
        families_[name.source].push_back(id);
        if (findings_.objects[id].is_exposed) families_[anywhere].push_back(id);
      }
    }
    for (const ObjectId family : families_[object]) visit(family);
  }

  void hand_over(ObjectId id) {
    if (id == Names::everything) buffers_.add(anywhere);
    if (findings_.names[id].declared != nullptr) buffers_.add(findings_.names[id].source);
  }
  void hand_over_held(ir::ObjectId object) {
    for_each_family(object, [&](ObjectId family) {
      for (const ObjectId held : findings_.object(family).held) hand_over(held);
    });
  }

  /// The value of the expression reaches a device.
  void trace(ContextId context, const Expr& expr) {
    if (expr.type().is_pointer()) {
      for (const ir::ObjectId object : objects_of(context, expr)) buffers_.add(object);
    } else if (expr.op() == Op::variable) {
      const Value& value = value_of(context, expr.id());
      if (!value.is_integer() || !value.is_exact()) variables_.add({context, expr.id()});
    } else if (expr.op() == Op::any) {
      trace_all_numbers(context);
    } else if (!drops_address(expr.op())) {
      for (std::size_t index = expr.op() == Op::select ? 1 : 0; index < expr.operands().size(); ++index)
        trace(context, expr[index]);
    }
  }

  /// An arbitrary number may stand for a built-in function, assembly or a volatile local, and so for any
  /// number at hand.
  void trace_all_numbers(ContextId id) {
    if (!traced_whole_.insert(id).second) return;
    const Context& context = findings_.contexts[id];
    const ir::Function& function = source_.functions[context.function];
    const auto add = [&](VarId variable) {
      if (variable != ir::none && source_.variables[variable].type.is_integer())
        variables_.add({id, variable});
    };
    std::ranges::for_each(function.parameters, add);
    for (const auto& block : function.body->blocks) {
      for (const ir::Statement& statement : block.statements) add(target_of(statement));
    }
  }

  /// The numbers that the statement writes reach a device.
  void trace_write(ContextId context, const ir::Statement& statement) {
    if (const auto* store = std::get_if<ir::Store>(&statement)) trace(context, store->value);
    if (const auto* fill = std::get_if<ir::Fill>(&statement); fill != nullptr && fill->value)
      trace(context, *fill->value);
    if (const auto* copy = std::get_if<ir::Copy>(&statement)) {
      for (const ir::ObjectId object : objects_of(context, copy->source)) numbers_.add(object);
    }
  }

  void trace_variable(const Variable& variable) {
    const auto [id, name] = variable;
    const Context& context = findings_.contexts[id];
    const VarId rank = library_.rank(name);
    for (auto read = context.addresses_read.lower_bound({rank, 0});
         read != context.addresses_read.end() && read->first == rank; ++read)
      hand_over(read->second);
    const std::vector<VarId>& parameters = source_.functions[context.function].parameters;
    const std::size_t place = std::ranges::find(parameters, name) - parameters.begin();
    for (const auto& [caller, site] : callers_[id]) {
      const auto& call = std::get<ir::Call>(statement_at(caller, site));
      if (place < std::min(parameters.size(), call.arguments.size()))
        trace(caller, call.arguments[place].value);
    }
    for (const Site& site : definitions_[name]) {
      const ir::Statement& statement = statement_at(id, site);
      if (!context.is_reached[site.first]) continue;
      if (const auto* assign = std::get_if<ir::Assign>(&statement)) trace(id, assign->value);
      if (const auto* call = std::get_if<ir::Call>(&statement)) trace_result(id, site, *call);
      if (const auto* load = std::get_if<ir::Load>(&statement)) {
        for (const ir::ObjectId object : objects_of(id, load->pointer)) numbers_.add(object);
      }
    }
  }

  void trace_result(ContextId id, const Site& site, const ir::Call& call) {
    const std::set<Context::Call>& links = findings_.contexts[id].calls;
    const ir::Type type = source_.variables[call.result].type;
    for (auto link = links.lower_bound({site, 0, 0}); link != links.end() && link->site == site; ++link) {
      if (link->is_callback) continue;
      if (link->context != ir::none) {
        const VarId result = source_.functions[link->callee].result;
        if (result != ir::none) trace(link->context, Expr::variable(result, source_.variables[result].type));
      } else if (type.is_integer() && !type.is_signed && type.bits >= 8 * source_.pointer_bytes) {
        // Outside code may translate an address for the device.
        for (const ir::Argument& argument : call.arguments) {
          if (!argument.value.type().is_pointer()) trace(id, argument.value);
          for (const ir::ObjectId object : objects_of(id, argument.value)) {
            if (object != anywhere) buffers_.add(object);
          }
        }
      }
    }
  }

  /// The numbers in the object reach a device.
  void trace_numbers(ir::ObjectId object) {
    for (const auto& [context, site] : writes_[object]) trace_write(context, statement_at(context, site));
    for_each_family(object, [&](ObjectId family) {
      if (object == anywhere) numbers_.add(findings_.names[family].source);
      if (findings_.object(family).is_exposed) trace_unknown_writes();
    });
  }
  void trace_unknown_writes() {
    if (std::exchange(has_traced_unknown_writes_, true)) return;
    for (const auto& [context, site] : writes_[anywhere]) trace_write(context, statement_at(context, site));
  }

  /// A buffer may be a descriptor, which leads the device to further ones.
  void trace_contents(ir::ObjectId buffer) {
    numbers_.add(buffer);
    hand_over_held(buffer);
    for_each_family(buffer, [&](ObjectId family) { hand_over(family); });
  }

  const ir::SourceProgram& source_;
  const Library& library_;
  const Findings& findings_;
  Work<Variable> variables_;
  Work<ir::ObjectId> numbers_;
  Work<ir::ObjectId> buffers_;
  std::set<ContextId> traced_whole_;
  bool has_traced_unknown_writes_ = false;

  bool is_indexed_ = false;
  std::set<ir::FunctionId> indexed_functions_;
  std::map<VarId, std::vector<Site>> definitions_;
  std::vector<std::vector<Place>> callers_;  ///< By context.
  std::map<ir::ObjectId, std::vector<Place>> writes_;
  std::map<ir::ObjectId, std::vector<ObjectId>> families_;
};

}  // namespace

std::set<ir::ObjectId> find_device_buffers(Subject& subject, const Findings& findings) {
  return Tracer(subject, findings).run();
}

}  // namespace stratify::values
