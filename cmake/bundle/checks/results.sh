# shellcheck shell=bash disable=SC2154  # `check` and step.sh set the variables
# Prints each step's result, and keeps the JSON file.

# Prints its input as a JSON string. Only ASCII is kept, since a crash may print any bytes.
json_string() {
  printf '"'
  tr -c '\n -~' ' ' | sed 's/[\\"]/\\&/g' | awk '{ printf "%s%s", (NR > 1 ? "\\n" : ""), $0 }'
  printf '"'
}

describe_gpus() {
  timeout -k 1 10 nvidia-smi --query-gpu=name,driver_version,memory.total --format=csv,noheader \
    2>/dev/null
}

start_results() {
  declare -gA counts=([passed]=0 [failed]=0 [skipped]=0)
  gpus=$(describe_gpus)
  steps=$scratch/steps.json
  : >"$steps"
}

# The file is written after every step, so that a node that is lost still leaves its results.
write_results() {
  cat >"$output.part" <<END && mv "$output.part" "$output"
{
"outcome": "$1",
"passed": ${counts[passed]},
"failed": ${counts[failed]},
"skipped": ${counts[skipped]},
"seconds": $SECONDS,
"backend": $(json_string <<<"$backend"),
"system": $(uname -srm | json_string),
"gpus": $(json_string <<<"$gpus"),
"steps": [
$(cat "$steps")
]
}
END
}

# add_step STATUS NAME NOTE [MEMBERS]
add_step() {
  local status=$1 name=$2 note=$3 more=${4:+, $4}
  printf '%4d s  %-7s  %-9s  %s%s\n' $SECONDS "$status" "$part" "$name" "${note:+: $note}"
  counts[$status]=$((counts[$status] + 1))
  [ ! -s "$steps" ] || echo , >>"$steps"
  printf '{"part": "%s", "name": %s, "status": "%s", "note": %s%s}' "$part" \
    "$(json_string <<<"$name")" "$status" "$(json_string <<<"$note")" "$more" >>"$steps"
  write_results unfinished
}

skip() { add_step skipped "$1" "$2"; }

# record NAME [NOTE]: adds the last run, which failed if it has a fault.
record() {
  local status=passed contents=null
  [ -z "$fault" ] || status=failed
  if has_report; then contents=$(cat "$report"); fi
  add_step $status "$1" "${fault:-$2}" "\"command\": $(json_string <<<"$command_line"),
\"exit_status\": $exit_status, \"output\": $(tail -c 3000 "$log" | json_string),
\"report\": $contents"
}

finish_results() {
  local outcome=passed
  [ "${counts[failed]}" -eq 0 ] || outcome=failed
  write_results $outcome || refuse "$output cannot be written."
  echo "${counts[passed]} passed, ${counts[failed]} failed and ${counts[skipped]} skipped," \
    "in $SECONDS s. The results are in $output."
  [ $outcome = passed ]
}
