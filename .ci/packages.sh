#!/usr/bin/env bash
# Installs what a user would, from a clone and outside the checkout, and checks that every way of running gives the same estimates.
# Needs NATIVE.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
cd "$away"
git clone --quiet "file://$checkout" clone
# A version of its own, so that no cached package of an earlier build can stand in.
version=0.1.0-ci.$(date +%s)
dotnet pack clone -c Release -o packages -p:PackageVersion="$version"
dotnet tool install Spillover.Cli --version "$version" --tool-path tool --source "$away/packages"

export SPILLOVER=$away/tool/spillover DATA=$away/clone/examples/wash.csv EXPECTED=$away/installed/estimates.csv
analysis=(--cluster cluster --treatment wash --outcome healthy --covariates urban,size --policy cips:0.5,2 --policy tpb:0.5 --repeats 1 --seed 100000)
"$SPILLOVER" estimate "$DATA" "${analysis[@]}" --out installed

"$NATIVE" estimate "$DATA" "${analysis[@]}" --out native >/dev/null
cmp installed/report.html native/report.html
(cd clone && .ci/native.sh && .ci/clients.sh)

echo "A program against the packed libraries"
dotnet new console --output program --no-restore --no-update-check
cp clone/examples/library/QuickStart.cs program
echo 'Console.WriteLine(Spillover.Examples.QuickStart.Run(args[0], args[1]).Estimand);' >program/Program.cs
for package in Spillover.Files Spillover.Reports; do
  dotnet add program package "$package" --version "$version" --no-restore
done
dotnet build program -o program/out -p:RestoreAdditionalProjectSources="$away/packages"
[[ $(dotnet program/out/program.dll "$DATA" library) == Overall && -s library/report.html ]]

"$checkout/.ci/slurm.sh"
