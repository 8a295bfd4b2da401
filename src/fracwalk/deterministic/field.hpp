// What each of the deterministic solvers takes and gives.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "fracwalk/deterministic/row_bounds.hpp"
#include "fracwalk/special/spectrum.hpp"
#include "fracwalk/special/terms.hpp"

namespace fracwalk {

/// The error aimed at, as a share of the largest entry.
inline constexpr double deterministic_accuracy = 1e-9;
/// No error need be below this share of the initial vector's largest entry.
inline constexpr double died_away = 1e-13;
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// The error of a value that has no digits.
inline constexpr double lost = std::numeric_limits<double>::max();

/// Is called now and then with the share that is done, and throws to stop the solver.
using Poll = std::function<void(double)>;

struct FieldProblem {
  const HostSystem& system;
  const Equation& equation;
  std::vector<Term> terms;
  Poll poll;
  /// Above 1 it changes the approximation but not its limit, which gives a second opinion.
  double widening = 1;
  LaplaceSymbol symbol = LaplaceSymbol(equation);
  RowBounds bounds = RowBounds(system.a);
  mutable std::optional<Spectrum> known_spectrum = {};

  /// It costs as much as a short series, so it is found when it is first asked for.
  [[nodiscard]] const Spectrum& spectrum() const {
    return known_spectrum ? *known_spectrum : known_spectrum.emplace(system, horizon());
  }

  [[nodiscard]] std::size_t rows() const { return system.initial.size(); }
  [[nodiscard]] double least_error() const { return died_away * max_magnitude(system.initial); }
  [[nodiscard]] double horizon() const;  ///< Of the last time.
};

/// A solution, or one term of it at scale 1, on all rows.
struct Field {
  std::vector<std::vector<double>> values;  ///< By time.
  std::vector<double> errors;               ///< By time: an estimate of the largest.
  /// Whether a source varies in time. The solution may then pass through zero, so its errors are
  /// held against the largest entry of any time.
  bool is_timed = false;
  std::string strategy = {};
  std::uint64_t steps = 0;  ///< Products with the matrix, or solves with its factors.
  /// So much of the errors may come from sources in time. No solver can lower it.
  double error_of_sources = 0;
  bool has_lost_a_source = false;  ///< Whether that leaves one of them under two digits.

  static Field zero(std::size_t times, std::size_t rows, double error = 0);

  /// Adds a part of a term, whose first time is `first_time`.
  void add(const Field& part, const Term& term, std::size_t first_time = 0);

  /// By time, the entry that the error is held against.
  [[nodiscard]] std::vector<double> sizes() const;
  /// At the worst of the times whose error is above the least.
  [[nodiscard]] double relative_error(double least_error = 0) const;
  [[nodiscard]] double accuracy() const {
    return is_timed ? 10 * duhamel_accuracy : deterministic_accuracy;
  }
  [[nodiscard]] bool is_accurate() const { return relative_error() <= accuracy(); }
};

/// Throws a SettingError on `times` where a rank cannot hold so much.
void require_room_for_times(double bytes, const std::string& remedy);

}  // namespace fracwalk
