#include <fmt/format.h>

#include "frontend/syntax/initializers.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

/// An array of at most one element at the end of a struct is the old way to write a flexible array.
bool has_own_dimension(const clang::ASTContext& context, const clang::Expr* array) {
  const clang::ArrayType* type = context.getAsArrayType(array->getType());
  if (isa<clang::IncompleteArrayType>(type)) return false;
  const auto* fixed = dyn_cast<clang::ConstantArrayType>(type);
  const auto* member = dyn_cast<clang::MemberExpr>(array->IgnoreParens());
  if (fixed == nullptr || fixed->getZExtSize() > 1) return true;
  if (member == nullptr) return fixed->getZExtSize() == 1;
  const auto* field = cast<clang::FieldDecl>(member->getMemberDecl());
  const auto count = static_cast<unsigned>(llvm::range_size(field->getParent()->fields()));
  return fixed->getZExtSize() == 1 && !field->getParent()->isUnion() && field->getFieldIndex() + 1 < count;
}

}  // namespace

Translator::Place Translator::place(const clang::Expr* expr, Use use) {
  expr = expr->IgnoreParens();
  const clang::QualType type = expr->getType();
  if (const auto* name = dyn_cast<clang::DeclRefExpr>(expr)) return named_place(name);
  if (const auto* member = dyn_cast<clang::MemberExpr>(expr)) return member_place(member, use);
  if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(expr))
    return subscript_place(subscript, use);

  if (as_string(expr) != nullptr)
    return {.type = type,
            .source = expr,
            .address = Expr::object_address(linker_.literal(unit_, as_string(expr))),
            .is_literal = true};
  if (const auto* literal = dyn_cast<clang::CompoundLiteralExpr>(expr)) {
    Place object = create_object(type, nullptr);
    initialize(object, literal->getInitializer());
    object.source = expr;
    return object;
  }
  const auto* operation = dyn_cast<clang::UnaryOperator>(expr);
  if (operation != nullptr && operation->getOpcode() == clang::UO_Deref)
    return through(expr, operation->getSubExpr(), value(operation->getSubExpr()).expr);
  if (!expr->isGLValue() && use == Use::address && type->isRecordType()) return materialize(expr);
  if (!expr->isGLValue())
    return {.type = type, .source = expr, .address = value(expr).expr, .may_be_uninitialized = true};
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
  for (const clang::Stmt* child : expr->children()) run(child);
  return through(expr, expr, body_.any(ir::Type::pointer()).expr);
}

Translator::Place Translator::component_place(const clang::ExtVectorElementExpr* expr, Use use) {
  const clang::Expr* base = expr->getBase();
  Place part = expr->isArrow() ? through(expr, base, value(base).expr) : place(base, use);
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
Translator::Place Translator::materialize(const clang::Expr* expr) {
  const Value original = value(expr);
  const ir::ObjectId object =
      program_.add(ir::Object{.storage = ir::Object::Storage::automatic, .function = body_.function()});
  body_.emit(ir::Allocate{object, Expr::constant(bytes_of(expr->getType()))});
  materialized_.push_back(object);
  Place copy{.type = expr->getType(),
             .source = expr,
             .address = Expr::object_address(object),
             .may_be_uninitialized = true};
  write(copy, original);
  return copy;
}

Translator::Place Translator::named_place(const clang::DeclRefExpr* expr) {
  if (const auto* function = dyn_cast<clang::FunctionDecl>(expr->getDecl()))
    return {.type = expr->getType(),
            .source = expr,
            .address = Expr::function_address(linker_.function({&unit_, function}, site(expr)))};
  const auto* variable = clang::cast<clang::VarDecl>(expr->getDecl());
  if (variable->hasLocalStorage()) {
    // An array length in a parameter list may name a parameter of another prototype.
    Place local = locals_.contains(variable) ? locals_[variable]
                                             : through(expr, expr, body_.any(ir::Type::pointer()).expr);
    local.source = expr;
    return local;
  }
  const ir::ObjectId id = linker_.object({&unit_, variable});
  // Another file may define it with a smaller type than the one declared here.
  const std::optional<std::uint64_t> size = program_.program().objects[id].size;
  const bool is_within = size && bytes_of(expr->getType()) <= *size;
  return {.type = expr->getType(),
          .source = expr,
          .address = Expr::object_address(id),
          .pointer = is_within ? nullptr : expr,
          .may_be_uninitialized = !program_.program().objects[id].is_constant,
          .is_static = true};
}

Translator::Place Translator::through(const clang::Expr* expr, const clang::Expr* pointer,
                                      const Expr& address) {
  return {.type = expr->getType(),
          .source = expr,
          .address = address,
          .pointer = pointer,
          .may_be_uninitialized = true};
}

Translator::Place Translator::member_place(const clang::MemberExpr* expr, Use use) {
  const clang::Expr* base = expr->getBase();
  Place part = expr->isArrow() ? through(expr, base, value(base).expr) : place(base, use);
  const Member member = locate(context_, clang::cast<clang::FieldDecl>(expr->getMemberDecl()));
  part.type = expr->getType();
  part.source = expr;
  part.address = body_.shallow(offset_by(part.address, member.offset)).expr;
  part.bits = member.bits;
  return part;
}

Translator::Place Translator::subscript_place(const clang::ArraySubscriptExpr* expr, Use use) {
  const clang::Expr* base = expr->getBase();
  if (base->getType()->isVectorType()) return element_place(expr, base);
  const clang::Expr* array = decayed_array(base);
  if (use == Use::access && array != nullptr && has_own_dimension(context_, array))
    return element_place(expr, array);

  const std::array<const clang::Expr*, 2> operands{base, expr->getIdx()};
  const std::vector<Value> values =
      evaluate_unordered(operands, [&](std::size_t i) { return value(operands[i]); });
  if (use == Use::address) check_step(expr, values[0], values[1], expr->getType());
  const auto* member = array != nullptr ? dyn_cast<clang::MemberExpr>(array->IgnoreParens()) : nullptr;
  Place element = through(expr, member != nullptr && member->isArrow() ? member->getBase() : base,
                          body_.shallow(add_to_pointer(values[0], values[1], expr->getType())).expr);
  if (annotation_ == nullptr && linker_.is_plain_argv(named_variable(base->IgnoreParenImpCasts())))
    element.is_terminator = less_equal(argument_count_, values[1].expr);
  return element;
}

Translator::Place Translator::element_place(const clang::ArraySubscriptExpr* expr, const clang::Expr* array) {
  Place element;
  const std::vector<Value> values = evaluate_unordered({array, expr->getIdx()}, [&](std::size_t i) -> Value {
    if (i == 1) return value(expr->getIdx());
    element = place(array);
    return element.address;
  });
  const Value& index = values[1];
  const auto* vector = array->getType()->getAs<clang::VectorType>();
  const clang::ArrayType* type = context_.getAsArrayType(array->getType());
  const Value length = vector != nullptr ? Expr::constant(vector->getNumElements()) : length_of(type);

  ir::Check check{ir::none, logical_and(less_equal(Expr(), index.expr), less(index.expr, length.expr))};
  if (model_call_ == nullptr) {
    const auto* variable = dyn_cast_or_null<clang::VariableArrayType>(type);
    const clang::Expr* written = variable != nullptr ? variable->getSizeExpr() : nullptr;
    const std::string name = text(expr->getIdx());
    const std::string bounds = fmt::format(
        "{}[{}]", text(array), written != nullptr ? text(written) : length.expr.value().to_string());
    check.id = add_check(CheckKind::bounds, expr, fmt::format("index '{}' is within '{}'", name, bounds),
                         fmt::format("index '{}' may be outside '{}'", name, bounds));
    show(check.shown, expr->getIdx(), index);
    show(check.shown, written, length);
  }
  emit_check(std::move(check));

  const std::optional<std::uint64_t> size = constant_size(context_, expr->getType());
  element.type = expr->getType();
  element.source = expr;
  element.address =
      body_
          .shallow(size ? Expr::make(Op::element, {values[0].expr, index.expr, length.expr}, *size)
                        : add_to_pointer(values[0], index, expr->getType()))
          .expr;
  return element;
}

Expr Translator::address(const clang::Expr* lvalue) {
  const Place found = place(lvalue, Use::address);
  // Only in an operand that is never evaluated can the search for addresses have missed a variable.
  if (found.variable) return body_.any(ir::Type::pointer()).expr;
  const auto* name = dyn_cast<clang::DeclRefExpr>(lvalue->IgnoreParens());
  if (name == nullptr || !linker_.symbols().may_be_absent(unit_, name->getDecl())) return found.address;
  const ir::BlockId start = body_.current();
  return body_.merge({{body_.fork(start), found.address}, {body_.fork(start), Expr::null()}}).expr;
}

void Translator::check_access(const Place& place, bool is_write) {
  if (place.pointer == nullptr && !(is_write && place.is_literal)) return;
  const Expr bytes = place.bits ? Expr::constant(place.bits->unit_bytes) : size_of(place.type).expr;
  check_pointer(place.address, bytes, is_write, place.source,
                text(place.pointer != nullptr ? place.pointer : place.source));
}

Value Translator::read(const Place& place) {
  const std::optional<ir::Type> type = scalar_type(context_, place.type);
  const bool is_volatile = place.type.isVolatileQualified();
  if (place.variable) {
    if (is_volatile) {
      body_.expose(place.variable->expr);
      return body_.any(*type);
    }
    if (place.may_be_uninitialized && !is_exact())
      body_.emit(ir::CheckInitialized{initialization_check(place.source), place.variable->expr.id()});
    return *place.variable;
  }
  if (place.type->isVoidType()) return {};
  check_access(place, false);
  // A pointer that is read like this comes back as an arbitrary one.
  const bool may_lose_pointer = place.pointer != nullptr || !place.type->isArithmeticType();
  if ((is_volatile && may_lose_pointer) || place.type->isVectorType())
    body_.expose_contents(place.address, Expr::constant(bytes_of(place.type)));
  if (is_volatile) return place.bits ? body_.any(place.bits->type) : arbitrary(place.type);

  bool is_checked = place.may_be_uninitialized && annotation_ == nullptr && !place.is_terminator;
  if (!type) {
    if (is_checked) read_parts(place);
    return place.address;
  }
  if (is_checked && place.bits && place.bits->type.bits < place.bits->unit_bytes * 8) {
    // Only whole bytes are known to be written, and writing a neighbour would pass for writing this field.
    program_.assume("a bit-field that fills no whole bytes is initialised when it is read");
    is_checked = false;
  }
  const ir::CheckId initialized = is_checked ? initialization_check(place.source) : ir::none;
  if (initialized != ir::none) program_.program().checks[initialized].is_tacit = place.is_static;
  if (place.bits) {
    const BitField& bits = *place.bits;
    const Value unit =
        load(place.address, ir::Type::integer(bits.unit_bytes * 8, false), bits.unit_bytes, initialized);
    return wrap(compute(Op::shift_right, unit, Expr::constant(bits.shift)), bits.type);
  }
  Value loaded = load(place.address, *type, bytes_of(place.type), initialized);
  if (!place.is_terminator) return loaded;
  const ir::BlockId at_end = body_.add_block();
  const ir::BlockId before_end = body_.add_block();
  body_.branch({*place.is_terminator}, at_end, before_end);
  return body_.merge({{at_end, Expr::null()}, {before_end, loaded}});
}

// Unlike a struct, a complex number or a vector is read as a whole, so each part must be set.
void Translator::read_parts(const Place& whole) {
  const auto* vector = whole.type->getAs<clang::VectorType>();
  if ((vector == nullptr && !whole.type->isAnyComplexType()) || whole.type->isExtVectorBoolType()) return;
  Place part = whole;
  part.type = element_type(context_, whole.type);
  part.pointer = nullptr;
  for (unsigned i = 0; i < (vector != nullptr ? vector->getNumElements() : 2); ++i) {
    part.address = offset_by(whole.address, i * bytes_of(part.type));
    read(part);
  }
}

Value Translator::write(const Place& place, const Value& value) {
  const std::optional<ir::Type> type = scalar_type(context_, place.type);
  if (place.variable) {
    const Value converted = coerce(value, *type);
    body_.assign(place.variable->expr, converted.expr);
    return {place.variable->expr, converted.range};
  }
  check_access(place, true);
  if (!type) {
    body_.emit(ir::Copy{place.address, value.expr, Expr::constant(bytes_of(place.type))});
    return place.address;
  }
  Value converted = coerce(value, place.bits ? place.bits->type : *type);
  if (!place.bits) {
    store(place.address, converted.expr, *type, bytes_of(place.type));
    return converted;
  }
  const BitField& bits = *place.bits;
  const ir::Type unit = ir::Type::integer(bits.unit_bytes * 8, false);
  Value merged = compute(Op::shift_left, wrap(converted, ir::Type::integer(bits.type.bits, false)),
                         Expr::constant(bits.shift));
  if (bits.type.bits < unit.bits) {
    const Integer others = *unit.range().high - ((Integer::power_of_two(bits.type.bits) - 1) << bits.shift);
    merged = compute(Op::add,
                     compute(Op::bit_and, load(place.address, unit, bits.unit_bytes), Expr::constant(others)),
                     merged);
  }
  store(place.address, merged.expr, unit, bits.unit_bytes);
  return converted;
}

Value Translator::load(const Expr& address, ir::Type type, std::uint64_t bytes, ir::CheckId initialized) {
  const Expr target = body_.temporary(type);
  body_.emit(ir::Load{target.id(), address, static_cast<std::uint32_t>(bytes), initialized});
  return target;
}

void Translator::store(const Expr& address, const Expr& value, ir::Type type, std::uint64_t bytes) {
  body_.emit(ir::Store{address, value, type, static_cast<std::uint32_t>(bytes)});
}

}  // namespace stratify::frontend
