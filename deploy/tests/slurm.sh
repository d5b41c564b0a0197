#!/bin/bash
# The batch script runs on a Slurm of three nodes, outlives a worker and a node, and resumes when
# it is requeued. It needs no view of the nodes.
source "$(dirname "$0")/common.sh"
isolate
enter_scratch
clean_up() {
    [[ $1 == 0 ]] || tail -n 40 ./*.out "$scratch"/*.log
    # The daemons write to the folder that is about to go.
    { kill -KILL $(jobs -p); wait; } 2>/dev/null || true
}

# Without a second address, Slurm's look-ups find no configured network.
ip address add 127.0.0.2/8 dev lo
mkdir munge state spool
mungekey --create --keyfile munge/key
munged --foreground --force --key-file munge/key --socket "$scratch/munge/socket" \
    --pid-file munge/pid --seed-file munge/seed &>munge.log &

export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=check
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
PrivateData=nodes
AuthInfo=socket=$scratch/munge/socket,cred_expire=5
StateSaveLocation=$scratch/state
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/%n.pid
SlurmdSpoolDir=$scratch/spool/%n
SlurmdParameters=config_overrides
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName=node[1-3] NodeHostname=$(hostname -s)-[1-3] NodeAddr=127.0.0.1,127.0.0.1,127.0.0.1 Port=17001-17003 CPUs=2
PartitionName=all Nodes=ALL Default=YES
EOF
await test -S munge/socket
slurmctld -D -c &>slurmctld.log &
for node in node{1..3}; do
    slurmd -D -N "$node" &>"$node.log" &
done
are_idle() { [[ $(sinfo --noheader --states idle --format %D 2>/dev/null) == 3 ]]; }
await are_idle

submit() { job=$(sbatch --parsable "$project/deploy/slurm/amcr.sbatch" "$@"); }
logs_show() { [[ -e slurm-$job.out ]] && (($(grep -c "$1" "slurm-$job.out") >= ${2:-1})); }
has_ended() { [[ -z $(squeue --noheader --job "$job") ]]; }
ends_with() {
    await has_ended
    scontrol show job "$job" | grep -q " ExitCode=$1:0" || fail "$(scontrol show job "$job")"
    [[ ! -e .amcr-$job.key ]] || fail "the key was left behind"
    ! pgrep -x "$(basename "$AMCR")" || fail "a process was left behind"
}
# The process of the nth worker to join.
worker() { sed -n 's/^a worker joined (worker: [^,]*:\([0-9]*\),.*/\1/p' "slurm-$job.out" | sed -n "$1p"; }

inputs=(--x "$yeast/x.tsv.gz" --y "$yeast/y.tsv.gz")
"$AMCR" fit --quiet "${inputs[@]}" --out undisturbed >/dev/null

submit --x absent.tsv --y absent.tsv --out refused
ends_with 2

submit "${inputs[@]}" --out 'the results' --lease 600
await logs_show 'a worker joined' 3
await logs_show 'step 1b'
# A frozen worker holds the job where it is, however long the requeue takes.
kill -STOP "$(worker 1)"
scontrol requeue "$job"

await logs_show 'a worker joined' 6
kill -STOP "$(worker 4)" "$(worker 5)" "$(worker 6)"
kill -KILL "$(worker 4)"
await logs_show 'a worker joined' 7
kill -CONT "$(worker 5)" "$(worker 6)"
scontrol update NodeName=node3 State=DOWN Reason=check
ends_with 0
same_tables undisturbed 'the results'
summary_has 'the results' 'resumed_shards > 0 and len(workers) >= 2'

# An ordinary user may not see the nodes. This Slurm is older than OOMKillStep, so a wrapper offers
# the flag that overrules it.
mkdir -m 777 ordinary
cp "$AMCR" "$project"/examples/[xy].tsv "$project/deploy/slurm/amcr.sbatch" ordinary
cd ordinary
cat >srun <<EOF
#!/bin/bash
[[ \$1 != --help ]] || exec echo '      --oom-kill-step[=0|1]'
for argument; do
    shift
    if [[ \$argument == --oom-kill-step=0 ]]; then touch overruled; else set -- "\$@" "\$argument"; fi
done
exec $(command -v srun) "\$@"
EOF
chmod -R a+rX . && chmod a+x srun
as_user() { setpriv --reuid nobody --regid nogroup --clear-groups "$@"; }
! as_user scontrol show node node1 &>/dev/null || fail "the nodes are not private"
echo "127.0.0.1 localhost $(hostname)" >hosts
mount --bind hosts /etc/hosts
job=$(AMCR=$PWD/$(basename "$AMCR") PATH=$PWD:$PATH as_user sbatch --parsable --nodes=2 amcr.sbatch \
    --x x.tsv --y y.tsv --out results --shared-folder 'the chunks')
ends_with 0
[[ -e overruled ]] || fail "OOMKillStep was left as it is"
summary_has results 'counts["edges"] > 0 and broadcast_bytes["to_workers"] == 0'
