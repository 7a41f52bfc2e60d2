#include "domains/polyhedra/conversion.h"

#include <bit>
#include <optional>

#include "domains/kernels/kernels.h"
#include "domains/polyhedra/saturation.h"

namespace stratify::domains::polyhedra {
namespace {

/// The names are those of adding constraints; adding generators is the same with the roles exchanged.
template <typename N>
class Conversion {
 public:
  Conversion(System<N>& source, System<N>& target, Work& work)
      : source_(source), lines_(target.linear), rays_(target.conic), width_(source.width()), work_(work) {}

  void add(const System<N>& added) {
    // A row that crosses a line keeps both systems minimal, so those go first, with no saturation matrix.
    Scratch<std::pair<const N*, bool>> cuts;
    for (const bool is_equality : {true, false}) {
      const Matrix<N>& rows = is_equality ? added.linear : added.conic;
      for (std::size_t i = 0; i < rows.size(); ++i)
        if (!cross_line(rows[i], is_equality)) cuts.emplace_back(rows[i], is_equality);
    }
    for (const auto& [row, is_equality] : cuts) cut(row, is_equality, cuts.size());
    if (saturated_) drop_redundant();
    work_.require_rows(std::max(source_.conic.size(), rays_.size()));
  }

 private:
  void record(const N* row, bool is_equality) { (is_equality ? source_.linear : source_.conic).append(row); }

  /// If a line does not lie in the row's hyperplane, slides the other generators along it until they do.
  bool cross_line(const N* row, bool is_equality) {
    work_.spend(lines_.size() * width_ * step_cost<N>);
    for (std::size_t crossed = 0; crossed < lines_.size(); ++crossed) {
      N* line = lines_[crossed];
      N slope = dot(row, line, width_);
      if (slope == 0) continue;
      if (slope < 0) {
        slope = -slope;
        negate(line, width_);
      }
      work_.spend(2 * rays_.size() * width_ * step_cost<N>);
      const auto slide = [&](N* generator) {
        const N product = dot(row, generator, width_);
        if (product != 0) combine(generator, slope, generator, -product, line, width_);
      };
      for (std::size_t i = crossed + 1; i < lines_.size(); ++i) slide(lines_[i]);
      for (std::size_t i = 0; i < rays_.size(); ++i) slide(rays_[i]);
      if (!is_equality) rays_.append(line);
      lines_.remove(crossed);
      record(row, is_equality);
      return true;
    }
    return false;
  }

  /// Removes the rays that violate the row, and adds one wherever an edge meets its hyperplane.
  void cut(const N* row, bool is_equality, std::size_t most_cuts) {
    const std::size_t count = rays_.size();
    work_.spend(count * width_ * step_cost<N>);
    products_.clear();
    inside_.clear();
    outside_.clear();
    for (std::uint32_t i = 0; i < count; ++i) {
      products_.push_back(dot(row, rays_[i], width_));
      if (const int side = sign(products_.back()); side != 0) (side > 0 ? inside_ : outside_).push_back(i);
    }
    if (outside_.empty() && (!is_equality || inside_.empty())) return;
    if (!saturated_) saturated_ = saturation(rays_, source_.conic, work_, most_cuts);
    add_crossings();
    for (std::size_t i = rays_.size(); i-- > 0;) {
      const int side = i < count ? sign(products_[i]) : 0;
      if (side < 0 || (side > 0 && is_equality)) {
        rays_.remove(i);
        saturated_->remove(i);
      } else if (side == 0 && !is_equality) {
        set_bit((*saturated_)[i], source_.conic.size());
      }
    }
    record(row, is_equality);
  }

  void add_crossings() {
    BitMatrix& saturated = *saturated_;
    const std::size_t count = rays_.size();
    const std::size_t words = saturated.width();
    // An edge is a face of dimension two above the lines, so it saturates at least this many inequalities.
    const auto needed = static_cast<std::ptrdiff_t>(width_ - lines_.size() - source_.linear.size()) - 2;
    work_.spend(inside_.size() * outside_.size() * words);
    Scratch<std::uint64_t> common(words);
    for (const std::uint32_t out : outside_) {
      for (const std::uint32_t in : inside_) {
        std::ptrdiff_t shared = 0;
        for (std::size_t w = 0; w < words; ++w) {
          common[w] = saturated[in][w] & saturated[out][w];
          shared += std::popcount(common[w]);
        }
        if (shared < needed || !is_edge(common.data(), count)) continue;
        work_.spend(4 * width_ * step_cost<N>);
        work_.require_rows(rays_.size() - outside_.size());
        N* crossing = rays_.append();
        combine(crossing, products_[in], rays_[out], -products_[out], rays_[in], width_);
        saturated.append(common.data());
      }
    }
  }

  /// Whether no more than two of the first `count` rays saturate all of `common`.
  bool is_edge(const std::uint64_t* common, std::size_t count) {
    work_.spend(count / 4);
    return kernels::best().at_most_two_include((*saturated_)[0], count, saturated_->width(), common);
  }

  /// An inequality that all rays saturate is an equality. Of the others, the facets are those whose sets of
  /// rays are maximal.
  void drop_redundant() {
    Matrix<N>& rows = source_.conic;
    BitMatrix faces = transpose(*saturated_, rows.size());
    const std::size_t words = faces.width();
    work_.spend(rows.size() * rows.size() / 2);
    const auto remove = [&](std::size_t i) {
      rows.remove(i);
      faces.remove(i);
    };
    for (std::size_t i = rows.size(); i-- > 0;) {
      if (count_bits(faces[i], words) != rays_.size()) continue;
      source_.linear.append(rows[i]);
      remove(i);
    }
    for (std::size_t i = rows.size(); i-- > 0;) {
      for (std::size_t j = 0; j < rows.size(); ++j) {
        if (!is_subset(faces[i], faces[j], words) || j == i) continue;
        remove(i);
        break;
      }
    }
  }

  System<N>& source_;
  Matrix<N>& lines_;
  Matrix<N>& rays_;
  std::size_t width_;
  Work& work_;
  std::optional<BitMatrix> saturated_;  // The inequalities that each ray saturates; made at the first cut.
  Scratch<N> products_;
  Scratch<std::uint32_t> inside_;
  Scratch<std::uint32_t> outside_;
};

}  // namespace

template <typename N>
void convert(const System<N>& added, System<N>& source, System<N>& target, Work& work) {
  Conversion<N>(source, target, work).add(added);
  source.canonicalize();
  target.canonicalize();
}

template void convert(const System<Word>&, System<Word>&, System<Word>&, Work&);
template void convert(const System<Integer>&, System<Integer>&, System<Integer>&, Work&);

}  // namespace stratify::domains::polyhedra
