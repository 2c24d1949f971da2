#!/usr/bin/env bash
# What shapes, surveys, links and horizons cost, each against the same analysis without. Needs GNU time.
set -euo pipefail
cd "$(dirname "$0")/.."
source benchmarks/timing.sh
SPILLOVER=${SPILLOVER:-$(scripts/publish.sh native)}

printf '| Run | Time | Peak memory | Ratio |\n|---|---|---|---|\n'

roles=(--cluster cluster --treatment A --outcome Y --covariates X1,X2,C --repeats 1)
paper=("$work/paper.csv" "${roles[@]}" --learners glm,forest,gam,nnet --folds 2 --policy cips:0.5,1,2 --policy tpb:0.3,0.45,0.6)
"$SPILLOVER" simulate | awk 'NR == 1 { print $0 ",weight,tenth" } NR > 1 { print $0 "," 1 + NR % 7 "," NR % 10 }' >"$work/paper.csv"
base "The paper's analysis" 5 "${paper[@]}"
for shape in share quadratic auto; do
  compare "With shape $shape" 5 "${paper[@]}" --shape "$shape"
done
compare "With weights and ten groups" 5 "${paper[@]}" --weights weight --by tenth

large=("$work/large.csv" "${roles[@]}" --policy cips:0.8..1.25)
"$SPILLOVER" simulate --clusters 100 --sizes 1000 --out "$work/large.csv"
base "100 clusters of 1,000, 21 policy values" 1 "${large[@]}"
compare "With shape quadratic" 1 "${large[@]}" --shape quadratic

villages=(--cluster cluster --treatment informed --outcome adopts --covariates schooling,remote --repeats 1 --policy typeb:0.3,0.5,0.7)
for clusters in 1000 10000; do
  "$SPILLOVER" simulate --design examples/network.toml --clusters "$clusters" --out "$work/units-$clusters.csv" --links "$work/links-$clusters.csv"
done
base "100,000 units with 500,000 links" 1 "$work/units-1000.csv" "${villages[@]}" --id id --links "$work/links-1000.csv"
compare "A million units with five million links" 1 "$work/units-10000.csv" "${villages[@]}" --id id --links "$work/links-10000.csv"
base "The million without links" 1 "$work/units-10000.csv" "${villages[@]}"

cohort=(--cluster cluster --treatment A --outcome event --covariates "$(echo X{1..10} C{1..5} | tr ' ' ,)" --repeats 1 --policy typeb:0.3,0.45,0.6)
for clusters in 200 8000; do
  "$SPILLOVER" simulate --design paper-survival --clusters "$clusters" --out "$work/cohort-$clusters.csv"
done
base "paper-survival, as a binary outcome" 3 "$work/cohort-200.csv" "${cohort[@]}"
compare "With ten horizons" 3 "$work/cohort-200.csv" "${cohort[@]}" --time time --horizon 0.04..0.4/10
base "The same for 100,000 units" 1 "$work/cohort-8000.csv" "${cohort[@]}" --time time --horizon 0.04..0.4/10
