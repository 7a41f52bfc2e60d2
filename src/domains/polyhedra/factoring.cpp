#include "domains/polyhedra/factoring.h"

namespace stratify::domains::polyhedra {
namespace {

using Columns = Scratch<std::uint32_t>;

/// Builds a product factor by factor. Constraints, lines and rays add up; vertices multiply.
template <typename N>
class Product {
 public:
  Product(const VarSet& variables, Work& work)
      : variables_(variables), width_(variables.size() + 1), cone_(width_), vertices_(width_), work_(work) {
    vertices_.append()[0] = 1;
  }

  void add_range(std::size_t column, const Interval* range) {
    if (!range) {
      cone_.generators.linear.append()[column] = 1;
      return;
    }
    const auto bound = [&](Matrix<N>& rows, const N& end, int direction) {
      N* row = rows.append();
      row[0] = direction > 0 ? -end : end;
      row[column] = direction;
    };
    const N first = number_cast<N>(range->low ? *range->low : *range->high);
    const std::size_t count = vertices_.size();
    for (std::size_t i = 0; i < count; ++i) vertices_[i][column] = times(first, vertices_[i][0]);
    if (range->is_point()) return bound(cone_.constraints.linear, first, 1);
    const int direction = range->low ? 1 : -1;
    bound(cone_.constraints.conic, first, direction);
    if (!range->is_finite()) {
      cone_.generators.conic.append()[column] = direction;
      return;
    }
    const N last = number_cast<N>(*range->high);
    bound(cone_.constraints.conic, last, -1);
    has_positivity_ = false;
    reserve_vertices(2 * count);
    for (std::size_t i = 0; i < count; ++i) {
      N* vertex = vertices_.append();
      std::copy_n(vertices_[i], width_, vertex);
      vertex[column] = times(last, vertex[0]);
    }
  }

  template <typename Stored>
  void add_block(const Block& block, const Cone<Stored>& factor) {
    Columns columns{0};
    for (const VarId variable : block.variables()) columns.push_back(1 + rank(variables_, variable));
    const auto spread = [&](const Stored* row, Matrix<N>& rows) {
      N* wide = rows.append();
      for (std::size_t i = 0; i < columns.size(); ++i) wide[columns[i]] = number_cast<N>(row[i]);
    };
    const auto& [equalities, inequalities] = factor.constraints;
    const auto& [lines, rays] = factor.generators;
    for (std::size_t i = 0; i < equalities.size(); ++i) spread(equalities[i], cone_.constraints.linear);
    for (std::size_t i = 0; i < lines.size(); ++i) spread(lines[i], cone_.generators.linear);
    bool has_positivity = false;
    for (std::size_t i = 0; i < inequalities.size(); ++i) {
      if (factor.is_positivity(i)) {
        has_positivity = true;
      } else {
        spread(inequalities[i], cone_.constraints.conic);
      }
    }
    has_positivity_ &= has_positivity;

    const std::size_t count = vertices_.size() * block.vertex_count();
    reserve_vertices(count);
    Matrix<N> pairs(width_, count);
    for (std::size_t i = 0, next = 0; i < rays.size(); ++i) {
      if (rays[i][0] == 0) {
        spread(rays[i], cone_.generators.conic);
        continue;
      }
      for (std::size_t j = 0; j < vertices_.size(); ++j)
        pair_up(pairs[next++], vertices_[j], rays[i], columns);
    }
    vertices_ = std::move(pairs);
  }

  Cone<N> finish() && {
    // The face at infinity is a facet of a product only if it is one of every factor.
    if (has_positivity_) cone_.constraints.conic.append()[0] = 1;
    Matrix<N>& rays = cone_.generators.conic;
    for (std::size_t i = 0; i < rays.size(); ++i) vertices_.append(rays[i]);
    rays = std::move(vertices_);
    return std::move(cone_);
  }

 private:
  void reserve_vertices(std::size_t count) {
    work_.require_rows(count);
    work_.spend(count * width_ * step_cost<N>);
  }

  template <typename Stored>
  void pair_up(N* out, const N* known, const Stored* added, const Columns& columns) const {
    const N divisor = number_cast<N>(added[0]);
    for (std::size_t i = 0; i < width_; ++i) out[i] = times(known[i], divisor);
    for (std::size_t i = 1; i < columns.size(); ++i)
      out[columns[i]] = times(number_cast<N>(added[i]), known[0]);
    if (divisor != 1 && known[0] != 1) make_primitive(out, width_);
  }

  const VarSet& variables_;
  std::size_t width_;
  Cone<N> cone_;
  Matrix<N> vertices_;
  bool has_positivity_ = true;
  Work& work_;
};

/// For each column, the first one that constraints link it to; zero if it is free. Canonical constraints
/// link no more than they must.
template <typename N>
Columns link_columns(const System<N>& constraints) {
  Columns leader(constraints.width());
  for (const Matrix<N>* rows : {&constraints.linear, &constraints.conic}) {
    for (std::size_t i = 0; i < rows->size(); ++i) {
      std::uint32_t first = 0;
      for (std::uint32_t column = 1; column < leader.size(); ++column) {
        if ((*rows)[i][column] == 0) continue;
        if (leader[column] == 0) leader[column] = column;
        const std::uint32_t other = leader[column];
        if (first != 0 && first != other)
          std::replace(leader.begin(), leader.end(), std::max(first, other), std::min(first, other));
        first = leader[column];
      }
    }
  }
  return leader;
}

/// The range of a column that is linked to no other, if its ends are integers.
template <typename N>
std::optional<Interval> integer_range(const System<N>& constraints, std::size_t column) {
  Interval range;
  for (const Matrix<N>* rows : {&constraints.linear, &constraints.conic}) {
    for (std::size_t i = 0; i < rows->size(); ++i) {
      const N* row = (*rows)[i];
      if (row[column] == 0) continue;
      if (row[column] != 1 && row[column] != -1) return std::nullopt;
      if (rows == &constraints.linear) return Interval::point(-row[0]);
      (row[column] > 0 ? range.low : range.high) = Integer(row[column] > 0 ? -row[0] : row[0]);
    }
  }
  return range;
}

/// Whether `1 >= 0` is a facet: no other inequality is saturated by all the rays.
template <typename N>
bool needs_positivity(const Cone<N>& cone) {
  const Matrix<N>& rays = cone.generators.conic;
  for (std::size_t i = 0; i < cone.constraints.conic.size(); ++i) {
    bool is_left = false;
    for (std::size_t j = 0; j < rays.size() && !is_left; ++j)
      is_left = rays[j][0] == 0 && dot(rays[j], cone.constraints.conic[i], cone.width()) != 0;
    if (!is_left) return false;
  }
  return true;
}

/// The factor on some columns, the first of which is 0. Its vertices repeat if the rest has several.
template <typename N>
Cone<N> extract(const Cone<N>& cone, const Columns& columns, bool may_repeat) {
  const std::size_t width = columns.size();
  Cone<N> result(width);
  const auto select = [&](const Matrix<N>& from, Matrix<N>& to, bool has_vertices) {
    for (std::size_t i = 0; i < from.size(); ++i) {
      N* row = to.append();
      for (std::size_t j = 0; j < width; ++j) row[j] = from[i][columns[j]];
      const bool is_vertex = has_vertices && row[0] != 0;
      if (is_vertex && row[0] != 1) make_primitive(row, width);
      if (is_vertex ? may_repeat && to.find(row) + 1 < to.size() : is_zero(row + 1, width - 1))
        to.truncate(to.size() - 1);
    }
  };
  select(cone.constraints.linear, result.constraints.linear, false);
  select(cone.constraints.conic, result.constraints.conic, false);
  select(cone.generators.linear, result.generators.linear, false);
  select(cone.generators.conic, result.generators.conic, true);
  if (needs_positivity(result)) result.constraints.conic.append()[0] = 1;
  return result;
}

template <typename N>
Shared<Block> make_block(VarSet variables, Cone<N> cone, const Work& work) {
  if constexpr (std::is_same_v<N, Integer>) {
    for (const System<N>* system : {&cone.constraints, &cone.generators})
      for (const Matrix<N>* rows : {&system->linear, &system->conic})
        for (const Integer& entry : rows->entries()) work.require_bits(entry.bit_width());
  }
  return Shared<Block>(new Block(std::move(variables), std::move(cone)));
}

}  // namespace

bool is_wide(const Parts& parts, const VarSet& variables) {
  const auto is_wide_range = [&](VarId variable) {
    const Interval* range = parts.box.find(variable);
    return range && ((range->low && !fits_word(*range->low)) || (range->high && !fits_word(*range->high)));
  };
  const auto is_wide_block = [&](const Shared<Block>& block) {
    return block->is_wide() && overlap(block->variables(), variables);
  };
  return std::ranges::any_of(variables, is_wide_range) || std::ranges::any_of(parts.blocks, is_wide_block);
}

template <typename N>
Cone<N> multiply(const Parts& parts, const VarSet& variables, Work& work) {
  if (const Block* block = parts.block_of(variables.front()); block && block->variables() == variables)
    return block->visit([](const auto& cone) { return Cone<N>(cone); });
  work.spend(variables.size() * variables.size() * step_cost<N>);
  Product<N> product(variables, work);
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Interval* range = parts.box.find(variables[i]);
    const Block* block = range ? nullptr : parts.block_of(variables[i]);
    if (!block) {
      product.add_range(i + 1, range);
    } else if (block->variables().front() == variables[i]) {
      block->visit([&](const auto& cone) { product.add_block(*block, cone); });
    }
  }
  return std::move(product).finish();
}

template <typename N>
Parts factor(Cone<N> cone, const VarSet& variables, Work& work) {
  if (cone.is_empty()) return Parts::bottom();
  const Columns leader = link_columns(cone.constraints);
  std::size_t factors = 0;
  for (std::uint32_t column = 1; column < leader.size(); ++column) factors += leader[column] == column;
  Parts parts;
  for (std::uint32_t first = 1; first < leader.size(); ++first) {
    if (leader[first] != first) continue;
    Columns columns{0};
    for (std::uint32_t column = first; column < leader.size(); ++column)
      if (leader[column] == first) columns.push_back(column);
    if (auto range = columns.size() == 2 ? integer_range(cone.constraints, first) : std::nullopt) {
      parts.box.set(variables[first - 1], std::move(*range));
    } else if (columns.size() == leader.size()) {
      parts.blocks.push_back(make_block(variables, std::move(cone), work));
      break;
    } else {
      VarSet members(columns.size() - 1);
      for (std::size_t i = 0; i < members.size(); ++i) members[i] = variables[columns[i + 1] - 1];
      parts.blocks.push_back(make_block(std::move(members), extract(cone, columns, factors > 1), work));
    }
  }
  return parts;
}

template Cone<Word> multiply(const Parts&, const VarSet&, Work&);
template Cone<Integer> multiply(const Parts&, const VarSet&, Work&);
template Parts factor(Cone<Word>, const VarSet&, Work&);
template Parts factor(Cone<Integer>, const VarSet&, Work&);

Extent extent(const Parts& parts, const LinearExpr& expr) {
  Interval on_box = Interval::point(expr.constant());
  std::size_t missing = 0;
  for (const auto& [variable, coefficient] : expr.terms()) {
    if (const Interval* range = parts.box.find(variable)) {
      on_box.add_multiple(*range, coefficient);
    } else {
      ++missing;
    }
  }
  Extent sum;
  if (on_box.is_all()) return sum;
  if (on_box.low) sum.low.emplace(Ratio{*on_box.low});
  if (on_box.high) sum.high.emplace(Ratio{*on_box.high});
  for (auto block = parts.blocks.begin(); missing != 0 && block != parts.blocks.end(); ++block)
    missing -= (*block)->add_extent(expr, sum);
  if (missing != 0) sum = {};
  return sum;
}

}  // namespace stratify::domains::polyhedra
