# shellcheck shell=bash disable=SC2034,SC2154  # the files of `check` share their variables
# The parts of `check` that measure. A run for which no time is left is skipped, and is no failure.

# In the order of their worth, since the last may find no time.
readonly large_decks=(network_medium_fast leaps_large_fast laplacian_large_fast mesh_large_fast
  block_large_fast laplacian_medium_classic laplacian_medium_fast block_medium_fast
  block_medium_classic block_large_classic laplacian_large_classic)

# The paths' own time, without that of the tables.
walk_seconds() {
  awk -v paths="$(member paths)" -v rate="$(member walk_paths_per_second)" \
    'BEGIN { print (rate + 0 > 0 ? paths / rate : 0) }'
}

record_speed() {
  if $out_of_time; then
    skip "$1" "$fault"
    return
  fi
  record "$1" "$(awk -v paths="$(member paths)" -v look_ups="$(member look_ups)" \
    -v walk="$(walk_seconds)" -v solve="$(member seconds.solve)" 'BEGIN {
      if (walk > 0) printf "%.3g paths/s, %.3g look-ups/s, ", paths / walk, look_ups / walk
      printf "solved in %.3g s", solve }')"
}

# time_paths PROGRAM DECK [KEY=VALUE]...
# Takes each run as the pilot of the next, until the paths take about a second. Sets `paths`.
time_paths() {
  local goal=1 turn more
  if $quick; then goal=0.1; fi
  # A deck's own count takes a CPU some seconds, and a GPU a moment.
  case $backend in
    Cuda | HIP | SYCL) paths=$(deck_value "$2" paths) ;;
    *) paths=$(deck_value "$2" reference_paths) ;;
  esac
  for turn in 1 2 3; do
    run_deck "$@" "run.paths=$paths" run.verify=false
    [[ -z $fault && $turn -lt 3 ]] || return 0
    more=$(awk -v paths="$paths" -v walk="$(walk_seconds)" -v goal=$goal 'BEGIN {
      if (walk < goal / 2) printf "%.0f", paths * (walk > goal / 1000 ? goal / walk : 1000) }')
    [ -n "$more" ] || return 0
    paths=$more
  done
}

time_deck() {
  local program
  read -r program _ < <(programs_for "$1")
  time_paths "$program" "$1"
  record_speed "$program $(name_of "$1")"
}

# The decks of `deterministic` are left out. Without hypre they would time the host's factors.
part_timings() {
  local decks=("$inputs"/benchmarks/*_small_{classic,fast}.yaml) deck
  if $quick; then decks=("$inputs"/benchmarks/{block,network}_small_fast.yaml); fi
  for deck in "${decks[@]}"; do time_deck "$deck"; done
}

# Runs the same paths with one setting changed at a time, which must leave their checksum as it is.
sweep_deck() {
  local deck=$inputs/benchmarks/$1.yaml checksum setting
  time_paths fracwalk-mini "$deck" run.launch=gpu
  record_speed "$1"
  [ -z "$fault" ] || return 0
  checksum=$(member paths_checksum)
  for setting in "${@:2}"; do
    run_deck fracwalk-mini "$deck" run.launch=gpu "run.gpu.$setting" "run.paths=$paths" \
      run.verify=false
    expect paths_checksum "$checksum"
    record_speed "$1 $setting"
  done
}

part_sweep() {
  local name
  if $quick; then
    sweep_deck network_small_fast block_threads=64 paths_a_thread=1
    return
  fi
  for name in network_small_fast leaps_small_fast network_small_classic; do
    sweep_deck $name block_threads={32,64,128} paths_a_thread={1,4,64}
  done
}

# The largest network has 16 GB of tables, and its matrix and the drafts of its rows come on top.
holds_largest_network() {
  local gpu_mebibytes host_kibibytes
  gpu_mebibytes=$(awk 'NR == 1 { print $(NF - 1) + 0 }' <<<"$gpus")
  host_kibibytes=$(awk '/^MemAvailable/ { print $2 }' /proc/meminfo)
  [[ $backend == Cuda && ${gpu_mebibytes:-0} -ge 38000 && ${host_kibibytes:-0} -ge 48000000 ]]
}

part_large() {
  local name step_seconds=60
  if $quick; then
    skip "every deck" "the run is quick"
    return
  fi
  for name in "${large_decks[@]}"; do time_deck "$inputs/benchmarks/$name.yaml"; done
  if ! holds_largest_network; then
    skip network_large_fast "it needs a GPU of 40 GB, and 48 GB free on the host"
    return
  fi
  # Its set-up may take minutes, so it gets no pilot, and all the time that is left.
  step_seconds=$seconds
  run_deck fracwalk-mini "$inputs/benchmarks/network_large_fast.yaml" run.verify=false
  record_speed "fracwalk-mini network_large_fast"
}
