#!/usr/bin/env bash
# What eligibility, one connected piece and a panel cost, each against its yardstick in the same run. Needs GNU time.
set -euo pipefail
cd "$(dirname "$0")/.."
source benchmarks/timing.sh
SPILLOVER=${SPILLOVER:-$(scripts/publish.sh native)}
draw() { "$SPILLOVER" simulate --design "$1" --clusters "$2" --out "$work/$3.csv" "${@:4}"; }
printf '| Run | Time | Peak memory | Ratio |\n|---|---|---|---|\n'

draw examples/eligible.toml 20000 households
households=("$work/households.csv" --cluster cluster --treatment vaccinated --outcome infected --covariates crowding,child --repeats 1 --policy typeb:0.3,0.5,0.7)
base "120,000 units" 1 "${households[@]}"
compare "With --eligible" 1 "${households[@]}" --eligible child==1
compare "With --population" 1 "${households[@]}" --population child==0

roles=(--treatment informed --outcome adopts --covariates schooling,remote --repeats 1 --policy typeb:0.3,0.5,0.7 --id id)
draw examples/network.toml 10000 villages --links "$work/within.csv"
base "A million units with five million links within clusters" 1 "$work/villages.csv" "${roles[@]}" --cluster cluster --links "$work/within.csv"
clustered=$plain
sed 's/^neighbours = .*/&\nform = "connected"/; s/^sizes = .*/sizes = 1/' examples/network.toml >"$work/connected.toml"
sed 's/^neighbours = .*/neighbours = 10/' examples/map.toml >"$work/map.toml"
on_map=(--connected --coordinates east,north --planar --radius 1000 --treatment sprayed --outcome cases --covariates wet --repeats 1 --policy typeb:0.2,0.25,0.3)
for units in 100000 1000000; do
  draw "$work/connected.toml" "$units" "network-$units" --links "$work/links-$units.csv"
  draw "$work/map.toml" "$units" "map-$units"
  plain=$clustered
  compare "One network of $units" 1 "$work/network-$units.csv" "${roles[@]}" --connected --links "$work/links-$units.csv"
  compare "One map of $units" 1 "$work/map-$units.csv" "${on_map[@]}"
done
seq 2 100000 | awk 'BEGIN { print "unit,friend" } { print $1 ",1" }' >"$work/star.csv"
refused 1 "$work/network-100000.csv" "${roles[@]}" --links "$work/star.csv"
row "A star of 100,000, refused" ""

draw paper 80000 million
base "A million rows" 1 "$work/million.csv" --cluster cluster --treatment A --outcome Y --covariates X1,X2,C --repeats 1 --policy cips:0.5,1,2 --policy tpb:0.3,0.45,0.6
sed 's/^periods = .*/periods = 10/; s/^starts = .*/starts = [3, 4, 5, 6, 7, 11]/; s/^sizes = .*/sizes = 10/; /^hidden/d' examples/stepped-wedge.toml >"$work/panel.toml"
for clusters in 1000 10000; do
  draw "$work/panel.toml" "$clusters" "panel-$clusters"
  compare "$((10 * clusters)) units in ten periods and five cohorts" 1 "$work/panel-$clusters.csv" --id id --period period --cluster cluster \
    --treatment enrolled --outcome income --covariates level --repeats 1
done

sed 's/^periods = .*/periods = 48/; s/^starts = .*/starts = [4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 49, 49, 49, 49]/' "$work/panel.toml" >"$work/long.toml"
draw "$work/long.toml" 10000 long
long=("$work/long.csv" --id id --period period --treatment enrolled --outcome income --radius 0)
# A column that --categorical cannot use is refused as soon as the file is read.
refused 3 "${long[@]}" --categorical income
plain=$seconds
row "Reading 100,000 units over 48 periods" ""
compare "Their analysis, with eleven cohorts and no covariates" 3 "${long[@]}"
