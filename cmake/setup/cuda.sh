# shellcheck shell=bash
# Finds or installs a CUDA toolkit that compiles Kokkos 3.4. Source this file.

# Exits unless its one argument is an architecture that CUDA 12 compiles for an x86-64 node.
require_architecture() {
  case $#:${1:-} in
    1:sm_7[05] | 1:sm_8[069] | 1:sm_90 | 1:sm_10[03] | 1:sm_120) return ;;
    0:) echo "Name the GPU's architecture, as in: ./quickstart bundle sm_90" ;;
    *) echo "'$*' is not an architecture that a bundle can be built for." ;;
  esac >&2
  cat >&2 <<'END'
Choose one of
  sm_70 (V100)   sm_75 (T4)      sm_80 (A100)    sm_86 (A40)     sm_89 (L40)
  sm_90 (H100)   sm_100 (B200)   sm_103 (B300)   sm_120 (RTX 50)
On the node, `nvidia-smi --query-gpu=compute_cap --format=csv` prints 9.0 for sm_90.
END
  exit 2
}

# Whether this nvcc is of CUDA 12, and takes both the architecture and the system's g++.
# CUDA 13 does not compile Kokkos 3.4.
is_usable_nvcc() {
  local nvcc=$1 architecture=$2
  [[ $("$nvcc" --version 2>/dev/null) == *"release 12."* ]] &&
    "$nvcc" -ccbin g++ -arch="$architecture" -x cu -c /dev/null -o /dev/null 2>/dev/null
}

# Installs those of the named packages of CUDA 12.9 that a prefix lacks, from conda-forge.
install_cuda_packages() {
  local prefix=$1 action=create package missing=()
  for package in "${@:2}"; do
    compgen -G "$prefix/conda-meta/$package-12.9.*" >/dev/null || missing+=("$package=12.9")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "This needs ${missing[*]}. Set CUDA_ROOT to a CUDA 12 that takes this g++ and this" \
      "GPU, or put micromamba on the PATH to have it installed from conda-forge." >&2
    return 1
  fi
  [ ! -d "$prefix/conda-meta" ] || action=install
  echo "== Installing ${missing[*]}, once, in $prefix" >&2
  micromamba $action --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge \
    "${missing[@]}" >&2
}

# Prints the folder of a toolkit for the architecture: the machine's own, or else conda-forge's.
cuda_toolkit() {
  local architecture=$1 nvcc tried=""
  local own=${FRACWALK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fracwalk}/cuda-12.9
  for nvcc in ${CUDA_ROOT:+"$CUDA_ROOT/bin/nvcc"} ${CUDA_HOME:+"$CUDA_HOME/bin/nvcc"} \
    "$(command -v nvcc)" /usr/local/cuda/bin/nvcc; do
    [[ -x $nvcc && ! $nvcc -ef $tried ]] || continue
    tried=$nvcc
    if is_usable_nvcc "$nvcc" "$architecture"; then
      (cd "$(dirname "$nvcc")/.." && pwd)
      return
    fi
    echo "== Passing over $nvcc: it is no CUDA 12 that takes this g++ and $architecture" >&2
  done
  install_cuda_packages "$own" cuda-{nvcc-impl,nvcc-tools,cudart-dev,driver-dev,cuobjdump} ||
    return 1
  if ! is_usable_nvcc "$own/bin/nvcc" "$architecture"; then
    echo "$own/bin/nvcc cannot compile with this g++. CUDA 12.9 takes GCC up to 14." >&2
    return 1
  fi
  echo "$own"
}

# Sets the variables by which Kokkos and CMake find that toolkit.
use_cuda() {
  CUDA_ROOT=$(cuda_toolkit "$1") || return 1
  local target=$CUDA_ROOT/targets/x86_64-linux
  export CUDA_ROOT CUDAToolkit_ROOT=$CUDA_ROOT PATH=$CUDA_ROOT/bin:$PATH
  export CMAKE_INCLUDE_PATH=$target/include CMAKE_LIBRARY_PATH=$target/lib:$target/lib/stubs
}
