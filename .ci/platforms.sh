#!/usr/bin/env bash
# Runs each design on Linux for ARM, under qemu, and on Windows, under Wine, and compares them with the native file.
# Needs NATIVE, and the files of osx-arm64 and win-x64 in artifacts/publish.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8
trap 'wineserver --kill --wait || true; rm -rf "$work"' EXIT

publish() { dotnet publish src/Spillover.Cli -c Release -p:RunAnalyzers=false "$@" >&2; }
publish -r linux-arm64 -o "$work/arm" -p:PublishAot=true -p:LinkerFlavor=lld -p:ObjCopyName=aarch64-linux-gnu-objcopy
# Wine 8 cannot load the single file, so it gets the same program as a folder.
publish -r win-x64 -o "$work/windows" --self-contained

/usr/bin/python3 .ci/platforms.py "$work" "$NATIVE"
