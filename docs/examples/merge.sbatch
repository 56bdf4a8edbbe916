#!/bin/bash
# Joins the shards that sweep.sbatch wrote, or names the points that are missing.
#
#SBATCH --job-name=mobgpu-merge
#SBATCH --ntasks=1
#SBATCH --time=00:10:00
set -euo pipefail

"${MOBGPU:-mobgpu}" merge "${OUT:-transition}"
