// The deterministic solver on any ranks, of which some may have no rows.
//
// Those that have rows solve together, unless rank 0 would be sooner with the factors of the whole.
// The ranks that do not solve only vote on stopping, and get the result.
#pragma once

#include <memory>
#include <optional>

#include "fracwalk/core/monitor.hpp"
#include "fracwalk/deterministic/deterministic.hpp"
#include "fracwalk/deterministic/rows/layout.hpp"

namespace fracwalk {

/// Its calls are collective, and give every rank the same answer.
class SharedSolver {
 public:
  /// Keeps references. The `rows` are the rank's own, with the columns of the whole system. Of the
  /// functionals, only the weights of those rows are read.
  SharedSolver(const System& rows, const RowLayout& layout, const Options& options,
               const Approach& approach = {});

  /// As in Deterministic.
  [[nodiscard]] const std::optional<SettingError>& refusal() const { return refusal_; }
  [[nodiscard]] double expected_seconds();

  /// Of a full vector, each rank gets its own rows.
  [[nodiscard]] Result solve(const Monitor& monitor);
  [[nodiscard]] Forecast forecast();

 private:
  [[nodiscard]] const Communicator& ranks() const { return layout_.ranks(); }
  /// Runs `work`, in which the ranks that solve may communicate, and then `finish` in any case.
  /// Throws on all ranks what `work` threw on any.
  void on_solvers(const std::function<void()>& work,
                  const std::function<void()>& finish = {}) const;
  void take_shared_rows();
  /// False where rank 0 has no room for the factors, or they would take longer than this.
  bool may_factorise_within(double seconds);
  void take_whole_system();
  void note_refusal();
  [[nodiscard]] Result solve_field(const Monitor& monitor);

  const System& rows_;
  const RowLayout& layout_;
  const Options& options_;
  Approach approach_;
  Options field_options_;
  double heaviest_output_;                 ///< The largest Σ |weight|.
  Mail holders_;                           ///< Among the ranks that have rows.
  std::unique_ptr<Deterministic> solver_;  ///< Null on the ranks that do not solve.
  bool is_gathered_ = false;
  int first_solver_ = 0;
  std::optional<SettingError> refusal_;
  std::optional<double> least_factor_seconds_;
};

/// The same for a system and options that every rank has, and with the whole result for each.
class DealtSolver {
 public:
  /// Keeps a reference to the options.
  DealtSolver(System system, const Options& options, const Communicator& ranks,
              const Approach& approach = {});

  [[nodiscard]] const std::optional<SettingError>& refusal() const { return solver_.refusal(); }
  [[nodiscard]] double expected_seconds() { return solver_.expected_seconds(); }
  [[nodiscard]] Result solve(const Monitor& monitor);
  [[nodiscard]] Forecast forecast() { return solver_.forecast(); }

 private:
  System rows_;
  RowLayout layout_;
  std::optional<Options> dealt_options_;  ///< Empty where rank 0 has all the rows.
  bool is_full_vector_;
  SharedSolver solver_;
};

}  // namespace fracwalk
