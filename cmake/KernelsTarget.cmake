# Kokkos Kernels has another target's name where it is a package of Trilinos.
if(NOT TARGET Kokkos::kokkoskernels)
  add_library(Kokkos::kokkoskernels INTERFACE IMPORTED)
  target_link_libraries(Kokkos::kokkoskernels INTERFACE KokkosKernels::all_libs)
endif()
