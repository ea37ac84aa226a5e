#!/usr/bin/env bash
# Lends an allocation to a running cluster, as one node on each machine:
#
#   SDE_CERTS=~/sde-certs sbatch --nodes 4 deploy/slurm/nodes.sbatch head.example.org:8751
#
# Further arguments go to `sde node`. SDE names the program if it is not on the PATH.
#
# Two minutes before the time limit, --signal sends SIGTERM to the nodes, which checkpoint and hand over. It has no
# "B:" so that it goes straight to them: srun answers a SIGTERM of its own by killing its tasks.
#
# Without --no-kill on the job itself, Slurm would end all of it when one machine fails.
#
#SBATCH --no-kill
#SBATCH --job-name=sde-nodes
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=4G
#SBATCH --time=12:00:00
#SBATCH --signal=TERM@120
set -euo pipefail

join=${1:?Give the address of a coordinator, as HOST:PORT.}
: "${SDE_CERTS:?Set SDE_CERTS to a certificate folder that every machine can read.}"
threads=${SLURM_CPUS_PER_TASK:?Submit this file with sbatch.}

# One lost machine must not end the other nodes.
exec srun --cpus-per-task="$threads" --no-kill --kill-on-bad-exit=0 --wait=0 --label \
  "${SDE:-sde}" node --join "$join" --threads "$threads" "${@:2}"
