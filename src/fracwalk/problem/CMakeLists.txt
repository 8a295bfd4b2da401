fracwalk_add_layer(problem
  SOURCES block_mesh.cpp boundary.cpp coefficients.cpp fields.cpp finite_elements.cpp
          galerkin_rows.cpp geometry.cpp groups.cpp hexagon_mesh.cpp imported_matrix.cpp
          laplacian.cpp node_values.cpp nodes.cpp problem.cpp topology.cpp
  USES fracwalk_core fracwalk_formats)
