#!/usr/bin/env bash
# Run a command beside a real one-node SLURM, in a network namespace that has only loopback.
# Needs root on Debian or Ubuntu; installs SLURM's packages if they are missing.
set -euo pipefail

if [ -z "${MOORC_SLURM_HOME:-}" ]; then
    if ! hash slurmctld slurmd sbatch munged ip 2>/dev/null; then
        apt-get update -qq
        apt-get install -y -qq --no-install-recommends slurmctld slurmd slurm-client munge iproute2
    fi
    MOORC_SLURM_HOME=$(mktemp -d) exec unshare --net "$0" "$@"
fi

home=$MOORC_SLURM_HOME
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # name look-ups fail with no address but 127.0.0.1
chmod 755 "$home"
mkdir "$home/state" "$home/spool"
head -c 1024 /dev/urandom >"$home/munge.key"
chmod 600 "$home/munge.key"
node=$(hostname -s)
export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=moorc
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$home/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=test Nodes=$node Default=YES State=UP
CONF

daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$home"' EXIT
munged -F -f --socket="$home/munge.socket" --key-file="$home/munge.key" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed" >"$home/munge.log" 2>&1 &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$home/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 30); do
    if sinfo -h -o %t 2>/dev/null | grep -qx idle; then
        "$@"
        exit
    fi
    sleep 1
done
tail "$home"/*.log >&2
exit 1
