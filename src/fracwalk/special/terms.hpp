// The solution as a sum of terms, each a scalar function of A applied to one vector.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/core/host_system.hpp"
#include "fracwalk/core/queue.hpp"
#include "fracwalk/special/duhamel.hpp"
#include "fracwalk/special/expansion.hpp"

namespace fracwalk {

/// At time k: scales[k] Σ weight E_{α,β}(A lag^α) shape, over shares[k]. But for a source that
/// varies in time, the one lag is that time and its weight is 1.
struct Term : Mixture {
  std::vector<double> shape;  ///< Its largest magnitude is 1, which keeps sums clear of overflow.
  /// From `device_terms`, in place of `shape`, which is `vector / magnitude`. It is the system's
  /// own.
  Vector vector;
  double magnitude = 0;
  std::vector<long double> scales;
  /// By time, a bound on what the sum misses of a source in time, at any one node.
  std::vector<long double> unresolved;
  double beta = 1;
  bool is_source = false;
  bool is_timed = false;
};

/// The parts that come from the initial vector and from the sources, less any whose vector is zero.
/// The times must be positive and ascending. Only timed sources need the matrix.
std::vector<Term> solution_terms(const HostSystem& system, const Equation& equation);
std::vector<Term> solution_terms(const System& system, const Equation& equation);

/// The same, but it leaves `shape` empty and copies no vector.
std::vector<Term> device_terms(const System& system, const Equation& equation,
                               const Queue& queue = Queue());

/// How many coefficients `expand` gives at most.
double expansion_terms(const Term& term, double alpha, const Ellipse& ellipse, double accuracy);

/// By time, the coefficients of the term's function of A on an ellipse that holds A's spectrum.
/// Calls `pause` between lags.
std::vector<std::vector<double>> expand(const Term& term, double alpha, const Ellipse& ellipse,
                                        double accuracy, const std::function<void()>& pause = {});

}  // namespace fracwalk
