#!/usr/bin/env bash
# Builds Kokkos and Kokkos Kernels from the Trilinos sources on the system's mirror, once, and
# prints the install prefix. The binary packages have the Serial backend only.
#
#   kokkos.sh openmp | serial | hip | cuda      cuda needs CUDA_ROOT
#   kokkos.sh sources                           only downloads, which needs nothing installed
set -euo pipefail

readonly archive=trilinos_13.2.0.orig.tar.gz
readonly archive_sha256=0ddb47784ba7b8a6b9a07a4822b33be508feb4ccd54301b2a5d10c9e54524b90
readonly cache=${FRACWALK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fracwalk}
readonly sources=$cache/kokkos-sources
readonly backend=${1:?usage: kokkos.sh openmp | serial | hip | cuda | sources}
readonly prefix=$cache/kokkos-$backend

compiler=g++ options=() kernels_options=()
case $backend in
  sources | serial) ;;
  openmp) options=(-DKokkos_ENABLE_OPENMP=ON) ;;
  hip) compiler=hipcc options=(-DKokkos_ENABLE_HIP=ON -DKokkos_ARCH_VEGA908=ON) ;;
  cuda)
    compiler=$sources/kokkos/bin/nvcc_wrapper
    options=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_AMPERE80=ON)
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
  sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' "$kokkos/bin/nvcc_wrapper"
  sed -i 's/^#ifdef KOKKOS_ENABLE_CUDA$/#if 0/' "$kokkos/core/src/Cuda/Kokkos_Cuda_Half.hpp"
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
  cmake -S "$sources/$name" -B "$scratch/$name" -G Ninja -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_STANDARD=17 -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_PREFIX_PATH="$prefix" "$@"
  cmake --build "$scratch/$name" --target install
}

build_both() {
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
[ -e "$prefix/.complete" ] || quietly "Building them for $backend: about a minute" build_both
echo "$prefix"
