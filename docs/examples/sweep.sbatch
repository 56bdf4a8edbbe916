#!/bin/bash
# A sweep as a Slurm array, with one shard for each task. It needs no MPI.
#
#   job=$(N=1e5 sbatch --parsable sweep.sbatch)
#   sbatch --dependency=afterany:$job merge.sbatch
#
#SBATCH --job-name=mobgpu-sweep
#SBATCH --array=0-7
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=01:00:00
set -euo pipefail

# With exec, a signal to the script is one to mobgpu. Otherwise it would end the
# shell, and Slurm would then kill the sweep.
exec "${MOBGPU:-mobgpu}" sweep global --vary "epsilon=0:2:${POINTS:-64}" \
  --n "${N:-1e6}" --steps "${STEPS:-2000}" --out "${OUT:-transition}"
