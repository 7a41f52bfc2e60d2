#include "certify/replay/survey.h"

#include <algorithm>

#include "ir/edges.h"

namespace stratify::certify::replay {
namespace {

using ir::Expr;
using ir::Op;

void collect_stops(const Expr& expr, std::set<Integer>& stops) {
  if (expr.is_integer_constant()) stops.insert({expr.value() - 1, expr.value(), expr.value() + 1});
  for (const Expr& operand : expr.operands()) collect_stops(operand, stops);
}

/// Finds the addresses that may be kept in a variable or in memory, or be handed on.
class AddressFinder {
 public:
  explicit AddressFinder(Survey& survey) : survey_(survey) {}

  void keep(const Expr& expr) {
    if (expr.op() == Op::object_address)
      survey_.scopes[expr.id()] = std::min(survey_.scopes[expr.id()], Scope::addressed);
    if (expr.op() == Op::function_address && survey_.program.functions[expr.id()].body)
      survey_.addressed_functions.insert(expr.id());
    for (const Expr& operand : expr.operands()) keep(operand);
  }

  void operator()(const ir::Assign& statement) { keep(statement.value); }
  void operator()(const ir::Store& statement) {
    access(statement.pointer);
    keep(statement.value);
  }
  void operator()(const ir::Load& statement) { access(statement.pointer); }
  void operator()(const ir::Copy& statement) {
    access(statement.destination);
    access(statement.source);
  }
  void operator()(const ir::Fill& statement) {
    access(statement.destination);
    if (statement.value) keep(*statement.value);
  }
  void operator()(const ir::Allocate& statement) {
    if (statement.target != ir::none) survey_.scopes[statement.object] = Scope::addressed;
  }
  void operator()(const ir::Call& statement) {
    if (statement.callee.op() != Op::function_address) keep(statement.callee);
    for (const ir::Argument& argument : statement.arguments) keep(argument.value);
  }
  void operator()(const ir::Clobber& statement) {
    for (const Expr& pointer : statement.pointers) keep(pointer);
  }
  /// The others only test what they are given.
  void operator()(const auto&) {}

 private:
  void access(const Expr& pointer) {
    if (pointer.op() == Op::advance || pointer.op() == Op::element) {
      access(pointer[0]);
      keep(pointer[1]);
    } else if (pointer.op() != Op::object_address) {
      keep(pointer);
    }
  }

  Survey& survey_;
};

}  // namespace

Schedule::Schedule(const ir::Graph<ir::Statement>& graph)
    : blocks(ir::reverse_postorder(graph)), rank(graph.blocks.size(), ir::none) {
  for (std::uint32_t at = 0; at < blocks.size(); ++at) rank[blocks[at]] = at;
  const ir::Edges predecessors = ir::predecessors(graph);
  for (std::uint32_t head = 0; head < blocks.size(); ++head) {
    for (std::vector<ir::BlockId> pending = predecessors[blocks[head]]; !pending.empty();) {
      const ir::BlockId block = pending.back();
      pending.pop_back();
      if (rank[block] == ir::none || rank[block] < head) continue;
      if (!loops.try_emplace(head, Loop{{head}}).first->second.ranks.insert(rank[block]).second) continue;
      pending.insert(pending.end(), predecessors[block].begin(), predecessors[block].end());
    }
  }
  for (auto& [head, loop] : loops) {
    std::set<Integer> stops{0};
    for (const std::uint32_t member : loop.ranks) {
      for (const ir::Statement& statement : graph.blocks[blocks[member]].statements) {
        if (const auto* guard = std::get_if<ir::Assume>(&statement)) collect_stops(guard->condition, stops);
      }
    }
    loop.stops.assign(stops.begin(), stops.end());
  }
}

Survey::Survey(const ir::SourceProgram& source)
    : program(source), frame_sizes(source.functions.size()), locals(source.functions.size()) {
  for (const ir::SourceVariable& variable : source.variables)
    slots.push_back(variable.function == ir::none ? ir::none : frame_sizes[variable.function]++);
  for (ir::ObjectId id = 0; id < source.objects.size(); ++id) {
    const ir::Object& object = source.objects[id];
    if (object.storage == ir::Object::Storage::fixed) {
      scopes.push_back(object.is_defined ? Scope::shared : Scope::foreign);
      has_foreign_object |= !object.is_defined && !object.is_constant && !object.is_outside_string;
    } else if (object.storage == ir::Object::Storage::automatic) {
      scopes.push_back(Scope::everything);
      locals.at(object.function).push_back(id);
    } else {
      scopes.push_back(Scope::addressed);
    }
  }
  if (source.interrupt_mask != ir::none) scopes[source.interrupt_mask] = Scope::foreign;
  AddressFinder finder(*this);
  for (const ir::Object& object : source.objects) {
    for (const ir::InitialValue& initial : object.initial) finder.keep(initial.value);
  }
  for (const ir::Function& function : source.functions) {
    if (!function.body) continue;
    for (const ir::Block<ir::Statement>& block : function.body->blocks) {
      for (const ir::Statement& statement : block.statements) std::visit(finder, statement);
    }
  }
}

}  // namespace stratify::certify::replay
