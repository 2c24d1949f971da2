#!/usr/bin/env bash
# Runs the simulation studies of docs/validation.md, or those named, and prints their tables. A stopped run resumes.
#   benchmarks/validate.sh [STUDY...]
set -euo pipefail
cd "$(dirname "$0")/.."
out=${STUDIES:-artifacts/studies}
SPILLOVER=${SPILLOVER:-$(scripts/publish.sh native)}
wanted=" $* "

# The models are the paper's, which see nothing of the neighbours' covariates.
study() {
  local name=$1
  shift
  if [[ $wanted == "  " || $wanted == *" ${name%%-*} "* ]]; then
    echo "$name" >&2
    "$SPILLOVER" study "$@" --cluster-features "${FEATURES:-none}" --out "$out/$name" >/dev/null
  fi
}

four=(--learners glm,forest,gam,nnet --folds 2 --repeats 1)
cips=(--policy cips:0.5,1,2)
scaled=(--policy 'cips:0.5,1,2:scale=1+1/N')
tpb=(--policy tpb:0.3,0.45,0.6:ref=0.45)

study replication --replicates 1000 --learners glm --folds 2 --repeats 1 --subsample 100 --dependence none "${cips[@]}" "${scaled[@]}"
study improvement --replicates 1000 --seed 1222 "${four[@]}" "${cips[@]}" "${scaled[@]}" "${tpb[@]}" \
  --policy typeb:0.4,0.5,0.6,0.7:ref=0.5 --policy cms:0.5,0.75,1:target=X2
FEATURES=size,means study defaults --replicates 1000 --seed 1222 "${four[@]}" "${cips[@]}" "${scaled[@]}" "${tpb[@]}"
study ipw --replicates 1000 --estimator ipw "${cips[@]}"
for dependence in auto none; do
  study "correlated-$dependence" --design paper-correlated --replicates 300 "${four[@]}" --dependence "$dependence" "${cips[@]}" "${tpb[@]}"
done
study continuous --design benchmarks/designs/continuous.toml --replicates 300 "${four[@]}" "${cips[@]}" "${tpb[@]}"
for missing in keep drop; do
  study "missing-$missing" --design benchmarks/designs/missing.toml --replicates 300 "${four[@]}" --missing "$missing" "${cips[@]}" "${tpb[@]}"
done
for draws in 100 200 300 400 500; do
  study "subsample-$draws" --replicates 200 "${four[@]}" --subsample "$draws" "${cips[@]}"
done
study subsample-exact --replicates 200 "${four[@]}" "${cips[@]}"
for sizes in 3 3..5 5 5..10; do
  study "sizes-$sizes" --sizes "$sizes" --replicates 300 "${four[@]}" "${cips[@]}"
done

study few --clusters 30,50,100 --replicates 600 --repeats 1 --seed 1221 "${cips[@]}" "${tpb[@]}"

wide=(--clusters 200 --learners glm,mars --folds 2 --repeats 1
  --policy cips:0.25..4/13 --policy typeb:0.1..0.9/9:ref=0.6 --policy tpb:0.5..0.9/5:ref=0.5)
for size in 5 10 20 50 100 200; do
  study "support-$size" --sizes "$size" --replicates $((size < 50 ? 200 : size < 200 ? 40 : 20)) "${wide[@]}"
  study "auto-$size" --sizes "$size" --replicates $((size < 50 ? 200 : size < 200 ? 40 : 20)) "${wide[@]}" --shape auto --seed 12
done
for design in curved threshold; do
  for shape in share cubic quadratic linear; do
    study "shapes-$design-$shape" --design "benchmarks/designs/$design.toml" --sizes 20 --clusters 200 --replicates 100 \
      --learners glm,mars --folds 2 --repeats 1 --policy typeb:0.3,0.45,0.6,0.75:ref=0.6 --shape "$shape"
  done
done
for design in wiggly stepped interacting binary; do
  study "hard-$design" --design "benchmarks/designs/hard-$design.toml" --replicates 300 --repeats 1 --seed 1224 --policy cips:1
done

quick=(--repeats 1 --learners glm)
study survey-weighted --design benchmarks/designs/survey.toml --replicates 600 "${quick[@]}" --policy cips:0.5,2 --ratios --seed 1401
study survey-unweighted --design benchmarks/designs/survey.toml --replicates 100 "${quick[@]}" --policy cips:0.5,2 --weights '' --seed 1401
mkdir -p "$out"
for assignment in fixed bernoulli; do
  sed "s/\"fixed\"/\"$assignment\"/" benchmarks/designs/trial.toml >"$out/$assignment.toml"
  for covariates in '' X,C; do
    study "trial-$assignment-${covariates:-none}" --design "$out/$assignment.toml" --clusters 40,200 --replicates 4000 "${quick[@]}" --covariates "$covariates" --seed 1421
  done
done
for covariates in '' X,C U1,U2,U3,V; do
  study "trial-ensemble-${covariates:-none}" --design benchmarks/designs/trial.toml --replicates 30 --repeats 1 --covariates "$covariates" --seed 1421
done
sed 's/^mean = .*/mean = "exp(0.3*A + 0.3*share + X + 0.7*village)"/; s/^sd = 1/sd = 0.1/' benchmarks/designs/trial.toml >"$out/skewed.toml"
study trial-skewed --design "$out/skewed.toml" --clusters 20,40,200 --replicates 1500 --repeats 1 --covariates '' --seed 1431
study network --design examples/network.toml --replicates 400 "${quick[@]}" --policy typeb:0.3..0.7/5:ref=0.5 --seed 1501
study survival --design paper-survival --replicates 300 --repeats 1 --horizon 0.2,0.4 --policy typeb:0.3,0.45,0.6:ref=0.45 --seed 1621
study censoring --design benchmarks/designs/informative-censoring.toml --replicates 300 --repeats 1 --learners glm --horizon 0.5,1 \
  --policy typeb:0.4,0.6 --seed 1601

[[ -n ${NO_TABLES:-} ]] || dotnet run -c Release --project benchmarks/Spillover.Benchmarks -- validation "$out"
