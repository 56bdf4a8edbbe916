#!/bin/bash
# One simulation over MPI ranks, one rank to a GPU. Submit it again to go on from
# the checkpoint. The environment overrides the sizes:
#
#   N=1e9 STEPS=5000 sbatch --nodes=1 simulation.sbatch
#
#SBATCH --job-name=mobgpu
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --gres=gpu:4
#SBATCH --time=04:00:00
# Stop ten minutes before the limit, to leave time for a checkpoint. The signal
# goes to the ranks, as does that of `scancel --signal=TERM JOB`. Do not add --full:
# srun itself answers SIGTERM by killing them.
#SBATCH --signal=TERM@600
set -euo pipefail

out=${OUT:-chimera}
if [[ -e $out/checkpoint.npz ]]; then
  run=(resume "$out")
else
  run=(ring --n "${N:-4e9}" --out "$out")
fi

# PMI is pmix for Open MPI and pmi2 for MPICH. Without --kill-on-bad-exit, the
# other ranks may wait for a dead one until the time limit.
srun --mpi="${PMI:-pmix}" --kill-on-bad-exit=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  "${MOBGPU:-mobgpu-mpi}" "${run[@]}" --steps "${STEPS:-2000}" \
  --backend "${BACKEND:-cuda}" --checkpoint-every 30m
