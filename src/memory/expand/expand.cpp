#include "memory/expand/expand.h"

#include <deque>

#include "ir/flow.h"
#include "memory/cycles.h"
#include "memory/expand/declarations.h"
#include "memory/expand/inlining.h"
#include "values/domain/widening.h"

namespace stratify::memory {
namespace {

constexpr std::size_t most_bounded_variables = 48;

/// What belongs to one source function.
struct Members {
  std::vector<VarId> variables;
  std::vector<ir::ObjectId> objects;
  std::vector<ir::LoopId> loops;
};

/// Where the parts of a `Copy` lie.
struct Instance {
  FunctionId function;
  ProcedureId procedure;
  std::uint32_t context;
  VarId first_variable;
  Label first_object;
  BlockId first_block;
  std::uint32_t copy;
};

/// A call with its operands in terms of the expanded program.
struct Call {
  std::vector<ir::Argument> arguments;
  VarId result = none;
  Position position;
  bool is_asynchronous = false;
  bool is_by_name = false;  ///< Not through a pointer, nor through a cast of the name.
  values::Site site;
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
  explicit Expander(Program program)
      : program_(std::move(program)),
        source_(*program_.source),
        findings_(*program_.findings),
        inlining_(choose_inlining(program_)),
        contexts_of_(source_.functions.size()),
        members_(source_.functions.size()),
        procedures_(source_.functions.size(), none),
        variable_ranks_(source_.variables.size()),
        object_ranks_(source_.objects.size(), none) {
    for (values::ContextId id = 0; id < findings_.contexts.size(); ++id)
      contexts_of_[findings_.contexts[id].function].push_back(id);
    program_.regions.resize(first_region);
    for (ir::ObjectId id = 0; id < source_.objects.size(); ++id) {
      const ir::Object& object = source_.objects[id];
      const bool is_fixed = object.storage == ir::Object::Storage::fixed;
      program_.regions.push_back({.object = is_fixed ? &object : nullptr});
      if (is_fixed || object.function == none) continue;
      object_ranks_[id] = members_[object.function].objects.size();
      members_[object.function].objects.push_back(id);
    }
    for (FunctionId id = 0; id < source_.functions.size(); ++id) program_.regions.push_back({.code = id});
    for (VarId id = 0; id < source_.variables.size(); ++id) {
      if (source_.variables[id].function == none) continue;
      std::vector<VarId>& variables = members_[source_.variables[id].function].variables;
      variable_ranks_[id] = variables.size();
      variables.push_back(id);
    }
    for (ir::LoopId id = 0; id < source_.loops.size(); ++id)
      members_[source_.loops[id].function].loops.push_back(id);
  }

  Program run() && {
    procedure_of(source_.start);
    for (; !pending_.empty(); pending_.pop_front()) {
      current_ = pending_.front();
      copy_body();
    }
    for (ProcedureId id = 0; id < program_.routines.size(); ++id) resolve_declarations(program_, id);
    normalize(program_.passed_elsewhere);
    list_skipped();
    return std::move(program_);
  }

 private:
  using Contexts = std::vector<values::ContextId>;

  void list_skipped() {
    std::vector<bool> is_seen(findings_.contexts.size());
    while (!skipped_.empty()) {
      const values::ContextId id = skipped_.back();
      skipped_.pop_back();
      if (id == none || is_seen[id]) continue;
      is_seen[id] = true;
      program_.skipped_functions.push_back(findings_.contexts[id].function);
      for (const values::Context::Call& call : findings_.contexts[id].calls) skipped_.push_back(call.context);
    }
    normalize(program_.skipped_functions);
    // Their checks are not open there, but may be elsewhere.
    for (ir::CheckId id = 0; id < source_.checks.size(); ++id) {
      if (contains(program_.skipped_functions, source_.checks[id].function))
        insert(program_.passed_elsewhere, id);
    }
  }

  template <typename Test>
  bool in_any_context(const Test& holds) const {
    return std::ranges::any_of(program_.copies[current_.copy].contexts,
                               [&](values::ContextId id) { return holds(findings_.contexts[id]); });
  }

  /// The functions that `values` saw called at a site, each with the contexts of those calls.
  std::map<FunctionId, Contexts> callees_at(const values::Site& site, bool are_callbacks) const {
    std::map<FunctionId, Contexts> callees;
    for (const values::ContextId id : program_.copies[current_.copy].contexts) {
      const std::set<values::Context::Call>& calls = findings_.contexts[id].calls;
      for (auto call = calls.lower_bound({site, 0, 0}); call != calls.end() && call->site == site; ++call) {
        if (call->is_callback != are_callbacks) continue;
        Contexts& contexts = callees[call->callee];
        if (call->context != none) insert(contexts, call->context);
      }
    }
    return callees;
  }

  values::Reach reach_at(const values::Site& site) const {
    values::Reach reach;
    for (const values::ContextId id : program_.copies[current_.copy].contexts) {
      const auto& escapes = findings_.contexts[id].escapes;
      if (const auto found = escapes.find(site); found != escapes.end()) reach.add(found->second);
    }
    return reach;
  }

  /// Whether the check cannot fail in this copy, or is not asked about.
  bool settles(ir::CheckId id) {
    if (program_.open == nullptr || id == none) return false;
    if (!(*program_.open)[id]) return true;
    if (in_any_context([&](const values::Context& context) { return context.doubted.contains(id); }))
      return false;
    program_.passed_elsewhere.push_back(id);
    return true;
  }

  /// Takes the settled checks out of a statement. False if nothing is left.
  template <typename Part>
  bool settle(Part& part) {
    if constexpr (std::is_same_v<Part, ir::Check>) {
      part.is_settled = settles(part.id);
      if (part.is_settled) part.shown.clear();
      return part.stops || !part.is_settled;
    } else if constexpr (std::is_same_v<Part, ir::CheckInitialized>) {
      return !settles(part.id);
    }
    const auto drop = [&](ir::CheckId& id) { id = settles(id) ? none : id; };
    if constexpr (requires { part.null; }) drop(part.null);
    if constexpr (requires { part.lifetime; }) drop(part.lifetime);
    if constexpr (requires { part.bounds; }) drop(part.bounds);
    if constexpr (requires { part.initialized; }) drop(part.initialized);
    return true;
  }

  /// Says what `values` found of a number that comes from memory or from another procedure.
  void bound(VarId id) {
    const Local& local = program_.variables[id];
    if (program_.open == nullptr || !local.found.is_integer()) return;
    const values::Ints& found = local.found.ints();
    const values::Ints all = values::Ints::of(local.type);
    const auto number = [](values::Wide value) { return Expr::constant(values::to_integer(value)); };
    if (found.is_point()) return emit(ir::Assign{id, number(found.low())});
    if (found.low() > all.low()) emit(ir::Assume{ir::less_equal(number(found.low()), program_.use(id))});
    if (found.high() < all.high()) emit(ir::Assume{ir::less_equal(program_.use(id), number(found.high()))});
  }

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
  Instance instantiate(FunctionId function, ProcedureId procedure, std::uint32_t context, Contexts contexts) {
    Routine& host = program_.routines[procedure];
    const Instance instance{function,
                            procedure,
                            context,
                            static_cast<VarId>(program_.variables.size()),
                            static_cast<Label>(program_.regions.size()),
                            static_cast<BlockId>(host.graph.blocks.size()),
                            static_cast<std::uint32_t>(program_.copies.size())};
    for (const VarId id : members_[function].variables) {
      Local local{&source_.variables[id], source_.variables[id].type, procedure, {}, instance.copy};
      for (const values::ContextId found : contexts)
        absorb(local.found, findings_.contexts[found].variables[variable_ranks_[id]], 0, nullptr);
      program_.variables.push_back(std::move(local));
    }
    for (const ir::ObjectId id : members_[function].objects)
      program_.regions.push_back(
          {.object = &source_.objects[id], .procedure = procedure, .copy = instance.copy});
    program_.copies.push_back({function, context == none ? none : current_.copy, std::move(contexts)});
    host.graph.blocks.resize(instance.first_block + source_.functions[function].body->blocks.size());
    host.contexts.resize(host.graph.blocks.size(), context);
    pending_.push_back(instance);
    return instance;
  }

  ProcedureId procedure_of(FunctionId function) {
    if (procedures_[function] != none) return procedures_[function];
    const auto id = static_cast<ProcedureId>(program_.routines.size());
    program_.routines.push_back({.function = function});
    const Instance instance = instantiate(function, id, none, contexts_of_[function]);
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
      if (is_left_out(body.blocks[block], block)) continue;
      if (block == body.entry) declare_locals(function, members);
      if (block == body.entry && current_.context == none) {
        for (const VarId parameter : function.parameters) bound(variable(current_, parameter));
      }
      for (std::uint32_t index = 0; index < body.blocks[block].statements.size(); ++index)
        copy_statement(body.blocks[block].statements[index], {block, index});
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
      // Open checks need no printed invariant, and the bounds that help `values` are those of the inner
      // scopes.
      std::span<const VarId> shown = source_.loops[id].variables;
      if (program_.open != nullptr) shown = shown.last(std::min(shown.size(), most_bounded_variables));
      for (const VarId named : shown) loop.variables.push_back(variable(current_, named));
      for (const ir::ObjectId object : source_.loops[id].objects) loop.objects.push_back(label(object));
      routine().loops.push_back(std::move(loop));
    }
  }

  /// The whole program keeps what `values` never reached, apart from the arm of a model that it did not
  /// choose.
  bool is_left_out(const ir::Block<ir::Statement>& block, BlockId id) const {
    if (in_any_context([&](const values::Context& context) { return context.is_reached[id]; })) return false;
    const auto* guard =
        block.statements.empty() ? nullptr : std::get_if<ir::Assume>(&block.statements.front());
    if (program_.open != nullptr) return true;
    const bool has_choice = guard != nullptr && asks_if_known(guard->condition);
    return has_choice &&
           (!program_.copies[current_.copy].contexts.empty() || guard->condition.op() != Op::logical_not);
  }

  static bool asks_if_known(const Expr& expr) {
    return expr.op() == Op::is_known || std::ranges::any_of(expr.operands(), asks_if_known);
  }

  /// A jump may skip a declaration, and a function may end without a result.
  void declare_locals(const ir::Function& function, const Members& members) {
    for (const VarId id : members.variables) {
      if (std::ranges::count(function.parameters, id) == 0) emit(ir::Declare{variable(current_, id)});
    }
  }

  void copy_statement(const ir::Statement& statement, const values::Site& site) {
    std::visit(ir::Overloaded{[&](const ir::Call& call) { copy_call(call, site); },
                              [&](const ir::Resume&) { emit(Rewind{assigned_after(site)}); },
                              [&](const ir::Lock&) {},
                              [&](const ir::CheckRace& race) {
                                // Only `values` knows the contexts apart.
                                if (!settles(race.id))
                                  emit(ir::Check{race.id, Expr::any(Type::boolean()), false});
                              },
                              [&](const ir::Clobber& clobber) {
                                Escape escape{.all_memory = clobber.all_memory, .reach = reach_at(site)};
                                for (const Expr& pointer : clobber.pointers)
                                  escape.pointers.push_back({rename(pointer)});
                                emit(std::move(escape));
                              },
                              [&](auto part) {
                                if (!settle(part)) return;
                                if constexpr (requires { part.variable; })
                                  part.variable = variable(current_, part.variable);
                                if constexpr (requires { part.object; }) part.object = label(part.object);
                                if constexpr (requires { part.target; })
                                  part.target = variable(current_, part.target);
                                Step step = std::move(part);
                                for_each_expression(step, [&](Expr& expr) { expr = rename(expr); });
                                emit_bounded(std::move(step));
                              }},
               statement);
  }

  void emit_bounded(Step step) {
    const auto* load = std::get_if<ir::Load>(&step);
    const auto* measure = std::get_if<ir::MeasureString>(&step);
    const VarId target = load != nullptr ? load->target : measure != nullptr ? measure->target : none;
    // A load that always gives one number needs no cell.
    const bool is_known = load != nullptr && program_.open != nullptr && load->initialized == none &&
                          program_.variables[target].found.is_integer() &&
                          program_.variables[target].found.is_exact();
    if (!is_known) emit(std::move(step));
    if (target != none) bound(target);
  }

  /// The variables of this copy that may be assigned once control has passed `site`.
  VarSet assigned_after(const values::Site& site) const {
    const auto& [start, index] = site;
    const ir::Graph<ir::Statement>& body = *source_.functions[current_.function].body;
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

  void copy_call(const ir::Call& original, const values::Site& site) {
    const bool is_direct = original.callee.op() == Op::function_address;
    Call call{original.arguments,       variable(current_, original.result), original.position,
              original.is_asynchronous, is_direct && original.null == none,  site};
    for (ir::Argument& argument : call.arguments) argument.value = rename(argument.value);
    std::map<FunctionId, Contexts> callees = callees_at(site, false);
    const ir::CheckId null = settles(original.null) ? none : original.null;
    const ir::CheckId type = settles(original.type) ? none : original.type;
    if (is_direct) {
      const FunctionId callee = original.callee.id();
      if (null != none) emit(ir::Check{.id = null, .condition = Expr::constant(1)});
      if (type != none) {
        const bool suits = source_.functions[callee].suits(original.signatures);
        emit(ir::Check{.id = type, .condition = Expr::constant(suits ? 1 : 0), .stops = false});
      }
      if (callees.empty() && program_.open != nullptr) return emit(ir::Assume{Expr()});
      return call_function(callee, call, callees[callee]);
    }

    const Expr pointer = rename(original.callee);
    if (!call.is_asynchronous) emit(CheckCallable{pointer, null, original.signatures, type});
    const BlockId fork = block_;
    const BlockId join = add_block();
    if (call.is_asynchronous) link(fork, join);  // A handler may be null, or a marker such as SIG_IGN.
    for (const auto& [callee, contexts] : callees) {
      branch_from(fork);
      emit(ir::Assume{ir::equal(
          pointer, Expr::object_address(callee == none ? unknown_label : program_.function_label(callee)))});
      callee == none ? call_outside(none, call) : call_function(callee, call, contexts);
      link(block_, join);
    }
    block_ = join;
  }

  /// What `values` found of the call's effects and result takes its place.
  void skip_call(FunctionId callee, const Call& call, const Contexts& contexts) {
    skipped_.insert(skipped_.end(), contexts.begin(), contexts.end());
    emit(Escape{.reach = inlining_.effects[callee]});
    if (!findings_.may_return[callee]) return emit(ir::Assume{Expr()});
    if (std::ranges::count(source_.entries, callee) != 0) {
      branch_from(block_);
      program_.returns.push_back({callee, current_.procedure, block_});
    }
    if (call.result == none) return;
    emit(ir::Assign{call.result, Expr::any(program_.variables[call.result].type)});
    bound(call.result);
  }

  void call_function(FunctionId callee, const Call& call, const Contexts& contexts) {
    const ir::Function& function = source_.functions[callee];
    if (!function.body) return call_outside(callee, call);
    if (inlining_.treatments[callee] == Treatment::skipped) return skip_call(callee, call, contexts);
    const bool is_shared = inlining_.treatments[callee] == Treatment::shared;
    const auto context = static_cast<std::uint32_t>(program_.contexts.size());
    program_.contexts.push_back({current_.context, callee, call.position});
    std::vector<Expr> arguments;
    arguments.reserve(function.parameters.size());
    for (const VarId parameter : function.parameters)
      arguments.push_back(argument_for(call, arguments.size(), source_.variables[parameter].type));
    if (call.is_asynchronous) return start_asynchronously(callee, std::move(arguments), context, call.result);

    const VarId result = is_shared ? invoke(callee, std::move(arguments), context)
                                   : inline_call(callee, arguments, context, contexts);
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
    if (is_shared) bound(call.result);
  }

  VarId add_variable(Type type) { return program_.add_variable(type, current_.procedure); }

  VarId invoke(FunctionId callee, std::vector<Expr> arguments, std::uint32_t context) {
    const VarId returned = source_.functions[callee].result;
    const VarId result = returned == none ? none : add_variable(source_.variables[returned].type);
    ir::Invoke step{procedure_of(callee), std::move(arguments), {}, context};
    if (result != none) {
      step.targets = {result};
      program_.variables[result].model = program_.routines[step.callee].result;
    }
    emit(std::move(step));
    return result;
  }

  VarId inline_call(FunctionId callee, const std::vector<Expr>& arguments, std::uint32_t context,
                    const Contexts& contexts) {
    const ir::Function& function = source_.functions[callee];
    const Instance instance = instantiate(callee, current_.procedure, context, contexts);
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
    invoke(callee, std::move(arguments), context);
    program_.routines[procedure_of(callee)].is_asynchronous = true;
    branch_from(fork);
    if (result != none) emit(ir::Assign{result, Expr::any(program_.variables[result].type)});
  }

  /// Outside code writes what it was given, and calls any number of times what was ever handed out.
  void call_outside(FunctionId callee, const Call& call) {
    Escape escape{.is_asynchronous = call.is_asynchronous, .reach = reach_at(call.site)};
    const std::map<FunctionId, Contexts> callbacks = callees_at(call.site, true);
    for (const ir::Argument& argument : call.arguments) {
      if (argument.value.type().is_pointer()) escape.pointers.push_back(argument);
    }
    if (!callbacks.empty()) branch_from(block_);
    const BlockId head = block_;
    emit(std::move(escape));
    for (const auto& [callback, contexts] : callbacks) {
      branch_from(head);
      call_function(callback, {.position = call.position, .is_asynchronous = call.is_asynchronous}, contexts);
      link(block_, head);
    }
    if (!callbacks.empty()) branch_from(head);
    if (callee != none && source_.functions[callee].never_returns) emit(ir::Assume{Expr()});
    if (call.result != none) emit(ir::Assign{call.result, Expr::any(program_.variables[call.result].type)});
  }

  Program program_;
  const ir::SourceProgram& source_;
  const values::Findings& findings_;
  const Inlining inlining_;
  std::vector<Contexts> contexts_of_;  ///< By function.
  std::vector<Members> members_;
  std::vector<ProcedureId> procedures_;
  std::vector<std::uint32_t> variable_ranks_;  ///< The place of each among the members of its function.
  std::vector<std::uint32_t> object_ranks_;
  Contexts skipped_;
  std::deque<Instance> pending_;
  Instance current_{};
  BlockId block_ = 0;
};

}  // namespace

Program expand(const ir::SourceProgram& source, const values::Findings& findings,
               const std::vector<bool>* open, effort::Ledger& ledger) {
  return Expander({&source, &findings, open, &ledger}).run();
}

}  // namespace stratify::memory
