#!/usr/bin/env bash
# One shard of a plan for each task of a job array:
#
#   sbatch --array=0-7 scripts/slurm/array.sbatch OUT run --config experiment.toml
#   hullbench report OUT
#
# Shard I goes to OUT/shard-I. A task that is requeued or submitted again resumes its shard.
# To run only some tasks again, keep the total: SHARDS=8 sbatch --array=3,5 ...
# HULLBENCH names the binary, if it is not on the PATH.
#SBATCH --job-name=hullbench
#SBATCH --nodes=1
#SBATCH --cpus-per-task=2
#SBATCH --exclusive
#SBATCH --requeue
set -euo pipefail
out=${1:?give the output folder, then the arguments of hullbench}
shift
index=${SLURM_ARRAY_TASK_ID:?submit with --array}

# The threads are part of the plan, so they should not depend on the node.
threads=(--threads "${SLURM_CPUS_PER_TASK:?submit with --cpus-per-task}")
for argument; do
    # These choose their own threads, which the flag would override.
    case $argument in reproduce | --config* | --threads*) threads=() ;; esac
done
exec "${HULLBENCH:-hullbench}" "$@" "${threads[@]}" \
    --shard "$index/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --out "$out/shard-$index"
