#!/usr/bin/env bash
# Publishes the tool as single files that need no .NET, in artifacts/publish/PLATFORM.
#   scripts/publish.sh [PLATFORM...]
set -euo pipefail
cd "$(dirname "$0")/.."
[[ $# -gt 0 ]] || set -- linux-x64 osx-arm64 win-x64

for platform in "$@"; do
  suffix=
  [[ $platform != win-* ]] || suffix=.exe
  build=artifacts/build/$platform
  # Compiled together with the framework, so that a short run does not wait for the just-in-time compiler.
  # Only the framework is trimmed, since the file readers and the template engine use reflection.
  dotnet publish src/Spillover.Cli -c Release -r "$platform" --self-contained -o "$build" \
    -p:PublishSingleFile=true -p:PublishReadyToRun=true -p:PublishReadyToRunComposite=true \
    -p:PublishTrimmed=true -p:TrimMode=partial -p:SuppressTrimAnalysisWarnings=true
  mkdir -p "artifacts/publish/$platform"
  cp "$build/Spillover.Cli$suffix" "artifacts/publish/$platform/spillover$suffix"
done
