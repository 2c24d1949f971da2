#!/usr/bin/env bash
# Times the R baseline and whole spillover processes in one run, and prints ratios and peak memory. For Debian or Ubuntu.
#   benchmarks/run.sh          everything
#   benchmarks/run.sh quick    the baseline, the paper's analysis and the start only
set -euo pipefail
cd "$(dirname "$0")/.."
source benchmarks/timing.sh

if [[ ! -x /usr/bin/time || ! -x /usr/bin/clang ]] || ! Rscript -e 'library(ranger); library(gam); library(nnet); library(nnls); library(haven)' &>/dev/null; then
  as_root=()
  [[ $EUID -eq 0 ]] || as_root=(sudo)
  "${as_root[@]}" apt-get update >&2
  "${as_root[@]}" apt-get install -y --no-install-recommends time clang r-base-core r-cran-ranger r-cran-gam r-cran-nnet r-cran-nnls r-cran-haven >&2
fi
native=$(scripts/publish.sh native)
dotnet build src/Spillover.Cli -c Release -o artifacts/tool >&2
dotnet build benchmarks/Spillover.Benchmarks -c Release -o artifacts/benchmarks >&2
dotnet build-server shutdown >&2

roles=(--cluster cluster --treatment A --outcome Y --covariates X1,X2,C --policy cips:0.5,1,2 --policy tpb:0.3,0.45,0.6)
paper=("${roles[@]}" --cluster-features none --learners glm,forest,gam,nnet --folds 2 --repeats 1)
"$native" simulate --clusters 500 --out "$work/500.csv"
printf '| Run | Time | Peak memory | Ratio |\n|---|---|---|---|\n'
measure 1 Rscript benchmarks/paper_recipe.R "$work/500.csv"
baseline=$seconds
row "R baseline, 500 clusters" ""
measure 7 artifacts/tool/Spillover.Cli estimate "$work/500.csv" "${paper[@]}"
row "The same, as a .NET tool" "$(ratio "$baseline" "$seconds") times faster"
measure 7 "$native" estimate "$work/500.csv" "${paper[@]}"
row "The same, as the native file" "$(ratio "$baseline" "$seconds") times faster"
measure 21 artifacts/tool/Spillover.Cli --version
earlier=("$seconds")
row "--version, as a .NET tool" ""
measure 21 "$native" --version
row "--version, as the native file" "$(ratio "${earlier[0]}" "$seconds") times faster"
[[ ${1:-} != quick ]] || exit 0

measure 3 "$native" estimate examples/wash.csv --cluster cluster --treatment wash --outcome healthy --cluster-features size --repeats 30 \
  --covariates urban,children,size,mother_age,child_age,parent_works,parent_schooled --policy cips:0.5..2/41 --policy tpb:0..0.5/26
row "Senegal-size analysis" "$(ratio "$seconds" "$baseline") of the baseline"

"$native" simulate --clusters 80000 --out "$work/million.csv"
measure 3 "$native" estimate "$work/million.csv" "${paper[@]}"
earlier=("$seconds")
row "A million rows" ""
"$native" simulate --clusters 800000 --out "$work/ten-million.csv"
measure 1 "$native" estimate "$work/ten-million.csv" "${paper[@]}"
row "Ten million rows" "$(ratio "$seconds" "${earlier[0]}") times a million"
rm "$work/ten-million.csv"
measure 3 "$native" describe "$work/million.csv"
earlier=("$seconds")
measure 3 "$native" describe "$work/million.csv" --define 'z=if(X2 == 1, exp(X1), C^2) + log(1 + abs(X1))'
row "A million rows described, with an expression" "$(ratio "$seconds" "${earlier[0]}") times without"
measure 1 "$native" estimate "$work/million.csv" "${roles[@]}" --repeats 1
row "A million rows, seven learners, 5 folds" ""

"$native" simulate --design benchmarks/designs/large-clusters.toml --out "$work/large.csv"
measure 1 "$native" estimate "$work/large.csv" "${roles[@]}" --repeats 1 --format csv
row "700 clusters of up to 1,500, $(($(wc -l <"$work/large.csv") - 1)) rows, seven learners, 5 folds" "$(awk -F, '$6 == ""' "$work/output" | wc -l) results not finite"
echo
artifacts/benchmarks/Spillover.Benchmarks reading "$work/million.csv"
(cd "$work" && Rscript -e 'd <- read.csv("million.csv"); haven::write_dta(d, "million.dta"); haven::write_sav(d, "million.sav")' \
  -e 'haven::write_sav(d, "million.zsav", compress = "zsav"); haven::write_xpt(d, "million.xpt")')
artifacts/benchmarks/Spillover.Benchmarks formats "$work"/million.{dta,sav,zsav,xpt}
