fracwalk_add_layer(problem
  SOURCES block_mesh.cpp boundary.cpp coefficients.cpp condition.cpp fields.cpp finite_elements.cpp
          formula.cpp galerkin_rows.cpp geometry.cpp grid.cpp grid_rows.cpp groups.cpp
          hexagon_mesh.cpp imported_matrix.cpp laplacian.cpp lattice.cpp loose_parts.cpp
          matrix_arrays.cpp missed_features.cpp node_values.cpp nodes.cpp observables.cpp
          overlaps.cpp periodic.cpp places.cpp problem.cpp regions.cpp samples.cpp spec.cpp
          thin_shapes.cpp time_factors.cpp topology.cpp wall.cpp
  USES fracwalk_core fracwalk_formats
  PRIVATE_USES $<BUILD_INTERFACE:muparser>)
add_subdirectory(formula)
