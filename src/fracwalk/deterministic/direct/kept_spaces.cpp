#include "fracwalk/deterministic/direct/kept_spaces.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/deterministic/direct/basis.hpp"
#include "fracwalk/deterministic/hidden_mass.hpp"
#include "fracwalk/deterministic/region_search.hpp"
#include "fracwalk/deterministic/series.hpp"

namespace fracwalk {
namespace {

constexpr double solves_a_fit = 25;
constexpr double usual_kept_size = 40;
constexpr std::size_t least_kept_size = 10;
constexpr std::size_t largest_kept_size = 300;
constexpr std::size_t most_kept_shifts = 4;
constexpr double kept_solve_error = 1e-10;

HostSystem with_hidden_mass(HostSystem system) {
  if (system.mass.empty()) system.mass = hidden_mass(system.a, {});
  return system;
}

/// The change over so many vectors estimates the error.
std::size_t test_gap(std::size_t size) { return 2 + size / 8; }

class Spaces final : public KeptSpaces {
 public:
  Spaces(HostSystem system, Equation first, HostMatrix outputs);

  [[nodiscard]] bool pays() const { return spare_solver_ != nullptr; }

  std::optional<std::vector<double>> solve(const Equation& equation,
                                           const std::vector<double>& tolerances,
                                           Poll poll) override;

 private:
  /// Of one term's vector.
  struct Space {
    Basis basis;
    std::vector<std::vector<double>> outputs = {};  ///< Of each vector, over its height.
  };

  struct Shift {
    double value;
    std::unique_ptr<ShiftedSolver<double>> solver;
    std::vector<Space> spaces = {};  ///< By term.
  };

  /// Times that one shift serves.
  struct Group {
    TimeRange times;
    std::shared_ptr<Shift> shift;
  };

  [[nodiscard]] bool group_times(const LaplaceSymbol& symbol);
  [[nodiscard]] std::shared_ptr<Shift> make_shift(double value);
  void grow(Space& space, std::size_t size) const;
  /// A term's outputs from the first `size` vectors, with the errors of rounding.
  [[nodiscard]] Field outputs_of(const Space& space, std::size_t size, const Term& term,
                                 TimeRange times) const;
  [[nodiscard]] std::optional<Field> converge(Space& space, const Term& term, TimeRange times,
                                              const std::vector<double>& tolerances) const;

  HostSystem system_;
  Equation first_;
  HostMatrix outputs_;
  FieldProblem problem_;
  Inverse inverse_ = Inverse::factors;
  std::unique_ptr<ShiftedSolver<double>> spare_solver_;  ///< The one that was priced.
  std::vector<std::shared_ptr<Shift>> shifts_;           ///< The latest made is last.
  std::vector<Group> groups_;
};

Spaces::Spaces(HostSystem system, Equation first, HostMatrix outputs)
    : system_(with_hidden_mass(std::move(system))),
      first_(std::move(first)),
      outputs_(std::move(outputs)),
      problem_{system_, first_, solution_terms(system_, first_), [](double /*done*/) {}} {
  double best = 0;
  for (const Term& term : problem_.terms) {
    best += solves_a_fit * series_seconds(problem_, term, spectral_segment(problem_));
  }
  const double vectors = usual_kept_size * double(problem_.terms.size());
  for (const Inverse inverse : {Inverse::multigrid, Inverse::factors}) {
    if (!has_inverse(problem_, inverse)) continue;
    auto solver = make_shifted_solver<double>(problem_, problem_.spectrum(), inverse);
    const InverseCost cost = solver->cost(-std::log10(kept_solve_error));
    const double seconds = cost.shift_seconds + vectors * cost.solve_seconds;
    const double bytes = cost.bytes + 2 * vectors * sizeof(double) * double(problem_.rows());
    if (!(seconds < best) || 2 * bytes > problem_.memory_bytes) continue;
    best = seconds;
    inverse_ = inverse;
    spare_solver_ = std::move(solver);
  }
}

std::optional<std::vector<double>> Spaces::solve(const Equation& equation,
                                                 const std::vector<double>& tolerances, Poll poll) {
  problem_.poll = std::move(poll);
  const std::vector<Term> terms = solution_terms(system_, equation);
  if (!tolerances.empty() && !group_times(LaplaceSymbol(equation))) return std::nullopt;
  std::vector<double> values(equation.times.size() * outputs_.rows);
  for (const auto& [times, shift] : groups_) {
    for (std::size_t k = 0; k < terms.size(); ++k) {
      Space& space = shift->spaces[k];
      const std::optional<Field> part = tolerances.empty()
                                            ? outputs_of(space, space.basis.size(), terms[k], times)
                                            : converge(space, terms[k], times, tolerances);
      if (!part || !(max_magnitude(part->errors) < lost)) return std::nullopt;
      double* value = &values[times.first * outputs_.rows];
      for (const std::vector<double>& of_time : part->values) {
        for (const double own : of_time) *value++ += own;
      }
    }
  }
  return values;
}

bool Spaces::group_times(const LaplaceSymbol& symbol) {
  // A shift serves up to this factor from a time's best one. Modes that turn need it nearer.
  const double reach = problem_.spectrum().is_symmetric ? 50 : 14;
  const auto best_shift = [&](double time) {
    const double least_pace = 2 + 8 * symbol.highest_order();
    return symbol(std::clamp(problem_.spectrum().turning(symbol, time), least_pace, 100.0) / time);
  };
  const double last = best_shift(first_.times.back());
  groups_.clear();
  for (std::size_t time = 0; time < first_.times.size(); ++time) {
    const double best = best_shift(first_.times[time]);
    const auto serves = [&](const std::shared_ptr<Shift>& shift) {
      return shift->value < reach * best && best < reach * shift->value;
    };
    if (groups_.empty() || !serves(groups_.back().shift)) {
      const auto kept = std::find_if(shifts_.rbegin(), shifts_.rend(), serves);
      // A new one leaves the equation some room on either side.
      const double middle = std::sqrt(best) * std::sqrt(last);
      const auto shift =
          kept != shifts_.rend() ? *kept : make_shift(std::clamp(middle, 3 * best / reach, best));
      if (!shift) return false;
      groups_.push_back({{time, time}, shift});
    }
    ++groups_.back().times.last;
  }
  return true;
}

std::shared_ptr<Spaces::Shift> Spaces::make_shift(double value) {
  if (shifts_.size() == most_kept_shifts) shifts_.erase(shifts_.begin());
  const Spectrum& spectrum = problem_.spectrum();
  if (!spare_solver_) spare_solver_ = make_shifted_solver<double>(problem_, spectrum, inverse_);
  const auto shift = std::make_shared<Shift>(Shift{value, std::move(spare_solver_)});
  if (!shift->solver->set_shifts(std::vector<double>(problem_.rows(), value))) return nullptr;
  const auto spend = [this](double /*seconds*/) { problem_.poll(0); };
  const Projection empty{value, 0, {}, spectrum.is_symmetric, {}, spectrum.growth_bound, spend};
  for (const Term& term : problem_.terms) {
    shift->spaces.push_back({{problem_, *shift->solver, empty, term.shape, kept_solve_error}});
  }
  return shifts_.emplace_back(shift);
}

void Spaces::grow(Space& space, std::size_t size) const {
  Basis& basis = space.basis;
  while (basis.size() < size && !basis.is_whole()) {
    problem_.poll(0);
    const std::vector<double>& vector = basis.vectors().back();
    const double height = basis.projection().heights.back();
    std::vector<double>& outputs = space.outputs.emplace_back(outputs_.rows);
    for (Ordinal row = 0; row < outputs_.rows; ++row) {
      for (Offset k = outputs_.row_start[row]; k < outputs_.row_start[row + 1]; ++k) {
        outputs[row] += outputs_.value[k] * vector[outputs_.column[k]];
      }
      outputs[row] /= height;
    }
    basis.grow(kept_solve_error);
  }
}

Field Spaces::outputs_of(const Space& space, std::size_t size, const Term& term,
                         TimeRange times) const {
  Projection projection = space.basis.projection();
  projection.columns.resize(size);
  Field field = solve_projected(projection, term, times);
  for (std::size_t k = 0; k < field.values.size(); ++k) {
    const auto scale = double(term.scales[times.first + k]);
    const std::vector<double> coordinates =
        std::exchange(field.values[k], std::vector<double>(outputs_.rows));
    for (std::size_t j = 0; j < size; ++j) {
      for (Ordinal row = 0; row < outputs_.rows; ++row) {
        field.values[k][row] += scale * coordinates[j] * space.outputs[j][row];
      }
    }
    if (field.errors[k] == lost) continue;
    field.errors[k] = scale * (8 * field.errors[k] + 1e-12 * max_magnitude(coordinates));
  }
  return field;
}

std::optional<Field> Spaces::converge(Space& space, const Term& term, TimeRange times,
                                      const std::vector<double>& tolerances) const {
  const Basis& basis = space.basis;
  const std::vector<double> norms = absolute_row_sums(outputs_);
  const auto agree = [&](const Field& before, const Field& now) {
    for (std::size_t k = 0; k < now.values.size(); ++k) {
      if (before.errors[k] == lost || now.errors[k] == lost) return false;
      for (Ordinal row = 0; row < outputs_.rows; ++row) {
        const double allowed = tolerances[(times.first + k) * outputs_.rows + row];
        const double change = std::abs(now.values[k][row] - before.values[k][row]);
        if (!(change <= allowed + now.errors[k] * norms[row])) return false;
      }
    }
    return true;
  };
  grow(space, least_kept_size);
  if (basis.is_whole()) return outputs_of(space, basis.size(), term, times);
  Field before = outputs_of(space, basis.size() - test_gap(basis.size()), term, times);
  for (;; grow(space, basis.size() + test_gap(basis.size()))) {
    Field now = outputs_of(space, basis.size(), term, times);
    if (basis.is_whole() || agree(before, now)) return now;
    if (basis.size() > largest_kept_size) return std::nullopt;
    before = std::move(now);
  }
}

}  // namespace

std::unique_ptr<KeptSpaces> make_kept_spaces(const HostSystem& system, const Equation& first,
                                             const HostMatrix& outputs) {
  auto spaces = std::make_unique<Spaces>(system, first, outputs);
  if (!spaces->pays()) return nullptr;
  return spaces;
}

}  // namespace fracwalk
