#pragma once

#include <optional>
#include <vector>

#include "refute/run/atlas.h"
#include "refute/run/inputs.h"
#include "refute/run/memory.h"
#include "refute/run/narrator.h"
#include "refute/run/outside.h"
#include "refute/run/scanner.h"

namespace stratify::refute {

/// A way in which other inputs could make a run go otherwise.
struct Fork {
  enum class Kind {
    check,    ///< Fail a check.
    branch,   ///< Enter another block.
    passage,  ///< Go otherwise within a block, as past the check that ended the run.
  };

  Kind kind;
  std::uint32_t target;  ///< The check, or else a milestone.
  ir::Expr condition;    ///< Under which that happens.
  std::size_t path;      ///< How much of the path came before it.
  std::size_t inputs;    ///< How many inputs did.
};

struct Failure {
  ir::CheckId check;
  std::optional<ir::Expr> condition;  ///< Under which it fails, if that depends on inputs.
  std::size_t path;
  std::size_t inputs;
};

/// What one run has shown.
struct Trace {
  Inputs inputs;
  std::vector<ir::Expr> path;  ///< Conditions on the inputs, which hold in this run.
  std::vector<Fork> forks;
  std::vector<Failure> failures;
  /// The checks that no run has come nearer to failing, each with the number of forks up to that moment.
  std::map<ir::CheckId, std::size_t> approaches;
  bool is_nearer = false;  ///< To failing some check than any run before.
  std::uint64_t work = 0;
  bool is_cut_short = false;
  std::size_t new_blocks = 0;
};

/// What all runs of a search share.
struct Workbench {
  const Atlas& atlas;
  Sources sources;
  std::vector<bool> is_covered;  ///< For each block, and then for each milestone.
  /// Points within a library call, by block and step. One more character that matches is progress too.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> milestones;
  /// For each comparison of each open check, by how little it has held.
  std::map<std::pair<ir::CheckId, unsigned>, double> margins;
  std::map<ir::CheckId, Story> stories;  ///< Of the checks that were seen to fail.
};

/// Runs the source IR on concrete values, and notes how they follow from the inputs: concolic execution,
/// after Godefroid, Klarlund and Sen, PLDI 2005. A run ends as soon as it cannot tell what the real program
/// would do, so each failure that it meets is one.
class Machine {
 public:
  struct Allowance {
    std::uint64_t in_all;
    std::uint64_t after_first_input;
  };

  /// With a narrator, the run ends at the failure that it waits for.
  Machine(Workbench& bench, const Plan& plan, Allowance allowance, Narrator* narrator = nullptr);

  Trace run() &&;

 private:
  using Graph = ir::Graph<ir::Statement>;

  /// A call of code that is not the user's, while its model runs or its effects are chosen.
  struct Excursion {
    OutsideCall call;
    LibraryRole role;
    const ir::Inlined* inlined = nullptr;  ///< If the model stands in the caller's graph.
    Value known_result;                    ///< What it gives, if the model leaves open what is known here.
    Choices choices;
    std::map<ir::BlockId, std::uint32_t> visits;
  };

  struct Variable {
    Value value;
    bool is_set = true;
  };

  struct Frame {
    ir::FunctionId function;
    const Graph* graph;
    const ir::Call* call;  ///< In the caller.
    ir::BlockId block = Graph::entry;
    std::uint32_t index = 0;
    std::uint32_t mark = 0;
    std::vector<Variable> variables;
    std::vector<InstanceId> objects;
    std::vector<InstanceId> allocated;
    std::optional<Excursion> excursion;
    /// For each buffer that `setjmp` has filled here, by instance and offset: where its second return starts.
    std::map<std::pair<InstanceId, Integer>, ir::BlockId> landings;
  };

  /// Bytes within an instance.
  struct Span {
    InstanceId instance;
    std::uint64_t offset;
  };

  // Control: control.cpp.
  void step();
  void spend(std::uint64_t work);
  void enter_block(ir::BlockId block);
  /// The place in `Workbench::is_covered` of a block of this function. Step zero is the block itself.
  std::uint32_t milestone(ir::BlockId block, std::uint32_t step);
  std::uint32_t visits_of(ir::BlockId block) const;
  void cover(std::uint32_t target);
  bool decide(const Value& condition, std::uint32_t step);
  void choose_successor(const ir::Block<ir::Statement>& block);
  Value guard_of(ir::BlockId arm);
  ir::BlockId choose_freely(const ir::Block<ir::Statement>& block, std::span<const ir::BlockId> arms);
  void enter_function(ir::FunctionId id, const ir::Call* call, const std::vector<Value>& arguments);
  void leave_function();
  void pop_frame();
  void jump_back();
  void note_branch(const Value& other_way, ir::BlockId arm);
  void note_passage(const Value& other_way);
  void note_path(const Value& condition);
  /// False if the check fails but the run goes on.
  bool require(ir::CheckId check, const Value& condition, bool is_detectable,
               const std::vector<ir::Shown>& shown = {});
  void note_margins(ir::CheckId check, const ir::Expr& condition, unsigned& comparison);
  void note_margin(ir::CheckId check, unsigned comparison, const Value& a, const Value& b);
  bool is_open(ir::CheckId check) const { return check != ir::none && atlas_.is_open[check]; }

  // Expressions: evaluate.cpp.
  Value evaluate(const ir::Expr& expr);
  Value evaluate_any(const ir::Expr& expr);
  Value evaluate_between(const ir::Expr& expr);
  Value evaluate_conversion(const ir::Expr& expr);
  Value evaluate_selection(const ir::Expr& expr);
  Value evaluate_pointers(const ir::Expr& expr);
  Value address_of(ir::ObjectId id);
  bool is_strictly_inside(const Value& pointer);
  Variable& variable(VarId id);

  // Statements: statements.cpp.
  void execute(const ir::Assign& statement);
  void execute(const ir::Assume& statement);
  void execute(const ir::Check& statement);
  void execute(const ir::Declare& statement);
  void execute(const ir::CheckInitialized& statement);
  void execute(const ir::CheckAccess& statement);
  void execute(const ir::Load& statement);
  void execute(const ir::Store& statement);
  void execute(const ir::Copy& statement);
  void execute(const ir::Fill& statement);
  void execute(const ir::MeasureString& statement);
  void execute(const ir::Allocate& statement);
  void execute(const ir::EndScope& statement);
  void execute(const ir::Free& statement);
  void execute(const ir::Call& statement);
  void execute(const ir::Clobber& statement);
  void execute(const ir::Lock&) {}
  void execute(const ir::CheckRace&) {}
  /// What a statement that is not listed does is not known.
  [[noreturn]] static void execute(const auto&) { throw RunEnded(); }
  bool is_landing_next() const;
  void note_zero(const Value& pointer);
  void check_bounds(const ir::CheckAccess& statement, const Value& pointer, const Value& bytes);
  /// Nothing for a device. Ends the run unless the bytes exist.
  std::optional<Span> locate(const Value& pointer, const Integer& bytes);
  Span locate_for_writing(const Value& pointer, const Integer& bytes);

  // The world outside the program: world.cpp.
  Value input(const void* place, std::uint32_t role, const Domain& domain, const Value& usual = {});
  bool is_choice_free() const;
  Value choose(const ir::Expr& node, const Domain& domain);
  void choose_bytes(const void* place, std::uint32_t role, Span start, std::uint64_t size);
  Value choose_character(const void* place, std::uint32_t role, const LibraryRole& text, bool usually_ends);
  void choose_text(const void* place, Span start, std::uint64_t size);
  static OutsideCall describe(const ir::Call& call, const ir::Function& callee, std::vector<Value> arguments);
  void pass_marks();
  void begin_excursion(OutsideCall call, const ir::Inlined* inlined);
  std::optional<Text> text_at(const Value& pointer);
  Choices parse(const OutsideCall& call);
  void end_excursion(const Value& result, std::optional<ir::Type> type);
  void call_without_body(const ir::Call& call, const ir::Function& callee, std::vector<Value> arguments);
  void offer_to_write(const ir::Call& call, std::size_t argument, const Value& pointer);
  void forget_from(const Value& pointer);
  void start_context(const ir::Call& call);
  void skip_rest_of_model();
  Value read_volatile(const void* place, const Position& position, const Value& address, ir::Type type,
                      std::uint32_t bytes);
  void lay_out(InstanceId id);
  void lay_out_string(InstanceId id);
  /// With its contents laid out.
  Instance& instance(InstanceId id);

  Workbench& bench_;
  const Atlas& atlas_;
  const ir::SourceProgram& program_;
  const Plan& plan_;
  Allowance allowance_;
  Narrator* narrator_;
  Memory memory_;
  Trace trace_;
  std::deque<Frame> frames_;
  Frame* frame_ = nullptr;
  std::map<ir::ObjectId, InstanceId> fixed_;
  std::map<ir::FunctionId, InstanceId> functions_;
  Value last_checked_;               ///< The pointer of the latest access, which for `setjmp` is its buffer.
  std::optional<Value> jump_value_;  ///< What `setjmp` is about to return a second time.
  bool has_signal_handler_ = false;
  bool has_pipe_ = false;
  bool has_locale_ = false;
  std::uint32_t outside_strings_ = 0;
};

}  // namespace stratify::refute
