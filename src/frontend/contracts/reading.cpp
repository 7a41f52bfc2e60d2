#include "frontend/contracts/reading.h"

#include <fmt/format.h>

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

void bind(Translator& translator, const clang::VarDecl* variable, const Value& value) {
  const clang::QualType type = variable->getType().getUnqualifiedType();
  const std::optional<ir::Type> scalar = scalar_type(variable->getASTContext(), type);
  translator.locals.bind(
      variable, scalar ? Place{.type = type, .variable = translator.arithmetic.coerce(value, *scalar)}
                       : Place{.type = type, .address = value.expr});
}

/// The parts of a struct that are not padding, as offsets and sizes. Bit-fields and unions are left out.
void list_members(const clang::ASTContext& context, clang::QualType type, std::uint64_t start,
                  std::vector<std::pair<std::uint64_t, std::uint64_t>>& members) {
  if (!type->isRecordType()) {
    members.emplace_back(start, constant_size(context, type).value_or(0));
  } else if (type->isStructureType() && !type->isIncompleteType()) {
    for (const clang::FieldDecl* field : type->getAsRecordDecl()->getDefinition()->fields())
      if (!field->isBitField())
        list_members(context, field->getType(), start + locate(context, field).offset, members);
  }
}

}  // namespace

ContractReading::ContractReading(Linker& linker, BodyBuilder& body, const Contract& contract,
                                 std::vector<Value> arguments)
    : linker_(linker), body_(body), contract_(contract), arguments_(std::move(arguments)) {}

ContractReading::~ContractReading() = default;

void ContractReading::turn_to(const ContractClause& clause, ir::CheckId check) {
  std::unique_ptr<Translator>& translator = translators_[clause.holder.decl];
  const llvm::ArrayRef<clang::ParmVarDecl*> parameters = clause.holder.decl->parameters();
  if (!translator) translator = std::make_unique<Translator>(linker_, body_, clause.holder);
  for (const auto& [parameter, argument] : llvm::zip(parameters.drop_back(), arguments_))
    bind(*translator, parameter, argument);
  if (result_) bind(*translator, parameters.back(), *result_);
  translator->annotations.enter_clause(*clause.annotation, check);
  current_ = translator.get();
}

void ContractReading::renew_argument(std::size_t index) {
  arguments_[index] = body_.temporary(arguments_[index].expr.type());
  bind(*current_, current_->function.decl->getParamDecl(index), arguments_[index]);
}

// A postcondition may guard an old value by a test for null, which comes too late for the read here.
void ContractReading::keep_old_values(llvm::function_ref<ir::CheckId(const ContractClause&)> check_of) {
  for (const ContractClause& clause : contract_.postconditions) {
    for (const clang::VarDecl* old : clause.olds) {
      turn_to(clause, check_of(clause));
      std::vector<Guard> guards;
      for_each_node(old->getInit(), [&](const clang::Stmt* node) {
        const auto* expr = dyn_cast<clang::Expr>(node);
        const clang::Expr* pointer = expr != nullptr ? pointer_behind(expr) : nullptr;
        if (pointer != nullptr && named_variable(pointer) != nullptr) guards.push_back({pointer, true});
      });
      Arms arms;
      for (const Guard& guard : guards) {
        const ir::BlockId is_null = body_.add_block();
        const ir::BlockId is_set = body_.add_block();
        body_.branch({truth(current_->accesses.read(current_->places.place(guard.condition)).expr)}, is_set,
                     is_null);
        body_.continue_in(is_null);
        arms.emplace_back(is_null, current_->accesses.arbitrary(old->getType()));
        body_.continue_in(is_set);
      }
      const Value value = current_->expressions.value(old->getInit());
      arms.emplace_back(body_.current(), value);
      current_->locals.bind(old, {.type = old->getType(), .variable = body_.hold(body_.merge(arms))});
    }
  }
}

void ContractReading::when(const Condition& condition, llvm::function_ref<void()> emit) {
  if (condition.is_simple() && condition.rest.is_constant(1)) return emit();
  const ir::BlockId holds = body_.add_block();
  const ir::BlockId after = body_.add_block();
  body_.branch(condition, holds, after);
  body_.continue_in(holds);
  emit();
  body_.fall_into(after);
}

void ContractReading::under(llvm::ArrayRef<Guard> guards, llvm::function_ref<void()> emit) {
  if (guards.empty()) return emit();
  const Condition condition = current_->expressions.test(guards[0].condition);
  when(guards[0].holds ? condition : negate(condition), [&] { under(guards.drop_front(), emit); });
}

ByteRange ContractReading::bytes_of(const ElementRange& range) {
  const clang::ASTContext& context = *current_->function.unit->context;
  const std::uint64_t size = constant_size(context, range.pointer->getType()->getPointeeType()).value_or(1);
  const Expr pointer = current_->expressions.value(range.pointer).expr;
  if (range.high == nullptr) {
    const clang::Expr* array = decayed_array(range.pointer);
    const std::optional<std::uint64_t> whole =
        array != nullptr ? constant_size(context, array->getType()) : std::nullopt;
    return {pointer, whole
                         ? Expr::constant(*whole)
                         : Expr::constant(*scalar_type(context, context.getPointerDiffType())->range().high)};
  }
  const Value low = current_->expressions.value(range.low);
  const Value high = current_->expressions.value(range.high);
  Value count = compute(Op::add, high, Expr::constant(1));
  if (high.expr.op() == Op::subtract && high.expr[1].is_constant(1)) count.expr = high.expr[0];
  if (!low.expr.is_constant(0)) count = compute(Op::subtract, count, low);
  return {advance(pointer, low.expr, size),
          body_.shallow(size == 1 ? count : compute(Op::multiply, count, Expr::constant(size)))};
}

void ContractReading::with_bytes(const ElementRange& range, llvm::function_ref<void(const ByteRange&)> emit) {
  const ByteRange bytes = bytes_of(range);
  when({bytes.bytes.range.at_least(1) ? Expr::constant(1) : less(Expr(), bytes.bytes.expr)},
       [&] { emit(bytes); });
}

ir::CheckId ContractReading::add_check(const Site& site, const std::string& subject) {
  return linker_.builder().add(ir::CheckSite{CheckKind::contract, site.begin, site.end, body_.function(),
                                             subject + " holds", subject + " may not hold"});
}

void ContractReading::check(const ContractClause& clause, ir::CheckId id) {
  turn_to(clause, id);
  for (const Atom& atom : clause.atoms) under(atom.guards, [&] { check_atom(atom, clause, id); });
  body_.emit(ir::Check{id, Expr::constant(1)});
}

void ContractReading::check_atom(const Atom& atom, const ContractClause& clause, ir::CheckId id) {
  const auto check_access = [&](const ByteRange& range, bool is_write) {
    body_.emit(ir::CheckAccess{range.start, range.bytes.expr, id, id, id, is_write});
  };
  switch (atom.kind) {
    case Atom::Kind::value: {
      const Condition condition = current_->expressions.test(atom.expr);
      return body_.check(id, condition, current_->checks.variables_in(atom.expr));
    }
    case Atom::Kind::valid:
    case Atom::Kind::valid_read:
      return with_bytes(atom.ranges[0], [&](const ByteRange& range) {
        check_access(range, !atom.is_read_only() && !clause.is_array_parameter);
      });
    case Atom::Kind::valid_string:
    case Atom::Kind::valid_read_string: {
      const Value string = current_->expressions.value(atom.ranges[0].pointer);
      const Value length = current_->primitives.measure({string}, std::nullopt, atom.expr);
      return check_access({string.expr, length.expr + Expr::constant(1)}, !atom.is_read_only());
    }
    case Atom::Kind::initialized:
      return check_initialized(atom.ranges[0], id);
    case Atom::Kind::freeable: {
      // The release is tried on a path that ends there.
      const Expr pointer = current_->expressions.value(atom.ranges[0].pointer).expr;
      const ir::BlockId start = body_.current();
      body_.continue_in(body_.fork(start));
      body_.emit(ir::Check{id, truth(pointer)});
      body_.emit(ir::Free{pointer, id});
      return body_.continue_in(body_.fork(start));
    }
    case Atom::Kind::assigns:
      for (const ElementRange& written : atom.ranges)
        if (written.high != nullptr)
          with_bytes(written, [&](const ByteRange& range) {
            when({truth(range.start)}, [&] { check_access(range, true); });
          });
      return;
    case Atom::Kind::separated: {
      std::vector<ByteRange> ranges;
      for (const ElementRange& written : atom.ranges) {
        const ByteRange range = bytes_of(written);
        for (const ByteRange& other : ranges)
          body_.emit(ir::Check{
              id, logical_or(logical_not(truth(range.start)),
                             are_apart(range.start, range.bytes.expr, other.start, other.bytes.expr))});
        ranges.push_back(range);
      }
    }
  }
}

// Padding need not be initialised.
void ContractReading::check_initialized(const ElementRange& range, ir::CheckId id) {
  const clang::ASTContext& context = *current_->function.unit->context;
  const clang::QualType type = range.pointer->getType()->getPointeeType();
  with_bytes(range, [&](const ByteRange& whole) {
    body_.emit(ir::CheckAccess{whole.start, whole.bytes.expr, id, id, id});
    if (!type->isRecordType() || type->isIncompleteType())
      return body_.emit(
          ir::CheckAccess{.pointer = whole.start, .bytes = whole.bytes.expr, .initialized = id});
    const Expr size = Expr::constant(*constant_size(context, type));
    const Value last = compute(Op::subtract, compute(Op::divide, whole.bytes, size), Expr::constant(1));
    const Expr element =
        advance(whole.start, current_->primitives.any_between({}, last).expr, *constant_size(context, type));
    std::vector<std::pair<std::uint64_t, std::uint64_t>> members;
    list_members(context, type, 0, members);
    for (const auto& [offset, bytes] : members)
      body_.emit(ir::CheckAccess{
          .pointer = offset_by(element, offset), .bytes = Expr::constant(bytes), .initialized = id});
  });
}

}  // namespace stratify::frontend
