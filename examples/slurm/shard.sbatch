#!/usr/bin/env bash
#SBATCH --job-name=spillover
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
set -euo pipefail
first=$1 shards=$2 folder=$3
shift 3
exec "${SPILLOVER:-spillover}" "$@" --shard "$((first + SLURM_ARRAY_TASK_ID))/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" --out "$folder"
