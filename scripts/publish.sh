#!/usr/bin/env bash
# Publishes the tool as single files that need no .NET, in artifacts/publish/PLATFORM, and prints their paths.
# This machine's file is native code. The others carry the runtime, since native code cannot be built across systems.
#   scripts/publish.sh [--baseline | --with-runtime] [PLATFORM...]
#     PLATFORM         such as linux-x64, osx-arm64 or win-x64, which are the default; "native" is this machine's
#     --baseline       for x86 processors without AVX2, in artifacts/publish/PLATFORM-baseline
#     --with-runtime   for this machine too, as where there is no C compiler
# On Linux, SPILLOVER_SYSROOT names an older system's libraries to link against, so that the file runs there too.
set -euo pipefail
cd "$(dirname "$0")/.."

case $(uname -s) in
  Linux) system=linux ;;
  Darwin) system=osx ;;
  *) system=win ;;
esac
processor=$(dotnet --info | tr -d '\r' | awk '$1 == "Architecture:" { print $2; exit }')
own=$system-$processor

variant=
case ${1:-} in
  --baseline) variant=-baseline && shift && set -- "${@:-native}" ;;
  --with-runtime) variant=-with-runtime && shift ;;
  -*) echo "error: Unknown option $1. Give --baseline, --with-runtime, or platforms." >&2 && exit 2 ;;
esac
[[ $# -gt 0 ]] || set -- linux-x64 osx-arm64 win-x64

has_linker() { [[ $system == win ]] || command -v clang >/dev/null || command -v gcc >/dev/null; }

for platform in "$@"; do
  [[ $platform != native ]] || platform=$own
  kind=(-p:PublishSingleFile=true)
  if [[ $platform == "$own" && $variant != -with-runtime ]]; then
    if has_linker; then
      kind=(-p:PublishAot=true)
      [[ -z ${SPILLOVER_SYSROOT:-} ]] || kind+=(-p:SysRoot="$SPILLOVER_SYSROOT")
      [[ $variant != -baseline ]] || kind+=(-p:Baseline=true)
    else
      echo "warning: Native code needs clang or gcc. This file will carry the runtime, and start more slowly." >&2
    fi
  fi
  suffix=
  [[ $platform != win-* ]] || suffix=.exe
  build=artifacts/build/$platform$variant
  published=artifacts/publish/$platform$variant
  dotnet publish src/Spillover.Cli -c Release -r "$platform" -o "$build" -p:RunAnalyzers=false "${kind[@]}" >&2
  mkdir -p "$published"
  cp "$build/Spillover.Cli$suffix" "$published/spillover$suffix"
  echo "$PWD/$published/spillover$suffix"
done
