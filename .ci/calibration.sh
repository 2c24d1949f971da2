#!/usr/bin/env bash
# Checks on some random studies of each kind that every row covers the truth or is marked. Needs NATIVE.
set -euo pipefail
cd "$(dirname "$0")/.."
calibrate() { /usr/bin/python3 tests/calibration/calibrate.py --tool "$NATIVE" --kinds "$1" --worlds "$2"; }

calibrate observational,trial 1-8
calibrate ineligible 1-4
calibrate connected 1-2
calibrate dense 1-3
calibrate panel 1-2
calibrate further 1-6
calibrate everyday 1-4
# A threshold under a quadratic that --shape auto chose.
calibrate everyday 927
calibrate rollout,audit 1-4
calibrate regression,experiment,further-regression,further-experiment 1-3
calibrate grouped-lottery 1-2
calibrate context,placebo 1-4
calibrate average-effects 1-22
calibrate patches 1-5
# Villages on a map, whose shared shocks cancel in the own slope.
calibrate experiment 1309
