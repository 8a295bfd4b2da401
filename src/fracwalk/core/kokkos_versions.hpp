// What differs between the supported versions of Kokkos.
#pragma once

#include <Kokkos_Macros.hpp>

namespace fracwalk {

inline constexpr const char* kokkos_threads_option =
    KOKKOS_VERSION >= 30700 ? "--kokkos-num-threads=" : "--kokkos-threads=";

}  // namespace fracwalk
