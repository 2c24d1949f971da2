#!/usr/bin/env bash
# How costs grow: each awkward shape of study at two sizes, against its yardstick in the same run. Needs GNU time.
#   benchmarks/growth.sh [PART...]    The parts are values, groups, panels, networks, crowds and regressions.
set -euo pipefail
cd "$(dirname "$0")/.."
source benchmarks/timing.sh
source benchmarks/shapes.sh
SPILLOVER=${SPILLOVER:-$(scripts/publish.sh native)}

roles=(--treatment a --outcome y)
quick=("${roles[@]}" --covariates x --learners glm --repeats 1)
on_map=(--connected --planar --coordinates east,north --radius 178)
# Values that every shape here supports, so that no warning's advice is tried.
policy=(--policy cips:0.95,1,1.05)

values() {
  for units in 5000 20000; do
    map "$units" >"$work/map.csv"
    base "A map of $units, 100 policy values" 1 "$work/map.csv" "${quick[@]}" "${on_map[@]}" --policy typeb:0.4..0.6/100
    compare "The same with 1,000" 1 "$work/map.csv" "${quick[@]}" "${on_map[@]}" --policy typeb:0.4..0.6/1000
  done
}

groups() {
  for units in 50000 200000; do
    map "$units" >"$work/map.csv"
    local saved=("$work/map.csv" "${quick[@]}" "${on_map[@]}" "${policy[@]}" --no-report --out "$work/run")
    base "A map of $units, saved" 1 "${saved[@]}"
    local memory=$megabytes bytes
    bytes=$(wc -c <"$work/run/influence.bin")
    measure 1 "$SPILLOVER" estimate "${saved[@]}" --by group
    row "The same in 50 groups" "$(ratio "$seconds" "$plain"); memory $(ratio "$megabytes" "$memory"); file $(ratio "$(wc -c <"$work/run/influence.bin")" "$bytes")"
  done
}

panels() {
  local rollout=(--id id --period period --cluster cluster "${roles[@]}" --learners glm)
  for units in 2000 8000; do
    panel $((10 * units)) 12 >"$work/short.csv"
    panel "$units" 120 >"$work/long.csv"
    base "A panel of $((10 * units)) by 12" 5 "$work/short.csv" "${rollout[@]}" --repeats 1
    compare "A panel of $units by 120" 3 "$work/long.csv" "${rollout[@]}" --repeats 1
    base "The first with a covariate" 1 "$work/short.csv" "${rollout[@]}" --repeats 1 --covariates x
    compare "The second with a covariate" 1 "$work/long.csv" "${rollout[@]}" --repeats 1 --covariates x
  done
}

networks() {
  for units in 50000 100000; do
    map "$units" >"$work/map.csv"
    links "$units" 5 >"$work/5.csv"
    links "$units" 50 >"$work/50.csv"
    links "$units" 5 $((units * 13 / 50)) >"$work/hub.csv"
    local network=("$work/map.csv" "${quick[@]}" "${policy[@]}" --connected --id id --links)
    base "A network of $units with 5 links each" 1 "${network[@]}" "$work/5.csv"
    compare "The same with 50" 1 "${network[@]}" "$work/50.csv"
    compare "With 5, and a hub that $((units * 13 / 50)) name" 1 "${network[@]}" "$work/hub.csv"
  done
}

crowds() {
  for together in 1000 4000; do
    map $((10000 + together)) "$together" >"$work/map.csv"
    base "A map of 10,000, and $together more at one point" 1 "$work/map.csv" "${quick[@]}" "${on_map[@]}" "${policy[@]}"
  done
  for units in 4000 400000; do
    map "$units" >"$work/map.csv"
    refused 3 "$work/map.csv" "${quick[@]}" --planar --coordinates east,north --radius 178000 "${policy[@]}"
    row "A radius that spans a map of $units, refused" ""
  done
}

regressions() {
  local slopes=("${roles[@]}" --cluster cluster --covariates x1,x2,x3,x4,x5 --estimator regression --adjust plain)
  clusters 100000 200 >"$work/clusters.csv"
  measure 1 Rscript benchmarks/clustered_regression.R "$work/clusters.csv"
  seconds=$(<"$work/output")
  plain=$seconds
  row "estimatr's CR2 on 100,000 rows in 500 clusters, the fit alone" ""
  compare "Our regression, with the reading" 5 "$work/clusters.csv" "${slopes[@]}"
  clusters 1000000 200 >"$work/clusters.csv"
  base "A regression on a million rows" 1 "$work/clusters.csv" "${slopes[@]}"
  compare "The same with --adjust full" 1 "$work/clusters.csv" "${slopes[@]/plain/full}"
  clusters 1000000 5000 >"$work/clusters.csv"
  compare "The same in clusters of 5,000" 1 "$work/clusters.csv" "${slopes[@]}"
  clusters 1000000 20 >"$work/clusters.csv"
  compare "In clusters of 20, with 10,000 levels absorbed" 1 "$work/clusters.csv" "${slopes[@]/x5/x5,level}" --categorical level
  clusters 10000000 200 >"$work/clusters.csv"
  compare "On ten million rows" 1 "$work/clusters.csv" "${slopes[@]}"

  map 100000 >"$work/map.csv"
  links 100000 5 >"$work/5.csv"
  local network=("$work/map.csv" "${roles[@]}" --covariates x --id id --links "$work/5.csv")
  base "The default run on a network of 100,000" 1 "${network[@]}" "${policy[@]}"
  compare "Its experiment, with 2,000 redraws" 1 "${network[@]}" --assignment bernoulli
  compare "With 8,000" 1 "${network[@]}" --assignment bernoulli --redraws 8000

  clusters 10000 10 | awk -F, -v OFS=, '{ for (k = 1; k <= 9; k++) $(NF + 1) = NR == 1 ? "y" k : $3 + rand() } 1' >"$work/outcomes.csv"
  local first=("$work/outcomes.csv" --treatment a --cluster cluster --covariates x1,x2,x3,x4,x5 --outcome)
  base "A first run on 10,000 rows" 1 "${first[@]}" y
  compare "The same with ten outcomes" 1 "${first[@]}" y,y1,y2,y3,y4,y5,y6,y7,y8,y9
}

printf '| Run | Time | Peak memory | Ratio |\n|---|---|---|---|\n'
[[ $# -gt 0 ]] || set -- values groups panels networks crowds regressions
for part in "$@"; do
  "$part"
done
