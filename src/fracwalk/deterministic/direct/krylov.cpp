#include "fracwalk/deterministic/direct/krylov.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/direct/mode_errors.hpp"
#include "fracwalk/deterministic/direct/projection.hpp"
#include "fracwalk/deterministic/direct/resolvent.hpp"
#include "fracwalk/special/spectrum.hpp"

namespace fracwalk {
namespace {

using Column = std::vector<double>;

constexpr double krylov_accuracy = deterministic_accuracy / 2;
/// What the rounding in a solve may add to the solution, as a share of it.
constexpr double harmless_noise = krylov_accuracy / 8;
constexpr std::size_t largest_dimension = 500;
constexpr int most_swamped_tests = 10;
/// One shift serves the times whose horizons differ by up to this factor. Beyond it the further
/// steps would cost more than another factorisation.
constexpr double widest_span = 50;

/// Arnoldi's basis, orthonormal in the mass's product. For a symmetric matrix it is Lanczos's,
/// which converges as well when rounding has spoilt the right angles.
class Basis {
 public:
  /// An error in a solve changes the solution by `gain` times as much.
  Basis(const HostSystem& system, Resolvent<double>& resolvent, Projection empty,
        const Column& shape, double gain)
      : system_(system), resolvent_(resolvent), projection_(std::move(empty)), gain_(gain) {
    Column image = apply(shape);
    if (has_both_signs(shape)) {
      cancellation_ = projection_.shift * resolvent_.cancellation_noise(shape, image);
    }
    projection_.start = append(std::move(image));
  }

  [[nodiscard]] const Projection& projection() const { return projection_; }
  [[nodiscard]] std::size_t size() const { return projection_.columns.size(); }
  /// Whether the space holds the exact solution.
  [[nodiscard]] bool is_whole() const { return vectors_.size() == size(); }

  /// What the solves' errors add to the solution, as a share of it.
  [[nodiscard]] double noise() const { return noise_ + cancellation_; }
  /// Later vectors count for less, and need less refinement.
  void expect_gain(double gain) { gain_ = std::min(gain_, gain); }

  void grow() {
    Column next = apply(vectors_.back());
    const double height = largest_part(next);
    Column& column = projection_.columns.emplace_back(vectors_.size());
    const std::size_t first = projection_.is_tridiagonal && size() > 2 ? size() - 2 : 0;
    for (int pass = 0; pass < 2; ++pass) {
      // Lanczos needs the second only where next to nothing is left, as in a body that has settled.
      if (pass > 0 && projection_.is_tridiagonal && largest_part(next) > 1e-4 * height) break;
      for (std::size_t j = first; j < size(); ++j) {
        const double part = product(vectors_[j], next);
        for (std::size_t i = 0; i < next.size(); ++i) next[i] -= part * vectors_[j][i];
        column[j] += part;
      }
    }
    column.push_back(largest_part(next) > 8 * epsilon * height ? append(std::move(next)) : 0);
  }

  /// From coordinates as `solve_projected` gives them.
  [[nodiscard]] std::vector<Column> combine(const std::vector<Column>& coordinates) const {
    constexpr std::size_t block = 512;
    const std::size_t rows = system_.initial.size();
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

 private:
  Column apply(const Column& vector) {
    // Unlike Cholesky's, LU factors may be worse than expected, so their first solve is checked.
    const bool is_trial = vectors_.empty() && !projection_.is_tridiagonal;
    Column image = resolvent_(vector, is_trial ? 0 : harmless_noise / gain_);
    for (double& value : image) value *= projection_.shift;
    // An error counts beside the vector that went in, where far less came out.
    const double share =
        vectors_.empty() ? 1 : std::min(1.0, largest_part(image) / projection_.heights.back());
    noise_ = std::max(noise_, gain_ * resolvent_.noise() * std::max(share, 1e-3));
    return image;
  }

  /// In eight interleaved sums, which run side by side.
  [[nodiscard]] double product(const Column& left, const Column& right) const {
    constexpr std::size_t lanes = 8;
    double sums[lanes] = {};
    for (std::size_t i = 0; i < left.size(); ++i) {
      sums[i % lanes] += system_.mass_of(Ordinal(i)) * left[i] * right[i];
    }
    return std::accumulate(sums, sums + lanes, 0.0);
  }

  /// Returns its length.
  double append(Column vector) {
    const double height = largest_part(vector);
    for (double& value : vector) value /= height;
    const double length = std::sqrt(product(vector, vector));
    for (double& value : vector) value /= length;
    vectors_.push_back(std::move(vector));
    projection_.heights.push_back(1 / length);
    return height * length;
  }

  const HostSystem& system_;
  Resolvent<double>& resolvent_;
  Projection projection_;
  std::vector<Column> vectors_;
  double gain_;
  double noise_ = 0;
  double cancellation_ = 0;
};

/// What the solver throws to itself.
struct OverBudget {};

double sum_of_magnitudes(Column values, const Column& less = {}) {
  double sum = 0;
  for (std::size_t j = 0; j < less.size(); ++j) values[j] -= less[j];
  for (const double value : values) sum += std::abs(value);
  return sum;
}

class KrylovSolver final : public DirectSolver {
 public:
  explicit KrylovSolver(const FieldProblem& problem)
      : problem_(problem),
        spectrum_(problem.spectrum()),
        resolvent_(problem.system, spectrum_.is_symmetric,
                   spectrum_.is_symmetric ? cholesky_factors(problem.system, true)
                                          : lu_factors<double>(problem.system)) {
    const std::vector<double>& times = problem.equation.times;
    const auto span = [&](double first, double last) {
      return std::max(problem.symbol.horizon(last) / problem.symbol.horizon(first),
                      std::pow(last / first, std::abs(problem.equation.beta - 1)));
    };
    for (std::size_t time = 0; time < times.size(); ++time) {
      if (groups_.empty() || span(times[groups_.back().first], times[time]) > widest_span) {
        groups_.push_back({time, time});
      }
      ++groups_.back().last;
    }
  }

  FieldCost cost() override {
    const FactorCost factors = resolvent_.cost();
    const auto rows = double(problem_.rows());
    const auto times = double(problem_.equation.times.size());
    const double dimension = usual_dimension() * (times > 1 ? 1.5 : 1);
    const double solves = dimension * double(groups_.size() * problem_.terms.size());
    const double passes = 10 + times / 2 + (spectrum_.is_symmetric ? 0 : dimension);
    return {
        "krylov",
        factors.analysis_seconds + double(groups_.size()) * factors.factor_seconds +
            solves * (factors.solve_seconds +
                      price::seconds(price::vector_entry * passes * rows + price::projected_solve)),
        solves, factors.bytes + 2 * sizeof(double) * dimension * rows};
  }

  std::optional<Field> solve(double budget) override {
    budget_ = budget;
    parts_done_ = 0;
    try {
      return solve_all();
    } catch (const OverBudget&) {
      return std::nullopt;
    }
  }

 private:
  Field solve_all() {
    Field field = Field::zero(problem_.equation.times.size(), problem_.rows());
    for (const TimeRange times : groups_) {
      const double shift = factorise_for(times);
      for (const Term& term : problem_.terms) {
        const std::size_t count = times.last - times.first;
        field.add(
            shift > 0 ? converge(term, times, shift) : Field::zero(count, problem_.rows(), lost),
            term, times.first);
        ++parts_done_;
      }
    }
    field.strategy = "krylov";
    field.steps = resolvent_.solves();
    return field;
  }

  [[nodiscard]] double usual_dimension() const {
    const double alpha = problem_.symbol.highest_order();
    return 8 + 22 * alpha * alpha +
           std::min(60.0, spectrum_.turning(problem_.symbol, problem_.equation.times.back()));
  }

  /// Returns the shift, or 0 where the solution would overflow.
  double factorise_for(TimeRange times) {
    const double alpha = problem_.symbol.highest_order();
    const std::vector<double>& all = problem_.equation.times;
    const double time = std::sqrt(all[times.first]) * std::sqrt(all[times.last - 1]);
    // The best shift rises with α, and with the pace at which modes turn.
    const double pace = std::clamp(spectrum_.turning(problem_.symbol, time), 2 + 8 * alpha, 100.0);
    double shift = problem_.widening * problem_.symbol(pace / time);
    for (int trial = 0; trial < 8; ++trial, shift *= 3) {
      problem_.poll(0);
      if (!resolvent_.set_shifts(Column(problem_.rows(), shift))) continue;
      growth_ = growth_below(shift, all[times.last - 1]);
      if (growth_ < shift) return shift;
    }
    return 0;
  }

  /// A bound on the rates of the modes that grow, or 0 where none counts. It is infinite where the
  /// shift is not beyond them all, which for a symmetric matrix Cholesky's factors have ruled out.
  double growth_below(double shift, double time) {
    const double horizon = problem_.symbol.horizon(time);
    const bool is_metzler = problem_.bounds.is_metzler;
    const double bound = spectrum_.growth_bound;
    if (bound * horizon < 1) return 0;
    const double growth = std::min(bound, 0.999 * shift);
    if (is_metzler) return growth_of_positive_modes(shift, growth, horizon);
    if (spectrum_.is_symmetric) return growth;
    // Finite elements with a drift have negative entries, but grow only by their row sums.
    const bool is_vague = bound > problem_.symbol(std::log(lost) / time);
    if (is_vague || mostly_zero(resolvent_.row_sums())) {
      const double likely = std::min(spectrum_.likely_growth, growth);
      if (likely * horizon < 1) return 0;
      return likely < growth ? likely : growth_of_positive_modes(shift, growth, horizon);
    }
    const bool is_beyond =
        bound < shift ||
        cholesky_factors(problem_.system, false)->factorise(Column(problem_.rows(), shift));
    return is_beyond ? growth : HUGE_VAL;
  }

  double growth_of_positive_modes(double shift, double growth, double horizon) {
    // Inverse iteration from 1 stays positive if the shift is beyond every mode, and its largest
    // ratio bounds them (Collatz and Wielandt). It would turn negative first where a row gains.
    const Column& gains = resolvent_.row_sums();
    Column before(problem_.rows(), 1);
    for (int round = 0; round < 8 && growth * horizon >= 1; ++round) {
      Column after = resolvent_(before);
      const double size = largest_part(after);
      double ratio = 0;
      for (std::size_t i = 0; i < after.size(); ++i) {
        if (round == 0 && gains[i] > shift && !(after[i] > 0)) return HUGE_VAL;
        ratio = std::max(ratio, after[i] / before[i]);
        before[i] = std::max(after[i] / size, 1e-200);
      }
      if (!problem_.bounds.is_metzler) break;
      growth = std::min(growth, shift - 1 / ratio);
    }
    return growth * horizon < 1 ? 0 : growth;
  }

  /// The change from a smaller space estimates that one's error, and so bounds the larger one's.
  Field converge(const Term& term, TimeRange times, double shift) {
    const double gain = shift * problem_.symbol.horizon(problem_.equation.times[times.last - 1]);
    double done = parts_done_;
    const auto spend = [&](double seconds) {
      budget_ -= seconds;
      if (budget_ < 0) throw OverBudget{};
      problem_.poll(done / double(groups_.size() * problem_.terms.size()));
    };
    Basis basis(problem_.system, resolvent_,
                {shift, 0, {}, spectrum_.is_symmetric, {}, spectrum_.growth_bound, spend},
                term.shape, gain);
    const double room = 0.9 * memory_limit_bytes() - resolvent_.cost().bytes;
    const auto rows = double(problem_.rows());
    const double most = std::min({double(largest_dimension), 30 + 3 * rows, room / 8 / rows});
    Field before = Field::zero(times.last - times.first, 0, lost);
    Column changes = before.errors;
    ModeErrors mode_errors(basis.projection(), term, times, growth_);
    int swamped_tests = 0;
    for (std::size_t next_test = 4;;) {
      basis.grow();
      done = parts_done_ + double(basis.size()) / (double(basis.size()) + usual_dimension() / 4);
      const double passes = 10 + (spectrum_.is_symmetric ? 0 : 3 * double(basis.size()));
      spend(resolvent_.cost().solve_seconds + price::seconds(price::vector_entry * passes * rows));
      const bool is_last = basis.is_whole() || double(basis.size()) >= most;
      if (basis.size() < next_test && !is_last) continue;
      if (!(basis.noise() < 1)) return Field::zero(changes.size(), problem_.rows(), lost);
      next_test += spectrum_.is_symmetric ? 1 + next_test / 16 : 2 + next_test / 8;

      const Field now = solve_projected(basis.projection(), term, times);
      Field field{std::vector<Column>(changes.size()), changes, term.is_timed};
      const Column unseen = mode_errors(now);
      bool is_rounding = true;
      bool is_swamped = false;
      for (std::size_t k = 0; k < changes.size(); ++k) {
        const double bound = sum_of_magnitudes(now.values[k]);
        const double change =
            before.errors[k] < lost ? sum_of_magnitudes(now.values[k], before.values[k]) : lost;
        const double rounding = 8 * now.errors[k] + (basis.noise() + 300 * gain * epsilon) * bound;
        const double truncation =
            basis.is_whole()
                ? 0
                : 2 * std::max({change, changes[k] / (spectrum_.is_symmetric ? 15 : 100),
                                unseen[k] - rounding});
        changes[k] = change;
        is_swamped = is_swamped || (growth_ > 0 && rounding >= 1e-3 * bound);
        field.values[k] = {bound};
        field.errors[k] = std::min(truncation + rounding, lost);
        // Where a flow has washed all away, no space holds the digits of what is left.
        const bool is_washed_away = !spectrum_.is_symmetric && basis.size() > 20 &&
                                    !term.is_source && field.errors[k] < died_away / 2;
        const bool is_settled = field.errors[k] <= krylov_accuracy / 100 * bound || is_washed_away;
        is_rounding =
            is_rounding && (is_settled || (4 * truncation <= rounding && rounding < 1e-3 * bound));
      }
      before = now;
      // No larger space keeps the digits of a faint trace of the start that has grown.
      swamped_tests = is_swamped ? swamped_tests + 1 : 0;
      is_rounding = is_rounding || swamped_tests > most_swamped_tests;
      basis.expect_gain(10 * gain * field.relative_error());
      // The bounds spare the long vectors until the end is near.
      if (!is_last && !is_rounding && field.relative_error() > krylov_accuracy) continue;
      field.values = basis.combine(now.values);
      if (is_last || is_rounding || field.relative_error() <= krylov_accuracy) return field;
    }
  }

  const FieldProblem& problem_;
  const Spectrum& spectrum_;
  Resolvent<double> resolvent_;
  std::vector<TimeRange> groups_;
  double growth_ = 0;  ///< As `growth_below` gives it, for the present shift.
  double budget_ = 0;
  double parts_done_ = 0;
};

}  // namespace

std::unique_ptr<DirectSolver> make_krylov_solver(const FieldProblem& problem) {
  return std::make_unique<KrylovSolver>(problem);
}

}  // namespace fracwalk
