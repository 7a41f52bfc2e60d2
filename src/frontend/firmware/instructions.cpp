#include "frontend/firmware/instructions.h"

#include <llvm/ADT/StringExtras.h>

namespace stratify::frontend {
namespace {

using Effect = Instruction::Effect;

bool is_listed(llvm::StringRef words, llvm::StringRef word) {
  return llvm::is_contained(llvm::split(words, ' '), word);
}

bool jumps_locally(const Instruction& instruction) {
  const llvm::StringRef label =
      instruction.operands.empty() ? "" : llvm::StringRef(instruction.operands.back());
  return label.size() > 1 && llvm::isDigit(label.front()) && (label.ends_with("b") || label.ends_with("f"));
}

bool has_operand(const Instruction& instruction, llvm::StringRef words) {
  return llvm::any_of(instruction.operands,
                      [&](llvm::StringRef operand) { return is_listed(words, operand.lower()); });
}

Effect effect_on_arm(const Instruction& instruction, bool is_microcontroller) {
  const llvm::StringRef name = llvm::StringRef(instruction.mnemonic).split('.').first;
  if (has_operand(instruction, "pc r15")) return Effect::unknown;
  // Other profiles have fast interrupts, which stay on.
  if (name == "cpsid")
    return is_microcontroller && has_operand(instruction, "i if") ? Effect::disable_interrupts : Effect::none;
  if (name == "cpsie") return has_operand(instruction, "f") ? Effect::none : Effect::may_enable_interrupts;
  if (name == "mrs") return is_microcontroller ? Effect::read_special : Effect::none;
  if (name == "msr") return is_microcontroller ? Effect::write_special : Effect::may_enable_interrupts;
  if (name == "mov" || name == "movs") return Effect::move;
  if (is_listed("b bne beq bgt bge blt ble bhi bhs blo bls bcs bcc bpl bmi cbz cbnz", name))
    return jumps_locally(instruction) ? Effect::local_jump : Effect::unknown;
  const bool stores_to_operand = (name.starts_with("str") || name.starts_with("stl")) &&
                                 !instruction.operands.empty() &&
                                 llvm::none_of(instruction.operands, [](llvm::StringRef operand) {
                                   return operand.contains('[') && !operand.starts_with("%");
                                 });
  const bool is_arithmetic =
      llvm::any_of(std::array{"ldr", "lda", "qadd", "qsub", "sadd", "ssub", "smla", "smls", "smm", "smu",
                              "ssat", "sxt", "uadd", "uq", "usat", "usub", "uxt", "pkh", "rev"},
                   [&](const char* prefix) { return name.starts_with(prefix); });
  return stores_to_operand || is_arithmetic ||
                 is_listed(
                     "dmb dsb isb nop wfi wfe sev yield clrex clz rbit ror rrx add adds sub subs cmp tst and "
                     "ands orr orrs eor eors bic lsl lsls lsr "
                     "lsrs asr asrs mul muls movw movt mvn sel umull umlal vmrs vsqrt vabs",
                     name)
             ? Effect::none
             : Effect::unknown;
}

Effect effect_on_avr(const Instruction& instruction) {
  const llvm::StringRef name = instruction.mnemonic;
  if (name == "cli") return Effect::disable_interrupts;
  if (name == "lpm" || name == "elpm") return Effect::read_flash;
  if (name == "rjmp" || (name.starts_with("br") && name != "break"))
    return jumps_locally(instruction) ? Effect::local_jump : Effect::unknown;
  // An output may go to the status register.
  if (name == "sei" || name == "out") return Effect::may_enable_interrupts;
  return is_listed(
             "nop sleep wdr in lds sbi cbi mov movw ldi clr add adc adiw sub subi sbc sbci sbiw inc dec and "
             "andi or ori eor com neg swap lsl lsr rol ror asr mul",
             name)
             ? Effect::none
             : Effect::unknown;
}

Effect effect_on_riscv(const Instruction& instruction) {
  const llvm::StringRef name = instruction.mnemonic;
  if (name == "csrr") return Effect::none;
  if (!name.starts_with("csr"))
    return is_listed("nop wfi fence fence.i pause mv li add addi rdcycle rdtime rdinstret", name)
               ? Effect::none
               : Effect::unknown;
  if (!has_operand(instruction, "mstatus")) return Effect::may_enable_interrupts;
  const bool clears = is_listed("csrc csrci csrrc csrrci", name) && has_operand(instruction, "8 0x8 0x08");
  return clears ? Effect::disable_interrupts : Effect::may_enable_interrupts;
}

Effect effect_of(const Instruction& instruction, const llvm::Triple& target) {
  if (is_listed(".syntax .align .balign .p2align .thumb .arm .ltorg .option", instruction.mnemonic))
    return Effect::none;
  if (target.isARM() || target.isThumb()) return effect_on_arm(instruction, target.isArmMClass());
  if (target.getArch() == llvm::Triple::avr) return effect_on_avr(instruction);
  if (target.isRISCV()) return effect_on_riscv(instruction);
  if (target.getArch() == llvm::Triple::msp430 && instruction.mnemonic == "dint")
    return Effect::disable_interrupts;
  if (is_listed("eint sti ei", instruction.mnemonic)) return Effect::may_enable_interrupts;
  return is_listed(
             "nop pause mfence lfence sfence rdtsc rdtscp cpuid hlt cli dmb dsb isb wfi wfe sev yield mrs "
             "sync isync lwsync eieio memw",
             instruction.mnemonic)
             ? Effect::none
             : Effect::unknown;
}

std::string without_comments(llvm::StringRef text) {
  std::string plain;
  for (; text.contains("/*"); text = text.split("/*").second.split("*/").second)
    plain += text.split("/*").first;
  return plain + text.str();
}

}  // namespace

std::vector<Instruction> read_instructions(llvm::StringRef text, const llvm::Triple& target) {
  const bool is_arm = target.isARM() || target.isThumb();
  const std::string plain = without_comments(text);
  llvm::SmallVector<llvm::StringRef> lines;
  llvm::SplitString(plain, lines,
                    target.getArch() == llvm::Triple::avr      ? "\n\r$"
                    : target.getArch() == llvm::Triple::msp430 ? "\n\r{"
                                                               : "\n\r;");
  std::vector<Instruction> instructions;
  for (llvm::StringRef line : lines) {
    line = line.split(is_arm ? '@' : ';').first.trim();
    if (const auto [label, rest] = line.split(':'); line.contains(':') && !label.contains(' '))
      line = rest.trim();
    if (line.empty() || line.starts_with("#")) continue;
    const auto [mnemonic, rest] = llvm::getToken(line);
    Instruction& instruction = instructions.emplace_back(Instruction{mnemonic.lower()});
    for (const llvm::StringRef operand : llvm::split(rest, ','))
      if (!operand.trim().empty()) instruction.operands.push_back(operand.trim().str());
    instruction.effect = effect_of(instruction, target);
  }
  return instructions;
}

}  // namespace stratify::frontend
