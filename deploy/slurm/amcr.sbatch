#!/bin/bash
# One fit, with a worker on each node. Submit it from a folder that all nodes share; what follows
# the script's name goes to `amcr fit`:
#
#   sbatch --nodes=8 --cpus-per-task=16 --mem=32G --time=4:00:00 \
#       amcr.sbatch --x chr*.pgen --y expression.tsv --out results --shared-folder chunks
#
# Requeued or submitted again, it resumes. It reads these variables:
#
#   AMCR       the binary, at a path that all nodes share [default: amcr, on PATH]
#   AMCR_HOST  the first node's name on the network to use [default: its address in Slurm, or else
#              its host name]
#   AMCR_PORT  the coordinator's port [default: 20000 + the last four digits of the job's ID]

#SBATCH --job-name=amcr
#SBATCH --nodes=3
#SBATCH --ntasks-per-node=1
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append

set -euo pipefail

amcr=${AMCR:-amcr}
threads=${SLURM_CPUS_PER_TASK:-1}
port=${AMCR_PORT:-$((20000 + SLURM_JOB_ID % 10000))}

# With PrivateData=nodes, only operators may ask.
address_in_slurm() {
    scontrol show node "$SLURMD_NODENAME" 2>/dev/null | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p' || true
}
host=${AMCR_HOST:-$(address_in_slurm)}
# Slurm sets HOSTNAME to its own name for the node, which need not resolve.
host=${host:-$(uname -n)}
[[ $host != *:* || $host == \[* ]] || host=[$host]

# The workers get the fit's shared folder too.
for_workers=(--threads "$threads") previous=
for argument; do
    [[ $argument != --shared-folder=* ]] || for_workers+=("$argument")
    [[ $previous != --shared-folder ]] || for_workers+=("$previous=$argument")
    previous=$argument
done

# With OOMKillStep, one worker's lack of memory would end them all. An older Slurm has neither.
for_srun=(--overlap --no-kill --kill-on-bad-exit=0 --wait=0 --export=ALL --cpus-per-task="$threads")
[[ $(srun --help) != *--oom-kill-step* ]] || for_srun+=(--oom-kill-step=0)

key=$PWD/.amcr-$SLURM_JOB_ID.key
trap 'rm -f "$key"' EXIT
# It is still there if the job was requeued because this node failed.
[[ -e $key ]] || "$amcr" keygen "$key" >/dev/null

# Slurm restarts no task, so each does that itself, a few times, for a worker that was killed.
# shellcheck disable=SC2016
restarting='for _ in 1 2 3 4 5 6; do "$@"; status=$?; ((status > 128)) || break; done; exit $status'

# The workers share the first node with the coordinator, and outlive the loss of any other.
srun "${for_srun[@]}" bash -c "$restarting" worker \
    "$amcr" worker --connect "$host:$port" --key "$key" "${for_workers[@]}" &

# The job's status is the coordinator's. When this script ends, Slurm ends any worker that is left.
"$amcr" fit "$@" --listen "[::]:$port" --key "$key" --wait 600
