#include "frontend/translate/assembly.h"

#include <fmt/format.h>

#include "frontend/translate/accesses.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/places.h"

namespace stratify::frontend {

void Assembly::run(const clang::AsmStmt* statement) {
  program_.assume(
      fmt::format("{}: inline assembly has only the effects that its operands and clobbers declare",
                  unit_.file_and_line(statement->getAsmLoc())));
  const auto may_hold_pointer = [](clang::QualType type) {
    return type->isPointerType() || type->isRecordType();
  };
  ir::Clobber clobber;
  for (const clang::Expr* input : statement->inputs()) {
    const Value operand =
        input->isGLValue() ? accesses().read(places().place(input)) : expressions().value(input);
    if (may_hold_pointer(input->getType())) clobber.pointers.push_back(body_.hold(operand).expr);
  }
  std::vector<Place> outputs;
  for (unsigned i = 0; i < statement->getNumOutputs(); ++i) {
    outputs.push_back(places().place(statement->getOutputExpr(i)));
    if (!statement->isOutputPlusConstraint(i)) continue;
    const Value operand = accesses().read(outputs.back());
    if (may_hold_pointer(outputs.back().type)) clobber.pointers.push_back(operand.expr);
  }
  clobber.all_memory = statement->isSimple();
  for (unsigned i = 0; i < statement->getNumClobbers(); ++i)
    clobber.all_memory = clobber.all_memory || statement->getClobber(i) == "memory";
  if (clobber.all_memory || !clobber.pointers.empty()) body_.emit(std::move(clobber));
  for (Place& output : outputs) output.address = body_.hold(output.address).expr;
  for (const Place& output : outputs) {
    if (constant_size(context_, output.type)) {
      accesses().write(output, accesses().arbitrary(output.type));
    } else if (output.type->isVariableArrayType()) {
      accesses().check_access(output, true);
      body_.emit(ir::Fill{output.address, std::nullopt, lengths().size_of(output.type).expr});
    } else {
      body_.emit(ir::Clobber{{output.address}});
    }
  }

  const auto* gnu = dyn_cast<clang::GCCAsmStmt>(statement);
  if (gnu == nullptr || !gnu->isAsmGoto()) return;
  for (const clang::AddrLabelExpr* label : gnu->labels()) jumps().branch_to_label(label->getLabel());
  body_.fall_into(body_.add_block());
}

}  // namespace stratify::frontend
