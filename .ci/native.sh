#!/usr/bin/env bash
# Checks the files that need no .NET against the .NET tool. Needs NATIVE and SPILLOVER, and runs in a clone.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Arguments of "estimate" follow the command that is compared with the tool.
agrees() {
  local command=$1
  shift
  "$SPILLOVER" estimate "$@" --format csv >"$work/expected.csv"
  # shellcheck disable=SC2086
  env -i $command estimate "$@" --format csv >"$work/found.csv"
  /usr/bin/python3 - "$work/expected.csv" "$work/found.csv" <<'PYTHON'
import sys
import pandas as pd
expected, found = map(pd.read_csv, sys.argv[1:])
pd.testing.assert_frame_equal(found, expected, rtol=0, atol=1e-9)
PYTHON
}

wash=(examples/wash.csv --cluster cluster --treatment wash --outcome healthy --covariates urban,size,mother_age --repeats 1)
echo "The native file, with no .NET, ICU or OpenSSL"
agrees "$NATIVE" "${wash[@]}" --policy cips:0.5..2 --policy tpb:0.5 --policy typeb:0.5
agrees "$NATIVE" "${wash[@]}" --policy cips:2 --shape auto --weights children --by urban --ratios
agrees "$NATIVE" "${wash[@]}" --policy cips:2 --time child_age --horizon 25,30
agrees "$NATIVE" "${wash[@]}" --define "side=cluster % 2" --arm side
env -i LD_DEBUG=libs "$NATIVE" estimate "${wash[@]}" --policy cips:2 --out "$work/hashed" 2>"$work/libraries.log"
grep -q libc.so "$work/libraries.log"
if grep -E 'libicu|libstdc|libssl|libcrypto' "$work/libraries.log"; then exit 1; fi

if [[ -n ${OLD_SYSTEM:-} ]]; then
  echo "The native file, on the older system's own loader and libraries"
  agrees "$OLD_SYSTEM/lib64/ld-linux-x86-64.so.2 --library-path $OLD_SYSTEM/lib64 $NATIVE" "${wash[@]}" --policy cips:2 --learners glm
fi

echo "No method returns by a jump to its own start, which Native.props explains"
objdump -d --no-show-raw-insn "$NATIVE" | awk '$2 == "jmp" && last == "pop" { print $3, $1 } { last = $2 }' | tr -d : >"$work/jumps"
nm -S "$(dirname "$NATIVE")/../../build/linux-x64/Spillover.Cli.dbg" >"$work/methods"
/usr/bin/python3 - "$work/methods" "$work/jumps" <<'PYTHON'
import sys
methods, jumps = ([line.split() for line in open(path)] for path in sys.argv[1:])
sizes = {int(row[0], 16): int(row[1], 16) for row in methods if len(row) == 4}
assert sizes and jumps
for target, place in (row for row in jumps if not row[0].startswith("*")):
    assert not 0 <= int(place, 16) - int(target, 16) < sizes.get(int(target, 16), 0), place
PYTHON

echo "A processor without AVX2 is refused, and runs the baseline build"
old="$(command -v qemu-x86_64) -cpu Nehalem"
status=0
$old "$NATIVE" --version 2>"$work/refusal" || status=$?
[[ $status -eq 2 ]]
grep -q baseline "$work/refusal"
agrees "$old $(scripts/publish.sh --baseline)" "${wash[@]}" --policy cips:2 --learners glm

echo "The files that carry the runtime"
scripts/publish.sh osx-arm64 win-x64
agrees "$(scripts/publish.sh --with-runtime native)" "${wash[@]}" --policy cips:2 --out "$work/run"

.ci/platforms.sh
