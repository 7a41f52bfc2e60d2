#include "frontend/translate/linker.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Basic/TargetInfo.h>
#include <fmt/format.h>

#include "frontend/contracts/description.h"
#include "frontend/contracts/outside_caller.h"
#include "frontend/contracts/watching.h"
#include "frontend/firmware/lock_attempts.h"
#include "frontend/library/expansion.h"
#include "frontend/syntax/sections.h"
#include "frontend/translate/startup.h"
#include "frontend/translate/static_values.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {
namespace {

bool is_in_main_file(FunctionSymbol function) {
  const clang::SourceManager& sources = function.unit->context->getSourceManager();
  return sources.isWrittenInMainFile(sources.getExpansionLoc(function.decl->getLocation()));
}

/// GCC fuses by default wherever the processor can.
bool may_fuse(const Unit& unit) {
  const clang::TargetInfo& target = unit.context->getTargetInfo();
  if (unit.context->getLangOpts().getDefaultFPContractMode() == clang::LangOptions::FPM_Off) return false;
  const llvm::Triple& triple = target.getTriple();
  if (triple.isX86()) return target.hasFeature("fma") || target.hasFeature("fma4");
  return !triple.isArch16Bit() && !triple.isWasm();
}

bool is_main(FunctionSymbol function) { return function.decl->getName() == "main"; }

}  // namespace

Loaded Linker::link() && {
  ir::SourceProgram& program = builder_.program();
  program.volatile_reads = input_.volatile_reads;
  program.contexts = contexts_.listed();
  if (contexts_.can_mask()) program.interrupt_mask = builder_.add(ir::Object{.size = 1});
  describe_target();
  for (const FunctionSymbol& function : symbols_.functions())
    if (!function.unit->is_in_system_header(function.decl) && may_return_no_value(function.decl) &&
        !function.unit->has_dropped(function.decl, {"naked"}))
      missing_value_flags_.emplace_back(function, builder_.add(ir::Object{.size = 1}));
  choose_entries(input_.entries);
  add_users_definitions();
  exit_function_ = add_exit_function(*this, entries_);
  const bool is_library =
      input_.entries.empty() && !std::ranges::any_of(entries_, is_main) && !contexts_.reset_handler();
  program.start = add_start_function(*this, entries_, is_library);
  for (const FunctionSymbol& entry : entries_) program.entries.push_back(function(entry, {}));
  for (; !pending_.empty(); pending_.pop_front()) pending_.front()();
  ContractProbes probes = probe_contracts(*this);
  for (; !pending_.empty(); pending_.pop_front()) pending_.front()();
  watch_writes(builder_, contracts_);
  separate_lock_attempts(program);
  for (const std::string& remark : contracts_.remarks) builder_.assume(remark);
  Interface interface = describes_entries_ ? describe_entries(*this, entries_) : Interface{};
  list_unreached();
  list_files();
  return {std::move(program), std::move(probes), std::move(interface)};
}

void Linker::describe_target() {
  ir::SourceProgram& program = builder_.program();
  const Unit& first = *symbols_.units().front();
  const clang::TargetInfo& target = first.context->getTargetInfo();
  program.pointer_bytes = target.getPointerWidth(clang::LangAS::Default) / 8;
  program.int_bytes = target.getIntWidth() / 8;
  program.long_bytes = target.getLongWidth() / 8;
  program.atomic_bytes = target.getTriple().getArch() == llvm::Triple::avr ? 1 : program.pointer_bytes;
  program.is_big_endian = target.isBigEndian();
  const llvm::Triple& triple = target.getTriple();
  if (program.pointer_bytes < 8 &&
      (triple.getOS() == llvm::Triple::UnknownOS || triple.getOS() == llvm::Triple::RTEMS))
    program.guard_bytes = 0;
  for (const std::unique_ptr<Unit>& unit : symbols_.units()) {
    if (unit->context->getTargetInfo().getTriple() != target.getTriple())
      throw InputError(
          fmt::format("'{}' and '{}' are compiled for different targets", first.path, unit->path));
    program.may_fuse = program.may_fuse || may_fuse(*unit);
    for (const std::string& assumption : unit->assumptions) builder_.assume(assumption);
  }
}

void Linker::list_unreached() {
  std::set<ir::FunctionId> reached;
  for (std::vector<ir::FunctionId> pending{ir::none}; !pending.empty();) {
    const std::set<ir::FunctionId>& named = named_by_[pending.back()];
    pending.pop_back();
    std::ranges::copy_if(named, std::back_inserter(pending),
                         [&](ir::FunctionId id) { return reached.insert(id).second; });
  }
  ir::SourceProgram& program = builder_.program();
  for (const ir::FunctionId id : users_functions_)
    if (!reached.contains(id))
      program.unreached.push_back({program.functions[id].name, program.functions[id].position});
}

void Linker::choose_entries(const std::vector<std::string>& names) {
  std::vector<FunctionSymbol> linked;
  std::ranges::copy_if(symbols_.functions(), std::back_inserter(linked), [&](FunctionSymbol function) {
    return symbols_.definition(function).decl == function.decl &&
           !is_verification_function(function.decl->getName());
  });
  const auto choose = [&](const auto& is_wanted) {
    for (const FunctionSymbol& function : linked)
      if (is_wanted(function) && !is_entry(function.decl)) entries_.push_back(function);
  };
  for (const std::string& name : names) {
    const auto is_named = [&](FunctionSymbol function) { return function.decl->getName() == name; };
    if (!std::ranges::any_of(linked, is_named))
      throw InputError(fmt::format("the entry point '{}' is not defined in the input", name));
    choose(is_named);
  }
  if (names.empty()) {
    choose([&](FunctionSymbol function) { return function.decl == contexts_.reset_handler().decl; });
    if (!contexts_.reset_calls_main()) choose(is_main);
  }
  if (entries_.empty())
    choose([&](FunctionSymbol function) {
      return is_exported(function.decl) && !contexts_.runs_from_start(function.decl);
    });
  if (entries_.empty() && contexts_.from_start().empty())
    builder_.assume("there is no entry point: no function is externally visible, so none is ever called");

  const auto main = std::ranges::find_if(entries_, is_main);
  if (main != entries_.end() && takes_arguments(main->decl) && !symbols_.is_used("main") &&
      !BodyFacts(main->decl).address_taken.contains(main->decl->getParamDecl(0)) &&
      is_only_indexed(main->decl, main->decl->getParamDecl(1)))
    plain_argv_ = main->decl->getParamDecl(1);
}

bool Linker::is_entry(const clang::FunctionDecl* definition) const {
  return std::ranges::find(entries_, definition, &FunctionSymbol::decl) != entries_.end();
}

ir::ObjectId Linker::kernel_lock(bool is_critical) {
  const auto [entry, is_new] = kernel_locks_.try_emplace(is_critical);
  if (is_new) entry->second = builder_.add(ir::Object{.size = 1});
  return entry->second;
}

void Linker::call_from_outside(BodyBuilder& body, FunctionSymbol function) {
  OutsideCaller(*this, body).call(function);
}

void Linker::call_exit_function(BodyBuilder& body, const Position& position) const {
  if (has_exit_function())
    body.emit(ir::Call{.callee = ir::Expr::function_address(exit_function_), .position = position});
}

// Code that is never called is translated too, so that its checks are reported as unreachable.
void Linker::add_users_definitions() {
  for (const std::unique_ptr<Unit>& unit : symbols_.units()) {
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls()) {
      const auto* variable = dyn_cast<clang::VarDecl>(decl);
      if (variable == nullptr || !variable->isFirstDecl()) continue;
      if (unit->is_in_system_header(variable) && variable->hasDefinition() == clang::VarDecl::DeclarationOnly)
        continue;
      if (!variable->isReferenced() && variable->hasDefinition() == clang::VarDecl::DeclarationOnly) continue;
      object({unit.get(), variable});
      globals_[unit.get()].push_back(variable);
    }
  }
  for (const FunctionSymbol& defined : symbols_.functions())
    if ((is_exported(defined.decl) || is_in_main_file(defined)) &&
        symbols_.definition(defined).decl == defined.decl &&
        !is_verification_function(defined.decl->getName()))
      users_functions_.push_back(defined_function(defined));
  named_by_.clear();  // None of that was a use.
}

std::vector<const clang::VarDecl*> Linker::globals_before(const Unit& unit, clang::SourceLocation location) {
  const std::vector<const clang::VarDecl*>& all = globals_[&unit];
  return {all.begin(), std::ranges::partition_point(all, [&](const clang::VarDecl* variable) {
            return unit.context->getSourceManager().isBeforeInTranslationUnit(variable->getLocation(),
                                                                              location);
          })};
}

ir::FunctionId Linker::function(FunctionSymbol declaration, const Site& use) {
  if (const FunctionSymbol defined = symbols_.definition(declaration)) return defined_function(defined);
  const auto [entry, is_new] = outside_functions_.try_emplace(declaration.decl->getName());
  if (!is_new) return entry->second;
  const ir::FunctionId id = entry->second = add_outside_function(*this, declaration, use);
  builder_.program().functions[id].is_missing =
      !declaration.unit->is_in_system_header(declaration.decl->getFirstDecl()) &&
      !symbols_.model_for(declaration.decl);
  return id;
}

ir::FunctionId Linker::defined_function(FunctionSymbol definition) {
  const auto [entry, is_new] = defined_functions_.try_emplace(definition.decl);
  if (is_new) {
    const ir::FunctionId id = entry->second =
        builder_.add(ir::Function{.name = definition.decl->getName().str(),
                                  .position = definition.unit->position(definition.decl->getLocation()),
                                  .signature = signatures_.of(definition.decl)});
    defer([this, id, definition] {
      translating_ = id;
      define_function(*this, id, definition);
      translating_ = ir::none;
    });
  }
  named_by_[translating_].insert(entry->second);
  return entry->second;
}

ir::FunctionId Linker::namesake(const clang::FunctionDecl* declaration, const Site& use) {
  const auto [entry, is_new] = namesakes_.try_emplace(declaration->getName());
  if (is_new)
    entry->second = builder_.add(
        ir::Function{.name = declaration->getName().str(), .position = use.begin, .is_missing = true});
  return entry->second;
}

ir::ObjectId Linker::object(VariableSymbol declaration) {
  const auto [unit, variable] = symbols_.definition(declaration);
  const auto [entry, is_new] = objects_.try_emplace(variable);
  if (!is_new) return entry->second;
  ir::Object object = describe_object(*unit->context, variable->getType());
  if (!unit->is_model) object.name = variable->getName().str();
  object.is_defined = variable->isThisDeclarationADefinition() != clang::VarDecl::DeclarationOnly &&
                      !survives_reset({unit, variable});
  object.is_exported = variable->hasExternalFormalLinkage() && !unit->is_model;
  object.is_volatile = object.is_volatile || punning_.sheds_volatile(variable->getType());
  if (!unit->context->getBaseElementType(variable->getType())->isIncompleteType())
    object.alignment = unit->context->getDeclAlign(variable).getQuantity();
  // A global register variable, such as the stack pointer, changes by itself.
  // So does one that is placed at an address.
  if (has_copy_per_thread(variable) || variable->getStorageClass() == clang::SC_Register ||
      unit->has_dropped(variable, {"address", "at", "io", "io_low"})) {
    object.is_volatile = true;
    object.is_defined = false;
  }
  if (variable->hasInit() && variable->hasFlexibleArrayInit(*unit->context))
    *object.size += variable->getFlexibleArrayInitChars(*unit->context).getQuantity();
  const ir::ObjectId id = entry->second = builder_.add(std::move(object));
  if (symbols_.may_be_linkers({unit, variable})) builder_.markers.insert(id);
  if (variable->hasInit()) initialize_later(id, *unit, variable->getType(), variable->getInit());
  return id;
}

ir::ObjectId Linker::presence_flag(const clang::NamedDecl* weak) {
  const auto [entry, is_new] = presence_flags_.try_emplace(link_name(weak));
  if (is_new)
    entry->second =
        builder_.add(ir::Object{.size = 1, .initial = {{0, 1, ir::Expr::any(ir::Type::integer(8, false))}}});
  return entry->second;
}

bool Linker::has_copy_per_thread(const clang::VarDecl* variable) const {
  return variable->getTLSKind() != clang::VarDecl::TLS_None &&
         (std::ranges::any_of(std::array{"pthread_create", "thrd_create", "timer_create", "mq_notify"},
                              [&](const char* name) { return symbols_.is_used(name); }) ||
          std::ranges::any_of(builder_.program().contexts, [](const ContextResult& context) {
            return context.kind == ContextKind::task;
          }));
}

ir::ObjectId Linker::other_threads_copy(VariableSymbol declaration) {
  const ir::ObjectId own = object(declaration);
  const auto [entry, is_new] = other_copies_.try_emplace(own);
  if (is_new) entry->second = builder_.add(ir::Object(builder_.program().objects[own]));
  return entry->second;
}

ir::ObjectId Linker::literal(const Unit& unit, const clang::Expr* expr) {
  const auto [entry, is_new] = objects_.try_emplace(expr);
  if (!is_new) return entry->second;
  const auto* compound = dyn_cast<clang::CompoundLiteralExpr>(expr);
  ir::Object object = describe_object(*unit.context, expr->getType());
  object.is_constant = object.is_constant || compound == nullptr;
  const ir::ObjectId id = entry->second = builder_.add(std::move(object));
  initialize_later(id, unit, expr->getType(), compound != nullptr ? compound->getInitializer() : expr);
  return id;
}

ir::ObjectId Linker::label(const clang::LabelDecl* decl) {
  const auto [entry, is_new] = objects_.try_emplace(decl);
  if (is_new) entry->second = builder_.add(ir::Object{.size = 0, .is_constant = true});
  return entry->second;
}

void Linker::initialize_later(ir::ObjectId object, const Unit& unit, clang::QualType type,
                              const clang::Expr* value) {
  defer([this, object, &unit, type, value] {
    std::optional<std::vector<ir::InitialValue>> values = static_values(*this, unit, type, value);
    ir::Object& target = builder_.program().objects[object];
    target.is_defined = target.is_defined && values.has_value();
    if (target.is_defined) target.initial = std::move(*values);
  });
}

void Linker::list_files() {
  std::map<std::string, std::string> texts;
  std::set<std::string> inputs;
  for (const std::unique_ptr<Unit>& unit : symbols_.units()) {
    for (const auto& [file, path] : unit->named_files)
      texts.try_emplace(path, unit->context->getSourceManager().getBufferData(file));
    inputs.insert(unit->inputs.begin(), unit->inputs.end());
  }
  ir::SourceProgram& program = builder_.program();
  for (auto& [path, text] : texts) program.files.push_back({path, std::move(text)});
  program.inputs.assign(inputs.begin(), inputs.end());
}

}  // namespace stratify::frontend
