// The one file that knows which of the optional libraries there are.
#include "fracwalk/deterministic/direct/direct.hpp"

#include "fracwalk/deterministic/direct/kept_spaces.hpp"
#include "fracwalk/deterministic/direct/krylov.hpp"
#include "fracwalk/deterministic/direct/resolvent.hpp"
#include "fracwalk/deterministic/direct/varying_order.hpp"
#include "fracwalk/deterministic/multigrid/multigrid.hpp"

namespace fracwalk {

bool is_built_with(Inverse inverse) {
  if (inverse == Inverse::factors) return FRACWALK_WITH_SUITESPARSE != 0;
  return FRACWALK_WITH_HYPRE != 0;
}

bool has_inverse([[maybe_unused]] const FieldProblem& problem, [[maybe_unused]] Inverse inverse) {
#if FRACWALK_WITH_SUITESPARSE
  if (inverse == Inverse::factors) return problem.routes.factors && !problem.halo.is_shared();
#endif
#if FRACWALK_WITH_HYPRE
  if (inverse == Inverse::multigrid) return problem.routes.multigrid && can_use_multigrid(problem);
#endif
  return false;
}

std::unique_ptr<DirectSolver> make_direct_solver([[maybe_unused]] const FieldProblem& problem,
                                                 [[maybe_unused]] Inverse inverse) {
#if FRACWALK_WITH_SUITESPARSE || FRACWALK_WITH_HYPRE
  if (has_inverse(problem, inverse)) {
    return problem.system.orders.empty() ? make_krylov_solver(problem, inverse)
                                         : make_contour_solver(problem, inverse);
  }
#endif
  return nullptr;
}

std::unique_ptr<KeptSpaces> keep_spaces([[maybe_unused]] const HostSystem& system,
                                        [[maybe_unused]] const Equation& first,
                                        [[maybe_unused]] const HostMatrix& outputs) {
#if FRACWALK_WITH_SUITESPARSE || FRACWALK_WITH_HYPRE
  return make_kept_spaces(system, first, outputs);
#else
  return nullptr;
#endif
}

template <class Scalar>
std::unique_ptr<ShiftedSolver<Scalar>> make_shifted_solver(
    [[maybe_unused]] const FieldProblem& problem, [[maybe_unused]] const Spectrum& spectrum,
    [[maybe_unused]] Inverse inverse) {
#if FRACWALK_WITH_SUITESPARSE
  if (inverse == Inverse::factors) {
    return std::make_unique<Resolvent<Scalar>>(problem.system, spectrum.is_symmetric);
  }
#endif
#if FRACWALK_WITH_HYPRE
  if (inverse == Inverse::multigrid) return make_multigrid_solver<Scalar>(problem, spectrum);
#endif
  return nullptr;
}

template std::unique_ptr<ShiftedSolver<double>> make_shifted_solver(const FieldProblem&,
                                                                    const Spectrum&, Inverse);
template std::unique_ptr<ShiftedSolver<Complex>> make_shifted_solver(const FieldProblem&,
                                                                     const Spectrum&, Inverse);

}  // namespace fracwalk
