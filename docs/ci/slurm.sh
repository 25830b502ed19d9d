#!/bin/sh
#SBATCH --job-name=cosim
#SBATCH --array=1-4
#SBATCH --cpus-per-task=2
# Build once, so that the nodes need no HDL tools; then run the array, and merge whatever its outcome:
#   cosim build -o clone.wasm
#   job=$(sbatch --parsable slurm.sh)
#   sbatch --dependency=afterany:$job --wrap 'cosim merge shards/* --out out'
exec cosim run clone.wasm --random 400 --seed 1 -j "$SLURM_CPUS_PER_TASK" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --out "shards/$SLURM_ARRAY_TASK_ID"
