// What each of the deterministic solvers takes and gives.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/memory.hpp"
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

/// A guess at the largest entry of a term at scale 1, before it is known.
inline constexpr double usual_size = 0.2;

/// About how many digits of these terms a tolerance asks for. It may be 0.
double digits_for(const std::vector<Term>& terms, double tolerance);

/// Which solvers may be chosen.
struct Routes {
  bool series = true;
  bool factors = true;
  bool multigrid = true;
};

/// A solution, or one term of it at scale 1, on a rank's rows. What is not by row is the same on
/// every rank.
struct Field {
  std::vector<std::vector<double>> values;  ///< By time.
  std::vector<double> errors;               ///< By time: an estimate of the largest.
  /// Whether a source varies in time. The solution may then pass through zero, so its errors are
  /// held against the largest entry of any time.
  bool is_timed = false;
  std::string strategy = {};
  std::uint64_t steps = 0;  ///< Products with the matrix, solves with factors, or cycles.
  /// So much of the errors may come from sources in time. No solver can lower it.
  double error_of_sources = 0;
  bool has_lost_a_source = false;  ///< Whether that leaves one of them under two digits.
  bool has_stalled = false;        ///< Whether an iteration failed to converge.
  Communicator ranks = {};         ///< That share the rows. The calls below are collective.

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

/// A rank's part of the problem. Making one is collective, and so are the calls that need all rows.
struct FieldProblem {
  const HostSystem& system;  ///< As `halo` has numbered it.
  const Equation& equation;
  std::vector<Term> terms;
  Poll poll;
  /// Above 1 it changes the approximation but not its limit, which gives a second opinion.
  double widening = 1;
  /// If positive, the error aimed at in every entry, in place of `deterministic_accuracy`.
  double tolerance = 0;
  Routes routes = {};
  Halo halo = {};

  LaplaceSymbol symbol = LaplaceSymbol(equation);
  RowBounds bounds = RowBounds(system.a, halo);
  MemoryShare memory = {halo.ranks().ranks_on_node()};
  /// The least that any rank may hold.
  double memory_bytes = halo.ranks().min(memory_limit_bytes(memory.ranks_on_node));
  mutable std::optional<Spectrum> known_spectrum = {};

  /// It costs as much as a short series, so it is found when it is first asked for.
  [[nodiscard]] const Spectrum& spectrum() const {
    return known_spectrum ? *known_spectrum : known_spectrum.emplace(system, horizon(), ranks());
  }

  [[nodiscard]] const Communicator& ranks() const { return halo.ranks(); }
  [[nodiscard]] std::size_t rows() const { return system.initial.size(); }  ///< This rank's own.
  [[nodiscard]] double horizon() const;                                     ///< Of the last time.
  [[nodiscard]] Field zero(std::size_t times, double error = 0) const;

  /// An error that is small enough, however small the solution is.
  [[nodiscard]] double least_error() const;
  /// The error aimed at in a term at scale 1, whose largest entry at that time is `size`.
  [[nodiscard]] double allowed_error(const Term& term, std::size_t time, double size) const;
  /// By what factor a part of a term misses that, at the worst of its times.
  [[nodiscard]] double shortfall(const Field& part, const Term& term, std::size_t first_time) const;
  /// By what factor a solution misses what it needs to be trusted.
  [[nodiscard]] double shortfall(const Field& field) const {
    return field.relative_error(least_error()) / field.accuracy();
  }
  /// About how many are aimed at.
  [[nodiscard]] double digits() const { return digits_for(terms, tolerance); }

  /// An error on `times`, where some rank cannot hold so much.
  [[nodiscard]] std::optional<SettingError> lack_of_room(double bytes,
                                                         const std::string& remedy) const;
  void require_room(double bytes, const std::string& remedy) const;
};

/// The largest magnitude of a real or imaginary part, over the ranks. Infinite if one is not a
/// number.
template <class Scalar>
double largest_part(const std::vector<Scalar>& values, const Communicator& ranks = {});

bool has_both_signs(const std::vector<double>& values, const Communicator& ranks = {});

}  // namespace fracwalk
