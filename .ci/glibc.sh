#!/usr/bin/env bash
# Checks that a native file needs no later glibc than its wheel's tag says, nor than a given version 2.MINOR.
#   .ci/glibc.sh FILE WHEEL MINOR
set -euo pipefail
needed=$(objdump -T "$1" | grep -oP 'GLIBC_2\.\K[0-9]+' | sort -n | tail -1)
tagged=$(grep -oP 'manylinux_2_\K[0-9]+' <<<"$2")
echo "The file needs glibc 2.$needed, and its wheel asks for 2.$tagged"
[[ $needed -le $tagged && $tagged -le $3 ]]
