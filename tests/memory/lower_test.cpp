#include "memory/lower.h"

#include "frontend/sources.h"
#include "ir/flow.h"
#include "ir/print.h"
#include "values/rounds.h"

namespace stratify::memory {
namespace {

using frontend::Lines;
using frontend::mentions;

class Lowering : public frontend::Sources {
 protected:
  ir::NumericProgram lowered(const std::string& text) const {
    const ir::SourceProgram source = load_text(text);
    values::Rounds rounds(source, {}, [] { return false; });
    rounds.glance();
    effort::Ledger ledger(Options::default_effort);
    return lower(source, rounds.findings(), nullptr, ledger);
  }
};

Lines observed(const ir::NumericProgram& program) {
  Lines texts;
  for (const ir::Observable& observable : program.procedures[0].loops.at(0).observables)
    texts.push_back(observable.text);
  return texts;
}

std::size_t instructions(const ir::NumericProgram& program) {
  std::size_t count = 0;
  for (const ir::Procedure& procedure : program.procedures) {
    for (const auto& block : procedure.graph.blocks) count += block.statements.size();
  }
  return count;
}

TEST_F(Lowering, LeavesOnlyTheVariablesOfTheUser) {
  const ir::NumericProgram program =
      lowered("int main(void) { int i = 1, j = 0; while (i <= 5) { j += i; i++; } }");
  ASSERT_EQ(program.variables.size(), 2U);
  EXPECT_EQ(observed(program), (Lines{"i", "j"}));
}

TEST_F(Lowering, CountsAPointerInElements) {
  const ir::NumericProgram program =
      lowered("int cells[1000]; int main(void) { for (int *p = cells; p != cells + 1000; ++p) *p = 7; }");
  EXPECT_EQ(observed(program), Lines{"(p - cells)"});
  EXPECT_TRUE(mentions(ir::to_string(program), "!= 1000"));
}

TEST_F(Lowering, ForgetsALocalThatIsDeclaredAgain) {
  const ir::NumericProgram program =
      lowered("int main(void) { for (;;) { int i, j; for (i = 0; i < 3; i++) j = i; } }");
  EXPECT_TRUE(mentions(ir::to_string(program), "= any i32"));
}

TEST_F(Lowering, NamesFields) {
  EXPECT_EQ(observed(lowered(
                "struct { int head; } queue; int main(void) { while (queue.head < 9) queue.head++; }")),
            Lines{"queue.head"});
}

TEST_F(Lowering, SharesOnlyWhatRecursionNeeds) {
  const ir::NumericProgram program = lowered(R"(
      int even(int n); int odd(int n) { return n ? even(n - 1) : 0; } int even(int n) { return n ? odd(n - 1) : 1; }
      int main(void) { return even(4); })");
  EXPECT_EQ(program.procedures.size(), 2U);
}

TEST_F(Lowering, KeepsAHugeCallTreeSmall) {
  std::string text = "unsigned total; void f0(void) { total++; }\n";
  for (int level = 1; level <= 60; ++level) {
    const std::string call = "f" + std::to_string(level - 1) + "();";
    text.append("void f")
        .append(std::to_string(level))
        .append("(void) {")
        .append(call)
        .append(call)
        .append("}\n");
  }
  const ir::NumericProgram program = lowered(text + "int main(void) { f60(); return total; }");
  EXPECT_GT(program.procedures.size(), 1U);
  EXPECT_LT(instructions(program), 100'000U);
}

TEST_F(Lowering, CostsNothingForTheSizeOfAnArray) {
  const ir::NumericProgram program =
      lowered("char big[1L << 40]; long at(void); int main(void) { big[at()] = 1; return big[at()]; }");
  EXPECT_LT(instructions(program), 20U);
}

TEST_F(Lowering, NeverNamesAVariableOfAnotherProcedure) {
  const ir::NumericProgram program = lowered(R"(
      #include <stdlib.h>
      void drop(int *p, int n) { if (n) drop(p, n - 1); else free(p); __asm__("" ::: "memory"); }
      int main(void) { int *held[1] = {malloc(4)}; drop(held[0], 2); return *held[0]; })");
  for (ir::ProcedureId id = 0; id < program.procedures.size(); ++id) {
    std::vector<VarId> named;
    for (const auto& block : program.procedures[id].graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        ir::collect_reads(instruction, named);
        ir::collect_writes(instruction, named);
      }
    }
    for (const VarId variable : named)
      EXPECT_TRUE(program.variables[variable].owner == id || program.variables[variable].owner == ir::none);
  }
}

}  // namespace
}  // namespace stratify::memory
