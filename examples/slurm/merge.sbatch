#!/usr/bin/env bash
#SBATCH --job-name=spillover-merge
#SBATCH --cpus-per-task=1
#SBATCH --time=00:30:00
exec "${SPILLOVER:-spillover}" merge "$1" --threads "${SLURM_CPUS_PER_TASK:-1}"
