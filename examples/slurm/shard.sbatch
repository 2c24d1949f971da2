#!/usr/bin/env bash
#SBATCH --job-name=spillover
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
set -euo pipefail
shards=$1 folder=$2
shift 2
exec "${SPILLOVER:-spillover}" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" --out "$folder"
