// The routines of Kokkos Kernels that moved between its supported versions.
#pragma once

#include <Kokkos_Core.hpp>

#if __has_include(<KokkosSparse_SortCrs.hpp>)
#include <KokkosSparse_SortCrs.hpp>
#include <KokkosSparse_Utils.hpp>

namespace fracwalk::kernels {
using KokkosSparse::sort_crs_matrix;
using KokkosSparse::Impl::transpose_matrix;
}  // namespace fracwalk::kernels
#else
#include <KokkosKernels_SparseUtils.hpp>

namespace fracwalk::kernels {
using KokkosKernels::Impl::sort_crs_matrix;
using KokkosKernels::Impl::transpose_matrix;
}  // namespace fracwalk::kernels
#endif
