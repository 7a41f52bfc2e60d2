#include "frontend/contracts/provenance.h"

namespace stratify::frontend {

void for_each_operand(ir::Statement& statement, const std::function<void(ir::Expr&)>& visit) {
  std::visit(
      [&](auto& part) {
        if constexpr (requires { part.condition; }) visit(part.condition);
        if constexpr (requires { visit(part.value); }) visit(part.value);
        if constexpr (requires { visit(part.pointer); }) visit(part.pointer);
        if constexpr (requires { part.arguments; })
          for (ir::Argument& argument : part.arguments) visit(argument.value);
      },
      statement);
}

Provenance::Provenance(const ir::SourceProgram& program)
    : program_(program), variables_(program.variables.size()), contents_(program.objects.size()) {
  std::vector<const ir::Statement*> statements;
  for (const ir::Function& function : program.functions) {
    if (!function.body) continue;
    for (const ir::Block<ir::Statement>& block : function.body->blocks) {
      for (const ir::Statement& statement : block.statements) {
        statements.push_back(&statement);
        ir::Statement copy = statement;
        for_each_operand(copy, [&](const ir::Expr& expr) { note_addresses(expr); });
      }
    }
  }
  for (ir::ObjectId id = 0; id < program.objects.size(); ++id) {
    for (const ir::InitialValue& initial : program.objects[id].initial) {
      contents_[id] |= of(initial.value);
      note_addresses(initial.value);
    }
  }
  while (std::exchange(has_grown_, false))
    for (const ir::Statement* statement : statements) flow(*statement);
}

void Provenance::note_addresses(const ir::Expr& expr) {
  if (expr.op() == ir::Op::function_address) address_taken_.insert(expr.id());
  for (const ir::Expr& operand : expr.operands()) note_addresses(operand);
}

ObjectSet Provenance::of(const ir::Expr& pointer) const {
  ObjectSet objects;
  if (!pointer.type().is_pointer()) return objects;
  if (pointer.op() == ir::Op::variable && pointer.id() < variables_.size()) return variables_[pointer.id()];
  if (pointer.op() == ir::Op::object_address) objects.set(pointer.id());
  for (const ir::Expr& operand : pointer.operands()) objects |= of(operand);
  return objects;
}

ObjectSet Provenance::contents(const ObjectSet& objects) const {
  ObjectSet found;
  for (const unsigned object : objects) found |= contents_[object];
  return found;
}

ObjectSet Provenance::reach(ObjectSet objects) const {
  for (bool has_grown = true; has_grown;) has_grown = objects |= contents(objects);
  return objects;
}

std::vector<ir::FunctionId> Provenance::callees(const ir::Call& call) const {
  const bool is_direct = call.callee.op() == ir::Op::function_address;
  std::vector<ir::FunctionId> found;
  if (is_direct) found.push_back(call.callee.id());
  if (!is_direct || !program_.functions[found[0]].body)
    found.insert(found.end(), address_taken_.begin(), address_taken_.end());
  return found;
}

std::set<ir::FunctionId> Provenance::call_tree(ir::FunctionId function) const {
  std::set<ir::FunctionId> found;
  for (std::vector<ir::FunctionId> pending{function}; !pending.empty();) {
    const ir::FunctionId next = pending.back();
    pending.pop_back();
    if (!program_.functions[next].body || !found.insert(next).second) continue;
    for (const ir::Block<ir::Statement>& block : program_.functions[next].body->blocks)
      for (const ir::Statement& statement : block.statements)
        if (const auto* call = std::get_if<ir::Call>(&statement))
          std::ranges::copy(callees(*call), std::back_inserter(pending));
  }
  return found;
}

void Provenance::flow(const ir::Statement& statement) {
  const auto store = [&](const ir::Expr& pointer, const ObjectSet& objects) {
    if (objects.empty()) return;
    for (const unsigned object : of(pointer)) add(contents_[object], objects);
  };
  const auto pass = [&](const ir::Call& call) {
    for (const ir::FunctionId id : callees(call)) {
      const ir::Function& callee = program_.functions[id];
      if (call.callee.op() == ir::Op::function_address && id != call.callee.id()) continue;
      for (std::size_t i = 0; i < std::min(call.arguments.size(), callee.parameters.size()); ++i)
        add(variables_[callee.parameters[i]], of(call.arguments[i].value));
      if (call.result != ir::none && callee.result != ir::none)
        add(variables_[call.result], ObjectSet(variables_[callee.result]));
    }
  };
  std::visit(ir::Overloaded{[&](const ir::Assign& step) { add(variables_[step.target], of(step.value)); },
                            [&](const ir::Load& step) {
                              if (program_.variables[step.target].type.is_pointer())
                                add(variables_[step.target], contents(of(step.pointer)));
                            },
                            [&](const ir::Store& step) { store(step.pointer, of(step.value)); },
                            [&](const ir::Copy& step) { store(step.destination, contents(of(step.source))); },
                            [&](const ir::Allocate& step) {
                              if (step.target != ir::none)
                                add(variables_[step.target], of(ir::Expr::object_address(step.object)));
                            },
                            pass, [](const auto&) {}},
             statement);
}

}  // namespace stratify::frontend
