#include "frontend/firmware/contexts.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/TargetInfo.h>
#include <fmt/format.h>

#include "frontend/syntax/sections.h"
#include "frontend/syntax/types.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

/// In the vector table of a Cortex-M.
constexpr std::uint64_t reset_slot = 1;
constexpr std::uint64_t nmi_slot = 2;

bool has_handler_attribute(FunctionSymbol function) {
  return function.unit->has_dropped(function.decl, {"interrupt", "interrupt_handler", "isr", "signal"}) ||
         llvm::any_of(function.decl->getMostRecentDecl()->attrs(), [](const clang::Attr* attribute) {
           return isa<clang::AnyX86InterruptAttr, clang::ARMInterruptAttr, clang::AVRInterruptAttr,
                      clang::AVRSignalAttr, clang::M68kInterruptAttr, clang::MipsInterruptAttr,
                      clang::MSP430InterruptAttr, clang::RISCVInterruptAttr>(attribute);
         });
}

bool is_kernels_handler(llvm::StringRef name) {
  return llvm::is_contained({"SysTick_Handler", "PendSV_Handler", "SVC_Handler", "xPortSysTickHandler",
                             "xPortPendSVHandler", "vPortSVCHandler"},
                            name);
}

const clang::Expr* member_value(const clang::Expr* initializer, llvm::StringRef name) {
  const auto* list = dyn_cast_or_null<clang::InitListExpr>(initializer);
  const clang::RecordDecl* record = list != nullptr ? list->getType()->getAsRecordDecl() : nullptr;
  if (record == nullptr) return nullptr;
  for (const clang::FieldDecl* field : record->fields())
    if (field->getName() == name && field->getFieldIndex() < list->getNumInits())
      return list->getInit(field->getFieldIndex());
  return nullptr;
}

const clang::Expr* without_address(const clang::Expr* expr) {
  expr = expr->IgnoreParenCasts();
  const auto* unary = dyn_cast<clang::UnaryOperator>(expr);
  return unary != nullptr && unary->getOpcode() == clang::UO_AddrOf ? unary->getSubExpr()->IgnoreParens()
                                                                    : expr;
}

/// On an AVR, by `sei` or by setting a bit of a register that may be the status register.
bool may_enable_interrupts(const clang::Stmt* node) {
  if (const auto* assembly = dyn_cast<clang::GCCAsmStmt>(node))
    return llvm::StringRef(assembly_text(assembly)).contains_insensitive("sei");
  const auto* update = dyn_cast<clang::BinaryOperator>(node);
  return service_named(callee_name(node)) == Service::enable_interrupts ||
         (update != nullptr && update->getOpcode() == clang::BO_OrAssign &&
          root_variable(update->getLHS()) == nullptr && update->getLHS()->getType().isVolatileQualified());
}

}  // namespace

const clang::Expr* created_code(const Creator& creator, const clang::CallExpr* call) {
  if (call->getNumArgs() <= creator.code || call->getNumArgs() < creator.first_argument + creator.arguments)
    return nullptr;
  const clang::Expr* code = call->getArg(creator.code);
  return creator.form == Creator::Form::vector || code->getType()->isPointerType() ? code : nullptr;
}

Contexts::Contexts(Symbols& symbols, EffectFinder& effects, const Input& input)
    : symbols_(symbols), target_(symbols.units().front()->context->getTargetInfo().getTriple()) {
  if (const FunctionSymbol main = symbols.function_named("main")) under_main_ = closure(main);
  if (target_.isArmMClass()) reset_ = symbols.function_named("Reset_Handler");
  add_named(input.interrupts, ContextKind::interrupt, "--interrupt");
  add_named(input.tasks, ContextKind::task, "--task");
  add_vector_tables();
  for (const FunctionSymbol& function : symbols.functions()) {
    if (symbols.definition(function).decl != function.decl) continue;
    add_marked(function);
    if (creator_named(function.decl->getName()) == nullptr)
      for_each_node(function.decl->getBody(), [&](const clang::Stmt* node) { add_created(function, node); });
  }
  for (const std::unique_ptr<Unit>& unit : symbols.units())
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls())
      if (const auto* variable = dyn_cast<clang::VarDecl>(decl)) add_static_threads(*unit, variable);
  reset_calls_main_ = reset_ && calls_main(reset_);
  judge_masking(effects);
}

bool Contexts::runs_from_start(const clang::FunctionDecl* definition) const {
  return llvm::any_of(from_start_,
                      [&](const Context& context) { return context.function.decl == definition; });
}

void Contexts::list(llvm::StringRef name, ContextKind kind, std::string reason) {
  if (llvm::none_of(listed_,
                    [&](const ContextResult& known) { return known.name == name && known.kind == kind; }))
    listed_.push_back({name.str(), kind, std::move(reason)});
}

Context* Contexts::add(FunctionSymbol function, ContextKind kind, std::string reason) {
  list(function.decl->getName(), kind, std::move(reason));
  for (Context& known : from_start_)
    if (known.function.decl == function.decl && known.kind == kind && kind == ContextKind::interrupt)
      return &known;
  Context context{function, kind};
  if (kind == ContextKind::interrupt && target_.getArch() == llvm::Triple::avr) {
    context.runs_masked = !function.decl->hasAttr<clang::AVRInterruptAttr>();
    context.may_nest = !context.runs_masked || reaches(function, may_enable_interrupts);
  }
  context.is_unmaskable =
      function.decl->getName().contains("NMI") || function.decl->getName().starts_with("nmi");
  return &from_start_.emplace_back(std::move(context));
}

void Contexts::add_named(const std::vector<std::string>& names, ContextKind kind, llvm::StringRef option) {
  for (const std::string& name : names) {
    const std::size_t before = from_start_.size();
    for (const FunctionSymbol& function : symbols_.functions())
      if (function.decl->getName() == name && symbols_.definition(function).decl == function.decl)
        add(function, kind, "named by " + option.str());
    if (from_start_.size() == before && !symbols_.function_named(name))
      throw InputError(
          fmt::format("the function '{}', which {} names, is not defined in the input", name, option.str()));
  }
}

void Contexts::add_vector_tables() {
  for (const FunctionTable& table : function_tables(symbols_)) {
    if (table.kind != FunctionTable::Kind::vectors) continue;
    // The first word of a whole table is the top of the stack.
    const bool is_whole = target_.isArmMClass() && table.entries.front().slot > 0;
    for (const auto& [function, slot] : table.entries) {
      const llvm::StringRef name = function.decl->getName();
      if (name == "main") continue;
      if (calls_main(function) || (slot <= reset_slot && (name.contains_insensitive("reset") ||
                                                          (is_whole && !symbols_.function_named("main"))))) {
        reset_ = function;
      } else if (function.decl != reset_.decl) {
        add(function, ContextKind::interrupt, fmt::format("in the vector table '{}'", table.name))
            ->is_unmaskable |= is_whole && slot == nmi_slot;
      }
    }
  }
}

void Contexts::add_marked(FunctionSymbol function) {
  const llvm::StringRef name = function.decl->getName();
  if (function.decl == reset_.decl || name == "main") return;
  if (has_handler_attribute(function)) {
    add(function, ContextKind::interrupt, "has a handler's attribute");
    return;
  }
  if (!is_exported(function.decl)) return;
  // The library calls these by name from its handlers, so they run even if its source is not given.
  if (name.starts_with("HAL_") && name.ends_with("Callback") && !symbols_.is_used(name))
    add(function, ContextKind::interrupt, "is a callback of ST's library");
  if (function.decl->getNumParams() > 0) return;
  if (target_.getArch() == llvm::Triple::avr && name.starts_with("__vector_"))
    add(function, ContextKind::interrupt, "has a vector's name");
  // ST's library has functions like `HAL_FLASH_IRQHandler` for the real handlers to call.
  const bool is_standard =
      is_kernels_handler(name) || (name.ends_with("IRQHandler") && !name.starts_with("HAL_"));
  const bool is_like_one = (name.ends_with("_Handler") || name.ends_with("_isr") ||
                            name == "sys_tick_handler" || name == "pend_sv_handler") &&
                           name != "Error_Handler" && !symbols_.is_used(name);
  if (target_.isArmMClass() && (is_standard || is_like_one))
    add(function, ContextKind::interrupt, "has a CMSIS handler's name");
}

// Zephyr's `K_THREAD_DEFINE` leaves a description for the kernel to find.
void Contexts::add_static_threads(const Unit& unit, const clang::VarDecl* variable) {
  const clang::Expr* code = member_value(variable->getInit(), "init_entry");
  const clang::FunctionDecl* function = code != nullptr ? named_function(without_address(code)) : nullptr;
  const FunctionSymbol defined =
      function != nullptr ? symbols_.definition(FunctionSymbol{&unit, function}) : FunctionSymbol{};
  if (!defined) return;
  Context* task = add(defined, ContextKind::task, "defined by K_THREAD_DEFINE");
  task->arguments_unit = &unit;
  for (const char* name : {"init_p1", "init_p2", "init_p3"})
    if (const clang::Expr* argument = member_value(variable->getInit(), name))
      task->arguments.push_back(argument);
}

void Contexts::add_created(FunctionSymbol caller, const clang::Stmt* node) {
  const auto* assignment = dyn_cast<clang::BinaryOperator>(node);
  const auto* member = assignment != nullptr && assignment->isAssignmentOp()
                           ? dyn_cast<clang::MemberExpr>(assignment->getLHS()->IgnoreParens())
                           : nullptr;
  if (member != nullptr &&
      llvm::is_contained({"sa_handler", "sa_sigaction"}, member->getMemberDecl()->getName()))
    if (const clang::FunctionDecl* handler = named_function(without_address(assignment->getRHS())))
      list(handler->getName(), ContextKind::signal, "handed to sigaction");

  const Creator* creator = creator_named(callee_name(node));
  const clang::Expr* code =
      creator != nullptr ? created_code(*creator, cast<clang::CallExpr>(node)) : nullptr;
  if (code == nullptr) return;
  code = without_address(code);
  if (const clang::VarDecl* description = named_variable(code);
      description != nullptr && creator->form == Creator::Form::described)
    if (const clang::Expr* described = member_value(description->getAnyInitializer(), "pthread"))
      code = without_address(described);
  const clang::FunctionDecl* function = named_function(code);
  const std::string reason = "handed to " + creator->name.str();
  if (function != nullptr) {
    list(function->getName(), creator->kind, reason);
  } else if (!code->isIntegerConstantExpr(*caller.unit->context)) {
    list("*" + caller.unit->text(code), creator->kind, reason);
  }
  // Its priority is not known.
  if (creator->form == Creator::Form::vector) kernel_can_mask_ = false;
}

void Contexts::judge_masking(EffectFinder& effects) {
  const bool has_priorities = target_.isArmMClass() && target_.getSubArch() != llvm::Triple::ARMSubArch_v6m;
  for (const Context& context : from_start_) {
    const Effects own = effects.of_function(context.function);
    if (context.kind != ContextKind::interrupt || (own.reads | own.writes) == 0) continue;
    if (context.is_unmaskable) can_mask_ = false;
    // Only a handler that a critical section holds off may call the kernel.
    const llvm::StringRef name = context.function.decl->getName();
    if (has_priorities && !is_kernels_handler(name) && !name.contains("Fault") &&
        !reaches(context.function,
                 [](const clang::Stmt* node) { return callee_name(node).ends_with("FromISR"); }))
      kernel_can_mask_ = false;
  }
  can_mask_ = can_mask_ && !listed_.empty();
  kernel_can_mask_ = kernel_can_mask_ && can_mask_;
}

llvm::DenseMap<const clang::FunctionDecl*, const Unit*> Contexts::closure(FunctionSymbol function) const {
  llvm::DenseMap<const clang::FunctionDecl*, const Unit*> found{{function.decl, function.unit}};
  for (std::vector<FunctionSymbol> pending{function}; !pending.empty();) {
    const FunctionSymbol caller = pending.back();
    pending.pop_back();
    for_each_node(caller.decl->getBody(), [&](const clang::Stmt* node) {
      if (callee_name(node).empty()) return;
      const FunctionSymbol callee =
          symbols_.definition(FunctionSymbol{caller.unit, cast<clang::CallExpr>(node)->getDirectCallee()});
      if (callee && found.try_emplace(callee.decl, callee.unit).second) pending.push_back(callee);
    });
  }
  return found;
}

bool Contexts::reaches(FunctionSymbol function, NodeTest test) const {
  bool is_found = false;
  for (const auto& [decl, unit] : closure(function))
    for_each_node(decl->getBody(), [&](const clang::Stmt* node) { is_found = is_found || test(node); });
  return is_found;
}

bool Contexts::calls_main(FunctionSymbol function) const {
  return reaches(function, [&](const clang::Stmt* node) {
    const llvm::StringRef name = callee_name(node);
    return name == "main" || (service_named(name) == Service::run_main && !symbols_.function_named(name));
  });
}

bool Contexts::is_mutex_handle(VariableSymbol variable) const {
  const clang::VarDecl* definition = symbols_.definition(variable).decl;
  int creations = 0;
  int other_uses = 0;
  for (const FunctionSymbol& function : symbols_.functions()) {
    const auto is_handle = [&](const clang::Stmt* node) {
      const clang::VarDecl* named = named_variable(node);
      return named != nullptr && named->getName() == definition->getName() && !named->hasLocalStorage() &&
             symbols_.definition(VariableSymbol{function.unit, named}).decl == definition;
    };
    const auto allow = [&](const clang::Expr* use) {
      other_uses -= use != nullptr && is_handle(use->IgnoreParenCasts()) ? 1 : 0;
    };
    for_each_node(function.decl->getBody(), [&](const clang::Stmt* node) {
      if (is_handle(node)) ++other_uses;
      const Service service = service_named(callee_name(node));
      if ((service == Service::take_handle || service == Service::give_handle) &&
          cast<clang::CallExpr>(node)->getNumArgs() > 0)
        allow(cast<clang::CallExpr>(node)->getArg(0));
      if (const auto* choice = dyn_cast<clang::IfStmt>(node)) allow(choice->getCond());
      if (const auto* unary = dyn_cast<clang::UnaryOperator>(node);
          unary != nullptr && unary->getOpcode() == clang::UO_LNot)
        allow(unary->getSubExpr());
      const auto* binary = dyn_cast<clang::BinaryOperator>(node);
      if (binary == nullptr) return;
      const bool creates =
          binary->isAssignmentOp() && is_handle(binary->getLHS()->IgnoreParens()) &&
          service_named(callee_name(binary->getRHS()->IgnoreParenCasts())) == Service::create_mutex;
      creations += creates ? 1 : 0;
      if (creates || binary->isEqualityOp()) allow(binary->getLHS());
      if (binary->isEqualityOp()) allow(binary->getRHS());
    });
  }
  return creations == 1 && other_uses == 0;
}

}  // namespace stratify::frontend
