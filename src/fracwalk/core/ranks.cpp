#include "fracwalk/core/ranks.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "fracwalk/core/wide_integer.hpp"

namespace fracwalk {

#if FRACWALK_WITH_MPI

Ranks::Ranks(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

double Ranks::max(double value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handle_);
  return value;
}

void Ranks::sum_in_place(WideInteger* values, std::size_t count) const {
  if (size_ == 1) return;
  const auto add_terms = [](void* terms, void* sums, int* length, MPI_Datatype* /*type*/) {
    for (int i = 0; i < *length; ++i) {
      static_cast<WideInteger*>(sums)[i] += static_cast<const WideInteger*>(terms)[i];
    }
  };
  MPI_Datatype type{};
  MPI_Op add{};
  MPI_Type_contiguous(2, MPI_UINT64_T, &type);
  MPI_Type_commit(&type);
  MPI_Op_create(add_terms, /*commute=*/1, &add);
  // Pieces keep MPI's counts within int and its buffers small.
  constexpr std::size_t piece = 1 << 19;
  for (std::size_t first = 0; first < count; first += piece) {
    MPI_Allreduce(MPI_IN_PLACE, values + first, int(std::min(piece, count - first)), type, add,
                  handle_);
  }
  MPI_Op_free(&add);
  MPI_Type_free(&type);
}

std::pair<int, int> Ranks::place_on_node() const {
  if (size_ == 1) return {0, 1};
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &handle);
  const Ranks node(handle);
  MPI_Comm_free(&handle);
  return {node.rank_, node.size_};
}

#else

double Ranks::max(double value) const { return value; }
void Ranks::sum_in_place(WideInteger* /*values*/, std::size_t /*count*/) const {}
std::pair<int, int> Ranks::place_on_node() const { return {0, 1}; }

#endif

// Kokkos knows only some launchers' variables, but every version reads Open MPI's first.
void Ranks::spread_over_devices() const {
  if (size_ == 1) return;
  setenv("OMPI_COMM_WORLD_LOCAL_RANK", std::to_string(place_on_node().first).c_str(), 1);
}

}  // namespace fracwalk
