#include "frontend/contracts/contract.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/syntax/types.h"
#include "frontend/syntax/walk.h"

namespace stratify::frontend {
namespace {

/// Whether the values of one prototype's parameters and result can stand for those of the other.
bool are_alike(const clang::FunctionDecl* a, const clang::FunctionDecl* b) {
  const auto is_same = [&](clang::QualType x, clang::QualType y) {
    return scalar_type(a->getASTContext(), x) == scalar_type(b->getASTContext(), y) &&
           constant_size(a->getASTContext(), x) == constant_size(b->getASTContext(), y);
  };
  return is_same(a->getReturnType(), b->getReturnType()) &&
         std::ranges::equal(a->parameters(), b->parameters(), is_same, &clang::ParmVarDecl::getType,
                            &clang::ParmVarDecl::getType);
}

void require_alike(FunctionSymbol written, FunctionSymbol other) {
  if (other && !are_alike(written.decl, other.decl))
    throw InputError(fmt::format("{}: the prototype of '{}' has a contract, and differs from the one at {}",
                                 written.unit->file_and_line(written.decl->getLocation()),
                                 written.decl->getName().str(),
                                 other.unit->file_and_line(other.decl->getLocation())));
}

/// The definition that a prototype speaks of. One in a file of contracts may speak of a static function.
FunctionSymbol subject_of(FunctionSymbol written, Symbols& symbols) {
  if (const FunctionSymbol defined = symbols.definition(written); defined && !defined.unit->is_contracts_file)
    return defined;
  for (const FunctionSymbol& function : symbols.functions())
    if (written.unit->is_contracts_file && !function.unit->is_contracts_file &&
        function.decl->getName() == written.decl->getName())
      return function;
  return {};
}

}  // namespace

Site Contract::site() const {
  return (!preconditions.empty()    ? preconditions
          : !postconditions.empty() ? postconditions
                                    : frame)
      .front()
      .site();
}

Contracts::Contracts(Symbols& symbols, const std::set<std::string>& unsatisfiable) {
  for (const std::unique_ptr<Unit>& unit : symbols.units())
    for (const WrittenContract& written : unit->contracts) read(*unit, written, symbols);
  for (Contract& contract : contracts_) contract.is_unsatisfiable = unsatisfiable.contains(contract.name);
  if (!contracts_.empty()) find_taken_addresses(symbols);
}

const Contract* Contracts::find(const clang::FunctionDecl* function) const {
  if (contracts_.empty()) return nullptr;
  const Contract* contract = function->hasExternalFormalLinkage()
                                 ? by_name_.lookup(link_name(function))
                                 : by_declaration_.lookup(function->getCanonicalDecl());
  const bool is_empty = contract == nullptr || (contract->preconditions.empty() &&
                                                contract->postconditions.empty() && contract->frame.empty());
  return is_empty ? nullptr : contract;
}

void Contracts::read(const Unit& unit, const WrittenContract& written, Symbols& symbols) {
  const auto* holder = dyn_cast_or_null<clang::FunctionDecl>(lookup(unit, written.holder));
  if (holder == nullptr || !holder->hasBody()) return;
  const FunctionSymbol declaration{&unit, written.subject};
  const FunctionSymbol defined = subject_of(declaration, symbols);
  const clang::FunctionDecl* subject = defined ? defined.decl : written.subject;
  Contract*& contract = subject->hasExternalFormalLinkage() ? by_name_[link_name(subject)]
                                                            : by_declaration_[subject->getCanonicalDecl()];
  if (contract == nullptr)
    contract = &contracts_.emplace_back(Contract{subject->getName().str(), declaration});
  require_alike(declaration, defined ? defined : contract->declaration);

  std::vector<ContractClause> frame;
  bool has_whole_frame = !written.lost_a_frame;
  for (const clang::Stmt* statement : holder->getBody()->children()) {
    const auto* block = dyn_cast<clang::CompoundStmt>(statement);
    const auto* call = block != nullptr ? dyn_cast_or_null<clang::CallExpr>(block->body_back()) : nullptr;
    const auto* number = call != nullptr && call->getNumArgs() == 2
                             ? dyn_cast<clang::IntegerLiteral>(call->getArg(0))
                             : nullptr;
    if (number == nullptr || number->getValue().uge(unit.annotations.size())) continue;
    const llvm::StringRef kind = callee_name(call);
    ContractClause clause{{&unit, holder},
                          &unit.annotations[number->getValue().getZExtValue()],
                          {},
                          {},
                          kind == "__stratify_elements"};
    // A header may be read by several units.
    if (!seen_.emplace(contract, clause.site().begin).second) continue;
    std::optional<std::vector<Atom>> atoms = atoms_of(call->getArg(1));
    for (const clang::Stmt* part : block->body()) {
      for_each_variable(part, [&](const clang::VarDecl* old) {
        clause.olds.push_back(old);
        if (!is_term(old->getInit()) || !scalar_type(*unit.context, old->getType())) atoms.reset();
      });
    }
    if (!atoms) {
      has_whole_frame = has_whole_frame && kind != "__stratify_frame";
      remarks.push_back(fmt::format("{}: the annotation '{}' is not understood, and is ignored",
                                    file_and_line(clause.site().begin), clause.annotation->text));
      continue;
    }
    clause.atoms = std::move(*atoms);
    (kind == "__stratify_frame"     ? frame
     : kind == "__stratify_ensures" ? contract->postconditions
                                    : contract->preconditions)
        .push_back(std::move(clause));
  }
  if (has_whole_frame) llvm::append_range(contract->frame, frame);
}

void Contracts::find_taken_addresses(Symbols& symbols) {
  llvm::DenseMap<const Contract*, int> other_uses;
  const auto count = [&](const clang::Stmt* node) {
    if (const clang::FunctionDecl* named = named_function(node)) ++other_uses[find(named)];
    if (!callee_name(node).empty()) --other_uses[find(cast<clang::CallExpr>(node)->getDirectCallee())];
    for_each_variable(node, [&](const clang::VarDecl* variable) {
      if (const auto* cleanup = variable->getAttr<clang::CleanupAttr>())
        ++other_uses[find(cleanup->getFunctionDecl())];
    });
  };
  for (const FunctionSymbol& function : symbols.functions()) for_each_node(function.decl->getBody(), count);
  for (const std::unique_ptr<Unit>& unit : symbols.units())
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls())
      if (const auto* variable = dyn_cast<clang::VarDecl>(decl)) for_each_node(variable->getInit(), count);
  for (Contract& contract : contracts_) contract.is_address_taken = other_uses.lookup(&contract) > 0;
}

}  // namespace stratify::frontend
