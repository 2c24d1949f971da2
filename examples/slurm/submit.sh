#!/usr/bin/env bash
# Runs a study, or an estimate's repeats, as a Slurm job array, and merges the shards when all have ended.
#   submit.sh SHARDS FOLDER study --design paper --replicates 1000 --policy cips:0.5,1,2
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply. Submit again to resume a study.
set -euo pipefail
if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: $0 SHARDS FOLDER study|estimate [OPTION...]" >&2
  exit 2
fi
shards=$1 folder=$2
shift 2
here=$(dirname "$0")
mkdir -p "$folder/logs"

array=$(sbatch --parsable --array="1-$shards" --output="$folder/logs/shard-%a.log" "$here/shard.sbatch" "$shards" "$folder" "$@")
# After any ending, so that the merge names a shard that failed instead of waiting for ever.
sbatch --dependency="afterany:${array%%;*}" --output="$folder/logs/merge.log" "$here/merge.sbatch" "$folder"
