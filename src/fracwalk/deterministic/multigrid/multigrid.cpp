#include "fracwalk/deterministic/multigrid/multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <deque>
#include <optional>
#include <type_traits>
#include <utility>

#include "fracwalk/deterministic/direct/floating_parts.hpp"
#include "fracwalk/deterministic/multigrid/boomer_amg.hpp"
#include "fracwalk/deterministic/multigrid/convergence.hpp"
#include "fracwalk/deterministic/multigrid/mpi_start.hpp"
#include "fracwalk/deterministic/multigrid_cost.hpp"

namespace fracwalk {
namespace {

using Levels = BoomerAmg::Levels;

/// The error that rounding leaves in any solve.
constexpr double least_noise = 16 * epsilon;
/// Levels serve all shifts within this factor of those that they were made for.
constexpr double widest_reuse = 1.7;
/// A cycle that finds less than this share of a constant solution is blind to some smooth error.
constexpr double least_sight = 0.02;
/// Lean levels that find less than this take several times the cycles of full ones.
constexpr double least_lean_sight = 0.2;
/// How many directions an iteration without symmetry keeps.
constexpr std::size_t kept_directions = 4;

// These spare complex numbers the library's care for infinities, which keeps loops from being fast.
double times(double left, double right) { return left * right; }
Complex times(Complex left, Complex right) {
  return {left.real() * right.real() - left.imag() * right.imag(),
          left.real() * right.imag() + left.imag() * right.real()};
}
double conjugate(double value) { return value; }
Complex conjugate(Complex value) { return std::conj(value); }
double size_of(double value) { return std::abs(value); }
double size_of(Complex value) { return std::max(std::abs(value.real()), std::abs(value.imag())); }

template <class Scalar>
class Multigrid final : public ShiftedSolver<Scalar> {
 public:
  using Values = std::vector<Scalar>;

  Multigrid(const FieldProblem& problem, const Spectrum& spectrum)
      : problem_(problem),
        rows_(problem.rows()),
        is_symmetric_(spectrum.is_symmetric),
        row_sums_(exact_row_sums(problem.system)) {
    row_sums_.resize(rows_);
    double totals[] = {0, 0};
    for (std::size_t i = 0; i < rows_; ++i) {
      totals[0] -= mass_of(i) * row_sums_[i];
      totals[1] += mass_of(i);
    }
    problem.halo.mail().add_up(totals, 2);
    mean_loss_ = std::max(0.0, totals[0] / totals[1]);
  }

  [[nodiscard]] bool is_iterative() const override { return true; }

  [[nodiscard]] InverseCost cost(double digits) const override {
    return multigrid_cost(problem_.bounds, digits, is_symmetric_, !is_real);
  }

  bool set_shifts(Values shifts) override {
    shifts_ = std::move(shifts);
    bool is_near = amg_.has_value();
    double least = HUGE_VAL;
    for (std::size_t i = 0; i < rows_; ++i) {
      const double squared = std::norm(shifts_[i] / (is_near ? level_shifts_[i] : 1));
      is_near = is_near && std::max(squared, 1 / squared) < widest_reuse * widest_reuse;
      least = std::min(least, size_of(shifts_[i]));
    }
    least_shift_ = ranks().min(least);
    // A cycle then has no digit of the body's level. Only conjugate gradients do without.
    if (!takes_gradients() &&
        least_shift_ + mean_loss_ < 100 * rounding_guard * problem_.bounds.rate) {
      has_stalled_ = true;
      return false;
    }
    if (!ranks().any(!is_near)) return true;
    level_shifts_.resize(rows_);
    for (std::size_t i = 0; i < rows_; ++i) level_shifts_[i] = std::abs(shifts_[i]);
    return build_levels();
  }

  Values solve(const Values& right_side, double tolerance) override {
    Values x(rows_);
    noise_ = 0;
    if (largest_part(right_side, ranks()) == 0) return x;
    while (amg_ && !iterate(right_side, std::max(tolerance, least_noise), x)) {
      if (!take_sturdier_levels() || !build_levels()) amg_.reset();
      x.assign(rows_, 0.0);
    }
    has_stalled_ = has_stalled_ || !amg_;
    noise_ = amg_ ? std::max(noise_, least_noise + rounding_of_gains(x)) : HUGE_VAL;
    return x;
  }

  [[nodiscard]] double noise() const override { return noise_; }

  double cancellation_noise(const Values& right_side, const Values& x) override {
    // What flows from a gain to a loss is rounded in each row on its way.
    const double way = std::min(256.0, problem_.bounds.rows * ranks().size());
    const double rounding = 8 * epsilon * way / std::max(largest_part(x, ranks()), 1e-300);
    const double bound = rounding * largest_part(right_side, ranks()) / least_shift_;
    if (bound < deterministic_accuracy / 1000) return bound;
    Values magnitudes(rows_);
    for (std::size_t i = 0; i < rows_; ++i) magnitudes[i] = std::abs(right_side[i]);
    const double last_noise = noise_;
    const double response = largest_part(solve(magnitudes, 0.1), ranks());
    return std::exchange(noise_, last_noise) < 1 ? rounding * response : HUGE_VAL;
  }

  [[nodiscard]] std::uint64_t steps() const override { return cycles_; }
  [[nodiscard]] bool has_stalled() const override { return has_stalled_; }
  [[nodiscard]] const std::vector<double>& row_sums() const override { return row_sums_; }

 private:
  static constexpr bool is_real = std::is_same_v<Scalar, double>;

  /// A step's direction, and what the matrix and then a cycle make of it.
  struct Direction {
    Values step;
    Values image;
    double squared_length;  ///< Of the image.
  };

  [[nodiscard]] const Communicator& ranks() const { return problem_.ranks(); }
  [[nodiscard]] double mass_of(std::size_t row) const {
    return problem_.system.mass_of(Ordinal(row));
  }
  [[nodiscard]] bool takes_gradients() const { return is_real && is_symmetric_; }
  [[nodiscard]] Levels sturdiest() const { return is_symmetric_ ? Levels::full : Levels::upwind; }

  /// Where rows gain as much as their entries are large, differences keep no more digits. Beside
  /// the wall of a mesh such rows are common, but x is small there.
  [[nodiscard]] double rounding_of_gains(const Values& x) const {
    double gained = 0;
    for (std::size_t i = 0; i < rows_; ++i) gained = std::max(gained, row_sums_[i] * size_of(x[i]));
    gained = ranks().max(gained);
    return gained > 0 ? 4 * epsilon * gained / largest_part(x, ranks()) / least_shift_ : 0;
  }

  bool take_sturdier_levels() {
    if (levels_ == sturdiest()) return false;
    levels_ = Levels(int(levels_) + 1);
    return true;
  }

  bool build_levels() {
    do {
      problem_.poll(0);
      amg_.emplace(problem_, level_shifts_, levels_);
      const double sight = amg_->is_sound() ? share_of_constant_found() : 0;
      // No error is larger beside its residual than the matrix is beside the shift.
      const double blindest = 1 + problem_.bounds.width / least_shift_;
      const bool may_be_blind = levels_ != Levels::lean && blindest < 1e4;
      const double wanted = levels_ == Levels::lean ? least_lean_sight : least_sight;
      if (!amg_->is_sound() || (sight < wanted && !may_be_blind)) continue;
      const double unseen = sight < least_sight ? blindest : 2 * (1 - sight) / sight;
      convergence_ = Convergence(std::max(unseen, takes_gradients() ? 0.5 : 1.5));
      if (!is_symmetric_) try_known_solution();
      return true;
    } while (take_sturdier_levels());
    amg_.reset();
    has_stalled_ = true;
    return false;
  }

  /// At the worst node. An inclusion that the coarse levels miss would show here, and in no
  /// residual.
  double share_of_constant_found() {
    std::vector<double> values(rows_);
    for (std::size_t i = 0; i < rows_; ++i) {
      values[i] = mass_of(i) * (level_shifts_[i] - row_sums_[i]);
    }
    precondition(values, values);
    double least = 1;
    for (const double value : values) least = std::min(least, std::isnan(value) ? 0 : value);
    return ranks().min(least);
  }

  /// With a drift, a cycle can take a small error for a large change of level, and a small residual
  /// then hides a large error. No later step need show that, but a known solution does.
  void try_known_solution() {
    constexpr int most_steps = 10;
    Values known(rows_);
    for (std::size_t i = 0; i < rows_; ++i) {
      const double wave = std::sin(0.37 * std::sqrt(double(problem_.halo.in_whole(Ordinal(i)))));
      known[i] = mass_of(i) * least_shift_ * (1 + wave);
    }
    precondition(known, known);
    const double size = largest_part(known, ranks());
    take_residual(Values(rows_), known);
    // That is the residual of `known` for no load, so the steps take it towards 0.
    int steps = 0;
    conjugate_residuals(known, [&](const Sizes& sizes) {
      problem_.poll(0);
      if (!(sizes.solution > 1e-13 * size)) return State::converged;
      convergence_.expect_ratio(2 * sizes.solution / sizes.residual);
      return ++steps < most_steps ? State::going : State::converged;
    });
  }

  /// Sets the preconditioned residual of x afresh.
  void take_residual(const Values& right_side, const Values& x) {
    Values& copy = direction(0).step;
    std::copy(x.begin(), x.end(), copy.begin());
    residual_.resize(rows_);
    multiply(copy, residual_);
    for (std::size_t i = 0; i < rows_; ++i)
      residual_[i] = mass_of(i) * right_side[i] - residual_[i];
    precondition(residual_, residual_);
  }

  void precondition(const std::vector<double>& from, std::vector<double>& to) {
    ++cycles_;
    amg_->cycle(from.data(), to.data());
  }

  void precondition(const std::vector<Complex>& from, std::vector<Complex>& to) {
    std::vector<double> real(rows_);
    std::vector<double> imaginary(rows_);
    for (std::size_t i = 0; i < rows_; ++i) {
      real[i] = from[i].real();
      imaginary[i] = from[i].imag();
    }
    precondition(real, real);
    precondition(imaginary, imaginary);
    for (std::size_t i = 0; i < rows_; ++i) to[i] = {real[i], imaginary[i]};
  }

  /// image = B (diag(shifts) − A) x, where x has room for the ghosts. Returns this rank's xᵀ image.
  Scalar multiply(Values& x, Values& image) const {
    const HostMatrix& a = problem_.system.a;
    problem_.halo.fill(x.data());
    Scalar energy = 0;
    for (std::size_t i = 0; i < rows_; ++i) {
      const Scalar own = x[i];
      Scalar flow = 0;
      for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
        flow += a.value[k] * (x[a.column[k]] - own);
      }
      const Scalar product = mass_of(i) * (times(shifts_[i] - row_sums_[i], own) - flow);
      image[i] = product;
      energy += times(own, product);
    }
    return energy;
  }

  [[nodiscard]] Scalar sum_over_ranks(Scalar own) const {
    problem_.halo.mail().add_up(reinterpret_cast<double*>(&own), is_real ? 1 : 2);
    return own;
  }

  [[nodiscard]] Scalar inner_product(const Values& left, const Values& right) const {
    constexpr std::size_t lanes = 4;
    Scalar sums[lanes] = {};
    std::size_t i = 0;
    for (; i + lanes <= rows_; i += lanes) {
      for (std::size_t k = 0; k < lanes; ++k)
        sums[k] += times(conjugate(left[i + k]), right[i + k]);
    }
    for (; i < rows_; ++i) sums[0] += times(conjugate(left[i]), right[i]);
    return sum_over_ranks((sums[0] + sums[1]) + (sums[2] + sums[3]));
  }

  struct Sizes {
    double step = 0;
    double solution = 0;
    double residual = 0;
  };

  /// x += factor step, and residual −= factor image. Returns largest entries.
  Sizes advance(Scalar factor, const Values& step, const Values& image, Values& x,
                Values& residual) const {
    Sizes own;
    for (std::size_t i = 0; i < rows_; ++i) {
      const Scalar change = times(factor, step[i]);
      own.step = std::max(own.step, size_of(change));
      own.solution = std::max(own.solution, size_of(x[i] += change));
      own.residual = std::max(own.residual, size_of(residual[i] -= times(factor, image[i])));
    }
    return {ranks().max(own.step), ranks().max(own.solution), ranks().max(own.residual)};
  }

  enum class State { going, converged, stalled };

  State judge(const Sizes& sizes, double residual, double tolerance) {
    problem_.poll(0);
    convergence_.note(sizes.step, residual);
    noise_ = convergence_.error() / sizes.solution;
    if (noise_ <= tolerance) return State::converged;
    const bool has_stalled =
        levels_ == sturdiest() ? convergence_.has_stalled(40, 2) : convergence_.has_stalled(15, 5);
    return has_stalled ? State::stalled : State::going;
  }

  /// False where it stalls.
  bool iterate(const Values& right_side, double tolerance, Values& x) {
    residual_.resize(rows_);
    for (std::size_t i = 0; i < rows_; ++i) residual_[i] = mass_of(i) * right_side[i];
    convergence_.start_solve();
    if (takes_gradients()) return conjugate_gradients(tolerance, x) == State::converged;
    precondition(residual_, residual_);
    // A cycle rounds with the contrast, so a residual that is carried through cycles drifts.
    const bool may_drift =
        epsilon * problem_.bounds.rate / least_shift_ * convergence_.ratio() > 100 * tolerance;
    const auto judged = [&](const Sizes& sizes) { return judge(sizes, sizes.residual, tolerance); };
    for (int round = 0; conjugate_residuals(x, judged) == State::converged; ++round) {
      if (!may_drift) return true;
      take_residual(right_side, x);
      convergence_.start_solve();
      convergence_.note(0, largest_part(residual_, ranks()));
      noise_ = convergence_.error() / largest_part(x, ranks());
      if (noise_ <= tolerance || round == 2) return true;
    }
    return false;
  }

  Direction& direction(std::size_t number) {
    while (directions_.size() <= number) {
      directions_.push_back({Values(rows_ + problem_.halo.ghosts()), Values(rows_), 0});
    }
    return directions_[number];
  }

  /// A step is itself a preconditioned residual, which saves each solve a last cycle.
  State conjugate_gradients(double tolerance, Values& x) {
    Values& step = direction(0).step;
    Values& image = direction(0).image;
    std::fill(step.begin(), step.end(), 0.0);
    double last_weight = HUGE_VAL;
    double last_step = 0;
    for (;;) {
      precondition(residual_, image);
      const double weight = std::real(inner_product(residual_, image));
      if (weight == 0) return judge({0, 1, 0}, 0, tolerance);
      const double kept = weight / std::exchange(last_weight, weight);
      for (std::size_t i = 0; i < rows_; ++i) step[i] = image[i] + kept * step[i];
      const double energy = std::real(sum_over_ranks(multiply(step, image)));
      if (!(weight > 0 && energy > 0)) return State::stalled;
      const Sizes sizes = advance(weight / energy, step, image, x, residual_);
      // One short step may be chance.
      const double residual = std::max(sizes.step, std::exchange(last_step, sizes.step) / 5);
      if (const State state = judge(sizes, residual, tolerance); state != State::going) {
        return state;
      }
    }
  }

  /// Orthomin: each step leaves the least preconditioned residual, over the last few directions.
  template <class Judge>
  State conjugate_residuals(Values& x, const Judge& judged) {
    for (std::size_t count = 0;; ++count) {
      Direction& next = direction(count % kept_directions);
      std::copy(residual_.begin(), residual_.end(), next.step.begin());
      multiply(next.step, next.image);
      precondition(next.image, next.image);
      for (std::size_t back = 1; back < std::min(count + 1, kept_directions); ++back) {
        const Direction& old = directions_[(count - back) % kept_directions];
        const Scalar part = inner_product(old.image, next.image) / old.squared_length;
        for (std::size_t i = 0; i < rows_; ++i) {
          next.step[i] -= times(part, old.step[i]);
          next.image[i] -= times(part, old.image[i]);
        }
      }
      next.squared_length = std::real(inner_product(next.image, next.image));
      if (!(next.squared_length > 0 && next.squared_length < lost)) return State::stalled;
      const Scalar factor = inner_product(next.image, residual_) / next.squared_length;
      const Sizes sizes = advance(factor, next.step, next.image, x, residual_);
      if (const State state = judged(sizes); state != State::going) {
        return state;
      }
    }
  }

  const FieldProblem& problem_;
  std::size_t rows_;
  bool is_symmetric_;
  std::vector<double> row_sums_;
  double mean_loss_ = 0;  ///< The rate at which a level body empties.
  Values shifts_;
  double least_shift_ = 0;
  std::vector<double> level_shifts_;  ///< Real, and about as large.
  Levels levels_ = Levels::lean;
  std::optional<BoomerAmg> amg_;
  Convergence convergence_;
  Values residual_;
  std::deque<Direction> directions_;
  double noise_ = 0;
  std::uint64_t cycles_ = 0;
  bool has_stalled_ = false;
};

}  // namespace

bool can_use_multigrid(const FieldProblem& problem) {
  return !problem.ranks().any(!can_use_mpi()) && BoomerAmg::can_index(problem.bounds.entries);
}

template <class Scalar>
std::unique_ptr<ShiftedSolver<Scalar>> make_multigrid_solver(const FieldProblem& problem,
                                                             const Spectrum& spectrum) {
  return std::make_unique<Multigrid<Scalar>>(problem, spectrum);
}

template std::unique_ptr<ShiftedSolver<double>> make_multigrid_solver(const FieldProblem&,
                                                                      const Spectrum&);
template std::unique_ptr<ShiftedSolver<Complex>> make_multigrid_solver(const FieldProblem&,
                                                                       const Spectrum&);

}  // namespace fracwalk
