#include "frontend/contracts/obligations.h"

#include <fmt/format.h>

#include "frontend/contracts/context.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

std::string subject(const char* noun, const ContractClause& clause, const Contract& contract) {
  return fmt::format("the {} '{}' of '{}'", noun, clause.annotation->text, contract.name);
}

/// Without `call`, the checks are placed at the clauses.
void check_entry(ContractReading& reading, const std::optional<Site>& call, bool has_body) {
  const Contract& contract = reading.contract();
  for (const ContractClause& clause : contract.preconditions)
    reading.check(clause,
                  reading.add_check(call.value_or(clause.site()), subject("precondition", clause, contract)));
  for (const ContractClause& clause : contract.frame) {
    if (has_body || clause.atoms[0].ranges.empty()) continue;
    const Site site = call.value_or(clause.site());
    const std::string written =
        fmt::format("'{}', which '{}' assigns,", clause.annotation->text, contract.name);
    reading.check(clause, reading.linker().builder().add(ir::CheckSite{
                              CheckKind::contract, site.begin, site.end, reading.body().function(),
                              written + " can be written", written + " may not be writable"}));
  }
}

ir::CheckId postcondition_check(ContractReading& reading, const ContractClause& clause) {
  return reading.add_check(clause.site(), subject("postcondition", clause, reading.contract()));
}

bool holds_pointers(clang::QualType type) {
  return !type.isNull() && (type->isVoidType() || !type->getBaseElementTypeUnsafe()->isArithmeticType());
}

void write_frame(ContractReading& reading, const std::vector<Value>& arguments, bool keeps_pointers) {
  BodyBuilder& body = reading.body();
  std::vector<std::pair<ByteRange, bool>> ranges;
  for (const ContractClause& clause : reading.contract().frame) {
    reading.turn_to(clause);
    for (const ElementRange& range : clause.atoms[0].ranges) {
      const ByteRange bytes = reading.bytes_of(range);
      ranges.push_back({{body.hold(bytes.start).expr, body.hold(bytes.bytes)},
                        range.high == nullptr && decayed_array(range.pointer) == nullptr});
      keeps_pointers = keeps_pointers || holds_pointers(range.pointer->getType()->getPointeeType());
    }
  }
  for (const Value& argument : arguments)
    if (keeps_pointers) body.expose(argument.expr);
  for (const auto& [bytes, is_unbounded] : ranges) {
    const ByteRange& range = bytes;
    if (is_unbounded) {
      body.emit(ir::Clobber{{range.start}});
      continue;
    }
    const Expr is_written = logical_and(truth(body.any(ir::Type::boolean()).expr),
                                        logical_and(truth(range.start), less(Expr(), range.bytes.expr)));
    reading.when({is_written}, [&] { body.emit(ir::Fill{range.start, std::nullopt, range.bytes.expr}); });
  }
}

}  // namespace

void check_preconditions(Linker& linker, BodyBuilder& body, const clang::FunctionDecl* callee,
                         llvm::ArrayRef<Actual> arguments, const Site& call) {
  const Contract* contract = linker.contracts().find(callee);
  if (contract == nullptr || arguments.size() < contract->declaration.decl->getNumParams()) return;
  std::vector<Value> values;
  for (const Actual& argument : arguments) values.push_back(argument.value);
  ContractReading reading(linker, body, *contract, std::move(values));
  check_entry(reading, call,
              static_cast<bool>(linker.symbols().definition(contract->declaration)) || callee->hasBody());
}

Obligations::Obligations(Linker& linker, BodyBuilder& body, const clang::FunctionDecl* function,
                         const std::vector<Value>& parameters) {
  const Contract* contract = linker.contracts().find(function);
  if (contract == nullptr || parameters.size() != contract->declaration.decl->getNumParams()) return;
  // A clause speaks of the arguments, whatever the body assigns to its parameters.
  std::vector<Value> arguments;
  arguments.reserve(parameters.size());
  for (const Value& parameter : parameters) arguments.push_back(body.hold(parameter));
  ContractReading& reading = reading_.emplace(linker, body, *contract, std::move(arguments));
  if (contract->is_address_taken) check_entry(reading, std::nullopt, true);
  reading.keep_old_values([&](const ContractClause& clause) { return postcondition_check(reading, clause); });
  if (!contract->frame.empty()) open_frame();
}

void Obligations::open_frame() {
  const Contract& contract = reading_->contract();
  ProgramBuilder& program = reading_->linker().builder();
  BodyBuilder& body = reading_->body();
  const Site site = contract.frame.front().site();
  const ir::CheckId id = program.add(
      ir::CheckSite{CheckKind::contract, site.begin, site.end, body.function(),
                    fmt::format("'{}' writes only what it says that it assigns", contract.name),
                    fmt::format("'{}' may write more than it says that it assigns", contract.name)});
  const ir::ObjectId object = program.add(ir::Object{});
  const Expr& record = record_.emplace(Expr::object_address(object));
  const unsigned width = program.program().pointer_bytes;
  const ir::Type flag = ir::Type::integer(8, false);
  const ir::Type size = ir::Type::integer(8 * width, true);
  std::uint64_t offset = Frame::slot_bytes;
  for (const ContractClause& clause : contract.frame) {
    reading_->turn_to(clause, id);
    for (const ElementRange& written : clause.atoms[0].ranges) {
      const ByteRange range = reading_->bytes_of(written);
      const Expr& bytes = range.bytes.expr;
      body.emit(ir::Store{offset_by(record, offset), range.start, ir::Type::pointer(), width});
      body.emit(ir::Store{
          offset_by(record, offset + Frame::slot_bytes / 2),
          leq(range.bytes.range, size.range()) ? bytes : select(within(bytes, size.range()), bytes, Expr()),
          size, width});
      offset += Frame::slot_bytes;
    }
  }
  program.program().objects[object].size = offset;
  // A call within a call would replace the record.
  const Expr is_running = body.temporary(flag);
  body.emit(ir::Load{is_running.id(), record, 1});
  body.emit(ir::Check{id, logical_not(truth(is_running)), /*stops=*/false});
  body.emit(ir::Store{record, Expr::constant(1), flag, 1});
  reading_->linker().contracts().frames.push_back(
      {body.function(), object, offset / Frame::slot_bytes - 1, id});
}

// Each postcondition is checked on a path that ends there, so that a wrong one proves nothing.
void Obligations::leave(const Value& result) {
  if (!reading_) return;
  BodyBuilder& body = reading_->body();
  if (record_) body.emit(ir::Store{*record_, Expr(), ir::Type::integer(8, false), 1});
  reading_->bind_result(result);
  const ir::BlockId end = body.current();
  for (const ContractClause& clause : reading_->contract().postconditions) {
    body.continue_in(body.fork(end));
    reading_->check(clause, postcondition_check(*reading_, clause));
  }
  body.continue_in(body.fork(end));
}

void define_by_contract(Linker& linker, ir::FunctionId id, FunctionSymbol declaration,
                        const Contract& contract) {
  ProgramBuilder& program = linker.builder();
  const clang::FunctionDecl* function = contract.declaration.decl;
  const clang::ASTContext& context = function->getASTContext();
  BodyBuilder body(program, id);
  ir::Call outside{.position = program.program().functions[id].position};
  const auto receive = [&](clang::QualType type) {
    Expr parameter = body.temporary(scalar_type(context, type).value_or(ir::Type::pointer()));
    program.program().functions[id].parameters.push_back(parameter.id());
    outside.arguments.push_back({parameter, points_to_const(type)});
    return parameter;
  };
  const clang::QualType returned = function->getReturnType();
  Value result;
  if (is_aggregate(context, returned)) result = receive(returned);
  std::vector<Value> arguments;
  for (const clang::ParmVarDecl* parameter : function->parameters())
    arguments.emplace_back(receive(parameter->getType()));
  if (function->isVariadic()) receive(context.VoidPtrTy);
  if (const std::optional<ir::Type> type = scalar_type(context, returned)) {
    result = body.any(*type);
    program.program().functions[id].result = outside.result = result.expr.id();
  }

  ContractReading reading(linker, body, contract, arguments);
  if (contract.is_address_taken) check_entry(reading, std::nullopt, false);
  reading.keep_old_values([](const ContractClause&) { return ir::none; });
  // Only the ordinary treatment of outside code lets it call what it is given.
  const bool takes_callback = llvm::any_of(function->parameters(), [](const clang::ParmVarDecl* parameter) {
    return parameter->getType()->isFunctionPointerType();
  });
  if (contract.frame.empty() || takes_callback) {
    outside.callee = Expr::function_address(
        program.add(ir::Function{.name = contract.name, .position = outside.position}));
    body.emit(std::move(outside));
  } else {
    write_frame(reading, arguments, holds_pointers(returned) && !returned->isVoidType());
    if (is_aggregate(context, returned))
      body.emit(ir::Fill{result.expr, std::nullopt, Expr::constant(*constant_size(context, returned))});
  }
  if (!contract.is_unsatisfiable) {
    reading.bind_result(result);
    ContextBuilder(reading, contract.postconditions, true).build(function);
    program.assume(fmt::format("{}: '{}' has no body, and keeps its contract",
                               file_and_line(contract.site().begin), contract.name));
  }
  if (declaration.decl->getMostRecentDecl()->isNoReturn()) body.stop();
  body.finish();
  if (!contract.postconditions.empty() && !declaration.decl->getMostRecentDecl()->isNoReturn())
    linker.contracts().assumed.emplace_back(&contract, contract.declaration);
}

}  // namespace stratify::frontend
