# shellcheck shell=bash
# What the benchmarks share: a scratch folder, and ways to time a command and print its row.
export LC_ALL=C
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Sets seconds and megabytes to those of the median of some runs.
measure() {
  local runs=$1
  shift
  rm -f "$work/times"
  for _ in $(seq "$runs"); do
    # GNU time's own clock has only hundredths of a second.
    local start=${EPOCHREALTIME/./}
    /usr/bin/time -o "$work/memory" -f %M "$@" >"$work/output" 2>"$work/errors" || { cat "$work/errors" >&2; exit 1; }
    echo "$((${EPOCHREALTIME/./} - start)) $(<"$work/memory")" >>"$work/times"
  done
  read -r seconds megabytes < <(sort -n "$work/times" | awk -v middle=$(((runs + 1) / 2)) 'NR == middle { printf "%.4g %d\n", $1 / 1e6, $2 / 1024 }')
}
# The same for an analysis that must be refused.
refused() {
  # shellcheck disable=SC2016
  measure "$1" sh -c '! "$0" "$@"' "$SPILLOVER" estimate "${@:2}"
}
ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf (a / b < 1000 ? "%.3g" : "%.0f"), a / b }'; }
row() { echo "| $1 | $seconds s | $megabytes MB | $2 |"; }

# Times an analysis that later ones are compared with.
base() {
  measure "$2" "$SPILLOVER" estimate "${@:3}"
  plain=$seconds
  row "$1" ""
}
compare() {
  measure "$2" "$SPILLOVER" estimate "${@:3}"
  row "$1" "$(ratio "$seconds" "$plain")"
}
