#include "frontend/translate/checks.h"

#include <fmt/format.h>

#include "frontend/contracts/annotations.h"
#include "frontend/library/expansion.h"
#include "frontend/translate/locals.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

constexpr std::size_t max_shown = 6;

/// Whether the library function works on objects that are made to be shared.
bool synchronizes(llvm::StringRef function) {
  for (const char* prefix : {"pthread_mutex_", "pthread_cond_", "pthread_rwlock_", "pthread_spin_",
                             "pthread_barrier_", "pthread_once", "sem_", "mtx_", "cnd_", "call_once"})
    if (function.starts_with(prefix)) return true;
  return false;
}

}  // namespace

Site Checks::site(const clang::Expr* expr) const {
  if (model_call_ != nullptr) return model_call_->site.value_or(Site{});
  if (const Annotation* annotation = annotations().current())
    return {unit_.position(annotation->begin), unit_.position(annotation->end)};
  return unit_.site(expr->getSourceRange());
}

std::string Checks::text(const clang::Expr* expr) const {
  if (model_call_ == nullptr) return unit_.text(expr);
  // What a model checks is named after the first of the user's arguments in it.
  const std::optional<std::size_t> index = model_call_->origin(expr);
  return index ? model_call_->arguments[*index].text : model_call_->callee + "(...)";
}

ir::CheckId Checks::add(CheckKind kind, const clang::Expr* expr, std::string claim, std::string alarm) {
  if (annotations().only_check()) return *annotations().only_check();
  if (model_call_ != nullptr) {
    if (!model_call_->site) return ir::none;
    const std::string suffix = fmt::format(", in the call to '{}'", model_call_->callee);
    claim += suffix;
    alarm += suffix;
  }
  Site where = site(expr);
  return program_.add(ir::CheckSite{kind, std::move(where.begin), std::move(where.end), body_.function(),
                                    std::move(claim), std::move(alarm)});
}

void Checks::emit(ir::Check check) {
  if (check.id == ir::none) {
    body_.assume({check.condition});
  } else {
    body_.emit(std::move(check));
  }
}

void Checks::check_pointer(const Expr& address, const Expr& bytes, bool is_write, const clang::Expr* access,
                           const std::string& pointer, bool is_atomic) {
  ir::CheckAccess check = pointer_check(address, access, pointer);
  check.bytes = bytes;
  check.is_write = is_write;
  const std::string subject = model_call_ != nullptr
                                  ? fmt::format("the {} '{}'", is_write ? "write to" : "read from", pointer)
                                  : fmt::format("'{}'", text(access));
  check.bounds = add(CheckKind::bounds, access, subject + " is within its object",
                     subject + " may be outside its object");
  body_.emit(std::move(check));
  if (linker_.checks_races())
    check_race(address, bytes, is_write, is_atomic, access, model_call_ != nullptr ? pointer : text(access));
}

void Checks::check_race(const Expr& address, const Expr& bytes, bool is_write, bool is_atomic,
                        const clang::Expr* access, const std::string& name) {
  if (!linker_.checks_races() || annotations().current() != nullptr || annotations().only_check()) return;
  const std::string subject = fmt::format("{}'{}'", model_call_ != nullptr ? "the memory at " : "", name);
  const ir::CheckId id = add(CheckKind::race, access, subject + " is accessed by one context at a time",
                             subject + " may be accessed by two contexts at once");
  if (id == ir::none) return;
  is_atomic = is_atomic || (model_call_ != nullptr && synchronizes(model_call_->callee));
  program_.program().checks[id].is_tacit = is_atomic;
  body_.emit(ir::CheckRace{id, address, bytes, is_write, is_atomic});
}

ir::CheckAccess Checks::pointer_check(const Expr& address, const clang::Expr* access,
                                      const std::string& pointer) {
  ir::CheckAccess check{.pointer = address, .text = pointer};

  const Expr* base = &address;
  while (base->op() == ir::Op::advance || base->op() == ir::Op::element) base = &(*base)[0];
  if (base->op() == ir::Op::object_address &&
      program_.program().objects[base->id()].storage == ir::Object::Storage::fixed)
    return check;
  if (base->op() != ir::Op::object_address)
    check.null = add(CheckKind::null, access, fmt::format("'{}' is not null", pointer),
                     fmt::format("'{}' may be null", pointer));
  check.lifetime = add(CheckKind::lifetime, access, fmt::format("'{}' points to a live object", pointer),
                       fmt::format("'{}' may point to an object that was freed or is out of scope", pointer));
  return check;
}

ir::CheckId Checks::initialization_check(const clang::Expr* expr) {
  const std::string subject =
      fmt::format("{}'{}'", model_call_ != nullptr ? "what is read from " : "", text(expr));
  return add(CheckKind::uninitialized, expr, subject + " is initialised", subject + " may be uninitialised");
}

void Checks::show(std::vector<ir::Shown>& shown, const clang::Expr* expr, const Value& value) const {
  if (expr == nullptr || value.expr.op() == ir::Op::constant || value.expr.type().is_pointer()) return;
  std::string name = text(expr);
  if (std::ranges::find(shown, name, &ir::Shown::text) == shown.end())
    shown.push_back({std::move(name), value.expr});
}

std::vector<ir::Shown> Checks::variables_in(const clang::Expr* expr) {
  std::vector<ir::Shown> shown;
  for_each_node(expr, [&](const clang::Stmt* node) {
    const Place* local = locals().find(named_variable(node));
    if (local != nullptr && local->variable && !local->type.isVolatileQualified() && shown.size() < max_shown)
      show(shown, clang::cast<clang::Expr>(node), *local->variable);
  });
  return shown;
}

ir::CheckId Checks::add_tacit(const Site& where, std::string claim, std::string alarm) {
  return program_.add(ir::CheckSite{CheckKind::undefined, where.begin, where.end, body_.function(),
                                    std::move(claim), std::move(alarm), true});
}

void Checks::require_defined(const Site& where, const Expr& condition, std::string claim, std::string alarm,
                             Failure failure) {
  if (is_exact() || condition.is_constant(1)) return;
  body_.emit(ir::Check{add_tacit(where, std::move(claim), std::move(alarm)), condition, failure == stops});
}

void Checks::check_present(const clang::Expr* use, const Expr& is_present) {
  const std::string name = text(use);
  emit({add(CheckKind::null, use, fmt::format("the weak symbol '{}' is present", name),
            fmt::format("the weak symbol '{}' may be absent", name)),
        is_present});
}

void Checks::check_assumed_alignment(const clang::Expr* source, const Expr& pointer,
                                     const clang::Expr* alignment, const clang::Expr* offset) {
  const Integer bytes = to_integer(alignment->EvaluateKnownConstInt(context_));
  const std::optional<llvm::APSInt> skipped =
      offset != nullptr ? offset->getIntegerConstantExpr(context_) : llvm::APSInt::get(0);
  const std::string name = text(source);
  require_defined(
      site(source),
      skipped ? Expr::make(ir::Op::is_aligned, {offset_by(pointer, -to_integer(*skipped))}, bytes)
              : Expr::any(ir::Type::boolean()),
      fmt::format("'{}' is aligned to {} bytes", name, bytes.to_string()),
      fmt::format("'{}' may not be aligned to {} bytes, as the compiler is told", name, bytes.to_string()));
}

void raise_unsupported(ProgramBuilder& program, BodyBuilder& body, const Unsupported& use) {
  const ir::CheckId id = program.add(ir::CheckSite{
      CheckKind::unsupported, use.site.begin, use.site.end, body.function(), use.form + " is not used",
      use.form +
          " is not supported, so proofs near it may be wrong; write the code without it for the analysis"});
  body.emit(ir::Check{id, Expr::any(ir::Type::boolean()), /*stops=*/false});
}

}  // namespace stratify::frontend
