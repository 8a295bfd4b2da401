fracwalk_add_layer(deterministic
  SOURCES constraints.cpp deterministic.cpp factor_guess.cpp field.cpp field_solver.cpp
          least_seconds.cpp power_weights.cpp region_search.cpp row_bounds.cpp series.cpp
          sine_transform.cpp uniformization.cpp unseen_growth.cpp
  USES fracwalk_special)

if(FRACWALK_ENABLE_SUITESPARSE)
  target_sources(fracwalk_deterministic PRIVATE
    direct/contour.cpp direct/direct.cpp direct/factors.cpp direct/floating_parts.cpp
    direct/krylov.cpp direct/mode_errors.cpp direct/projection.cpp direct/resolvent.cpp
    direct/varying_order.cpp)
  target_include_directories(fracwalk_deterministic SYSTEM PRIVATE ${SuiteSparse_INCLUDE_DIR})
  target_link_libraries(fracwalk_deterministic PRIVATE ${FRACWALK_SUITESPARSE_LIBRARIES})
else()
  target_sources(fracwalk_deterministic PRIVATE direct/absent.cpp)
endif()
# As in `special`, GCC would fuse complex products.
target_compile_options(fracwalk_deterministic PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
