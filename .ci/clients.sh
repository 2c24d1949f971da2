#!/usr/bin/env bash
# Installs the wheel and the R package as a user would, and tests them with no .NET in reach.
# Needs NATIVE, DATA and EXPECTED, and runs in a clone.
set -euo pipefail
clone=$PWD
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
SPILLOVER_TOOL=$NATIVE PYTHON=/usr/bin/python3 scripts/package.sh
.ci/glibc.sh "$NATIVE" artifacts/clients/*.whl "${GLIBC_MINOR:-34}"
cd "$away"
mkdir commands r-library
cp -r "$clone/examples" .
for command in /usr/bin/*; do
  [[ $command == */dotnet ]] || ln -s "$command" commands
done
as_user() {
  env -i HOME="$away" PATH="$away/commands" LANG=C.UTF-8 R_LIBS="$away/r-library" MPLBACKEND=Agg BROWSER=true R_BROWSER=true \
    DATA="$DATA" EXPECTED="$EXPECTED" SPILLOVER_CHECKOUT="$clone" "$@"
}
if as_user sh -c 'command -v dotnet || command -v spillover'; then exit 1; fi
snippets() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$clone/README.md" "$clone"/docs/*.md | grep .; }

echo "The wheel, in a fresh virtual environment"
# The system lends pandas and matplotlib, so that no index is needed.
as_user python3 -m venv --system-site-packages venv
as_user venv/bin/pip install --quiet --no-index "$clone"/artifacts/clients/*.whl
as_user venv/bin/spillover --version
as_user venv/bin/python -m unittest discover --buffer "$clone/clients/python/tests"
snippets python | as_user venv/bin/python -

echo "The wheel, under the newest pandas"
micromamba create --yes --quiet --prefix "$away/newest" --channel conda-forge \
  'pandas>=3' geopandas libpysal matplotlib-base networkx pip polars pyarrow scipy
as_user newest/bin/python -m pip install --quiet --no-index "$clone"/artifacts/clients/*.whl
as_user newest/bin/python -m unittest discover --buffer "$clone/clients/python/tests"

echo "A wheel built straight from its folder, which has the licences too"
as_user SPILLOVER_TOOL=none venv/bin/pip wheel --quiet --no-deps --no-build-isolation --wheel-dir straight "$clone/clients/python"
for wheel in straight/*.whl "$clone"/artifacts/clients/*.whl; do
  [[ $(python3 -m zipfile --list "$wheel" | grep -c LICENSE) -eq 2 ]]
done

echo "An install from a git URL, which says what is missing"
if as_user venv/bin/pip install --no-index --no-deps --no-build-isolation --force-reinstall \
  "git+file://$clone#subdirectory=clients/python" &>install.log; then exit 1; fi
grep -q 'needs the .NET 10 SDK' install.log

echo "The binary R package, in a fresh library"
as_user R CMD INSTALL --library=r-library "$clone"/artifacts/clients/spillover_*_R_*.tar.gz
as_user Rscript -e 'stopifnot(startsWith(spillover::spillover_tool(), Sys.getenv("R_LIBS")))'
for test in "$clone"/clients/r/tests/*.R; do
  as_user LANG=C Rscript "$test"
done
snippets r | as_user Rscript -

echo "R CMD check"
# CRAN's remote checks need the network, and the PDF manual needs TeX.
as_user SPILLOVER="$NATIVE" _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual "$clone"/artifacts/clients/spillover_*[0-9].tar.gz
if grep -E 'ERROR|WARNING' spillover.Rcheck/00check.log; then exit 1; fi
