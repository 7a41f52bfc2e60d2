#include "frontend/contracts/context.h"

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

bool mentions_pointer(const Atom& atom) {
  bool found = false;
  const auto look = [&](const clang::Stmt* node) {
    const auto* expr = dyn_cast<clang::Expr>(node);
    found = found || (expr != nullptr && expr->getType()->isPointerType());
  };
  for_each_node(atom.expr, look);
  for (const Guard& guard : atom.guards) for_each_node(guard.condition, look);
  return found;
}

bool is_single(const ElementRange& range) { return key_of(range.low) == "0" && key_of(range.high) == "0"; }

bool is_same_guard(const Guard& a, const Guard& b) {
  if (a.non_null_pointer() != nullptr && b.non_null_pointer() != nullptr)
    return key_of(a.non_null_pointer()) == key_of(b.non_null_pointer());
  return a.holds == b.holds && key_of(a.condition) == key_of(b.condition);
}

/// The variable that a chain of pointers starts from.
const clang::VarDecl* origin_of(const clang::Expr* pointer) {
  pointer = pointer->IgnoreParenCasts();
  const clang::Expr* behind = pointer_behind(pointer);
  return behind != nullptr ? origin_of(behind) : root_variable(pointer);
}

}  // namespace

ContextBuilder::ContextBuilder(ContractReading& reading, const std::vector<ContractClause>& clauses,
                               bool is_for_result)
    : reading_(reading), body_(reading.body()), is_for_result_(is_for_result) {
  for (const ContractClause& clause : clauses)
    for (const Atom& atom : clause.atoms) conjuncts_.push_back({&clause, &atom});
}

void ContextBuilder::build(const clang::FunctionDecl* function) {
  const auto each = [&](auto is_wanted, auto act) {
    for (const Conjunct& conjunct : conjuncts_) {
      if (!is_wanted(*conjunct.atom)) continue;
      reading_.turn_to(*conjunct.clause);
      act(conjunct);
    }
  };
  const auto is_value = [](const Atom& atom) { return atom.kind == Atom::Kind::value; };
  const auto assume_it = [&](const Conjunct& conjunct) { assume(conjunct); };
  const auto build_each = [&](const Conjunct& conjunct) {
    for (const ElementRange& range : conjunct.atom->ranges) build_object(conjunct, range);
  };
  each([&](const Atom& atom) { return is_value(atom) && !mentions_pointer(atom); }, assume_it);
  if (is_for_result_)
    each(
        [&](const Atom& atom) {
          return atom.kind == Atom::Kind::initialized && !can_build(atom.ranges[0].pointer);
        },
        [&](const Conjunct& conjunct) {
          reading_.under(conjunct.atom->guards, [&] { initialize(conjunct.atom->ranges[0]); });
        });
  each(std::mem_fn(&Atom::is_validity), build_each);
  if (!is_for_result_)
    each([](const Atom& atom) { return atom.kind == Atom::Kind::separated && atom.guards.empty(); },
         build_each);
  each([&](const Atom& atom) { return is_value(atom) && is_about_optional_object(atom); }, assume_it);
  for (const Built& built : llvm::reverse(built_)) make_null(built);
  each(
      [&](const Atom& atom) {
        return is_value(atom) && mentions_pointer(atom) && !is_about_optional_object(atom);
      },
      [&](const Conjunct& conjunct) {
        reading_.under(conjunct.atom->guards,
                       [&] { body_.assume(reading_.translator().expressions.test(conjunct.atom->expr)); });
      });
  if (!is_for_result_) find_overlaps(function);
  for (const Built& built : built_)
    if (built.promised.object != ir::none) reading_.linker().contracts().objects.push_back(built.promised);
}

void ContextBuilder::end_objects() {
  for (const Built& built : built_)
    if (reading_.linker().builder().program().objects[built.promised.object].storage ==
        ir::Object::Storage::automatic)
      body_.emit(ir::EndScope{built.promised.object});
}

ContextBuilder::Built* ContextBuilder::find(const clang::Expr* pointer) {
  const auto found =
      pointer != nullptr ? std::ranges::find(built_, key_of(pointer), &Built::key) : built_.end();
  return found != built_.end() ? &*found : nullptr;
}

// A pointer can be given an object only if nothing else is known of it.
bool ContextBuilder::can_build(const clang::Expr* pointer) {
  pointer = pointer->IgnoreParenCasts();
  if (!pointer->isLValue() || !pointer->getType()->isPointerType() || find(pointer) != nullptr) return false;
  if (const clang::Expr* behind = pointer_behind(pointer))
    return is_for_result_ ? find(behind) == nullptr : find(behind) != nullptr;
  const clang::VarDecl* variable = root_variable(pointer);
  if (variable == nullptr) return false;
  if (is_for_result_) return variable->getName() == "__stratify_result";
  return isa<clang::ParmVarDecl>(variable);
}

bool ContextBuilder::speaks_only_of(const Atom& atom, const Built& object) {
  if (atom.kind != Atom::Kind::value) {
    for (const clang::Expr* base = base_of(atom.ranges[0].pointer); base != nullptr;
         base = pointer_behind(base))
      if (key_of(base) == object.key) return true;
    return false;
  }
  // Each variable is named only on the way to the object's contents.
  int other_uses = 0;
  for_each_node(atom.expr, [&](const clang::Stmt* node) {
    if (named_variable(node) != nullptr) ++other_uses;
    const auto* read = dyn_cast<clang::ImplicitCastExpr>(node);
    const clang::Expr* behind = read != nullptr && read->getCastKind() == clang::CK_LValueToRValue
                                    ? pointer_behind(read->getSubExpr())
                                    : nullptr;
    if (behind != nullptr && key_of(behind) == object.key && !read->getType()->isPointerType()) --other_uses;
  });
  return other_uses == 0;
}

bool ContextBuilder::is_about_optional_object(const Atom& atom) {
  return !atom.guards.empty() && llvm::all_of(atom.guards, [&](const Guard& guard) {
    const Built* object = find(guard.non_null_pointer());
    return object != nullptr && object->is_null && speaks_only_of(atom, *object);
  });
}

void ContextBuilder::under_guards(const Conjunct& conjunct, llvm::function_ref<void()> emit) {
  std::vector<Guard> rest;
  Expr all_are_set = Expr::constant(1);
  for (const Guard& guard : conjunct.atom->guards) {
    const Built* object = find(guard.non_null_pointer());
    if (object == nullptr || !object->is_null) {
      rest.push_back(guard);
    } else if (!speaks_only_of(*conjunct.atom, *object)) {
      all_are_set = logical_and(all_are_set, logical_not(*object->is_null));
    }
  }
  // Any other guard would not see that such a pointer may yet be null.
  bool sees_optional_pointer = false;
  for (const Guard& guard : rest) {
    for_each_node(guard.condition, [&](const clang::Stmt* node) {
      const auto* expr = dyn_cast<clang::Expr>(node);
      const Built* object = expr != nullptr && expr->getType()->isPointerType() ? find(expr) : nullptr;
      sees_optional_pointer = sees_optional_pointer || (object != nullptr && object->is_null);
    });
  }
  if (!sees_optional_pointer) reading_.when({all_are_set}, [&] { reading_.under(rest, emit); });
}

void ContextBuilder::assume(const Conjunct& conjunct) {
  under_guards(conjunct, [&] { body_.assume(reading_.translator().expressions.test(conjunct.atom->expr)); });
}

void ContextBuilder::build_object(const Conjunct& conjunct, const ElementRange& range) {
  const Atom& atom = *conjunct.atom;
  if (!can_build(range.pointer)) return;
  Translator& translator = reading_.translator();
  const clang::ASTContext& context = *translator.function.unit->context;
  const clang::Expr* pointer = range.pointer->IgnoreParenCasts();
  Built& built = built_.emplace_back(
      Built{key_of(pointer),
            conjunct,
            range,
            {.object = ir::none, .is_read_only = atom.is_read_only(), .is_result = is_for_result_}});
  const auto tests_it = [&](const Guard& guard) { return find(guard.non_null_pointer()) == &built; };
  if (atom.kind == Atom::Kind::separated || llvm::any_of(atom.guards, tests_it))
    built.is_null = truth(body_.any(ir::Type::boolean()).expr);
  bool is_made = false;
  under_guards(conjunct, [&] {
    is_made = true;
    const auto point_to = [&](const Expr& address) {
      translator.accesses.write(translator.places.place(pointer), address);
    };
    if (is_for_result_ && atom.kind == Atom::Kind::valid_read_string)
      return point_to(Expr::object_address(reading_.linker().builder().outside_strings(Strings::others)));
    const ByteRange wanted = reading_.bytes_of(range);
    if (const auto* parameter = dyn_cast_or_null<clang::ParmVarDecl>(named_variable(pointer));
        parameter != nullptr && !is_for_result_ && is_certain(atom, pointer))
      reading_.renew_argument(parameter->getFunctionScopeIndex());
    const Expr bytes = size_for(atom, wanted);
    built.promised.may_be_empty = !built.is_null && !wanted.bytes.range.at_least(1);
    const Expr start = allocate(built, bytes, is_single(range) && !atom.is_string());
    const Value low = translator.expressions.value(range.low);
    point_to(advance(start, compute(ir::Op::subtract, {}, low).expr,
                     constant_size(context, range.pointer->getType()->getPointeeType()).value_or(1)));
    fill(built, start, bytes);
  });
  if (!is_made) built_.pop_back();
}

// A range that is only separated need not be valid at all.
Expr ContextBuilder::size_for(const Atom& atom, const ByteRange& range) {
  const ir::Type type = ir::Type::integer(8 * reading_.linker().builder().program().pointer_bytes, true);
  const Expr largest = Expr::constant(*type.range().high);
  const bool is_valid = atom.is_validity();
  if (!atom.is_string() && is_valid && range.bytes.range.at_least(0)) {
    body_.assume({less_equal(range.bytes.expr, largest)});
    return body_.hold({range.bytes.expr, {0, largest.value()}}).expr;
  }
  Expr bytes =
      body_.hold({between(Expr::constant(atom.is_string() ? 1 : 0), largest), {0, largest.value()}}).expr;
  if (!atom.is_string() && is_valid) body_.assume({less_equal(range.bytes.expr, bytes)});
  if (!is_valid) body_.assume({logical_or(less_equal(bytes, range.bytes.expr), equal(bytes, Expr()))});
  return bytes;
}

Expr ContextBuilder::allocate(Built& built, const Expr& bytes, bool is_one) {
  const Unit& unit = *reading_.translator().function.unit;
  const clang::QualType type = built.range.pointer->getType()->getPointeeType();
  const bool is_complete = !type->isIncompleteType();
  ir::Object object = is_one && is_complete ? describe_object(*unit.context, type) : ir::Object{};
  const auto covers_it = [&](const Conjunct& other) { return covers(other.atom->ranges[0], built); };
  const auto names_it = [&](const Conjunct& other) {
    return key_of(other.atom->ranges[0].pointer) == built.key;
  };
  const bool is_on_heap = is_for_result_ || llvm::any_of(companions(built, Atom::Kind::freeable), names_it);
  const bool is_constant_array = built.source.clause->is_array_parameter && type.isConstant(*unit.context);
  object.name = unit.text(built.range.pointer->IgnoreParenCasts());
  if (is_one) object.name = type->isRecordType() ? "(*" + object.name + ")" : "*" + object.name;
  object.storage = is_on_heap ? ir::Object::Storage::heap : ir::Object::Storage::automatic;
  object.function = body_.function();
  object.size.reset();
  if (!is_one) object.element_size = constant_size(*unit.context, type).value_or(1);
  object.is_constant = false;
  // A result may point to anything, which may then be written by its other names.
  object.is_volatile = object.is_volatile || type.isVolatileQualified() || is_for_result_;
  object.is_defined = !built.source.atom->is_string() && !is_constant_array &&
                      !llvm::any_of(companions(built, Atom::Kind::initialized), covers_it);
  object.alignment = is_complete ? unit.context->getTypeAlignInChars(type).getQuantity() : 1;
  if (is_constant_array)
    reading_.linker().builder().assume(
        "the constant elements of a parameter with [static n] are initialised");
  built.promised.object = reading_.linker().builder().add(std::move(object));
  const bool needs_name = is_on_heap || !bytes.is_integer_constant();
  Expr start =
      needs_name ? body_.temporary(ir::Type::pointer()) : Expr::object_address(built.promised.object);
  body_.emit(ir::Allocate{built.promised.object, bytes, needs_name ? start.id() : ir::none});
  body_.expose(start);
  return start;
}

void ContextBuilder::fill(const Built& built, const Expr& start, const Expr& bytes) {
  if (is_for_result_) return;
  const ir::Object object = reading_.linker().builder().program().objects[built.promised.object];
  const auto fill_all = [&] {
    // An analysis that ignores flow would never forget the arbitrary pointer that such a member held first.
    std::uint64_t from = 0;
    const auto fill_up_to = [&](const Expr& end) {
      if (!end.is_constant(from))
        body_.emit(ir::Fill{offset_by(start, from), std::nullopt, end - Expr::constant(from)});
    };
    for (const std::uint64_t offset : pointers_to_come(built)) {
      fill_up_to(Expr::constant(offset));
      from = offset + reading_.linker().builder().program().pointer_bytes;
    }
    fill_up_to(bytes);
    for (const ir::Field& field : object.fields)
      if (field.type == ir::Type::boolean())
        body_.emit(ir::Store{offset_by(start, field.offset), body_.any(field.type).expr, field.type, 1});
  };
  if (object.is_defined) {
    reading_.when({truth(body_.any(ir::Type::boolean()).expr)}, fill_all);
    initialize_parts(built);
  } else {
    fill_all();
  }
  if (built.source.atom->is_string())
    body_.emit(ir::Fill{advance(start, bytes - Expr::constant(1), 1), Expr(), Expr::constant(1)});
}

bool ContextBuilder::is_certain(const Atom& atom, const clang::Expr* pointer) {
  return llvm::all_of(atom.guards, [&](const Guard& guard) {
    const clang::Expr* tested = guard.non_null_pointer();
    if (tested == nullptr) return false;
    const Built* owner = find(pointer_behind(pointer));
    return key_of(tested) == key_of(pointer) ||
           (owner != nullptr && owner->is_null && owner->key == key_of(tested));
  });
}

std::set<std::uint64_t> ContextBuilder::pointers_to_come(const Built& built) {
  std::set<std::uint64_t> offsets;
  if (!is_single(built.range) || built.source.atom->is_string()) return offsets;
  for (const Conjunct& other : conjuncts_) {
    if (other.atom <= built.source.atom && other.clause == built.source.clause) continue;
    if (other.clause < built.source.clause || !other.atom->is_validity()) continue;
    const auto* member = dyn_cast<clang::MemberExpr>(other.atom->ranges[0].pointer->IgnoreParenCasts());
    if (member != nullptr && member->isArrow() && member->getType()->isPointerType() &&
        key_of(member->getBase()) == built.key &&
        member->getBase()->getType()->getPointeeType()->isStructureType() &&
        member->getBase()->IgnoreParenImpCasts() == member->getBase()->IgnoreParenCasts() &&
        built.range.pointer->IgnoreParenImpCasts() == built.range.pointer->IgnoreParenCasts() &&
        is_certain(*other.atom, member))
      offsets.insert(
          locate(member->getMemberDecl()->getASTContext(), cast<clang::FieldDecl>(member->getMemberDecl()))
              .offset);
  }
  return offsets;
}

// This comes before anything is assumed of the contents, or stored in them.
void ContextBuilder::initialize_parts(const Built& built) {
  for (const Conjunct& other : companions(built, Atom::Kind::initialized)) {
    const clang::Expr* base = base_of(other.atom->ranges[0].pointer);
    if (base == nullptr || key_of(base) != built.key) continue;
    const auto* address = dyn_cast<clang::UnaryOperator>(other.atom->ranges[0].pointer->IgnoreParens());
    const auto* member =
        address != nullptr ? dyn_cast<clang::MemberExpr>(address->getSubExpr()->IgnoreParens()) : nullptr;
    if (member != nullptr && member->isArrow() && member->getType()->isPointerType() &&
        pointers_to_come(built).contains(
            locate(member->getMemberDecl()->getASTContext(), cast<clang::FieldDecl>(member->getMemberDecl()))
                .offset))
      continue;
    reading_.turn_to(*other.clause);
    initialize(other.atom->ranges[0]);
  }
  reading_.turn_to(*built.source.clause);
}

void ContextBuilder::initialize(const ElementRange& range) {
  const clang::QualType type = range.pointer->getType()->getPointeeType();
  const ByteRange bytes = reading_.bytes_of(range);
  const auto write = [&] {
    body_.emit(ir::CheckAccess{bytes.start, bytes.bytes.expr});
    if (type->isBooleanType() && is_single(range))
      return body_.emit(ir::Store{bytes.start, body_.any(ir::Type::boolean()).expr, ir::Type::boolean(), 1});
    body_.emit(ir::Fill{bytes.start, std::nullopt, bytes.bytes.expr});
  };
  // A part that lies outside the object says nothing that could be used.
  const Built* whole = find(base_of(range.pointer));
  if (whole == nullptr) return reading_.when({less(Expr(), bytes.bytes.expr)}, write);
  const ByteRange room = reading_.bytes_of(whole->range);
  const Expr offset = Expr::make(ir::Op::distance, {bytes.start, room.start}, 1);
  const bool is_member = key_of(range.pointer) != whole->key && bytes.bytes.expr.is_integer_constant() &&
                         is_single(whole->range);
  const Expr fits =
      logical_and(less_equal(Expr(), offset), less_equal(offset + bytes.bytes.expr, room.bytes.expr));
  reading_.when({is_member && is_single(range) ? Expr::constant(1)
                                               : logical_and(less_equal(Expr(), bytes.bytes.expr), fits)},
                write);
}

void ContextBuilder::make_null(const Built& built) {
  if (!built.is_null) return;
  reading_.turn_to(*built.source.clause);
  Translator& translator = reading_.translator();
  if (built.source.atom->kind == Atom::Kind::separated)
    reading_.when({truth(body_.any(ir::Type::boolean()).expr)},
                  [&] { body_.emit(ir::EndScope{built.promised.object}); });
  reading_.when({*built.is_null}, [&] {
    translator.accesses.write(translator.places.place(built.range.pointer->IgnoreParenCasts()), Expr::null());
  });
}

std::vector<ContextBuilder::Conjunct> ContextBuilder::companions(const Built& built, Atom::Kind kind) const {
  const auto holds_there = [&](const Guard& guard) {
    const clang::Expr* pointer = guard.non_null_pointer();
    return (pointer != nullptr && key_of(pointer) == built.key) ||
           llvm::any_of(built.source.atom->guards,
                        [&](const Guard& own) { return is_same_guard(guard, own); });
  };
  std::vector<Conjunct> found;
  std::ranges::copy_if(conjuncts_, std::back_inserter(found), [&](const Conjunct& other) {
    return other.atom->kind == kind && llvm::all_of(other.atom->guards, holds_there);
  });
  return found;
}

bool ContextBuilder::covers(const ElementRange& range, const Built& built) const {
  const auto size_of = [](const ElementRange& each) {
    const clang::QualType type = each.pointer->getType()->getPointeeType();
    return type->isIncompleteType()
               ? 1
               : origin_of(each.pointer)->getASTContext().getTypeSizeInChars(type).getQuantity();
  };
  if (key_of(range.pointer) != built.key || key_of(range.low) != key_of(built.range.low)) return false;
  if (built.source.atom->is_string())
    return key_of(range.high) == "__stratify_strlen(0, (" + built.key + "), 0, 0)";
  return key_of(range.high) == key_of(built.range.high) && size_of(range) >= size_of(built.range);
}

void ContextBuilder::find_overlaps(const clang::FunctionDecl* function) {
  const auto is_restricted = [&](const Built& built) {
    const auto* parameter =
        dyn_cast_or_null<clang::ParmVarDecl>(named_variable(built.range.pointer->IgnoreParenCasts()));
    return parameter != nullptr &&
           function->getParamDecl(parameter->getFunctionScopeIndex())->getType().isRestrictQualified();
  };
  for (Built& built : built_) {
    std::set<const Built*> separated{&built};
    for (const Conjunct& conjunct : conjuncts_) {
      const Atom& atom = *conjunct.atom;
      const auto names = [&](const Built& object) {
        return llvm::any_of(atom.ranges, [&](const ElementRange& range) { return covers(range, object); });
      };
      if (atom.kind != Atom::Kind::separated || !names(built)) continue;
      // A guard that one of the two is not null takes nothing away.
      const auto holds_for = [&](const Built& other) {
        return llvm::all_of(atom.guards, [&](const Guard& guard) {
          const Built* tested = find(guard.non_null_pointer());
          return tested == &built || tested == &other;
        });
      };
      for (const Built& other : built_)
        if (names(other) && holds_for(other)) separated.insert(&other);
      for (const ElementRange& range : atom.ranges) {
        const auto* address = dyn_cast<clang::UnaryOperator>(range.pointer->IgnoreParenImpCasts());
        const clang::VarDecl* variable = address != nullptr && address->getOpcode() == clang::UO_AddrOf
                                             ? named_variable(address->getSubExpr()->IgnoreParens())
                                             : nullptr;
        if (variable != nullptr && variable->hasGlobalStorage() && holds_for(built))
          built.promised.separated_variables.push_back(
              reading_.linker().object({conjunct.clause->holder.unit, variable}));
      }
    }
    for (const Built& other : built_) {
      if (separated.contains(&other)) continue;
      built.promised.coinciding.push_back(other.promised.object);
      if (!is_restricted(built) && !is_restricted(other))
        built.promised.overlapping.push_back(other.promised.object);
    }
  }
}

}  // namespace stratify::frontend
