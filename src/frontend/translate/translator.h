#pragma once

#include <clang/AST/Expr.h>
#include <clang/AST/Stmt.h>

#include <map>
#include <optional>

#include "frontend/emit/body_builder.h"
#include "frontend/syntax/types.h"
#include "frontend/translate/linker.h"
#include "frontend/translate/scopes.h"

namespace stratify::frontend {

struct Directive;

/// An evaluated argument of a call.
struct Actual {
  Value value;
  const clang::Expr* source = nullptr;
  std::string text;  ///< As the user wrote it. Filled only for a model.
};

/// The user's call that a model is inlined for.
struct ModelCall {
  std::string callee;
  std::optional<Site> site;  ///< Without one, the model's checks are assumed to pass.
  std::vector<Actual> arguments;
  ir::Expr further_arguments;  ///< Their address, where a variadic model is called through a pointer.
  ir::Expr result_address;     ///< Of a struct that the model returns.
};

/// Whether calls to this name are assertions or assumptions, whatever body the program gives it.
bool is_verification_function(llvm::StringRef name);

/// Translates the body of one function, or of one model at one call. Its parts are spread over the files of
/// this folder, by the kind of syntax that they handle.
class Translator {
 public:
  /// Gives the function `id` its parameters and body.
  static void define(Linker& linker, ir::FunctionId id, FunctionSymbol function);
  static void define_model(Linker& linker, ir::FunctionId id, FunctionSymbol model, const Site& use);
  static Value inline_model(Linker& linker, BodyBuilder& body, FunctionSymbol model, const ModelCall& call);
  /// Assumes the `requires` clauses of `function` on `arguments`.
  static void assume_preconditions(Linker& linker, BodyBuilder& body, FunctionSymbol function,
                                   const std::vector<Value>& arguments);

 private:
  /// What an lvalue designates.
  struct Place {
    clang::QualType type;
    const clang::Expr* source = nullptr;
    std::optional<Value> variable;  ///< Otherwise it is in memory.
    ir::Expr address;
    std::optional<BitField> bits;
    /// The pointer that it is reached through. Without one, it is known to lie within a live object.
    const clang::Expr* pointer = nullptr;
    bool may_be_uninitialized = false;
    bool is_static =
        false;  ///< It starts with a value, so only a copy of unset bytes can make it uninitialised.
    bool is_literal = false;  ///< Part of a string literal, which must not be written.
    /// For `argv[i]`: whether it is the null pointer at the end.
    std::optional<ir::Expr> is_terminator;
  };

  /// `&a[n]` is valid where `a[n]` is not.
  enum class Use { access, address };
  enum class AtomicUse { load, store, update };

  /// Where a jump lands.
  struct Target {
    ir::BlockId block = ir::none;
    Scopes::Id scope = Scopes::outermost;
  };

  /// One use of an operator, with the syntax that its checks quote.
  struct Operation {
    clang::BinaryOperatorKind kind;
    clang::QualType type;  ///< That it is computed in.
    const clang::Expr* whole;
    const clang::Expr* left;
    const clang::Expr* right;
  };

  using Operands = std::initializer_list<std::pair<const clang::Expr*, Value>>;
  using Cases = std::vector<std::pair<const clang::SwitchCase*, Target>>;

  Translator(Linker& linker, BodyBuilder& body, FunctionSymbol function, const ModelCall* call = nullptr);

  // functions.cpp
  std::vector<Value> receive_parameters();
  void bind_parameters(const std::vector<Value>& arguments);
  Value run_body();
  void return_from(const clang::ReturnStmt* statement);

  // declarations.cpp
  void declare(const clang::Decl* decl);
  Place create_local(const clang::VarDecl* variable);
  Place create_object(clang::QualType type, const clang::VarDecl* variable);
  void initialize(const Place& place, const clang::Expr* initializer);
  void evaluate_array_lengths(clang::QualType type);
  Value length_of(const clang::ArrayType* array);
  Value size_of(clang::QualType type);

  // statements.cpp
  void run(const clang::Stmt* statement);
  void run_by_kind(const clang::Stmt* statement);
  /// With `yields_value`, the block is a statement expression.
  Value run_block(const clang::CompoundStmt* block, bool yields_value);
  void run_if(const clang::IfStmt* statement);

  // loops.cpp
  void run_loop(const clang::Stmt* loop, const clang::Expr* condition, const clang::Stmt* body,
                const clang::Expr* step);
  void record_loop(const clang::Stmt* loop, ir::BlockId head);

  // assembly.cpp
  void run_assembly(const clang::AsmStmt* statement);

  // jumps.cpp
  void run_switch(const clang::SwitchStmt* statement);
  /// Jumps from the start of a `switch` to each of its cases.
  void dispatch(const Value& selector, const Cases& cases, Target otherwise);
  /// Starts a block here, for jumps to land in.
  Target mark_target();
  /// Ends what is left on the way to `target`, and starts what is entered.
  void change_scope(Scopes::Id target);
  void jump(Target target);
  void branch_to_label(const clang::LabelDecl* label);
  void resolve_gotos();

  // expressions.cpp
  Value value(const clang::Expr* expr);
  /// `value`, for what is not an lvalue.
  Value evaluate(const clang::Expr* expr);
  /// Evaluates for the effects and checks alone.
  void discard(const clang::Expr* expr);
  Condition test(const clang::Expr* expr);
  Condition test_connective(const clang::BinaryOperator* expr);
  Value choose(const clang::AbstractConditionalOperator* expr);
  Value cast(const clang::CastExpr* expr);
  Value unary(const clang::UnaryOperator* expr);
  Value binary(const clang::BinaryOperator* expr);
  /// Stores `old OP operand`, as `+=` and `++` do.
  Value update(const Place& target, const Value& old, const Operation& operation, const Value& operand);
  Value increment(const clang::UnaryOperator* expr, bool yields_old_value);
  Value assignment(const clang::BinaryOperator* expr);
  std::optional<Value> constant(const clang::Expr* expr);
  /// Runs the operands of what is not modelled, and gives any value.
  Value approximate(const clang::Expr* expr);
  Value arbitrary(clang::QualType type);

  // order.cpp
  std::vector<Value> evaluate_unordered(llvm::ArrayRef<const clang::Expr*> operands,
                                        llvm::function_ref<Value(std::size_t)> evaluate_operand);

  // arithmetic.cpp
  Value operate(const Operation& operation, const Value& a, const Value& b);
  /// Reports that arithmetic on the parts of a vector or complex number has no checks.
  void assume_parts_fit();
  Value compare(clang::BinaryOperatorKind kind, const Value& a, const Value& b);
  Value divide(const Operation& operation, const Value& a, const Value& b);
  Value shift(const Operation& operation, const Value& a, const Value& count);
  /// Brings a mathematical result into its type, by wrapping or by an overflow check.
  Value fit(const Operation& operation, const Value& result, Operands operands);
  ir::Check overflow_check(const Operation& operation, Operands operands);
  void check_divisor(const Operation& operation, const Value& divisor);
  void check_step(const clang::Expr* whole, const Value& pointer, const Value& index,
                  clang::QualType pointee);
  Value add_to_pointer(const Value& pointer, const Value& index, clang::QualType pointee);
  /// A conversion that the program makes, with its check.
  Value convert(const Value& operand, clang::QualType type, const clang::Expr* source);
  /// A conversion without a check.
  Value coerce(const Value& operand, ir::Type type);

  // places.cpp
  Place place(const clang::Expr* expr, Use use = Use::access);
  Place materialize(const clang::Expr* expr);
  Place named_place(const clang::DeclRefExpr* expr);
  Place member_place(const clang::MemberExpr* expr, Use use);
  Place component_place(const clang::ExtVectorElementExpr* expr, Use use);
  Place subscript_place(const clang::ArraySubscriptExpr* expr, Use use);
  Place element_place(const clang::ArraySubscriptExpr* expr, const clang::Expr* array);
  /// The place of `expr`, which is reached through `pointer`.
  Place through(const clang::Expr* expr, const clang::Expr* pointer, const ir::Expr& address);
  ir::Expr address(const clang::Expr* lvalue);
  Value read(const Place& place);
  void read_parts(const Place& whole);
  Value write(const Place& place, const Value& value);
  void check_access(const Place& place, bool is_write);
  Value load(const ir::Expr& address, ir::Type type, std::uint64_t bytes, ir::CheckId initialized = ir::none);
  void store(const ir::Expr& address, const ir::Expr& value, ir::Type type, std::uint64_t bytes);

  // calls.cpp
  Value call(const clang::CallExpr* expr);
  /// With `callee`, the called expression is evaluated too, and stored there.
  std::vector<Actual> evaluate_arguments(const clang::CallExpr* expr, Value* callee = nullptr);
  bool can_inline(const clang::CallExpr* expr, FunctionSymbol model) const;
  Value call_model(const clang::CallExpr* expr, FunctionSymbol model);
  Value emit_call(const clang::CallExpr* expr, const clang::FunctionDecl* callee);
  void run_exit_handlers_for(const clang::FunctionDecl* callee, const Position& position);
  void call_cleanup(const clang::VarDecl* variable);

  // assertions.cpp
  /// False if the call is no assertion or assumption.
  bool run_verification_call(const clang::CallExpr* expr, llvm::StringRef name);
  void assert_condition(const clang::Expr* condition, const Site& site, const std::string& text);
  void run_annotation(const clang::CallExpr* expr, bool is_assumed);
  ir::CheckId failure_check(const clang::CallExpr* expr);
  void mark_failure_avoided(const clang::Stmt* other_arm);

  // builtins.cpp
  /// Nothing if the call is left to a model, or is to a function with no body.
  std::optional<Value> builtin(const clang::CallExpr* expr, llvm::StringRef name);
  Value set_jump(const clang::CallExpr* expr);
  Value checked_arithmetic(const clang::CallExpr* expr, ir::Op op);
  Value atomic_expression(const clang::AtomicExpr* expr);
  /// `output` is the operand, if any, that points to where the old value is put.
  Value atomic_operation(const clang::Expr* expr, llvm::ArrayRef<const clang::Expr*> operands, AtomicUse use,
                         const clang::Expr* output = nullptr);

  // variadic.cpp
  /// The address of an object that holds the further arguments of a call.
  ir::Expr pack(llvm::ArrayRef<Actual> arguments);
  std::optional<Value> variadic_builtin(const clang::CallExpr* expr, llvm::StringRef name);
  void use_up_list(const Actual& list);
  Value next_variadic_argument(const clang::VAArgExpr* expr);
  ir::Expr list_address(const clang::Expr* list);

  // primitives.cpp
  Value primitive(const clang::CallExpr* expr, llvm::StringRef name);
  Value allocate(ir::Object::Storage storage, const Value& bytes);
  Value any_between(const Value& low, const Value& high);
  /// The length of a string, with its checks.
  Value measure(const ir::Expr& string, const std::optional<ir::Expr>& limit, const std::string& text);

  // formats.cpp
  std::optional<std::vector<Directive>> read_format(const clang::CallExpr* expr, bool is_scan);
  Value print(const clang::CallExpr* expr);
  Value scan(const clang::CallExpr* expr);
  void store_scanned(const Directive& directive, const Actual& target, const ir::Expr& happens);

  // checks.cpp
  Site site(const clang::Expr* expr) const;
  std::string text(const clang::Expr* expr) const;
  ir::CheckId add_check(CheckKind kind, const clang::Expr* expr, std::string claim, std::string alarm);
  void emit_check(ir::Check check);
  void check_pointer(const ir::Expr& address, const ir::Expr& bytes, bool is_write, const clang::Expr* access,
                     const std::string& pointer);
  /// For null and lifetime, unless the address itself rules them out.
  ir::CheckAccess pointer_check(const ir::Expr& address, const clang::Expr* access,
                                const std::string& pointer);
  ir::CheckId initialization_check(const clang::Expr* expr);
  void show(std::vector<ir::Shown>& shown, const clang::Expr* expr, const Value& value) const;
  std::vector<ir::Shown> variables_in(const clang::Expr* expr);

  ir::Type type_of(clang::QualType type) const { return *scalar_type(context_, type); }
  std::uint64_t bytes_of(clang::QualType type) const { return constant_size(context_, type).value_or(0); }
  ir::Expr largest(clang::QualType type) const { return ir::Expr::constant(*type_of(type).range().high); }
  /// In models and annotations, integer arithmetic is mathematical.
  bool is_exact() const { return model_call_ != nullptr || annotation_ != nullptr; }

  Linker& linker_;
  ProgramBuilder& program_;
  BodyBuilder& body_;
  const Unit& unit_;
  const clang::ASTContext& context_;
  const clang::FunctionDecl* function_;
  const ModelCall* model_call_;
  const BodyFacts facts_;
  const Annotation* annotation_ = nullptr;  ///< The one being translated.

  llvm::DenseMap<const clang::VarDecl*, Place> locals_;
  /// The lengths of variable-length arrays, and the shared operand of `a ?: b`.
  llvm::DenseMap<const clang::Expr*, Value> saved_;
  Scopes scopes_;
  std::vector<ir::ObjectId> materialized_;  ///< They end with the statement that is being translated.
  std::vector<Target> break_targets_;
  std::vector<Target> continue_targets_;
  std::vector<Cases> switches_;
  llvm::DenseMap<const clang::LabelDecl*, Target> labels_;
  std::vector<std::pair<Target, const clang::LabelDecl*>> gotos_;
  Arms returns_;

  ir::Expr result_address_;     ///< Of a struct that is returned.
  ir::Expr further_arguments_;  ///< Of a variadic function.
  ir::Expr argument_count_;     ///< The `argc` that `main` was called with.
  /// How many copies of the current expression the orders of evaluation around it have made.
  std::size_t copies_ = 1;
};

}  // namespace stratify::frontend
