#include "refute/smt.h"

#include <z3++.h>

#include <algorithm>
#include <map>

namespace stratify::refute {
namespace {

using ir::Op;

constexpr unsigned max_width = 200;
constexpr unsigned max_shift_count = 63;
/// In Z3's units of work, of which each is about two of ours.
constexpr unsigned query_limit = 100'000;
constexpr std::uint64_t work_to_start = 60'000;
constexpr std::uint64_t work_to_ask = 8'000;

struct TooWide {};

unsigned width_of(const z3::expr& bits) { return bits.get_sort().bv_size(); }

z3::expr resized(const z3::expr& bits, unsigned width) {
  if (width > max_width) throw TooWide();
  if (width == width_of(bits)) return bits;
  return width > width_of(bits) ? z3::sext(bits, width - width_of(bits)) : bits.extract(width - 1, 0);
}

/// Each term is a signed vector.
class BitEncoder {
 public:
  static constexpr std::uint64_t work_for_each_node = 150;

  BitEncoder(z3::solver& solver, std::span<const Value> values)
      : solver_(solver), context_(solver.ctx()), values_(values) {}

  z3::expr declare(VarId input, const Domain& domain) {
    const z3::expr bits = context_.constant(context_.int_symbol(input), context_.bv_sort(domain.type.bits));
    z3::expr term = domain.type.is_signed ? bits : z3::zext(bits, 1);
    solver_.add(term >= resized(number(domain.low), width_of(term)) &&
                term <= resized(number(domain.high), width_of(term)));
    free_.emplace(input, term);
    return term;
  }

  z3::expr truth(const ir::Expr& expr) {
    if (!expr.is_condition() || is_fixed(expr)) return encode(expr) != 0;
    if (expr.op() == Op::logical_not) return !truth(expr[0]);
    if (expr.op() == Op::logical_and) return truth(expr[0]) && truth(expr[1]);
    if (expr.op() == Op::logical_or) return truth(expr[0]) || truth(expr[1]);
    const auto [a, b] = matched(encode(expr[0]), encode(expr[1]), 0);
    if (expr.op() == Op::less) return a < b;
    if (expr.op() == Op::less_equal) return a <= b;
    return expr.op() == Op::equal ? a == b : a != b;
  }

 private:
  z3::expr number(const Integer& value) {
    const unsigned width = value.bit_width() + 1;
    if (width > max_width) throw TooWide();
    return context_.bv_val(modulo(value, Integer::power_of_two(width)).to_string().c_str(), width);
  }

  static std::pair<z3::expr, z3::expr> matched(const z3::expr& a, const z3::expr& b, unsigned extra) {
    const unsigned width = std::max(width_of(a), width_of(b)) + extra;
    return {resized(a, width), resized(b, width)};
  }

  bool is_fixed(const ir::Expr& expr) const {
    if (expr.op() == Op::variable) return !free_.contains(expr.id());
    return expr.op() == Op::constant || std::ranges::any_of(expr.operands(), [](const ir::Expr& operand) {
             return operand.type().is_floating();
           });
  }

  z3::expr encode(const ir::Expr& expr) {
    if (is_fixed(expr)) return number(evaluate_term(expr, values_).number);
    if (expr.op() == Op::variable) return free_.at(expr.id());
    if (expr.is_condition()) return z3::ite(truth(expr), context_.bv_val(1, 2), context_.bv_val(0, 2));
    if (expr.op() == Op::select) {
      const auto [a, b] = matched(encode(expr[1]), encode(expr[2]), 0);
      return z3::ite(truth(expr[0]), a, b);
    }
    z3::expr a = encode(expr[0]);
    if (expr.op() == Op::negate) return -resized(a, width_of(a) + 1);
    if (expr.op() != Op::convert) return binary(expr, a, encode(expr[1]));
    if (expr.type().bits == 0) return a;
    const z3::expr bits = resized(a, expr.type().bits);
    return expr.type().is_signed ? bits : z3::zext(bits, 1);
  }

  z3::expr binary(const ir::Expr& expr, const z3::expr& left, const z3::expr& right) {
    const Op op = expr.op();
    unsigned extra = op == Op::add || op == Op::subtract || op == Op::divide ? 1 : 0;
    if (op == Op::multiply) extra = std::min(width_of(left), width_of(right));
    if (op == Op::shift_left)
      extra = expr[1].is_integer_constant() ? expr[1].value().to_int64() : max_shift_count;
    const auto [a, b] = matched(left, right, extra);
    switch (op) {
      case Op::add:
        return a + b;
      case Op::subtract:
        return a - b;
      case Op::multiply:
        return a * b;
      case Op::divide:
        return a / b;
      case Op::remainder:
        return z3::srem(a, b);
      case Op::shift_left:
        return z3::shl(a, b);
      case Op::shift_right:
        return z3::ashr(a, b);
      case Op::bit_and:
        return a & b;
      case Op::bit_or:
        return a | b;
      default:
        return a ^ b;
    }
  }

  z3::solver& solver_;
  z3::context& context_;
  std::span<const Value> values_;
  std::map<VarId, z3::expr> free_;
};

/// Each term is an integer, which is far quicker for long sums. A conversion wraps as often as it did in the
/// run.
class LinearEncoder {
 public:
  static constexpr std::uint64_t work_for_each_node = 15;

  LinearEncoder(z3::solver& solver, std::span<const Value> values) : solver_(solver), values_(values) {}

  static bool suits(const ir::Expr& expr) {
    const Op op = expr.op();
    const bool is_scaled = (op == Op::multiply && expr[0].is_integer_constant()) ||
                           ((op == Op::multiply || op == Op::shift_left) && expr[1].is_integer_constant());
    return !expr.type().is_floating() && std::ranges::all_of(expr.operands(), suits) &&
           (expr.operands().empty() || expr.is_condition() || is_scaled || op == Op::add ||
            op == Op::subtract || op == Op::negate || op == Op::convert || op == Op::select);
  }

  z3::expr declare(VarId input, const Domain& domain) {
    z3::context& context = solver_.ctx();
    z3::expr term = context.constant(context.int_symbol(input), context.int_sort());
    solver_.add(number(domain.low) <= term && term <= number(domain.high));
    free_.emplace(input, term);
    return term;
  }

  z3::expr truth(const ir::Expr& expr) {
    if (!expr.is_condition()) return encode(expr) != 0;
    if (expr.op() == Op::logical_not) return !truth(expr[0]);
    if (expr.op() == Op::logical_and) return truth(expr[0]) && truth(expr[1]);
    if (expr.op() == Op::logical_or) return truth(expr[0]) || truth(expr[1]);
    const z3::expr a = encode(expr[0]);
    const z3::expr b = encode(expr[1]);
    if (expr.op() == Op::less) return a < b;
    if (expr.op() == Op::less_equal) return a <= b;
    return expr.op() == Op::equal ? a == b : a != b;
  }

 private:
  z3::expr number(const Integer& value) { return solver_.ctx().int_val(value.to_string().c_str()); }

  z3::expr encode(const ir::Expr& expr) {
    if (expr.op() == Op::variable && free_.contains(expr.id())) return free_.at(expr.id());
    if (expr.operands().empty()) return number(evaluate_term(expr, values_).number);
    if (expr.is_condition()) return z3::ite(truth(expr), number(1), number(0));
    if (expr.op() == Op::select) {
      const z3::expr condition = truth(expr[0]);
      const z3::expr first = encode(expr[1]);
      return z3::ite(condition, first, encode(expr[2]));
    }
    z3::expr a = encode(expr[0]);
    if (expr.op() == Op::negate) return -a;
    if (expr.op() == Op::shift_left) return a * number(Integer::power_of_two(expr[1].value().to_int64()));
    if (expr.op() == Op::add) return a + encode(expr[1]);
    if (expr.op() == Op::subtract) return a - encode(expr[1]);
    if (expr.op() == Op::multiply) return a * encode(expr[1]);
    if (expr.type().bits == 0) return a;
    const Integer before = evaluate_term(expr[0], values_).number;
    z3::expr wrapped = a + number(expr.type().wrap(before) - before);
    solver_.add(number(*expr.type().range().low) <= wrapped && wrapped <= number(*expr.type().range().high));
    return wrapped;
  }

  z3::solver& solver_;
  std::span<const Value> values_;
  std::map<VarId, z3::expr> free_;
};

std::uint64_t work_count(const z3::solver& solver) {
  const z3::stats statistics = solver.statistics();
  for (unsigned index = 0; index < statistics.size(); ++index)
    if (statistics.key(index) == "rlimit count")
      return statistics.is_uint(index) ? statistics.uint_value(index) : statistics.double_value(index);
  return 0;
}

}  // namespace

Smt::Smt() = default;
Smt::~Smt() = default;

bool Smt::solve(std::span<const ir::Expr> conditions, std::span<const VarId> free,
                std::span<const Domain> domains, std::vector<Value>& values, std::uint64_t& work) {
  if (!context_) {
    context_ = std::make_unique<z3::context>();
    work += work_to_start;
  }
  return (std::ranges::all_of(conditions, LinearEncoder::suits) &&
          solve_with<LinearEncoder>(conditions, free, domains, values, work)) ||
         solve_with<BitEncoder>(conditions, free, domains, values, work);
}

template <typename Encoder>
bool Smt::solve_with(std::span<const ir::Expr> conditions, std::span<const VarId> free,
                     std::span<const Domain> domains, std::vector<Value>& values, std::uint64_t& work) {
  work += work_to_ask;
  z3::solver solver(*context_, z3::solver::simple());
  z3::params parameters(*context_);
  parameters.set("rlimit", query_limit);
  // Otherwise Z3 takes over the program's handler of Ctrl-C.
  parameters.set("ctrl_c", false);
  solver.set(parameters);
  try {
    Encoder encoder(solver, values);
    std::vector<z3::expr> terms;
    for (const VarId input : free) terms.push_back(encoder.declare(input, domains[input]));
    for (const ir::Expr& condition : conditions) {
      solver.add(encoder.truth(condition));
      work += Encoder::work_for_each_node * condition.size();
    }
    const bool is_solved = solver.check() == z3::sat;
    const std::uint64_t before = std::exchange(spent_, std::max(spent_, work_count(solver)));
    work += 2 * (spent_ - before);
    if (!is_solved) return false;
    const z3::model model = solver.get_model();
    for (std::size_t index = 0; index < free.size(); ++index) {
      std::string digits;
      if (!model.eval(terms[index], true).is_numeral(digits)) return false;
      values[free[index]] = Value::of(domains[free[index]].type.wrap(Integer::parse(digits).value_or(0)));
    }
    return true;
  } catch (const TooWide&) {
    return false;
  } catch (const z3::exception&) {
    // Z3 can report the end of its budget in this way too.
    work += 2 * query_limit;
    return false;
  }
}

}  // namespace stratify::refute
