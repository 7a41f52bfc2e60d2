#include "frontend/contracts/outside_caller.h"

#include <fmt/format.h>

#include "frontend/contracts/context.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {
namespace {

using ir::Expr;

bool is_string_list(clang::QualType type) {
  return type->isPointerType() && type->getPointeeType()->isPointerType() &&
         type->getPointeeType()->getPointeeType()->isCharType();
}

}  // namespace

bool takes_arguments(const clang::FunctionDecl* function) {
  return function->getName() == "main" && function->getNumParams() >= 2 &&
         function->getParamDecl(0)->getType()->isSpecificBuiltinType(clang::BuiltinType::Int) &&
         is_string_list(function->getParamDecl(1)->getType());
}

void OutsideCaller::call(FunctionSymbol function) {
  const std::vector<Value> values = arguments_for(function);
  Contracts& contracts = linker_.contracts();
  contracts.builders.insert(body_.function());
  const Contract* contract = contracts.find(function.decl);
  if (contract == nullptr || contract->preconditions.empty()) return call_with(function, values);
  if (!llvm::is_contained(llvm::make_first_range(contracts.assumed), contract))
    contracts.assumed.emplace_back(contract, function);
  if (contract->is_unsatisfiable) return call_with(function, values);
  linker_.builder().assume(fmt::format("{}: calls to '{}' from outside meet its preconditions",
                                       file_and_line(contract->site().begin), contract->name));
  ContractReading reading(linker_, body_, *contract, values);
  ContextBuilder context(reading, contract->preconditions, false);
  context.build(function.decl);
  call_with(function, reading.arguments());
  context.end_objects();
}

void OutsideCaller::try_contract(FunctionSymbol function, const Contract& contract) {
  const std::vector<Value> values = arguments_for(function);
  ContractReading reading(linker_, body_, contract, values);
  ContextBuilder(reading, contract.preconditions, false).build(function.decl);
  if (!function.decl->hasBody()) call_with(function, reading.arguments());
}

void OutsideCaller::call_with(FunctionSymbol function, const std::vector<Value>& values) {
  const clang::ASTContext& context = *function.unit->context;
  ir::Call call{.callee = Expr::function_address(linker_.function(function, {}))};
  const clang::QualType result = function.decl->getReturnType();
  const std::uint64_t result_bytes = is_aggregate(context, result) ? *constant_size(context, result) : 0;
  Expr returned;
  if (is_aggregate(context, result)) {
    returned = body_.scratch_object(result_bytes);
    call.arguments.push_back({returned});
  } else if (result->isPointerType()) {
    returned = body_.temporary(ir::Type::pointer());
    call.result = returned.id();
  }
  for (const Value& value : values) call.arguments.push_back({value.expr});
  if (function.decl->isVariadic()) call.arguments.push_back({body_.any(ir::Type::pointer()).expr});
  body_.emit(std::move(call));
  // The caller may pass back whatever it is given.
  if (result_bytes > 0) body_.expose_contents(returned, Expr::constant(result_bytes));
  if (result->isPointerType()) body_.expose(returned);
}

std::vector<Value> OutsideCaller::arguments_for(FunctionSymbol function) {
  const clang::ASTContext& context = *function.unit->context;
  std::vector<Value> values;
  for (const clang::ParmVarDecl* parameter : function.decl->parameters()) {
    const std::optional<ir::Type> type = scalar_type(context, parameter->getType());
    if (takes_arguments(function.decl) && values.empty()) {
      linker_.builder().assume("main is given at least one argument, the name of the program");
      values.push_back(count_from(1, *type));
    } else if (takes_arguments(function.decl) && is_string_list(parameter->getType())) {
      const Value count = values.size() == 1 ? values[0] : count_from(0, values[0].expr.type());
      values.emplace_back(string_list(count, parameter));
    } else if (type) {
      values.push_back(body_.any(*type));
    } else {
      const std::uint64_t size = *constant_size(context, parameter->getType());
      values.emplace_back(body_.scratch_object(size));
      body_.emit(ir::Fill{values.back().expr, std::nullopt, Expr::constant(size)});
    }
  }
  return values;
}

Value OutsideCaller::count_from(int least, ir::Type type) {
  const Expr count = body_.temporary(type);
  body_.assign(count, between(Expr::constant(least), Expr::constant(*type.range().high - 1)));
  return count;
}

// `count` strings, then a null pointer. A plain `argv` gets its null pointer where it is read.
Expr OutsideCaller::string_list(const Value& count, const clang::ParmVarDecl* parameter) {
  ProgramBuilder& builder = linker_.builder();
  const unsigned width = builder.program().pointer_bytes;
  const ir::ObjectId object = builder.add(ir::Object{.storage = ir::Object::Storage::automatic,
                                                     .function = body_.function(),
                                                     .element_size = width,
                                                     .alignment = width});
  const Expr list = body_.temporary(ir::Type::pointer());
  const Expr length = count.expr + Expr::constant(1);
  body_.emit(ir::Allocate{object, length * Expr::constant(width), list.id()});
  const auto store = [&](const Expr& index, const Expr& value) {
    body_.emit(ir::Store{Expr::make(ir::Op::element, {list, index, length}, width), value,
                         ir::Type::pointer(), width});
  };

  const Expr index = body_.temporary(count.expr.type());
  body_.assign(index, Expr());
  const ir::BlockId head = body_.fork(body_.current());
  const ir::BlockId again = body_.add_block();
  const ir::BlockId done = body_.add_block();
  body_.continue_in(head);
  const Strings kind = parameter->getFunctionScopeIndex() == 1 ? Strings::arguments : Strings::others;
  store(index, Expr::object_address(builder.outside_strings(kind)));
  body_.branch({less(index, count.expr)}, again, done);
  body_.continue_in(again);
  body_.assign(index, index + Expr::constant(1));
  body_.link(again, head);
  body_.continue_in(done);
  if (!linker_.is_plain_argv(parameter)) store(count.expr, Expr::null());
  return list;
}

void OutsideCaller::expose_exported_variables() {
  const std::vector<ir::Object>& objects = linker_.builder().program().objects;
  for (ir::ObjectId id = 0; id < objects.size(); ++id)
    if (objects[id].is_exported) body_.expose(Expr::object_address(id));
}

void OutsideCaller::scramble_exported_variables() {
  const std::vector<ir::Object>& objects = linker_.builder().program().objects;
  for (ir::ObjectId id = 0; id < objects.size(); ++id) {
    if (!objects[id].is_exported || objects[id].is_constant || !objects[id].size) continue;
    body_.emit(ir::Fill{Expr::object_address(id), std::nullopt, Expr::constant(*objects[id].size)});
  }
}

ContractProbes probe_contracts(Linker& linker) {
  ProgramBuilder& builder = linker.builder();
  ContractProbes probes;
  std::optional<BodyBuilder> body;
  ir::BlockId choice = ir::none;
  for (const auto& [contract, function] : std::vector(linker.contracts().assumed)) {
    const Site site = contract->site();
    const auto add_check = [&](ir::FunctionId owner) {
      return builder.add(ir::CheckSite{
          CheckKind::contract, site.begin, site.end, owner,
          fmt::format("the contract of '{}' can be met", contract->name),
          fmt::format("nothing can meet the contract of '{}', so it is ignored", contract->name),
          /*is_tacit=*/true});
    };
    const auto constrains = [](const ContractClause& clause) {
      return llvm::is_contained(llvm::map_range(clause.atoms, std::mem_fn(&Atom::kind)), Atom::Kind::value);
    };
    if (contract->is_unsatisfiable) {
      const ir::CheckId id = add_check(linker.function(function, {}));
      builder.program()
          .functions[builder.program().start]
          .body->blocks[ir::Graph<ir::Statement>::entry]
          .statements.emplace_back(ir::Check{id, Expr(), /*stops=*/false});
    } else if (llvm::any_of(contract->preconditions, constrains) || !function.decl->hasBody()) {
      if (!body) {
        probes.start = builder.add(ir::Function{.name = "contracts", .is_model = true});
        linker.contracts().builders.insert(probes.start);
        body.emplace(builder, probes.start).emit(ir::Clobber{.all_memory = true});
        choice = body->current();
      }
      body->continue_in(body->fork(choice));
      OutsideCaller(linker, *body).try_contract(function, *contract);
      body->emit(ir::Check{probes.checks[contract->name] = add_check(probes.start), Expr()});
    }
  }
  if (body) body->finish();
  return probes;
}

}  // namespace stratify::frontend
