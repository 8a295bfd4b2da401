# shellcheck shell=bash disable=SC2034,SC2154  # the files of `check` share their variables
# The parts of `check` that tell whether the answers are right.

# Each has a deck beside this file.
readonly walks=(classic stride clock renewal)

run_reference() {
  run_deck "$1" "$2" "run.paths=$(deck_value "$2" reference_paths)" run.verify=false
  expect benchmark.reference matches
}

part_checksums() {
  local deck program
  for deck in "$inputs"/benchmarks/*_small_{classic,fast}.yaml; do
    [ -e "$deck" ] || continue
    for program in $(programs_for "$deck"); do
      run_reference "$program" "$deck"
      record "$program $(name_of "$deck")"
    done
  done
}

# A CPU too takes the GPU's kernels here, so that its run tests what a GPU's will.
run_walk() {
  run_deck fracwalk "$here/checks/$1.yaml" run.launch=gpu "${@:2}"
  expect strategy.name "$1"
}

part_solvers() {
  local walk
  for walk in "${walks[@]}"; do
    run_walk "$walk"
    expect verification.status passed
    record "$walk"
  done
  run_deck fracwalk "$here/checks/series.yaml"
  expect verification.status passed
  record series
}

find_sanitizer() {
  PATH=$PATH:${CUDA_ROOT:+$CUDA_ROOT/bin:}${CUDA_HOME:+$CUDA_HOME/bin:}/usr/local/cuda/bin \
    command -v compute-sanitizer
}

part_sanitizer() {
  local sanitizer walk
  if [ "$backend" != Cuda ]; then
    skip memcheck "the backend is not Cuda"
    return
  elif ! sanitizer=$(find_sanitizer); then
    skip memcheck "there is no compute-sanitizer"
    return
  fi
  local tool=("$sanitizer" --tool memcheck --target-processes all --error-exitcode 9)
  for walk in "${walks[@]}"; do
    run_walk "$walk" run.paths=2e4 run.verify=false
    record "$walk"
  done
  run_deck fracwalk "$here/checks/series.yaml" run.verify=false
  record series
  run_reference fracwalk-mini "$inputs/benchmarks/network_small_fast.yaml"
  record "fracwalk-mini network_small_fast"
}
