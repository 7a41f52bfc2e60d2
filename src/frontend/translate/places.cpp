#include "frontend/translate/places.h"

#include <fmt/format.h>

#include "frontend/contracts/annotations.h"
#include "frontend/firmware/linker_sections.h"
#include "frontend/library/library_calls.h"
#include "frontend/syntax/initializers.h"
#include "frontend/syntax/sections.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/activation.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/order.h"
#include "frontend/translate/statements.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

Place Places::place(const clang::Expr* expr, Use use) {
  expr = expr->IgnoreParens();
  const clang::QualType type = expr->getType();
  // Only some versions of Clang mark the struct in `f().member` as a temporary.
  if (const auto* temporary = dyn_cast<clang::MaterializeTemporaryExpr>(expr);
      temporary != nullptr && type->isRecordType())
    return place(temporary->getSubExpr(), use);
  if (const auto* name = dyn_cast<clang::DeclRefExpr>(expr)) return named_place(name);
  if (const auto* member = dyn_cast<clang::MemberExpr>(expr)) return member_place(member, use);
  if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(expr))
    return subscript_place(subscript, use);

  if (as_string(expr) != nullptr)
    return {.type = type,
            .source = expr,
            .address = Expr::object_address(linker_.literal(unit_, as_string(expr))),
            .is_read_only = true};
  if (const auto* literal = dyn_cast<clang::CompoundLiteralExpr>(expr)) {
    Place object = locals().create_object(type, nullptr);
    locals().initialize(object, literal->getInitializer());
    object.source = expr;
    return object;
  }
  const auto* operation = dyn_cast<clang::UnaryOperator>(expr);
  if (operation != nullptr && operation->getOpcode() == clang::UO_Deref)
    return pointed_to(expr, operation->getSubExpr(), expressions().value(operation->getSubExpr()).expr);
  if (!expr->isGLValue() && use == Use::address && type->isRecordType()) return materialize(expr);
  if (!expr->isGLValue())
    return {.type = type,
            .source = expr,
            .address = expressions().value(expr).expr,
            .may_be_uninitialized = true};
  if (operation != nullptr) {
    Place part = place(operation->getSubExpr(), use);
    if (operation->getOpcode() == clang::UO_Imag) part.address = offset_by(part.address, bytes_of(type));
    part.type = type;
    return part;
  }
  if (const auto* same = dyn_cast<clang::CastExpr>(expr);
      same != nullptr && same->getCastKind() == clang::CK_NoOp)
    return place(same->getSubExpr(), use);
  if (const auto* components = dyn_cast<clang::ExtVectorElementExpr>(expr))
    return component_place(components, use);
  for (const clang::Stmt* child : expr->children()) statements().run(child);
  return through(expr, expr, body_.any(ir::Type::pointer()).expr);
}

Place Places::component_place(const clang::ExtVectorElementExpr* expr, Use use) {
  const clang::Expr* base = expr->getBase();
  Place part = expr->isArrow() ? through(expr, base, expressions().value(base).expr) : place(base, use);
  llvm::SmallVector<std::uint32_t> indices;
  expr->getEncodedElementAccess(indices);
  if (indices.size() != 1 || isa<clang::ExtVectorElementExpr>(base->IgnoreParens())) {
    // Several components need not lie side by side, so they are anywhere in the vector.
    body_.expose(part.address);
    return through(expr, expr, body_.any(ir::Type::pointer()).expr);
  }
  part.type = expr->getType();
  part.source = expr;
  part.address = offset_by(part.address, indices[0] * bytes_of(part.type));
  return part;
}

// As in `f().array`, whose address is valid only for the rest of the statement.
Place Places::materialize(const clang::Expr* expr) {
  const Value original = expressions().value(expr);
  const ir::ObjectId object = program_.add(ir::Object{.storage = ir::Object::Storage::automatic,
                                                      .function = body_.function(),
                                                      .alignment = alignment_of(context_, expr->getType())});
  body_.emit(ir::Allocate{object, Expr::constant(bytes_of(expr->getType()))});
  statements().end_with_statement(object);
  Place copy{.type = expr->getType(),
             .source = expr,
             .address = Expr::object_address(object),
             .may_be_uninitialized = true};
  accesses().write(copy, original);
  return copy;
}

Place Places::named_place(const clang::DeclRefExpr* expr) {
  if (const auto* function = dyn_cast<clang::FunctionDecl>(expr->getDecl())) {
    library().check_address_taken(expr);
    return {.type = expr->getType(),
            .source = expr,
            .address = Expr::function_address(linker_.function({&unit_, function}, site(expr)))};
  }
  const auto* variable = clang::cast<clang::VarDecl>(expr->getDecl());
  if (variable->hasLocalStorage()) {
    // An array length in a parameter list may name a parameter of another prototype.
    const Place* known = locals().find(variable);
    Place local = known != nullptr ? *known : through(expr, expr, body_.any(ir::Type::pointer()).expr);
    local.source = expr;
    return local;
  }
  if (const std::optional<Expr> symbol = sections().address_of(variable)) return through(expr, expr, *symbol);
  const ir::ObjectId id = linker_.object({&unit_, variable});
  // Another file may define it with a smaller type than the one declared here.
  const std::optional<std::uint64_t> size = program_.program().objects[id].size;
  const bool is_within = size && bytes_of(expr->getType()) <= *size;
  const bool is_constant = program_.program().objects[id].is_constant;
  return {.type = expr->getType(),
          .source = expr,
          .address = Expr::object_address(id),
          .pointer = is_within ? nullptr : expr,
          .may_be_uninitialized = !is_constant,
          .is_static = true,
          .is_read_only = is_constant,
          .is_unreliable = (!is_constant && expr->getType().isConstant(context_)) ||
                           is_in_program_memory({&unit_, variable}),
          .is_present = presence_of(variable)};
}

Place Places::member_place(const clang::MemberExpr* expr, Use use) {
  const clang::Expr* base = expr->getBase();
  Place part = expr->isArrow() ? pointed_to(expr, base, expressions().value(base).expr) : place(base, use);
  const Member member = locate(context_, clang::cast<clang::FieldDecl>(expr->getMemberDecl()));
  part.type = expr->getType();
  part.source = expr;
  part.address = body_.shallow(offset_by(part.address, member.offset)).expr;
  part.bits = member.bits;
  return part;
}

Place Places::subscript_place(const clang::ArraySubscriptExpr* expr, Use use) {
  const clang::Expr* base = expr->getBase();
  if (base->getType()->isVectorType()) return element_place(expr, base);
  const clang::Expr* array = decayed_array(base);
  if (use == Use::access && array != nullptr && has_own_dimension(context_, array))
    return element_place(expr, array);

  const std::array<const clang::Expr*, 2> operands{base, expr->getIdx()};
  const std::vector<Value> values =
      order().evaluate(operands, [&](std::size_t i) { return expressions().value(operands[i]); });
  if (use == Use::address) arithmetic().check_step(expr, values[0], values[1], expr->getType());
  const auto* member = array != nullptr ? dyn_cast<clang::MemberExpr>(array->IgnoreParens()) : nullptr;
  Place element =
      through(expr, member != nullptr && member->isArrow() ? member->getBase() : base,
              body_.shallow(arithmetic().add_to_pointer(values[0], values[1], expr->getType())).expr);
  if (array == nullptr) doubt_alignment(element, expr->getType(), values[0].expr);
  if (member != nullptr && member->isArrow()) {
    const clang::QualType record = member->getBase()->getType()->getPointeeType();
    const Integer offset = locate(context_, cast<clang::FieldDecl>(member->getMemberDecl())).offset;
    doubt_alignment(element, record, offset_by(values[0].expr, -offset));
  }
  if (annotations().current() == nullptr &&
      linker_.is_plain_argv(named_variable(base->IgnoreParenImpCasts())))
    element.is_terminator = less_equal(activation().argument_count(), values[1].expr);
  return element;
}

Place Places::element_place(const clang::ArraySubscriptExpr* expr, const clang::Expr* array) {
  Place element;
  const std::vector<Value> values = order().evaluate({array, expr->getIdx()}, [&](std::size_t i) -> Value {
    if (i == 1) return expressions().value(expr->getIdx());
    element = place(array);
    return element.address;
  });
  const Value& index = values[1];
  const auto* vector = array->getType()->getAs<clang::VectorType>();
  const clang::ArrayType* type = context_.getAsArrayType(array->getType());
  const Value length =
      vector != nullptr ? Expr::constant(vector->getNumElements()) : lengths().length_of(type);

  ir::Check check{ir::none, logical_and(less_equal(Expr(), index.expr), less(index.expr, length.expr))};
  if (model_call_ == nullptr) {
    const auto* variable = dyn_cast_or_null<clang::VariableArrayType>(type);
    const clang::Expr* written = variable != nullptr ? variable->getSizeExpr() : nullptr;
    const std::string name = text(expr->getIdx());
    const std::string bounds = fmt::format(
        "{}[{}]", text(array), written != nullptr ? text(written) : length.expr.value().to_string());
    check.id = checks().add(CheckKind::bounds, expr, fmt::format("index '{}' is within '{}'", name, bounds),
                            fmt::format("index '{}' may be outside '{}'", name, bounds));
    checks().show(check.shown, expr->getIdx(), index);
    checks().show(check.shown, written, length);
  }
  checks().emit(std::move(check));

  const std::optional<std::uint64_t> size = constant_size(context_, expr->getType());
  element.type = expr->getType();
  element.source = expr;
  element.address =
      body_
          .shallow(size ? Expr::make(Op::element, {values[0].expr, index.expr, length.expr}, *size)
                        : arithmetic().add_to_pointer(values[0], index, expr->getType()))
          .expr;
  return element;
}

Expr Places::address(const clang::Expr* lvalue) {
  const Place found = place(lvalue, Use::address);
  // Only in an operand that is never evaluated can the search for addresses have missed a variable.
  if (found.variable) return body_.any(ir::Type::pointer()).expr;
  if (const clang::VarDecl* variable = root_variable(lvalue);
      variable != nullptr && linker_.has_copy_per_thread(variable)) {
    const Expr& own = found.address;
    const Expr start = Expr::object_address(linker_.object({&unit_, variable}));
    const Expr other = ir::rewrite(own, [&](const Expr& part) {
      return part == start ? Expr::object_address(linker_.other_threads_copy({&unit_, variable})) : part;
    });
    const ir::BlockId before = body_.current();
    return body_.merge({{body_.fork(before), own}, {body_.fork(before), other}}).expr;
  }
  const auto* name = dyn_cast<clang::DeclRefExpr>(lvalue->IgnoreParens());
  const std::optional<Expr> is_present = name == nullptr    ? std::nullopt
                                         : found.is_present ? found.is_present
                                                            : presence_of(name->getDecl());
  if (!is_present) return found.address;
  const ir::BlockId present = body_.add_block();
  const ir::BlockId absent = body_.add_block();
  body_.branch({*is_present}, present, absent);
  return body_.merge({{present, found.address}, {absent, Expr::null()}}).expr;
}

std::optional<Expr> Places::presence_of(const clang::ValueDecl* decl) {
  if (!linker_.symbols().may_be_absent(unit_, decl)) return std::nullopt;
  return truth(accesses()
                   .load(Expr::object_address(linker_.presence_flag(decl)), ir::Type::integer(8, false), 1)
                   .expr);
}

Place Places::pointed_to(const clang::Expr* expr, const clang::Expr* pointer, const Expr& address) {
  Place place = through(expr, pointer, address);
  doubt_alignment(place, pointer->getType()->getPointeeType(), address);
  return place;
}

void Places::doubt_alignment(Place& place, clang::QualType type, const Expr& address) {
  const std::uint64_t bytes = is_exact() ? 1 : alignment_of(context_, type);
  // A typedef may claim more than its type has, and a pointer gets there with no cast.
  if (bytes > 1 &&
      (linker_.punning().may_be_misaligned(type) || bytes > alignment_of(context_, type.getCanonicalType())))
    place.alignment.emplace(address, bytes);
}

}  // namespace stratify::frontend
