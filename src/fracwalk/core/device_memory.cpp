// Kokkos has no call for this, so each backend is asked in its own words.
#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

double device_memory_bytes() {
  [[maybe_unused]] std::size_t unused = 0;
  std::size_t total = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  if (cudaMemGetInfo(&unused, &total) != cudaSuccess) total = 0;
#elif defined(KOKKOS_ENABLE_HIP)
  if (hipMemGetInfo(&unused, &total) != hipSuccess) total = 0;
#elif defined(KOKKOS_ENABLE_SYCL)
  total =
      ExecutionSpace().sycl_queue().get_device().get_info<sycl::info::device::global_mem_size>();
#endif
  return double(total);
}

}  // namespace fracwalk
