#!/usr/bin/env bash
# Checks on some random studies of each kind that every row covers the truth or is marked. Needs NATIVE.
set -euo pipefail
cd "$(dirname "$0")/.."
calibrate() { /usr/bin/python3 tests/calibration/calibrate.py --tool "$NATIVE" --kinds "$1" --worlds "$2"; }

calibrate observational,trial 1-20
calibrate ineligible 1-6
calibrate connected 1-4
calibrate panel 1-4
calibrate further 1-6
