#!/usr/bin/env bash
# Tries array.sbatch on a real one-node Slurm from Debian's packages, and stops it again. Run as root.
#
#   scripts/slurm/try-one-node.sh target/release/hullbench
#
# Slurm listens on every interface, so it runs in a network namespace that has only loopback.
set -euo pipefail
HULLBENCH=$(realpath "${1:?give the hullbench binary}")
export HULLBENCH
here=$(cd "$(dirname "$0")" && pwd)

if [ -z "${IN_NAMESPACE:-}" ]; then
    if ! { command -v slurmctld && command -v ip; } >/dev/null; then
        apt-get update -qq
        apt-get install -y -qq slurm-wlm munge iproute2
    fi
    IN_NAMESPACE=1 exec unshare --net --uts "$0" "$HULLBENCH"
fi
hostname localhost
ip link set lo up
# The resolver gives no IPv4 address while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
chmod 755 "$work"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT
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
mkdir state spool
mungekey --create --keyfile munge.key
munged --foreground --key-file munge.key --socket "$work/munge.socket" --pid-file munge.pid --seed-file munge.seed 2>munged.log &
until [ -S munge.socket ]; do kill -0 $! && sleep 0.1; done
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N localhost >slurmd.log 2>&1 &

fail() { echo "error: $1" >&2; tail -n 8 ./*.log ./*.out >&2; exit 1; }
for _ in $(seq 30); do [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ] && break; sleep 1; done
submit() {
    SHARDS=3 timeout 120 sbatch --wait --array="$1" "$here/array.sbatch" out run --scenario a,d -n 2000 --instances 3 ||
        fail "the job array failed"
}

submit 0,2
"$HULLBENCH" report out 2>&1 >/dev/null | grep 'Missing shards.*1/3' || fail "the missing shard was not named"
submit 1
"$HULLBENCH" report out 2>warnings.log
[ ! -s warnings.log ] || fail "the joined report has warnings"
echo "Slurm ran three shards, and report joined them."
