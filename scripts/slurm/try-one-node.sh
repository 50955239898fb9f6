#!/usr/bin/env bash
# Tries array.sbatch on a real one-node Slurm from Debian's packages, and stops it again. Run as root.
#
#   scripts/slurm/try-one-node.sh target/release/hullbench
#
# Slurm listens on every interface, so it runs in a network namespace that has only loopback.
# A process namespace ends every daemon and job with this script.
set -euo pipefail
HULLBENCH=$(realpath "${1:?give the hullbench binary}")
export HULLBENCH
here=$(cd "$(dirname "$0")" && pwd)

if [ -z "${IN_NAMESPACE:-}" ]; then
    [ "$EUID" = 0 ] || { echo "error: run this as root" >&2; exit 2; }
    # Not installed from here: Debian starts the packages' services, outside the namespace.
    hash slurmctld slurmd sbatch munged ip ||
        { echo "error: first run: apt-get install slurm-wlm munge iproute2" >&2; exit 2; }
    IN_NAMESPACE=1 exec unshare --net --uts --pid --kill-child --mount-proc "$0" "$HULLBENCH"
fi
hostname localhost
ip link set lo up
# The resolver gives no IPv4 address while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
chmod 755 "$work"
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$work"' EXIT
cd "$work"
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
ReturnToService=2
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=localhost Default=YES State=UP
CONF

fail() {
    echo "error: $1" >&2
    tail -n 8 ./*.log ./*.out >&2 || true
    exit 1
}
await() {
    local deadline=$((SECONDS + 60))
    until "$@" 2>/dev/null; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.1
    done
}
node_is_idle() { [ "$(sinfo --noheader --format=%T)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

mkdir state spool
mungekey --create --keyfile munge.key
munged --foreground --key-file munge.key --socket "$work/munge.socket" \
    --pid-file munge.pid --seed-file munge.seed 2>munged.log &
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N localhost >slurmd.log 2>&1 &
await node_is_idle

# Enough samples for a shard to be cancelled midway.
plan=(run --scenario "a,d" --solver "first,greedy,auto" -n 2000 --instances 3 --samples 60)
submit() {
    SHARDS=3 timeout 120 sbatch "$@" "$here/array.sbatch" out "${plan[@]}" || fail "the job array failed"
}

submit --wait --array=0,2
"$HULLBENCH" report out >/dev/null 2>warnings.log
grep 'Missing shards.*1/3' warnings.log || fail "the missing shard was not named"

submit --array=1
await grep -q inside out/shard-1/runs.csv
scancel --name=hullbench
await queue_is_empty
submit --wait --array=1
grep -h Resuming ./*.out || fail "the cancelled shard did not resume"

"$HULLBENCH" report out >/dev/null 2>warnings.log
[ ! -s warnings.log ] || fail "the joined report has warnings"
"$HULLBENCH" "${plan[@]}" --threads 2 --out whole >/dev/null
"$HULLBENCH" compare --counts-only whole out || fail "the shards differ from the plan run whole"
echo "Slurm ran three shards and resumed a cancelled one; joined, they match the plan run whole."
