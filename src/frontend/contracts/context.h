#pragma once

#include "frontend/contracts/reading.h"

namespace stratify::frontend {

/// Makes the state meet some clauses. A pointer that they call valid gets an object of its own, and all else
/// is assumed. That objects may overlap is made good later, by `add_aliasing`. What cannot be built is left
/// unknown.
class ContextBuilder {
 public:
  /// With `is_for_result`, the clauses are the postconditions of a function with no body.
  ContextBuilder(ContractReading& reading, const std::vector<ContractClause>& clauses, bool is_for_result);

  void build(const clang::FunctionDecl* function);
  /// After the call, the caller may do anything with its objects.
  void end_objects();

 private:
  struct Conjunct {
    const ContractClause* clause;
    const Atom* atom;
  };
  struct Built {
    std::string key;
    Conjunct source;
    ElementRange range;
    PromisedObject promised;
    /// Whether it is null after all. The object is made first, so that what is assumed of it survives the
    /// choice.
    std::optional<ir::Expr> is_null;
  };

  Built* find(const clang::Expr* pointer);
  bool can_build(const clang::Expr* pointer);
  /// Runs `emit` under the guards of the conjunct that concern more than the optional object that it speaks
  /// of.
  void under_guards(const Conjunct& conjunct, llvm::function_ref<void()> emit);
  bool speaks_only_of(const Atom& atom, const Built& object);
  bool is_about_optional_object(const Atom& atom);
  void build_object(const Conjunct& conjunct, const ElementRange& range);
  ir::Expr allocate(Built& built, const ir::Expr& bytes, bool is_single);
  ir::Expr size_for(const Atom& atom, const ByteRange& range);
  void fill(const Built& built, const ir::Expr& start, const ir::Expr& bytes);
  /// Whether the guards of the atom ask no more than that `pointer`, and what leads to it, are not null.
  bool is_certain(const Atom& atom, const clang::Expr* pointer);
  /// The offsets of the members that are sure to be given objects of their own.
  std::set<std::uint64_t> pointers_to_come(const Built& built);
  void initialize_parts(const Built& built);
  void initialize(const ElementRange& range);
  void assume(const Conjunct& conjunct);
  void make_null(const Built& built);
  /// The conjuncts of this kind that hold wherever `built` exists.
  std::vector<Conjunct> companions(const Built& built, Atom::Kind kind) const;
  bool covers(const ElementRange& range, const Built& built) const;
  void find_overlaps(const clang::FunctionDecl* function);

  ContractReading& reading_;
  BodyBuilder& body_;
  bool is_for_result_;
  std::vector<Conjunct> conjuncts_;
  std::deque<Built> built_;
};

}  // namespace stratify::frontend
