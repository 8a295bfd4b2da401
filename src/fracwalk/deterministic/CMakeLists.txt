fracwalk_add_layer(deterministic
  SOURCES constraints.cpp deterministic.cpp factor_guess.cpp field.cpp field_solver.cpp
          hidden_mass.cpp least_seconds.cpp multigrid_cost.cpp power_weights.cpp region_search.cpp
          row_bounds.cpp series.cpp shared_solver.cpp sine_transform.cpp uniformization.cpp
          unseen_growth.cpp rows/halo.cpp rows/layout.cpp rows/mail.cpp rows/renumbering.cpp
          direct/direct.cpp
  USES fracwalk_special)
target_compile_definitions(fracwalk_deterministic PRIVATE
  FRACWALK_WITH_HYPRE=$<BOOL:${FRACWALK_ENABLE_HYPRE}>)

if(FRACWALK_ENABLE_SUITESPARSE OR FRACWALK_ENABLE_HYPRE)
  target_sources(fracwalk_deterministic PRIVATE
    direct/approximation.cpp direct/basis.cpp direct/contour.cpp direct/floating_parts.cpp
    direct/growth.cpp direct/kept_spaces.cpp direct/krylov.cpp direct/mode_errors.cpp
    direct/projection.cpp direct/solve_budget.cpp direct/varying_order.cpp)
endif()
if(FRACWALK_ENABLE_SUITESPARSE)
  target_sources(fracwalk_deterministic PRIVATE direct/factors.cpp direct/resolvent.cpp)
  target_include_directories(fracwalk_deterministic SYSTEM PRIVATE ${SuiteSparse_INCLUDE_DIR})
  target_link_libraries(fracwalk_deterministic PRIVATE ${FRACWALK_SUITESPARSE_LIBRARIES})
endif()
if(FRACWALK_ENABLE_HYPRE)
  target_sources(fracwalk_deterministic PRIVATE
    multigrid/boomer_amg.cpp multigrid/mpi_start.cpp multigrid/multigrid.cpp)
  target_include_directories(fracwalk_deterministic SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
  target_link_libraries(fracwalk_deterministic PRIVATE ${HYPRE_LIBRARY} ${LAPACK_LIBRARIES})
endif()
# As in `special`, GCC would fuse complex products.
target_compile_options(fracwalk_deterministic PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
