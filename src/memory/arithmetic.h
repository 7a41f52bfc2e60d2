#pragma once

#include <cstdint>

#include "ir/expr.h"

/// Builders that keep sums of offsets in a normal form, so that `4*i + 4 <= 40` becomes `i <= 9`.
namespace stratify::memory {

inline ir::Expr number(std::int64_t value) { return ir::Expr::constant(value); }

/// The same integer, with like terms gathered.
ir::Expr gathered(const ir::Expr& sum);

/// `sum / divisor`, where the division is known to leave nothing.
ir::Expr exact_quotient(const ir::Expr& sum, std::int64_t divisor);

/// `sum / divisor` rounded down, for a sum that is not negative.
ir::Expr floor_quotient(const ir::Expr& sum, std::int64_t divisor);

/// `sum % divisor`, for a sum that is not negative, without the terms that cannot change it.
ir::Expr remainder_of(const ir::Expr& sum, std::int64_t divisor);

ir::Expr is_multiple(const ir::Expr& sum, std::int64_t divisor);
ir::Expr at_most(const ir::Expr& a, const ir::Expr& b);
ir::Expr same(const ir::Expr& a, const ir::Expr& b);

inline ir::Expr below(const ir::Expr& a, const ir::Expr& b) { return at_most(a + number(1), b); }
inline ir::Expr any_truth() { return ir::Expr::any(ir::Type::boolean()); }

}  // namespace stratify::memory
