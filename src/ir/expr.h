#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "ir/type.h"
#include "numeric/variable.h"

namespace stratify::ir {

using ObjectId = std::uint32_t;
using FunctionId = std::uint32_t;

/// Expressions have no effects and never fail. Integer arithmetic is mathematical: only `convert` wraps.
/// Floating arithmetic rounds to the nearest value of its type. A condition is an integer, true unless zero.
enum class Op : std::uint8_t {
  constant,  ///< `value()`, or `real()` for a floating type.
  variable,  ///< The variable `id()`.
  any,       ///< Any value of the type, chosen anew at each occurrence.
  between,  ///< (low, high): any integer from low to high, chosen anew at each occurrence. Needs low <= high.

  negate,
  add,
  subtract,
  multiply,
  divide,       ///< Truncates on integers, where a zero divisor gives any value.
  remainder,    ///< Has the sign of the dividend; a zero divisor gives any value.
  shift_left,   ///< a * 2^b; any value unless 0 <= b <= max_shift.
  shift_right,  ///< a / 2^b rounded down; any value unless 0 <= b <= max_shift.
  bit_and,      ///< Bit operations read two's complement of unbounded width.
  bit_or,
  bit_xor,

  less,  ///< Comparisons give 0 or 1. Both operands are integers, or floats of one type, or pointers.
  less_equal,
  equal,
  not_equal,
  logical_not,
  logical_and,
  logical_or,
  select,  ///< (condition, then, else)

  /// To the expression's type. Integer to integer wraps. Float to integer truncates, and gives any value of
  /// the type if the result does not fit. In source programs, also between pointers and integers.
  convert,

  // Source programs only.
  null,
  object_address,    ///< The start of the object `id()`.
  function_address,  ///< The function `id()`.
  advance,           ///< (pointer, index): moved by index * `value()` bytes.
  element,           ///< (pointer, index, count): `advance`, where a check has ensured 0 <= index < count.
  distance,          ///< (a, b): a - b in units of `value()` bytes, if both point into one object.
  same_object,       ///< (a, b): 1 if both point into one instance of one object, or both are null; else 0.
  is_aligned,        ///< (pointer): 1 if the address is a multiple of `value()`, a power of two; else 0.
  /// (pointer): 0 or 1, as an analysis likes: 1 if it knows each byte there up to a zero. A library model
  /// branches on it between its exact code and its summary, each of which covers every execution.
  is_known,

  // Numeric programs only.
  read,  ///< (index): that element of the table `id()`.
};

inline constexpr unsigned max_shift = 1024;

/// An immutable expression tree; copies share their nodes. The builders fold constants. Whoever builds a
/// program keeps trees shallow, so that they can be walked by recursion.
class Expr {
 public:
  /// The integer zero.
  Expr();

  static Expr constant(const Integer& value);
  /// `value` must be exact in `type`.
  static Expr real(double value, Type type);
  static Expr variable(VarId id, Type type);
  static Expr any(Type type);
  static Expr null();
  static Expr object_address(ObjectId id);
  static Expr function_address(FunctionId id);
  static Expr read(VarId table, Type element, Expr index);
  static Expr convert(Expr operand, Type type);
  /// Any other operator; the type follows from the operands. `scale` is for pointer arithmetic.
  static Expr make(Op op, std::vector<Expr> operands, const Integer& scale = 0);

  Op op() const { return node_->op; }
  /// Integer results other than variables, reads, conversions and conditions are `Type::unbounded()`.
  Type type() const { return node_->type; }
  std::uint32_t id() const { return node_->id; }
  const Integer& value() const { return node_->value; }
  double real() const { return node_->real; }
  std::span<const Expr> operands() const { return node_->operands; }
  const Expr& operator[](std::size_t index) const { return node_->operands[index]; }
  /// The number of nodes, counting a shared subtree at each use.
  std::uint32_t size() const { return node_->size; }
  /// False if the tree holds `any` or `between`, so that two evaluations in one state may differ.
  bool is_deterministic() const { return node_->is_deterministic; }

  bool is_integer_constant() const { return op() == Op::constant && type().is_integer(); }
  bool is_constant(const Integer& expected) const { return is_integer_constant() && value() == expected; }
  /// Whether the operator gives a truth value.
  bool is_condition() const { return op() >= Op::less && op() <= Op::logical_or; }

  /// Whether the operator is `!`, `&&` or `||`.
  bool is_logical() const { return op() >= Op::logical_not && op() <= Op::logical_or; }

  /// The same operator on other operands.
  Expr with_operands(std::vector<Expr> operands) const;

  /// Structural equality.
  friend bool operator==(const Expr& a, const Expr& b);
  friend bool is_same_node(const Expr& a, const Expr& b) { return a.node_ == b.node_; }

 private:
  struct Node {
    Op op = Op::constant;
    Type type;
    std::uint32_t id = 0;
    Integer value;
    double real = 0;
    std::vector<Expr> operands;
    std::uint32_t size = 1;
    bool is_deterministic = true;
  };
  explicit Expr(Node node);

  std::shared_ptr<const Node> node_;
};

inline Expr operator+(const Expr& a, const Expr& b) { return Expr::make(Op::add, {a, b}); }
inline Expr operator-(const Expr& a, const Expr& b) { return Expr::make(Op::subtract, {a, b}); }
inline Expr operator*(const Expr& a, const Expr& b) { return Expr::make(Op::multiply, {a, b}); }
inline Expr less(const Expr& a, const Expr& b) { return Expr::make(Op::less, {a, b}); }
inline Expr less_equal(const Expr& a, const Expr& b) { return Expr::make(Op::less_equal, {a, b}); }
inline Expr equal(const Expr& a, const Expr& b) { return Expr::make(Op::equal, {a, b}); }
inline Expr not_equal(const Expr& a, const Expr& b) { return Expr::make(Op::not_equal, {a, b}); }
inline Expr logical_not(const Expr& a) { return Expr::make(Op::logical_not, {a}); }
inline Expr logical_and(const Expr& a, const Expr& b) { return Expr::make(Op::logical_and, {a, b}); }
inline Expr logical_or(const Expr& a, const Expr& b) { return Expr::make(Op::logical_or, {a, b}); }
inline Expr select(const Expr& condition, const Expr& then, const Expr& otherwise) {
  return Expr::make(Op::select, {condition, then, otherwise});
}
inline Expr between(const Expr& low, const Expr& high) { return Expr::make(Op::between, {low, high}); }

/// Appends each variable and table that `expr` reads, with repeats.
void collect_variables(const Expr& expr, std::vector<VarId>& found);
VarSet variables_of(const Expr& expr);

/// Rebuilds `expr` from the leaves up, passing each node, with its operands already rewritten, to `change`.
Expr rewrite(const Expr& expr, const std::function<Expr(const Expr&)>& change);

}  // namespace stratify::ir
