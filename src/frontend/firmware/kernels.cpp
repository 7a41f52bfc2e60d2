#include "frontend/firmware/kernels.h"

#include <clang/Basic/SourceManager.h>

#include "frontend/firmware/interrupt_mask.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"

namespace stratify::frontend {

using ir::Expr;

bool Kernels::is_defined(const clang::CallExpr* expr) const {
  return static_cast<bool>(linker_.symbols().definition(FunctionSymbol{&unit_, expr->getDirectCallee()}));
}

std::optional<Value> Kernels::call(const clang::CallExpr* expr) {
  const llvm::StringRef name = callee_name(expr);
  if (const Creator* creator = creator_named(name)) {
    // One creator may be written with another. A kernel whose source is given runs its own callbacks.
    const bool is_covered = creator->form == Creator::Form::in_library ||
                            creator_named(function_->getName()) != nullptr ||
                            (creator->form == Creator::Form::callback && is_defined(expr));
    if (is_covered || created_code(*creator, expr) == nullptr) return std::nullopt;
    return create(expr, *creator);
  }
  const Service service = service_named(name);
  if (service == Service::start_scheduler)
    for (const ir::Call& task : waiting_) body_.emit(task);
  if (service >= Service::lock && service <= Service::give_handle) return use_mutex(expr, service);
  if (service >= Service::enter_critical && service <= Service::resume_switching) return guard(expr, service);
  return service >= Service::run_main && !is_defined(expr) ? intrinsic(expr, service) : std::nullopt;
}

Value Kernels::create(const clang::CallExpr* expr, const Creator& creator) {
  std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const bool is_task = creator.form == Creator::Form::task || creator.form == Creator::Form::described;
  const bool waits = is_task && waits_for_scheduler(expr);
  const auto keep = [&](const Value& value) {
    const Expr kept = body_.temporary_for(value);
    if (waits) body_.clear_at_entry(kept);
    body_.assign(kept, value.expr);
    return kept;
  };
  ir::Call start{.callee = keep(code_of(creator, arguments[creator.code])),
                 .position = site(expr).begin,
                 .is_asynchronous = true,
                 .is_interrupt = creator.form == Creator::Form::vector,
                 .is_single = is_task};
  for (unsigned i = 0; i < creator.arguments; ++i)
    start.arguments.push_back({keep(arguments[creator.first_argument + i].value)});
  // A function with no body would be taken to call the code, and to write the arguments, there and then.
  if (!is_defined(expr))
    for (unsigned i = 0; i < arguments.size(); ++i)
      if (i == creator.code ||
          (i >= creator.first_argument && i < creator.first_argument + creator.arguments))
        arguments[i].value = zero_of(arguments[i].value.expr.type());
  Value result = calls().call_with(expr, arguments);
  if (waits) {
    waiting_.push_back(std::move(start));
  } else {
    body_.emit(std::move(start));
  }
  return result;
}

Expr Kernels::code_of(const Creator& creator, const Actual& argument) {
  if (const clang::FunctionDecl* function = named_function(argument.source->IgnoreParenCasts()))
    return Expr::function_address(linker_.function({&unit_, function}, site(argument.source)));
  if (creator.form != Creator::Form::described)
    return arithmetic().coerce(argument.value, ir::Type::pointer()).expr;
  if (const clang::RecordDecl* record = argument.source->getType()->getPointeeType()->getAsRecordDecl())
    for (const clang::FieldDecl* field : record->fields())
      if (field->getType()->isFunctionPointerType()) {
        Place code = through(argument.source, argument.source,
                             offset_by(argument.value.expr, locate(context_, field).offset));
        code.type = field->getType();
        return accesses().read(code).expr;
      }
  body_.expose_contents(argument.value.expr, Expr::constant(bytes_of(context_.VoidPtrTy)));
  return body_.any(ir::Type::pointer()).expr;
}

bool Kernels::waits_for_scheduler(const clang::CallExpr* expr) const {
  if (function_->getName() != "main" || jumps().is_in_loop()) return false;
  int starts = 0;
  bool is_straight = true;
  for (const FunctionSymbol& function : linker_.symbols().functions())
    for_each_node(function.decl->getBody(), [&](const clang::Stmt* node) {
      const bool is_here = function.decl == function_;
      if (is_here && isa<clang::LabelStmt>(node)) is_straight = false;
      if (service_named(callee_name(node)) != Service::start_scheduler ||
          service_named(function.decl->getName()) == Service::start_scheduler)
        return;
      ++starts;
      is_straight =
          is_straight && is_here &&
          context_.getSourceManager().isBeforeInTranslationUnit(expr->getEndLoc(), node->getBeginLoc());
    });
  // Under CMSIS-RTOS 1, `main` may be a thread already.
  return starts > 0 && is_straight && callee_name(expr) != "osThreadCreate";
}

std::optional<Expr> Kernels::mutex_of(const clang::Expr* argument, bool is_handle) {
  if (is_handle) {
    const clang::VarDecl* handle = named_variable(argument->IgnoreParenCasts());
    if (handle == nullptr || handle->hasLocalStorage() ||
        !linker_.contexts().is_mutex_handle({&unit_, handle}))
      return std::nullopt;
    return Expr::object_address(linker_.object({&unit_, handle}));
  }
  if (!argument->getType()->isPointerType()) return std::nullopt;
  return argument->HasSideEffects(context_) ? body_.any(ir::Type::pointer()).expr
                                            : body_.hold(expressions().value(argument)).expr;
}

// A function with no body would be taken to write all of the objects that hold them.
Value Kernels::call_kernel(const clang::CallExpr* expr, unsigned own_arguments) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  if (is_defined(expr) || linker_.symbols().model_for(callee) || linker_.contracts().find(callee) != nullptr)
    return calls().call_plainly(expr);
  std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  for (Actual& argument : llvm::MutableArrayRef(arguments).take_front(own_arguments))
    if (argument.source->getType()->isPointerType())
      argument.value = Expr::object_address(program_.empty_string());
  return calls().call_with(expr, arguments);
}

Value Kernels::use_mutex(const clang::CallExpr* expr, Service service) {
  const unsigned index = service == Service::wait ? 1 : 0;
  const bool is_handle = service == Service::take_handle || service == Service::give_handle;
  const std::optional<Expr> mutex =
      index < expr->getNumArgs() ? mutex_of(expr->getArg(index), is_handle) : std::nullopt;
  const bool only_gives = service == Service::unlock || service == Service::give_handle;
  const ir::Lock::Kind kind = is_handle ? ir::Lock::Kind::handle : ir::Lock::Kind::mutex;
  if (mutex && (only_gives || service == Service::wait)) body_.emit(ir::Lock{*mutex, false, kind});
  Value result = mutex ? call_kernel(expr, index + 1) : calls().call_plainly(expr);
  if (!mutex || only_gives) return result;

  const std::string limit = text(expr->getArg(expr->getNumArgs() - 1));
  const bool waits_for_ever =
      llvm::StringRef(limit).contains_insensitive("forever") || limit == "portMAX_DELAY";
  if (service == Service::lock || service == Service::wait || waits_for_ever) {
    body_.emit(ir::Lock{*mutex, true, kind});
  } else if (expr->getType()->isIntegerType()) {
    // FreeRTOS returns 0 for failure, and the others for success.
    const ir::BlockId taken = body_.add_block();
    const ir::BlockId after = body_.add_block();
    body_.branch({callee_name(expr).starts_with("x") ? truth(result.expr) : equal(result.expr, Expr())},
                 taken, after);
    body_.continue_in(taken);
    body_.emit(ir::Lock{*mutex, true, kind});
    body_.fall_into(after);
  }
  return result;
}

// Where a section does not hold off every handler, it is a mutex that all sections share.
Value Kernels::guard(const clang::CallExpr* expr, Service service) {
  const bool is_critical = service == Service::enter_critical || service == Service::exit_critical;
  const bool enters = service == Service::enter_critical || service == Service::stop_switching;
  // A kernel for several cores is given a spinlock.
  if (is_critical && expr->getNumArgs() > 0) return use_mutex(expr, enters ? Service::lock : Service::unlock);
  const bool has_handlers = llvm::any_of(linker_.contexts().listed(), [](const ContextResult& context) {
    return context.kind == ContextKind::interrupt;
  });
  const bool masks =
      !is_defined(expr) && linker_.contexts().kernel_can_mask() && (is_critical || !has_handlers);
  const Expr lock = Expr::object_address(linker_.kernel_lock(is_critical));
  if (!enters)
    masks ? interrupts().leave_critical_section()
          : body_.emit(ir::Lock{lock, false, ir::Lock::Kind::section});
  Value result = is_defined(expr) ? calls().call_plainly(expr) : *intrinsic(expr, Service::barrier);
  if (enters)
    masks ? interrupts().enter_critical_section() : body_.emit(ir::Lock{lock, true, ir::Lock::Kind::section});
  return result;
}

std::optional<Value> Kernels::intrinsic(const clang::CallExpr* expr, Service service) {
  using Register = InterruptMask::Register;
  const bool hands_over = service == Service::run_main || service == Service::enter_threadx;
  const FunctionSymbol next =
      linker_.symbols().function_named(service == Service::run_main ? "main" : "tx_application_define");
  if (hands_over && !next) return std::nullopt;
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  if (hands_over) {
    linker_.call_from_outside(body_, next);
    body_.stop();
  } else if (service == Service::disable_interrupts) {
    interrupts().disable();
  } else if (service == Service::enable_interrupts) {
    interrupts().enable();
  } else if ((service == Service::set_primask || service == Service::set_basepri) && !arguments.empty()) {
    interrupts().write(service == Service::set_primask ? Register::primask : Register::basepri,
                       arguments[0].value);
  } else if ((service == Service::get_primask || service == Service::get_basepri) &&
             expr->getType()->isIntegerType()) {
    return interrupts().read(service == Service::get_primask ? Register::primask : Register::basepri,
                             type_of(expr->getType()));
  }
  return accesses().arbitrary(expr->getType());
}

}  // namespace stratify::frontend
