#!/usr/bin/env bash
# Draws the manual's figures again, by running each page's commands. SPILLOVER names the tool if it is not on the PATH.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
cp -r "$checkout/examples" .
spillover() { command "${SPILLOVER:-spillover}" "$@" >/dev/null; }

while read -r page figure name; do
  # A page's first block of commands is its worked example.
  eval "$(awk '/^```sh$/ { inside = 1; next } inside && /^```$/ { exit } inside' "$checkout/$page")"
  cp "$figure" "$checkout/docs/figures/$name.svg"
done <<'FIGURES'
README.md results/figures/policy-1-cips.svg policies
docs/surveys.md survey/figures/groups-1-cips.svg surveys
docs/trials.md trial/figures/policy-1-arm.svg trials
docs/eligibility.md vaccines/figures/policy-1-typeb.svg eligibility
docs/networks.md network/figures/policy-1-typeb.svg networks
docs/connected.md hamlets/figures/rings.svg connected
docs/panels.md rollout/figures/since.svg panels
docs/survival.md risks/figures/time-1-typeb.svg survival
FIGURES
