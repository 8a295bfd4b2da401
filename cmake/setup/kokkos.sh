#!/usr/bin/env bash
# Builds Kokkos and Kokkos Kernels from the Trilinos sources on the system's mirror, once, and
# prints the install prefix. The binary packages have the Serial backend only.
#
#   kokkos.sh openmp | serial | hip
#   kokkos.sh cuda sm_90      for that architecture, after use_cuda of cuda.sh
#   kokkos.sh sources         only downloads, which needs nothing installed
set -euo pipefail

readonly archive=trilinos_13.2.0.orig.tar.gz
readonly archive_sha256=0ddb47784ba7b8a6b9a07a4822b33be508feb4ccd54301b2a5d10c9e54524b90
readonly cache=${FRACWALK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fracwalk}
readonly sources=$cache/kokkos-sources
readonly backend=${1:?usage: kokkos.sh openmp | serial | hip | cuda ARCHITECTURE | sources}
prefix=$cache/kokkos-$backend

compiler=g++ options=() kernels_options=()
case $backend in
  sources | serial) ;;
  openmp) options=(-DKokkos_ENABLE_OPENMP=ON) ;;
  hip) compiler=hipcc options=(-DKokkos_ENABLE_HIP=ON -DKokkos_ARCH_VEGA908=ON) ;;
  cuda)
    readonly architecture=${2:?kokkos.sh cuda needs an architecture, such as sm_90}
    # A build holds the paths of its toolkit, so each toolkit has its own.
    toolkit=$({ echo "${CUDA_ROOT:?call use_cuda first}" && nvcc --version; } | cksum)
    prefix=$cache/kokkos-cuda-$architecture-${toolkit%% *}
    options=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_AMPERE80=ON
      -DKokkos_ENABLE_OPENMP=ON)
    kernels_options=(-DKokkosKernels_ENABLE_TPL_CU{BLAS,SPARSE,SOLVER}"=OFF")
    ;;
  *) echo "kokkos.sh: unknown backend '$backend'. Choose openmp, serial, hip or cuda." >&2 && exit 2 ;;
esac

# Prints where the archive may be. A mirror's pool holds the files of all its releases.
archive_places() {
  # shellcheck disable=SC2016  # apt expands these fields itself
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(COMPONENT)' |
    awk -v file="t/trilinos/$archive" '$2 ~ /^(main|universe)$/ {
      place = $1 "pool/" $2 "/" file; if (!seen[place]++) print place }'
}

# Kokkos 3.4 is older than today's compilers.
mend_old_kokkos() {
  local kokkos=$1
  sed -i 's/^#define KOKKOS_MACROS_HPP$/&\n#include <cstdint>/' "$kokkos/core/src/Kokkos_Macros.hpp"
  sed -i 's/^#ifdef KOKKOS_ENABLE_CUDA$/#if 0/' "$kokkos/core/src/Cuda/Kokkos_Cuda_Half.hpp"
}

# Kokkos 3.4 is older than today's GPUs too.
mend_for_gpu() {
  local kokkos=$1
  # It knows nothing after sm_86. Its option for sm_80 only picks nvcc's flag, so it serves for all.
  sed -i "s/^\(CHECK_CUDA_ARCH(AMPERE80 *\)sm_80/\1$architecture/" \
    "$kokkos/cmake/kokkos_arch.cmake"
  sed -i "s/^default_arch=.*/default_arch=$architecture/" "$kokkos/bin/nvcc_wrapper"
  # Its kernels over teams prefer shared memory, which leaves the tables little of the first cache.
  # To prefer the cache would leave room for too few blocks. So the driver chooses, as in Kokkos 4.
  sed -i 's/cudaFuncCachePreferShared/cudaFuncCachePreferNone/' \
    "$kokkos"/core/src/Cuda/Kokkos_Cuda_{Instance.cpp,KernelLaunch.hpp}
}

download_sources() {
  local place
  cd "$scratch"
  for place in $(archive_places); do
    /usr/lib/apt/apt-helper download-file "$place" "$archive" "SHA256:$archive_sha256" && break
    rm -f "$archive"
  done
  if [ ! -e "$archive" ]; then
    echo "No mirror that apt lists has $archive. On Ubuntu it is in universe."
    echo "Add such a mirror, or set Kokkos_ROOT to your own Kokkos: see docs/user-guide.md."
    return 1
  fi
  mkdir sources
  tar -xzf "$archive" -C sources --strip-components=2 --wildcards \
    --no-wildcards-match-slash '*/packages/kokkos' '*/packages/kokkos-kernels'
  mend_old_kokkos sources/kokkos
  mv sources "$sources"
}

build_package() {
  local name=$1
  shift
  cmake -S "$scratch/sources/$name" -B "$scratch/$name" -G Ninja -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_STANDARD=17 -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_PREFIX_PATH="$prefix" "$@"
  cmake --build "$scratch/$name" --target install
}

# Builds from a copy, since every backend and architecture shares the cached sources.
build_both() {
  cp -R "$sources" "$scratch/sources"
  if [ "$backend" = cuda ]; then
    mend_for_gpu "$scratch/sources/kokkos"
    compiler=$scratch/sources/kokkos/bin/nvcc_wrapper
  fi
  build_package kokkos -DKokkos_ENABLE_SERIAL=ON "${options[@]}"
  build_package kokkos-kernels -DKokkosKernels_ADD_DEFAULT_ETI=OFF "${kernels_options[@]}"
  touch "$prefix/.complete"
}

# Runs a step in a scratch folder, and shows the end of its log if it fails.
quietly() {
  echo "== $1, once, in $cache" >&2
  scratch=$(mktemp -d "$cache/scratch.XXXXXX")
  trap 'rm -rf "$scratch"; tail -n 30 "$prefix.log" >&2' EXIT
  ("$2") >"$prefix.log" 2>&1
  trap - EXIT
  rm -rf "$scratch"
}

mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9
[ -d "$sources" ] || quietly "Downloading Kokkos and Kokkos Kernels" download_sources
[ "$backend" != sources ] || exit 0
[ -e "$prefix/.complete" ] || quietly "Building them for $backend: a minute or a few" build_both
echo "$prefix"
