#include "frontend/library/primitives.h"

#include <clang/Basic/TargetInfo.h>
#include <fmt/format.h>

#include <bit>

#include "frontend/library/expansion.h"
#include "frontend/library/formats.h"
#include "frontend/library/library_calls.h"
#include "frontend/syntax/initializers.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

std::string words_in(const clang::Expr* literal) {
  return as_string(literal->IgnoreParenImpCasts())->getString().str();
}

}  // namespace

Expr are_apart(const Expr& a, const Expr& a_bytes, const Expr& b, const Expr& b_bytes) {
  const Expr gap = Expr::make(ir::Op::distance, {b, a}, 1);
  const Expr is_empty = logical_or(less_equal(a_bytes, Expr()), less_equal(b_bytes, Expr()));
  const Expr is_before_or_after = logical_or(less_equal(a_bytes, gap), less_equal(gap + b_bytes, Expr()));
  return logical_or(logical_not(Expr::make(ir::Op::same_object, {a, b})),
                    logical_or(is_empty, is_before_or_after));
}

Value Primitives::call(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name == "__maybe" || name.starts_with("__any_")) return accesses().arbitrary(expr->getType());
  if (std::optional<Value> result = formats().primitive(expr, name)) return *result;
  if (name == "__assume") {
    body_.assume(expressions().test(expr->getArg(0)));
    return {};
  }
  if (name == "__defined" || name == "__supported") {
    check_condition(expr, name == "__defined" ? CheckKind::undefined : CheckKind::unsupported);
    return {};
  }
  Arguments arguments = calls().evaluate_arguments(expr);
  for (Actual& argument : arguments) argument.text = text(argument.source);
  if (std::optional<Value> result = give_value(expr, name, arguments)) return *result;
  if (std::optional<Value> result = allocate(name, arguments)) return *result;
  if (check_memory(name, arguments) || check_number(name, arguments) || change_memory(name, arguments) ||
      transfer_control(name, arguments))
    return {};
  throw std::logic_error(fmt::format("a model calls '{}', which is not defined", name.str()));
}

llvm::ArrayRef<Actual> Primitives::further_arguments() const {
  return llvm::ArrayRef(model_call_->arguments).drop_front(function_->getNumParams());
}

std::optional<Value> Primitives::give_value(const clang::CallExpr* expr, llvm::StringRef name,
                                            const Arguments& arguments) {
  const auto at = [&](std::size_t i) { return arguments[i].value.expr; };
  const auto limit = [&] { return arguments.size() > 1 ? std::optional(at(1)) : std::nullopt; };
  if (name == "__outside_string") return Expr::object_address(program_.outside_strings(Strings::others));
  if (name == "__outside_constant") return Expr::object_address(program_.outside_strings(Strings::constants));
  if (name == "__between") return any_between(arguments[0].value, arguments[1].value);
  if (name == "__is_known") return Value(Expr::make(ir::Op::is_known, {at(0)}), {0, 1});
  if (name == "__same_object") return Value(Expr::make(ir::Op::same_object, {at(0), at(1)}), {0, 1});
  if (name == "__truncate") return body_.hold(Expr::convert(at(0), type_of(expr->getType())));
  if (name.starts_with("__length")) return measure(arguments[0], limit(), expr);
  if (name.starts_with("__wide_length")) {
    // The user's argument may be a literal, whose length is known.
    Actual string = arguments[0];
    if (isa<clang::DeclRefExpr>(string.source->IgnoreParenImpCasts()))
      if (const std::optional<std::size_t> index = model_call_->origin(string.source))
        string.source = model_call_->arguments[*index].source;
    return measure_wide(string, limit(), expr);
  }
  if (name.starts_with("__peek"))
    return accesses().load(at(0), type_of(expr->getType()), bytes_of(expr->getType()));
  if (name == "__has_further_argument")
    return Expr::constant(model_call_->further_arguments || !further_arguments().empty() ? 1 : 0);
  if (!name.ends_with("further_pointer")) return std::nullopt;
  // Called through a pointer, the model cannot see its further arguments.
  const bool is_hidden = model_call_->further_arguments.has_value();
  const bool is_given = !further_arguments().empty() && further_arguments()[0].value.expr.type().is_pointer();
  if (name == "__has_further_pointer") return Expr::constant(is_hidden || is_given ? 1 : 0);
  if (is_hidden)
    return accesses().load(*model_call_->further_arguments, ir::Type::pointer(), bytes_of(expr->getType()));
  return is_given ? further_arguments()[0].value : Expr::null();
}

std::optional<Value> Primitives::allocate(llvm::StringRef name, const Arguments& arguments) {
  constexpr std::uint64_t page_bytes = 1024;
  if (!name.consume_front("__allocate")) return std::nullopt;
  ir::Object object{
      .storage = name == "_on_stack" ? ir::Object::Storage::automatic : ir::Object::Storage::heap,
      .function = body_.function(),
      .is_constant = name == "_read_only_mapping",
      .is_volatile = name.ends_with("_mapping"),
      .is_defined = !name.ends_with("_mapping"),
      .alignment = context_.getTargetInfo().getSuitableAlign() / 8};
  if (object.is_volatile) object.alignment = page_bytes;
  if (name == "_aligned" && arguments[1].value.expr.is_integer_constant()) {
    const auto wanted =
        static_cast<std::uint64_t>(std::min(arguments[1].value.expr.value(), Integer(1 << 30)).to_int64());
    if (std::has_single_bit(wanted)) object.alignment = std::max(object.alignment, wanted);
  }
  Expr pointer = body_.temporary(ir::Type::pointer());
  body_.emit(ir::Allocate{program_.add(std::move(object)), arguments[0].value.expr, pointer.id()});
  return pointer;
}

bool Primitives::check_memory(llvm::StringRef name, const Arguments& arguments) {
  const auto at = [&](std::size_t i) { return arguments[i].value.expr; };
  if (name == "__readable" || name == "__initialized" || name.starts_with("__writable")) {
    checks().check_pointer(at(0), at(1), name.starts_with("__writable"), arguments[0].source,
                           arguments[0].text);
    if (name == "__initialized")
      body_.emit(ir::CheckAccess{.pointer = at(0),
                                 .bytes = at(1),
                                 .initialized = checks().initialization_check(arguments[0].source)});
    if (name == "__writable_text")
      check_within_array(model_call_->array_of(arguments[0].source), at(0), at(1));
  } else if (name.starts_with("__apart")) {
    check_apart(arguments[0], at(1), arguments[2], at(3), name == "__apart_or_same");
  } else if (name == "__handle") {
    const std::string noun = words_in(arguments[3].source);
    body_.emit(checks().pointer_check(at(0), nullptr, arguments[0].text));
    body_.emit(ir::CheckAccess{
        .pointer = at(1),
        .bytes = at(2),
        .bounds =
            checks().add(CheckKind::bounds, nullptr, fmt::format("'{}' is a {}", arguments[0].text, noun),
                         fmt::format("'{}' may not be a {}", arguments[0].text, noun))});
  } else if (name == "__releasable") {
    body_.emit(ir::CheckAccess{
        .pointer = at(0), .lifetime = release_check(arguments[0]), .bounds = release_check(arguments[0])});
  } else if (name == "__jump_buffer") {
    library().check_jump_buffer(at(0), arguments[0].source);
  } else if (name == "__further_strings") {
    check_further_strings();
  } else {
    return false;
  }
  return true;
}

bool Primitives::check_number(llvm::StringRef name, const Arguments& arguments) {
  if (name == "__fits") {
    checks().emit({checks().add(CheckKind::overflow, nullptr, "the result fits in its type",
                                "the result may overflow its type"),
                   truth(arguments[0].value.expr)});
  } else if (name == "__divisor") {
    arithmetic().check_divisor({.whole = arguments[0].source, .right = arguments[0].source},
                               arguments[0].value);
  } else if (name == "__character") {
    // C allows only EOF and `unsigned char`, but C libraries make room for a negative `char` too.
    const std::string& first = arguments[0].text;
    ir::Check check{checks().add(CheckKind::bounds, nullptr, fmt::format("'{}' is a character or EOF", first),
                                 fmt::format("'{}' may be neither a character nor EOF", first)),
                    within(arguments[0].value.expr, {-128, 255})};
    checks().show(check.shown, arguments[0].source, arguments[0].value);
    checks().emit(std::move(check));
  } else {
    return false;
  }
  return true;
}

bool Primitives::change_memory(llvm::StringRef name, const Arguments& arguments) {
  const auto at = [&](std::size_t i) { return arguments[i].value.expr; };
  if (name == "__copy" || name == "__copy_what_fits") {
    body_.emit(ir::Copy{at(0), at(1), at(2), name != "__copy"});
  } else if (name == "__fill") {
    body_.emit(ir::Fill{at(0), wrap(arguments[1].value, ir::Type::integer(8, false)).expr, at(2)});
  } else if (name == "__scramble") {
    body_.emit(ir::Fill{at(0), std::nullopt, at(1)});
  } else if (name.starts_with("__poke")) {
    const clang::QualType type = arguments[1].source->getType();
    accesses().store(at(0), at(1), type_of(type), bytes_of(type));
  } else if (name == "__expose") {
    body_.expose(at(0));
  } else if (name == "__send") {
    body_.expose_contents(at(0), at(1));
  } else if (name == "__clobber") {
    body_.emit(ir::Clobber{{at(0)}});
  } else if (name == "__release" || name == "__discard") {
    body_.emit(ir::Free{at(0), name == "__release" ? release_check(arguments[0]) : ir::none});
  } else {
    return false;
  }
  return true;
}

bool Primitives::transfer_control(llvm::StringRef name, const Arguments& arguments) {
  if (name == "__spawn") {
    ir::Call call{
        .callee = arguments[0].value.expr, .position = site(nullptr).begin, .is_asynchronous = true};
    call.is_single = model_call_->callee == "pthread_create" || model_call_->callee == "thrd_create";
    for (const Actual& argument : llvm::drop_begin(arguments))
      call.arguments.push_back({argument.value.expr});
    body_.emit(std::move(call));
  } else if (name == "__stop" || name == "__exit_normally") {
    if (name == "__exit_normally") linker_.call_exit_function(body_, site(nullptr).begin);
    body_.stop();
  } else {
    return false;
  }
  return true;
}

ir::CheckId Primitives::add_tacit(CheckKind kind, std::string claim, std::string alarm) {
  const ir::CheckId id = checks().add(kind, nullptr, std::move(claim), std::move(alarm));
  if (id != ir::none) program_.program().checks[id].is_tacit = true;
  return id;
}

ir::CheckId Primitives::release_check(const Actual& pointer) {
  return checks().add(CheckKind::lifetime, nullptr,
                      fmt::format("'{}' is null or a live allocation", pointer.text),
                      fmt::format("'{}' may be freed already, or not be an allocation", pointer.text));
}

// What is not supported goes on, since it need not be an error.
void Primitives::check_condition(const clang::CallExpr* expr, CheckKind kind) {
  const auto words = [&](unsigned index) {
    return fmt::format(fmt::runtime(words_in(expr->getArg(index))), text(expr->getArg(0)));
  };
  const bool is_error = kind == CheckKind::undefined;
  const Expr condition = truth(body_.value_of(expressions().test(expr->getArg(0))).expr);
  // Of the user's own numbers, it is worth saying that they are right.
  const bool is_listed = is_error && model_call_->origin(expr->getArg(0));
  const ir::CheckId id =
      is_listed ? checks().add(kind, expr, words(1), words(2)) : add_tacit(kind, words(1), words(2));
  if (id != ir::none) body_.emit(ir::Check{id, condition, is_error});
}

void Primitives::check_within_array(const std::optional<InnerArray>& array, const Expr& place,
                                    const Expr& bytes) {
  if (!array) return;
  Expr offset = place == array->start ? Expr() : Expr::make(ir::Op::distance, {place, array->start}, 1);
  if (place.op() == ir::Op::advance && place[0] == array->start)
    offset = place[1] * Expr::constant(place.value());
  const std::string whole = fmt::format("the {} bytes of '{}'", array->bytes, array->text);
  checks().emit(
      {add_tacit(CheckKind::undefined, "the write stays within " + whole, "the write may run past " + whole),
       less_equal(offset + bytes, Expr::constant(array->bytes)), /*stops=*/false});
}

void Primitives::check_apart(const Actual& written, const Expr& written_bytes, const Actual& read,
                             const Expr& read_bytes, bool may_be_same) {
  const auto base = [](const Expr* pointer) {
    while (pointer->op() == ir::Op::advance || pointer->op() == ir::Op::element) pointer = &(*pointer)[0];
    return pointer->op() == ir::Op::object_address ? pointer->id() : ir::none;
  };
  const Expr& a = written.value.expr;
  const Expr& b = read.value.expr;
  if (base(&b) != ir::none &&
      (program_.program().objects[base(&b)].is_constant || (base(&a) != ir::none && base(&a) != base(&b))))
    return;
  const std::string both = fmt::format("'{}' and '{}'", written.text, read.text);
  const ir::CheckId id = add_tacit(CheckKind::undefined, both + " do not overlap", both + " may overlap");
  if (id == ir::none) return;
  const Expr is_harmless = may_be_same ? equal(Expr::make(ir::Op::distance, {b, a}, 1), Expr()) : Expr();
  body_.emit(
      ir::Check{id, logical_or(are_apart(a, written_bytes, b, read_bytes), is_harmless), /*stops=*/false});
}

void Primitives::check_further_strings() {
  const llvm::ArrayRef<Actual> rest = further_arguments();
  const auto is_pointer = [](const Actual& argument) { return argument.value.expr.type().is_pointer(); };
  const Expr has_end =
      !rest.empty() && llvm::all_of(rest, is_pointer) ? logical_not(truth(rest.back().value.expr)) : Expr();
  checks().emit({checks().add(CheckKind::bounds, nullptr, "the arguments are strings and a null pointer",
                              "the arguments may not end in a null pointer"),
                 has_end});
  if (has_end.is_constant(0)) return;
  const ir::BlockId done = body_.add_block();
  for (const Actual& argument : rest.drop_back()) {
    const ir::BlockId next = body_.add_block();
    body_.branch({truth(argument.value.expr)}, next, done);
    body_.continue_in(next);
    measure(argument, std::nullopt, nullptr);
  }
  body_.fall_into(done);
}

Value Primitives::any_between(const Value& low, const Value& high) {
  if (low.expr == high.expr) return low;
  if (!high.range.low || !low.range.at_most(*high.range.low)) body_.assume({less_equal(low.expr, high.expr)});
  const Interval range{low.range.low, high.range.high};
  return range.is_empty() ? low : body_.hold({between(low.expr, high.expr), range});
}

}  // namespace stratify::frontend
