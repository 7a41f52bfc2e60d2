// In a folder of its own, so that a unity build compiles Eigen only when this file changes.
#include "analysis/signals/poles/poles.h"

#include <Eigen/Eigenvalues>

namespace stratify::analysis::signals {

double pole_radius(std::size_t order, const std::vector<MatrixEntry>& entries) {
  const auto index = [](std::size_t value) { return static_cast<Eigen::Index>(value); };
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(index(order), index(order));
  for (const auto& [row, column, value] : entries) matrix(index(row), index(column)) = value;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(matrix, false);
  return solver.info() == Eigen::Success ? solver.eigenvalues().cwiseAbs().maxCoeff() : 0;
}

}  // namespace stratify::analysis::signals
