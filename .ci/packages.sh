#!/usr/bin/env bash
# Installs what a user would, from a clone and outside the checkout, and checks that every way of running gives the same estimates.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
cd "$away"
git clone --quiet "file://$checkout" clone
# A version of its own, so that no cached package of an earlier build can stand in.
version=0.1.0-ci.$(date +%s)
dotnet pack clone -c Release -o packages -p:PackageVersion="$version"
echo "Package validation against the last release"
git clone --quiet "file://$checkout" released
git -C released checkout --quiet bf05b6f
for package in Spillover.Files Spillover.Reports Spillover Spillover.Learning; do
  dotnet pack "released/src/$package" -c Release -o baseline -p:RunAnalyzers=false
  (cd clone && dotnet tool restore && dotnet apicompat package "$away/packages/$package.$version.nupkg" --baseline-package "$away/baseline/$package.0.1.0.nupkg")
done
dotnet tool install Spillover.Cli --version "$version" --tool-path tool --source "$away/packages"
clone/scripts/publish.sh
test -s clone/artifacts/publish/osx-arm64/spillover
test -s clone/artifacts/publish/win-x64/spillover.exe

export SPILLOVER=$away/tool/spillover DATA=$away/clone/examples/wash.csv EXPECTED=$away/installed/estimates.csv
analysis=(--cluster cluster --treatment wash --outcome healthy --covariates urban,size --policy cips:0.5,2 --policy tpb:0.5 --repeats 1 --seed 100000)
"$SPILLOVER" estimate "$DATA" "${analysis[@]}" --out installed

echo "The single file, with no .NET and no ICU"
single=clone/artifacts/publish/linux-x64/spillover
env -i LD_DEBUG=libs "$single" estimate "$DATA" "${analysis[@]}" --out single >/dev/null 2>libraries.log
grep -q libc.so libraries.log
if grep libicu libraries.log; then exit 1; fi
cmp "$EXPECTED" single/estimates.csv
cmp installed/report.html single/report.html
# Trimming could break a reader that only reflection reaches.
for form in "$checkout"/artifacts/forms/*; do
  cmp <("$SPILLOVER" describe "$form" --format json 2>&1) <(env -i "$single" describe "$form" --format json 2>&1)
done
"$single" study --clusters 60 --sizes 3 --replicates 2 --learners glm --policy cips:2 --out study >/dev/null

echo "A program against the packed libraries"
dotnet new console --output program --no-restore --no-update-check
cp clone/examples/library/QuickStart.cs program
echo 'Console.WriteLine(Spillover.Examples.QuickStart.Run(args[0], args[1]).Estimand);' >program/Program.cs
for package in Spillover.Files Spillover.Reports; do
  dotnet add program package "$package" --version "$version" --no-restore
done
dotnet build program -o program/out -p:RestoreAdditionalProjectSources="$away/packages"
[[ $(dotnet program/out/program.dll "$DATA" library) == Overall && -s library/report.html ]]

echo "The R and Python packages"
mkdir r-library
R CMD INSTALL --library=r-library clone/clients/r
R_LIBS=r-library Rscript clone/clients/r/tests/client.R "$DATA" "$EXPECTED"
/usr/bin/python3 -m pip install --quiet --no-index --no-deps --no-build-isolation --target python-library clone/clients/python
PYTHONPATH=python-library /usr/bin/python3 -m unittest discover clone/clients/python/tests
snippet() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" docs/clients.md | grep .; }
(cd clone && snippet r | R_LIBS=../r-library Rscript - && snippet python | PYTHONPATH=../python-library /usr/bin/python3 -)

"$checkout/.ci/slurm.sh"
