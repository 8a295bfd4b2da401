#include "fracwalk/deterministic/direct/basis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace fracwalk {

Basis::Basis(const FieldProblem& problem, ShiftedSolver<double>& solver, Projection empty,
             const Column& shape, double tolerance)
    : problem_(problem), solver_(solver), projection_(std::move(empty)) {
  Column image = apply(shape, 1, tolerance);
  if (has_both_signs(shape, problem.ranks())) {
    cancellation_ = projection_.shift * solver_.cancellation_noise(shape, image);
  }
  projection_.start = append(std::move(image), image_height_);
}

void Basis::grow(double tolerance) {
  Column next = apply(vectors_.back(), projection_.heights.back(), tolerance);
  Column& column = projection_.columns.emplace_back(vectors_.size());
  const std::size_t first = projection_.is_tridiagonal && size() > 2 ? size() - 2 : 0;
  double height = 0;
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t j = first; j < size(); ++j) {
      const double part = product(vectors_[j], next);
      for (std::size_t i = 0; i < next.size(); ++i) next[i] -= part * vectors_[j][i];
      column[j] += part;
    }
    height = largest_part(next, problem_.ranks());
    // The second is for the last digits, which an iteration does not give. Lanczos needs it only
    // where next to nothing is left, as in a body that has settled.
    const bool can_skip = projection_.is_tridiagonal || solver_.is_iterative();
    if (can_skip && height > 1e-4 * image_height_) break;
  }
  solves_.back().novelty = height / projection_.heights.back();
  column.push_back(height > 8 * epsilon * image_height_ ? append(std::move(next), height) : 0);
}

std::vector<Basis::Column> Basis::combine(const std::vector<Column>& coordinates) const {
  constexpr std::size_t block = 512;
  const std::size_t rows = problem_.rows();
  std::vector<Column> sums(coordinates.size(), Column(rows));
  for (std::size_t first = 0; first < rows; first += block) {
    for (std::size_t time = 0; time < sums.size(); ++time) {
      for (std::size_t j = 0; j < coordinates[time].size(); ++j) {
        const double factor = coordinates[time][j] / projection_.heights[j];
        const std::size_t last = std::min(first + block, rows);
        for (std::size_t i = first; i < last; ++i) sums[time][i] += factor * vectors_[j][i];
      }
    }
  }
  return sums;
}

Basis::Column Basis::apply(const Column& vector, double height, double tolerance) {
  Column image = solver_.solve(vector, tolerance);
  for (double& value : image) value *= projection_.shift;
  image_height_ = largest_part(image, problem_.ranks());
  solves_.push_back({solver_.noise(), image_height_ / height});
  return image;
}

// In eight interleaved sums, which run side by side.
double Basis::product(const Column& left, const Column& right) const {
  constexpr std::size_t lanes = 8;
  double sums[lanes] = {};
  const auto add_up = [&](const auto& mass_of) {
    std::size_t i = 0;
    for (; i + lanes <= left.size(); i += lanes) {
      for (std::size_t k = 0; k < lanes; ++k)
        sums[k] += mass_of(i + k) * left[i + k] * right[i + k];
    }
    for (; i < left.size(); ++i) sums[i % lanes] += mass_of(i) * left[i] * right[i];
  };
  const std::vector<double>& mass = problem_.system.mass;
  if (mass.empty()) {
    add_up([](std::size_t /*row*/) { return 1.0; });
  } else {
    add_up([&](std::size_t row) { return mass[row]; });
  }
  return problem_.ranks().sum(std::accumulate(sums, sums + lanes, 0.0));
}

double Basis::append(Column vector, double height) {
  for (double& value : vector) value /= height;
  const double length = std::sqrt(product(vector, vector));
  for (double& value : vector) value /= length;
  vectors_.push_back(std::move(vector));
  projection_.heights.push_back(1 / length);
  return height * length;
}

}  // namespace fracwalk
