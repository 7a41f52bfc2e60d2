#include "frontend/translate/assembly.h"

#include <clang/Basic/TargetInfo.h>
#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/firmware/interrupt_mask.h"
#include "frontend/syntax/origins.h"
#include "frontend/syntax/sections.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/places.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

using Effect = Instruction::Effect;

/// The number of the operand that `text` is, as in `%0` or `%[name]`.
std::optional<unsigned> operand_number(const clang::GCCAsmStmt* statement, llvm::StringRef text) {
  unsigned number = 0;
  if (!text.consume_front("%")) return std::nullopt;
  if (!text.getAsInteger(10, number)) return number;
  const int named = text.consume_front("[") && text.consume_back("]") ? statement->getNamedOperand(text) : -1;
  return named >= 0 ? std::optional<unsigned>(named) : std::nullopt;
}

std::vector<Instruction> instructions_of(const clang::ASTContext& context,
                                         const clang::GCCAsmStmt* statement) {
  if (statement == nullptr) return {Instruction{}};
  std::vector<Instruction> instructions =
      read_instructions(assembly_text(statement), context.getTargetInfo().getTriple());
  // A store to a constant address is to a device.
  for (Instruction& instruction : instructions) {
    if (instruction.mnemonic != "sts" || instruction.operands.empty()) continue;
    const unsigned input =
        operand_number(statement, instruction.operands[0]).value_or(-1) - statement->getNumOutputs();
    clang::Expr::EvalResult address;
    if (input < statement->getNumInputs() && statement->getInputExpr(input)->EvaluateAsInt(address, context))
      instruction.effect = Effect::may_enable_interrupts;
  }
  return instructions;
}

}  // namespace

void Assembly::run(const clang::AsmStmt* statement) {
  const auto* gnu = dyn_cast<clang::GCCAsmStmt>(statement);
  const std::vector<Instruction> instructions = instructions_of(context_, gnu);
  const auto has = [&](Effect effect) {
    return std::ranges::count(instructions, effect, &Instruction::effect) > 0;
  };
  const auto may_hold_pointer = [](clang::QualType type) {
    return type->isPointerType() || type->isRecordType();
  };

  ir::Clobber clobber{.all_memory = statement->isSimple()};
  for (unsigned i = 0; i < statement->getNumClobbers(); ++i)
    clobber.all_memory = clobber.all_memory || statement->getClobber(i) == "memory";
  Operands known;
  for (unsigned i = 0; i < statement->getNumInputs(); ++i) {
    const clang::Expr* input = statement->getInputExpr(i);
    const Value operand =
        body_.hold(input->isGLValue() ? accesses().read(places().place(input)) : expressions().value(input));
    if (may_hold_pointer(input->getType())) clobber.pointers.push_back(operand.expr);
    if (input->getType()->isIntegerType()) known.emplace(statement->getNumOutputs() + i, operand);
  }
  std::vector<Place> outputs;
  for (unsigned i = 0; i < statement->getNumOutputs(); ++i) {
    outputs.push_back(places().place(statement->getOutputExpr(i)));
    outputs.back().address = body_.hold(outputs.back().address).expr;
    if (!statement->isOutputPlusConstraint(i)) continue;
    const Value operand = accesses().read(outputs.back());
    if (may_hold_pointer(outputs.back().type)) clobber.pointers.push_back(operand.expr);
  }

  if (has(Effect::unknown)) {
    // The tasks stand for FreeRTOS's own switching, which saves and restores their registers.
    const bool starts_tasks = function_->getName().ends_with("StartFirstTask");
    const bool switches_tasks =
        starts_tasks || (gnu != nullptr && llvm::StringRef(assembly_text(gnu)).contains("pxCurrentTCB"));
    program_.assume(fmt::format("{}: inline assembly {}", unit_.file_and_line(statement->getAsmLoc()),
                                switches_tasks
                                    ? "only switches between tasks"
                                    : "has only the effects that its operands and clobbers declare"));
    interrupts().enable();
    use_symbols(instructions, !switches_tasks, unit_.position(statement->getAsmLoc()));
    if (!switches_tasks && (clobber.all_memory || !clobber.pointers.empty())) body_.emit(std::move(clobber));
    interrupts().enable();
    if (starts_tasks) body_.stop();
  } else {
    if (!outputs.empty())
      for (const ir::Expr& pointer : clobber.pointers) body_.expose(pointer);
    if (has(Effect::read_flash)) {
      read_flash(gnu, known);
    } else if (!has(Effect::local_jump)) {
      for (const Instruction& instruction : instructions) step(gnu, instruction, known);
    }
    if ((has(Effect::read_flash) || has(Effect::local_jump)) &&
        (has(Effect::may_enable_interrupts) || has(Effect::write_special)))
      interrupts().enable();
  }
  for (const auto& [number, output] : llvm::enumerate(outputs))
    write_output(output, known.contains(number) ? std::optional(known.at(number)) : std::nullopt);

  if (gnu == nullptr || !gnu->isAsmGoto()) return;
  for (const clang::AddrLabelExpr* label : gnu->labels()) jumps().branch_to_label(label->getLabel());
  body_.fall_into(body_.add_block());
}

void Assembly::step(const clang::GCCAsmStmt* statement, const Instruction& instruction, Operands& known) {
  using Register = InterruptMask::Register;
  const auto operand = [&](std::size_t i) {
    return i < instruction.operands.size() ? llvm::StringRef(instruction.operands[i]) : "";
  };
  const auto special = [&](std::size_t i) -> std::optional<Register> {
    if (operand(i).equals_insensitive("primask")) return Register::primask;
    return operand(i).starts_with_insensitive("basepri") && !operand(i).ends_with_insensitive("_ns")
               ? std::optional(Register::basepri)
               : std::nullopt;
  };
  const ir::Type word = ir::Type::integer(32, false);
  const auto source = known.find(operand_number(statement, operand(1)).value_or(-1));
  std::optional<Value> result;
  if (instruction.effect == Effect::disable_interrupts) return interrupts().disable();
  if (instruction.effect == Effect::may_enable_interrupts) interrupts().enable();
  if (instruction.effect == Effect::write_special) {
    if (special(0)) interrupts().write(*special(0), source != known.end() ? source->second : body_.any(word));
    return;
  }
  if (instruction.effect == Effect::read_special && special(1)) result = interrupts().read(*special(1), word);
  if (instruction.effect == Effect::move && instruction.operands.size() == 2 && source != known.end() &&
      leq(source->second.range, Interval{0, 255}))
    result = source->second;
  if (llvm::none_of(instruction.operands, [](llvm::StringRef text) { return text.contains('%'); })) return;

  // An input may share its register with an output.
  const std::optional<unsigned> target = operand_number(statement, operand(0));
  std::erase_if(known, [&](const auto& entry) {
    if (!result || !target || entry.first == *target) return true;
    return entry.first >= statement->getNumOutputs() &&
           !llvm::is_contained({"i", "n"},
                               statement->getInputConstraint(entry.first - statement->getNumOutputs()));
  });
  if (result && target) known.emplace(*target, *result);
}

std::optional<Value> Assembly::initialize_flash_address(const clang::VarDecl* variable) {
  if (variable->getName() != "__addr16" || !variable->hasInit() || !variable->getType()->isIntegerType())
    return std::nullopt;
  const clang::Expr* pointer = variable->getInit()->IgnoreParens();
  while (pointer->getType()->isIntegerType() &&
         bytes_of(pointer->getType()) >= bytes_of(context_.VoidPtrTy) && isa<clang::CastExpr>(pointer))
    pointer = cast<clang::CastExpr>(pointer)->getSubExpr()->IgnoreParens();
  if (!pointer->getType()->isPointerType()) return std::nullopt;
  const Value address = body_.hold(expressions().value(pointer));
  flash_addresses_[variable] = {address, pointer};
  return body_.any(type_of(variable->getType()));
}

void Assembly::read_flash(const clang::GCCAsmStmt* statement, Operands& known) {
  known.clear();
  if (statement->getNumInputs() != 1 || statement->getNumOutputs() == 0) return;
  const auto address =
      flash_addresses_.find(named_variable(statement->getInputExpr(0)->IgnoreParenImpCasts()));
  if (address == flash_addresses_.end()) return;
  const clang::Expr* source = address->second.source;
  Place contents = through(source, source, address->second.value.expr);
  contents.type = statement->getOutputExpr(0)->getType();
  // The same address in program memory holds something else.
  const clang::VarDecl* base = base_variable(source);
  contents.is_unreliable =
      base != nullptr && !base->getType()->isPointerType() && !is_in_program_memory({&unit_, base});
  known.emplace(0, accesses().read(contents));
}

void Assembly::use_symbols(const std::vector<Instruction>& instructions, bool writes,
                           const Position& position) {
  std::vector<ir::FunctionId> callees;
  ir::Clobber named;
  for (const Instruction& instruction : instructions) {
    for (const llvm::StringRef operand : instruction.operands) {
      llvm::SmallVector<llvm::StringRef> words;
      llvm::SplitString(operand, words, " \t=#$*@:+-()[]");
      for (const llvm::StringRef word : words) {
        const clang::NamedDecl* decl = lookup(unit_, word);
        const auto* function = dyn_cast_or_null<clang::FunctionDecl>(decl);
        if (const FunctionSymbol callee = function != nullptr
                                              ? linker_.symbols().definition(FunctionSymbol{&unit_, function})
                                              : linker_.symbols().function_named(word))
          callees.push_back(linker_.defined_function(callee));
        if (const auto* variable = dyn_cast_or_null<clang::VarDecl>(decl); variable != nullptr && writes)
          named.pointers.push_back(ir::Expr::object_address(linker_.object({&unit_, variable})));
      }
    }
  }
  if (!named.pointers.empty()) body_.emit(std::move(named));
  if (callees.empty()) return;
  const ir::BlockId head = body_.fork(body_.current());
  for (const ir::FunctionId callee : callees) {
    body_.continue_in(body_.fork(head));
    const bool is_guarded = !writes && linker_.contexts().kernel_can_mask();
    if (is_guarded) interrupts().enter_critical_section();
    body_.emit(ir::Call{.callee = ir::Expr::function_address(callee), .position = position});
    if (is_guarded) interrupts().leave_critical_section();
    body_.link(body_.current(), head);
  }
  body_.continue_in(body_.fork(head));
}

void Assembly::write_output(const Place& output, const std::optional<Value>& value) {
  if (constant_size(context_, output.type)) {
    accesses().write(output, value && scalar_type(context_, output.type) &&
                                     value->expr.type().kind == type_of(output.type).kind
                                 ? *value
                                 : accesses().arbitrary(output.type));
  } else if (output.type->isVariableArrayType()) {
    accesses().check_access(output, true);
    body_.emit(ir::Fill{output.address, std::nullopt, lengths().size_of(output.type).expr});
  } else {
    body_.emit(ir::Clobber{{output.address}});
  }
}

}  // namespace stratify::frontend
