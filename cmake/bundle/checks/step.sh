# shellcheck shell=bash disable=SC2034,SC2154  # the files of `check` share their variables
# Runs one deck under a time limit, and reads its report.

start_steps() {
  log=$scratch/log report=$scratch/report.json
  tool=() step_seconds=30 running=""
}

# run_deck PROGRAM DECK [KEY=VALUE]...
# Runs under `tool`, if that is set. Leaves `fault` empty if all went well, or else says what did not.
run_deck() {
  local words=("${tool[@]}" "${programs[$1]}" "$2" --quiet) setting
  local limit=$((deadline - SECONDS < step_seconds ? deadline - SECONDS : step_seconds))
  for setting in "${@:3}"; do words+=(--set "$setting"); done
  command_line=${words[*]} fault="" exit_status=null out_of_time=false
  rm -f "$report"
  : >"$log"
  if [ "$limit" -le 0 ]; then
    fault="no time was left" out_of_time=true
    return
  fi

  # In the background, since Bash handles no signal while it runs a command.
  local start=$SECONDS
  timeout -k 2 "$limit" "${words[@]}" --set "output={report: '$report'}" >"$log" 2>&1 </dev/null &
  running=$!
  wait $running 2>/dev/null
  exit_status=$? running=""

  if [ $exit_status -ge 124 ] && [ $((SECONDS - start)) -ge "$limit" ]; then
    fault="it was stopped after $limit s"
    [ "$limit" -eq "$step_seconds" ] || out_of_time=true
  elif [ $exit_status -ne 0 ]; then
    fault="it exited with $exit_status. $(head -n 1 "$log" | tr -c ' -~' ' ' | cut -c 1-200)"
  elif ! has_report; then
    fault="it wrote no whole report"
  fi
}

stop_step() { [ -z "$running" ] || kill "$running" 2>/dev/null; }

# Only a report's last line is a brace at the margin.
has_report() { [ -f "$report" ] && [ "$(tail -n 1 "$report")" = "}" ]; }

# Prints a member of the last report, such as `seconds.solve`. Reports have one member a line.
member() {
  has_report || return 0
  awk -v wanted="$1" '
    /^ *"[^"]*": / {
      depth = (index($0, "\"") - 1) / 2
      key = value = $0
      sub(/^ *"/, "", key); sub(/".*/, "", key)
      path[depth] = (depth > 1 ? path[depth - 1] "." : "") key
      if (path[depth] != wanted) next
      sub(/^[^:]*: "?/, "", value); sub(/"?,?$/, "", value)
      print value
      exit
    }' "$report"
}

# Gives the last run a fault, unless it has one or its report has that value.
expect() {
  local found
  [ -z "$fault" ] || return 0
  found=$(member "$1")
  [ "$found" = "$2" ] || fault="$1 is '$found', not '$2'"
}

# Prints the value of a key that a deck has once.
deck_value() { awk -v key="$2:" '$1 == key { print $2; exit }' "$1"; }

name_of() { basename "$1" .yaml; }

# Prints the programs that can run a deck. The mini-app is first, where it is one of them.
programs_for() {
  case $(name_of "$1") in
    laplacian_* | leaps_* | network_* | fem_*) echo fracwalk-mini fracwalk ;;
    *) echo fracwalk ;;
  esac
}
