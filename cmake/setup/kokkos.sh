#!/usr/bin/env bash
# Builds Kokkos and Kokkos Kernels from the system's Trilinos source package, once, and prints the
# install prefix. The binary packages have the Serial backend only.
#
#   kokkos.sh openmp | serial | hip | cuda      cuda needs CUDA_ROOT
#   kokkos.sh sources                           only downloads, which needs nothing installed
set -euo pipefail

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
    kernels_options=(-DKokkosKernels_ENABLE_TPL_CU{BLAS,SPARSE,SOLVER}=OFF)
    ;;
  *) echo "kokkos.sh: unknown backend '$backend'. Choose openmp, serial, hip or cuda." >&2 && exit 2 ;;
esac

# Prints a deb-src line for each mirror of the system's own release that apt already uses.
source_mirrors() {
  local release
  release=$(sed -n 's/^\(UBUNTU\|VERSION\)_CODENAME=//p' /etc/os-release | tr -d '"' | paste -sd '|')
  # shellcheck disable=SC2016  # apt expands these fields itself
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
    awk -v own="^($release|(old|un)?stable|testing|sid)\$" \
      '$2 ~ own && $3 ~ /^(main|universe)$/ { print "deb-src", $0 }' | sort -u
}

# Kokkos 3.4 is older than today's compilers.
mend_old_kokkos() {
  local kokkos=$1
  grep -q 'Kokkos_VERSION_MAJOR 3' "$kokkos/CMakeLists.txt" || return 0
  sed -i 's/^#define KOKKOS_MACROS_HPP$/&\n#include <cstdint>/' "$kokkos/core/src/Kokkos_Macros.hpp"
  sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' "$kokkos/bin/nvcc_wrapper"
  sed -i 's/^#ifdef KOKKOS_ENABLE_CUDA$/#if 0/' "$kokkos/core/src/Cuda/Kokkos_Cuda_Half.hpp"
}

# Uses a private apt state, so that the user's own stays untouched. apt checks the signatures.
download_sources() {
  local apt=$scratch/apt
  mkdir -p "$apt/lists/partial" "$apt/cache" "$apt/parts" "$scratch/sources"
  source_mirrors >"$apt/sources.list"
  local private=(-o "Dir::Etc::sourcelist=$apt/sources.list" -o "Dir::Etc::sourceparts=$apt/parts"
    -o "Dir::State::lists=$apt/lists" -o "Dir::Cache=$apt/cache")
  cd "$scratch"
  # Another repository of the same name may have no sources.
  apt-get "${private[@]}" update || true
  if ! apt-get "${private[@]}" source --download-only trilinos; then
    echo "No mirror that apt lists has the source package trilinos. On Ubuntu it is in universe."
    echo "Add such a mirror, or set Kokkos_ROOT to your own Kokkos: see docs/user-guide.md."
    return 1
  fi
  tar -xf trilinos_*.orig.tar.* -C sources --strip-components=2 --wildcards \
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
