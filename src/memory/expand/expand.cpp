#include "memory/expand/expand.h"

#include <deque>

#include "ir/flow.h"
#include "memory/cycles.h"
#include "memory/expand/declarations.h"
#include "memory/expand/inlining.h"

namespace stratify::memory {
namespace {

/// What belongs to one source function.
struct Members {
  std::vector<VarId> variables;
  std::vector<ir::ObjectId> objects;
  std::vector<ir::LoopId> loops;
};

/// One copy of a function's body.
struct Instance {
  FunctionId function;
  ProcedureId procedure;
  std::uint32_t context;
  VarId first_variable;
  Label first_object;
  BlockId first_block;
};

/// A call with its operands in terms of the expanded program.
struct Call {
  std::vector<ir::Argument> arguments;
  VarId result = none;
  Position position;
  bool is_asynchronous = false;
  bool is_by_name = false;  ///< Not through a pointer, nor through a cast of the name.
};

/// `value` as a value of `type`, for an argument or result on which the two sides of a call may disagree.
Expr adapt(const Expr& value, Type type) {
  const Type given = value.type();
  if (given == type) return value;
  const bool converts = given.is_integer() ? !type.is_floating() : given.is_pointer() && type.is_integer();
  return converts ? Expr::convert(value, type) : Expr::any(type);
}

Expr argument_for(const Call& call, std::size_t index, Type type) {
  if (index >= call.arguments.size()) return Expr::any(type);
  const Expr& value = call.arguments[index].value;
  // The front end has seen this callee and made the arithmetic fit. Wrapping it again would hide its
  // relations.
  const bool fits = call.is_by_name && value.type() == Type::unbounded() && type.is_integer() &&
                    !value.is_integer_constant();
  return fits ? value : adapt(value, type);
}

class Expander {
 public:
  Expander(const ir::SourceProgram& source, const CallTargets& targets)
      : source_(source),
        targets_(targets),
        is_shared_(choose_shared(source, targets)),
        members_(source.functions.size()),
        procedures_(source.functions.size(), none),
        variable_ranks_(source.variables.size()),
        object_ranks_(source.objects.size(), none) {
    program_.source = &source;
    program_.regions.resize(first_region);
    for (ir::ObjectId id = 0; id < source.objects.size(); ++id) {
      const ir::Object& object = source.objects[id];
      const bool is_fixed = object.storage == ir::Object::Storage::fixed;
      program_.regions.push_back({.object = is_fixed ? &object : nullptr});
      if (is_fixed || object.function == none) continue;
      object_ranks_[id] = members_[object.function].objects.size();
      members_[object.function].objects.push_back(id);
    }
    for (FunctionId id = 0; id < source.functions.size(); ++id) program_.regions.push_back({.code = id});
    for (VarId id = 0; id < source.variables.size(); ++id) {
      if (source.variables[id].function == none) continue;
      std::vector<VarId>& variables = members_[source.variables[id].function].variables;
      variable_ranks_[id] = variables.size();
      variables.push_back(id);
    }
    for (ir::LoopId id = 0; id < source.loops.size(); ++id)
      members_[source.loops[id].function].loops.push_back(id);
  }

  Program run() && {
    procedure_of(source_.start);
    for (; !pending_.empty(); pending_.pop_front()) {
      current_ = pending_.front();
      copy_body();
    }
    for (ProcedureId id = 0; id < program_.routines.size(); ++id) resolve_declarations(program_, id);
    return std::move(program_);
  }

 private:
  Routine& routine() { return program_.routines[current_.procedure]; }
  void emit(Step step) { routine().graph.blocks[block_].statements.push_back(std::move(step)); }
  void link(BlockId from, BlockId to) { routine().graph.blocks[from].successors.push_back(to); }

  BlockId add_block() {
    routine().contexts.push_back(current_.context);
    return routine().graph.add_block();
  }

  /// Goes on in a new successor of `from`.
  void branch_from(BlockId from) {
    block_ = add_block();
    link(from, block_);
  }

  VarId variable(const Instance& instance, VarId id) const {
    return id == none ? none : instance.first_variable + variable_ranks_[id];
  }

  Label label(ir::ObjectId id) const {
    return object_ranks_[id] == none ? Program::object_label(id) : current_.first_object + object_ranks_[id];
  }

  Expr rename(const Expr& expr) const {
    return ir::rewrite(expr, [&](const Expr& node) {
      if (node.op() == Op::variable) return Expr::variable(variable(current_, node.id()), node.type());
      if (node.op() == Op::object_address) return Expr::object_address(label(node.id()));
      return node.operands().empty() ? program_.with_labels(node) : node;
    });
  }

  /// Reserves the variables, objects and blocks of a copy whose body is filled in later.
  Instance instantiate(FunctionId function, ProcedureId procedure, std::uint32_t context) {
    Routine& host = program_.routines[procedure];
    const Instance instance{function,
                            procedure,
                            context,
                            static_cast<VarId>(program_.variables.size()),
                            static_cast<Label>(program_.regions.size()),
                            static_cast<BlockId>(host.graph.blocks.size())};
    for (const VarId id : members_[function].variables)
      program_.variables.push_back({&source_.variables[id], source_.variables[id].type, procedure});
    for (const ir::ObjectId id : members_[function].objects)
      program_.regions.push_back({.object = &source_.objects[id], .procedure = procedure});
    host.graph.blocks.resize(instance.first_block + source_.functions[function].body->blocks.size());
    host.contexts.resize(host.graph.blocks.size(), context);
    pending_.push_back(instance);
    return instance;
  }

  ProcedureId procedure_of(FunctionId function) {
    if (procedures_[function] != none) return procedures_[function];
    const auto id = static_cast<ProcedureId>(program_.routines.size());
    program_.routines.push_back({.function = function});
    const Instance instance = instantiate(function, id, none);
    Routine& shared = program_.routines[id];
    for (const VarId parameter : source_.functions[function].parameters)
      shared.parameters.push_back(variable(instance, parameter));
    shared.result = variable(instance, source_.functions[function].result);
    shared.graph.blocks[shared.graph.entry].successors = {instance.first_block + shared.graph.entry};
    return procedures_[function] = id;
  }

  void copy_body() {
    const ir::Function& function = source_.functions[current_.function];
    const ir::Graph<ir::Statement>& body = *function.body;
    const Members& members = members_[current_.function];
    for (BlockId block = 0; block < body.blocks.size(); ++block) {
      block_ = current_.first_block + block;
      // The caller has linked the exit already, and calls may split it.
      std::vector<BlockId> successors = std::exchange(routine().graph.blocks[block_].successors, {});
      if (block == body.entry) declare_locals(function, members);
      for (std::size_t index = 0; index < body.blocks[block].statements.size(); ++index)
        copy_statement(body.blocks[block].statements[index], {current_.function, block, index});
      for (const BlockId next : body.blocks[block].successors)
        successors.push_back(current_.first_block + next);
      if (block == body.exit) {
        for (const ir::ObjectId object : members.objects) {
          if (source_.objects[object].storage == ir::Object::Storage::automatic)
            emit(ir::EndScope{label(object)});
        }
        if (current_.context == none) successors.push_back(body.exit);
      }
      routine().graph.blocks[block_].successors = std::move(successors);
    }
    for (const ir::LoopId id : members.loops) {
      Loop loop{.source = id, .head = current_.first_block + source_.loops[id].head};
      for (const VarId named : source_.loops[id].variables)
        loop.variables.push_back(variable(current_, named));
      for (const ir::ObjectId object : source_.loops[id].objects) loop.objects.push_back(label(object));
      routine().loops.push_back(std::move(loop));
    }
  }

  /// A jump may skip a declaration, and a function may end without a result.
  void declare_locals(const ir::Function& function, const Members& members) {
    for (const VarId id : members.variables) {
      if (std::ranges::count(function.parameters, id) == 0) emit(ir::Declare{variable(current_, id)});
    }
  }

  void copy_statement(const ir::Statement& statement, const CallSite& site) {
    std::visit(ir::Overloaded{[&](const ir::Call& call) { copy_call(call, site); },
                              [&](const ir::Resume&) { emit(Rewind{assigned_after(site)}); },
                              [&](const ir::Lock&) {},
                              [&](const ir::Clobber& clobber) {
                                Escape escape{.all_memory = clobber.all_memory};
                                for (const Expr& pointer : clobber.pointers)
                                  escape.pointers.push_back({rename(pointer)});
                                emit(std::move(escape));
                              },
                              [&](auto part) {
                                if constexpr (requires { part.variable; })
                                  part.variable = variable(current_, part.variable);
                                if constexpr (requires { part.object; }) part.object = label(part.object);
                                if constexpr (requires { part.target; })
                                  part.target = variable(current_, part.target);
                                Step step = std::move(part);
                                for_each_expression(step, [&](Expr& expr) { expr = rename(expr); });
                                emit(std::move(step));
                              }},
               statement);
  }

  /// The variables of this copy that may be assigned once control has passed `site`.
  VarSet assigned_after(const CallSite& site) const {
    const auto& [function, start, index] = site;
    const ir::Graph<ir::Statement>& body = *source_.functions[function].body;
    const std::vector<bool> later = reachable_from(ir::successors(body), body.blocks[start].successors);
    VarSet assigned;
    const auto note = [&](VarId id) { assigned.push_back(variable(current_, id)); };
    for (BlockId block = 0; block < body.blocks.size(); ++block) {
      const std::vector<ir::Statement>& statements = body.blocks[block].statements;
      if (!later[block] && block != start) continue;
      for (std::size_t at = later[block] ? 0 : index; at < statements.size(); ++at) {
        for_each_target(statements[at], note);
        const auto* call = std::get_if<ir::Call>(&statements[at]);
        if (call != nullptr && call->result != none) note(call->result);
      }
    }
    normalize(assigned);
    return assigned;
  }

  void copy_call(const ir::Call& original, const CallSite& site) {
    const bool is_direct = original.callee.op() == Op::function_address;
    Call call{original.arguments, variable(current_, original.result), original.position,
              original.is_asynchronous, is_direct && original.null == none};
    for (ir::Argument& argument : call.arguments) argument.value = rename(argument.value);
    if (is_direct) {
      if (original.null != none) emit(ir::Check{.id = original.null, .condition = Expr::constant(1)});
      if (original.type != none) {
        const bool suits = source_.functions[original.callee.id()].suits(original.signatures);
        emit(ir::Check{.id = original.type, .condition = Expr::constant(suits ? 1 : 0), .stops = false});
      }
      return call_function(original.callee.id(), call);
    }

    const Expr pointer = rename(original.callee);
    const auto is = [&](Label label) { return ir::equal(pointer, Expr::object_address(label)); };
    program_.indirect_calls.push_back({site, pointer, call.arguments.size(), current_.procedure, block_});
    if (!call.is_asynchronous)
      emit(CheckCallable{pointer, original.null, original.signatures, original.type});
    const BlockId fork = block_;
    const BlockId join = add_block();
    if (call.is_asynchronous) link(fork, join);  // A handler may be null, or a marker such as SIG_IGN.
    for (const FunctionId callee : callees_of(original, site, targets_)) {
      branch_from(fork);
      emit(ir::Assume{is(program_.function_label(callee))});
      call_function(callee, call);
      link(block_, join);
    }
    branch_from(fork);
    emit(ir::Assume{is(unknown_label)});
    call_outside(none, call);
    link(block_, join);
    block_ = join;
  }

  void call_function(FunctionId callee, const Call& call) {
    const ir::Function& function = source_.functions[callee];
    if (!function.body) return call_outside(callee, call);
    const auto context = static_cast<std::uint32_t>(program_.contexts.size());
    program_.contexts.push_back({current_.context, callee, call.position});
    std::vector<Expr> arguments;
    arguments.reserve(function.parameters.size());
    for (const VarId parameter : function.parameters)
      arguments.push_back(argument_for(call, arguments.size(), source_.variables[parameter].type));
    if (call.is_asynchronous) return start_asynchronously(callee, std::move(arguments), context, call.result);

    const VarId result = is_shared_[callee] ? invoke(callee, std::move(arguments), context)
                                            : inline_call(callee, arguments, context);
    if (source_.functions[current_.function].is_model && std::ranges::count(source_.entries, callee) != 0) {
      branch_from(block_);
      program_.returns.push_back({callee, current_.procedure, block_});
      if (result != none && program_.variables[result].type.is_integer()) {
        program_.returns.back().value = program_.use(result);
        // A use, so that a function that may end without a result gives any.
        emit(ir::Assign{add_variable(program_.variables[result].type), program_.use(result)});
      }
    }
    if (call.result == none) return;
    const Type type = program_.variables[call.result].type;
    emit(ir::Assign{call.result, result == none ? Expr::any(type) : adapt(program_.use(result), type)});
  }

  VarId add_variable(Type type) { return program_.add_variable(type, current_.procedure); }

  VarId invoke(FunctionId callee, std::vector<Expr> arguments, std::uint32_t context) {
    const VarId returned = source_.functions[callee].result;
    const VarId result = returned == none ? none : add_variable(source_.variables[returned].type);
    ir::Invoke step{procedure_of(callee), std::move(arguments), {}, context};
    if (result != none) step.targets = {result};
    emit(std::move(step));
    return result;
  }

  VarId inline_call(FunctionId callee, const std::vector<Expr>& arguments, std::uint32_t context) {
    const ir::Function& function = source_.functions[callee];
    const Instance instance = instantiate(callee, current_.procedure, context);
    for (std::size_t index = 0; index < arguments.size(); ++index)
      emit(ir::Assign{variable(instance, function.parameters[index]), arguments[index]});
    link(block_, instance.first_block + function.body->entry);
    branch_from(instance.first_block + function.body->exit);
    return variable(instance, function.result);
  }

  /// Nothing is tracked of the memory that both sides use, so one run on a side branch stands for all runs.
  void start_asynchronously(FunctionId callee, std::vector<Expr> arguments, std::uint32_t context,
                            VarId result) {
    const BlockId fork = block_;
    branch_from(fork);
    const VarId returned = invoke(callee, std::move(arguments), context);
    if (returned != none && program_.variables[returned].type.is_pointer())
      emit(Escape{.pointers = {{program_.use(returned), true}}});
    program_.routines[procedure_of(callee)].is_asynchronous = true;
    branch_from(fork);
    if (result != none) emit(ir::Assign{result, Expr::any(program_.variables[result].type)});
  }

  /// Outside code writes what it was given, and calls any number of times what was ever handed out.
  void call_outside(FunctionId callee, const Call& call) {
    Escape escape{.is_call = true, .is_asynchronous = call.is_asynchronous, .function = callee};
    for (const ir::Argument& argument : call.arguments) {
      if (argument.value.type().is_pointer()) escape.pointers.push_back(argument);
    }
    if (!targets_.handed_out.empty()) branch_from(block_);
    const BlockId head = block_;
    emit(std::move(escape));
    for (const FunctionId callback : targets_.handed_out) {
      branch_from(head);
      const VarId returned = source_.functions[callback].result;
      const bool returns_pointer = returned != none && source_.variables[returned].type.is_pointer();
      const VarId result = returns_pointer ? add_variable(Type::pointer()) : none;
      call_function(callback, {{}, result, call.position, call.is_asynchronous});
      if (returns_pointer) emit(Escape{.pointers = {{program_.use(result)}}});
      link(block_, head);
    }
    if (!targets_.handed_out.empty()) branch_from(head);
    if (callee != none && source_.functions[callee].never_returns) emit(ir::Assume{Expr()});
    if (call.result != none) emit(ir::Assign{call.result, Expr::any(program_.variables[call.result].type)});
  }

  const ir::SourceProgram& source_;
  const CallTargets& targets_;
  const std::vector<bool> is_shared_;
  std::vector<Members> members_;
  std::vector<ProcedureId> procedures_;
  std::vector<std::uint32_t> variable_ranks_;  ///< The place of each among the members of its function.
  std::vector<std::uint32_t> object_ranks_;
  Program program_;
  std::deque<Instance> pending_;
  Instance current_{};
  BlockId block_ = 0;
};

}  // namespace

Program expand(const ir::SourceProgram& source, const CallTargets& targets) {
  return Expander(source, targets).run();
}

}  // namespace stratify::memory
