#include "frontend/firmware/device_buffers.h"

#include "frontend/syntax/origins.h"
#include "frontend/syntax/types.h"

namespace stratify::frontend {
namespace {

/// The variable whose address `value` is, perhaps as an integer; null if it is none, or is constant.
const clang::VarDecl* addressed_variable(const clang::Expr* value) {
  value = value->IgnoreParens();
  while (!value->getType()->isPointerType() && isa<clang::CastExpr>(value))
    value = cast<clang::CastExpr>(value)->getSubExpr()->IgnoreParens();
  const clang::VarDecl* variable = base_variable(value);
  return variable != nullptr && !variable->getType()->isPointerType() &&
                 !variable->getType().isConstant(variable->getASTContext())
             ? variable
             : nullptr;
}

}  // namespace

DeviceBuffers::DeviceBuffers(Symbols& symbols) {
  for (const FunctionSymbol& function : symbols.functions()) {
    const auto add = [&](const clang::VarDecl* variable) {
      if (variable != nullptr)
        variables_.insert(variable->hasLocalStorage()
                              ? variable
                              : symbols.definition(VariableSymbol{function.unit, variable}).decl);
    };
    for_each_node(function.decl->getBody(), [&](const clang::Stmt* node) {
      const auto* store = dyn_cast<clang::BinaryOperator>(node);
      if (store != nullptr && store->isAssignmentOp() && store->getLHS()->getType().isVolatileQualified() &&
          store->getLHS()->getType()->isIntegerType() && root_variable(store->getLHS()) == nullptr)
        add(addressed_variable(store->getRHS()));
      if (!callee_name(node).contains("DMA") && !callee_name(node).starts_with("dma_")) return;
      // Such a function is also given the records of the driver, which are structs.
      for (const clang::Expr* argument : cast<clang::CallExpr>(node)->arguments())
        if (!points_to_const(argument->getType()) &&
            !(argument->getType()->isPointerType() && argument->getType()->getPointeeType()->isRecordType()))
          add(addressed_variable(argument));
    });
  }
}

}  // namespace stratify::frontend
