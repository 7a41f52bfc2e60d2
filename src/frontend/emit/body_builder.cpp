#include "frontend/emit/body_builder.h"

#include "frontend/emit/common_objects.h"

namespace stratify::frontend {

using ir::BlockId;
using ir::Expr;
using Graph = ir::Graph<ir::Statement>;

Condition negate(Condition condition) {
  return {logical_not(condition.rest), std::move(condition.known_false), std::move(condition.known_true)};
}

// The entry block is kept for scratch objects.
BodyBuilder::BodyBuilder(ProgramBuilder& program, ir::FunctionId function)
    : program_(program), function_(function), current_(fork(Graph::entry)) {}

void BodyBuilder::finish() {
  link(current_, Graph::exit);
  pass_common_objects(graph_, program_.markers);
  program_.program().functions[function_].body = std::move(graph_);
}

BlockId BodyBuilder::fork(BlockId from) {
  const BlockId block = add_block();
  link(from, block);
  return block;
}

void BodyBuilder::fall_into(BlockId block) {
  link(current_, block);
  current_ = block;
}

void BodyBuilder::branch(const Condition& condition, BlockId if_true, BlockId if_false) {
  for (const BlockId block : condition.known_true) link(block, if_true);
  for (const BlockId block : condition.known_false) link(block, if_false);
  if (condition.rest.is_integer_constant()) {
    link(current_, condition.rest.is_constant(0) ? if_false : if_true);
    return;
  }
  for (const bool outcome : {true, false}) {
    const BlockId arm = fork(current_);
    graph_.blocks[arm].statements.emplace_back(
        ir::Assume{outcome ? condition.rest : logical_not(condition.rest)});
    link(arm, outcome ? if_true : if_false);
  }
}

BlockId BodyBuilder::resume() {
  const BlockId first = fork(current_);
  current_ = fork(current_);
  emit(ir::Resume{});
  return first;
}

bool BodyBuilder::is_untouched(BlockId block) const {
  return block == current_ && graph_.blocks[block].statements.empty();
}

void BodyBuilder::join_true_arms(const Condition& condition) {
  std::vector<BlockId> passed = condition.known_true;
  passed.push_back(current_);
  join(passed);
}

void BodyBuilder::assume(const Condition& condition) {
  emit(ir::Assume{condition.rest});
  join_true_arms(condition);
}

void BodyBuilder::check(ir::CheckId id, const Condition& condition, std::vector<ir::Shown> shown) {
  for (const BlockId block : condition.known_true)
    graph_.blocks[block].statements.emplace_back(ir::Check{.id = id, .condition = Expr::constant(1)});
  for (const BlockId block : condition.known_false)
    graph_.blocks[block].statements.emplace_back(ir::Check{.id = id, .condition = Expr(), .shown = shown});
  emit(ir::Check{.id = id, .condition = condition.rest, .shown = std::move(shown)});
  join_true_arms(condition);
}

Expr BodyBuilder::temporary(ir::Type type) {
  return Expr::variable(program_.add(ir::SourceVariable{.type = type, .function = function_}), type);
}

void BodyBuilder::clear_at_entry(const Expr& variable) {
  graph_.blocks[Graph::entry].statements.emplace_back(ir::Assign{variable.id(), zero_of(variable.type())});
}

Expr BodyBuilder::temporary_for(const Value& value) {
  const ir::Type type = value.expr.type();
  if (!type.is_integer() || (type.bits > 0 && leq(value.range, type.range()))) return temporary(type);
  for (const unsigned bits : {32, 64, 128})
    for (const bool is_signed : {true, false})
      if (const auto fitting = ir::Type::integer(bits, is_signed); leq(value.range, fitting.range()))
        return temporary(fitting);
  return temporary(ir::Type::unbounded());
}

Value BodyBuilder::hold(const Value& value) {
  if (value.expr.operands().empty() && value.expr.op() != ir::Op::variable && value.expr.is_deterministic())
    return value;
  const Expr variable = temporary_for(value);
  assign(variable, value.expr);
  return {variable, value.range};
}

Value BodyBuilder::unify(const Arms& arms) {
  Value all = arms.front().second;
  bool is_same = true;
  for (const auto& [block, value] : arms) {
    all.range = stratify::join(all.range, value.range);
    is_same = is_same && value.expr == all.expr;
  }
  if (is_same) return all;
  const Expr variable = temporary_for(all);
  for (const auto& [block, value] : arms)
    graph_.blocks[block].statements.emplace_back(ir::Assign{variable.id(), value.expr});
  return {variable, all.range};
}

void BodyBuilder::join(const std::vector<BlockId>& blocks) {
  current_ = blocks.size() == 1 ? blocks.front() : add_block();
  for (const BlockId block : blocks)
    if (block != current_) link(block, current_);
}

Value BodyBuilder::merge(const Arms& arms) {
  Value result = unify(arms);
  std::vector<BlockId> blocks;
  for (const auto& [block, value] : arms) blocks.push_back(block);
  join(blocks);
  return result;
}

Value BodyBuilder::value_of(const Condition& condition) {
  Arms arms{{current_, Value(condition.rest, {0, 1})}};
  for (const BlockId block : condition.known_true) arms.emplace_back(block, Expr::constant(1));
  for (const BlockId block : condition.known_false) arms.emplace_back(block, Expr::constant(0));
  return merge(arms);
}

void BodyBuilder::expose(const Expr& pointer) {
  if (pointer.type().is_pointer())
    hold(Expr::convert(pointer, ir::Type::integer(8 * program_.program().pointer_bytes, false)));
}

// Reading a byte of a pointer exposes it. The read is a dead end, so it costs the other paths nothing.
void BodyBuilder::expose_contents(const Expr& address, const Expr& bytes) {
  const BlockId start = current_;
  current_ = fork(start);
  const Expr offset = hold(between(Expr(), bytes - Expr::constant(1))).expr;
  emit(ir::Load{temporary(ir::Type::integer(8, false)).id(), advance(address, offset, 1), 1});
  current_ = fork(start);
}

// The alignment of every type of this size divides the size.
Expr BodyBuilder::scratch_object(std::uint64_t bytes) {
  const ir::ObjectId object = program_.add(ir::Object{.storage = ir::Object::Storage::automatic,
                                                      .function = function_,
                                                      .alignment = bytes == 0 ? 1 : bytes & -bytes});
  graph_.blocks[Graph::entry].statements.emplace_back(ir::Allocate{object, Expr::constant(bytes)});
  return Expr::object_address(object);
}

}  // namespace stratify::frontend
