#!/usr/bin/env bash
# Installs the libraries of glibc 2.28 from conda-forge, and prints their folder for SPILLOVER_SYSROOT. Needs micromamba.
set -euo pipefail
cd "$(dirname "$0")/.."
machine=$(uname -m)
micromamba create --yes --quiet --prefix "$PWD/artifacts/sysroot" --channel conda-forge "sysroot_linux-${machine/x86_/}=2.28" >&2
echo "$PWD/artifacts/sysroot/$machine-conda-linux-gnu/sysroot"
