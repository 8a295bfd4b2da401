fracwalk_add_layer(core
  SOURCES ballot.cpp communicator.cpp device_matrix.cpp host_matrix.cpp host_system.cpp
          memory.cpp memory_limit.cpp model_matrices.cpp ranks.cpp sharing.cpp text.cpp types.cpp
  USES Kokkos::kokkos Kokkos::kokkoskernels)

set(FRACWALK_WITH_MPI ${FRACWALK_ENABLE_MPI})
set(FRACWALK_WITH_SUITESPARSE ${FRACWALK_ENABLE_SUITESPARSE})
set(generated ${PROJECT_BINARY_DIR}/include)
configure_file(config.hpp.in ${generated}/fracwalk/core/config.hpp)
target_include_directories(fracwalk_core PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
  $<BUILD_INTERFACE:${generated}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(FRACWALK_ENABLE_MPI)
  target_link_libraries(fracwalk_core PUBLIC MPI::MPI_CXX)
endif()
