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

# In the name of a log, Slurm takes % to begin a pattern.
logs=${folder//%/%%}/logs
# An index must be below MaxArraySize, so many shards go as several arrays that each count from 0.
most=$(scontrol show config | awk '$1 == "MaxArraySize" { print $3 }')
if [[ ${most:=1001} -eq 0 ]]; then
  echo "This Slurm has no job arrays. Run each --shard I/$shards as a job, then 'spillover merge'." >&2
  exit 2
fi
# The scheduler may allow an array fewer tasks than that.
tasks=$(scontrol show config | sed -nE 's/^SchedulerParameters.*max_array_tasks=([0-9]+).*/\1/p')
[[ ${tasks:-0} -eq 0 || $tasks -ge $most ]] || most=$tasks
arrays=
for ((first = 1; first <= shards; first += most)); do
  last=$((shards - first < most ? shards - first : most - 1))
  array=$(sbatch --parsable --array="0-$last" --output="$logs/shard-$first+%a.log" \
    "$here/shard.sbatch" "$first" "$shards" "$folder" "$@")
  arrays+=:${array%%;*}
done
# After any ending, so that the merge names a shard that failed instead of waiting for ever.
sbatch --dependency="afterany$arrays" --output="$logs/merge.log" "$here/merge.sbatch" "$folder"
