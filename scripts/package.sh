#!/usr/bin/env bash
# Packs a build of the tool into a Python wheel and a binary R package for this machine, in artifacts/clients.
#   scripts/package.sh [python] [r]
# SPILLOVER_TOOL names the build; otherwise the native one is built. PYTHON names the interpreter.
set -euo pipefail
cd "$(dirname "$0")/.."
[[ $# -gt 0 ]] || set -- python r
export SPILLOVER_TOOL=${SPILLOVER_TOOL:-$(scripts/publish.sh native)}
[[ -f $SPILLOVER_TOOL ]] || { echo "error: There is no tool at '$SPILLOVER_TOOL'." >&2 && exit 2; }
SPILLOVER_TOOL=$(cd "$(dirname "$SPILLOVER_TOOL")" && pwd)/$(basename "$SPILLOVER_TOOL")
out=$PWD/artifacts/clients
mkdir -p "$out"
# Both builders write into their sources, so they get a copy.
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cp -R clients/python clients/r "$stage"
cp LICENSE "$stage/python"
cp THIRD-PARTY-NOTICES "$stage/python/LICENSE-THIRD-PARTY"
mkdir -p "$stage/r/inst"
cp THIRD-PARTY-NOTICES "$stage/r/inst"
cd "$stage"

pack_python() {
  "${PYTHON:-python3}" -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$out" ./python
}

pack_r() {
  # The source package, whose vignette is run here, carries no tool.
  SPILLOVER=$SPILLOVER_TOOL R CMD build r
  cp spillover_*.tar.gz "$out"
  tar xzf spillover_*.tar.gz
  local name=spillover
  [[ $SPILLOVER_TOOL != *.exe ]] || name=spillover.exe
  mkdir -p spillover/inst/bin library binary
  install -m 755 "$SPILLOVER_TOOL" "spillover/inst/bin/$name"
  (cd binary && R CMD INSTALL --build --library=../library ../spillover && cp spillover_* "$out")
}

for client in "$@"; do
  case $client in
    python) pack_python ;;
    r) pack_r ;;
    *) echo "error: Unknown client '$client'. Give python or r." >&2 && exit 2 ;;
  esac
done
ls "$out"
