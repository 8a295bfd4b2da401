#pragma once

#include <string>
#include <vector>

namespace fracwalk {

/// Throws an InputError where Kokkos refuses an option or its environment. Where it aborts instead,
/// as Kokkos 4 does, the process prints the same message and exits as for bad input.
void start_kokkos(const std::vector<std::string>& options, int threads);

}  // namespace fracwalk
