#!/bin/bash
# Run a command beside a throwaway one-node Slurm on loopback. Call it as root through
# `unshare --net --mount`, so that neither the daemons nor the mounts touch the rest of the machine.
set -euo pipefail

ip link set lo up
ip address add 127.0.0.2/8 dev lo  # without a second address, the daemons' getaddrinfo fails

# The plugin drops SLURM_CONF before srun, so the configuration has to be at its default path.
for folder in /etc/slurm /etc/munge /run /var/log; do
    mount -t tmpfs -o mode=755 none "$folder"
done
mkdir /run/munge /run/slurm /run/slurmd /var/log/munge
mungekey --create

cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
StateSaveLocation=/run/slurm
SlurmdSpoolDir=/run/slurmd
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=all Nodes=ALL Default=YES State=UP
CONF

daemons=()
trap 'kill "${daemons[@]}"; wait' EXIT
start() {
    "$@" >"/var/log/$1.log" 2>&1 &
    daemons+=($!)
}
start munged --foreground --force
sleep 1
start slurmctld -D
start slurmd -D
for _ in {1..30}; do
    [ "$(sinfo --noheader --format=%t)" = idle ] && break
    sleep 1
done

status=0
"$@" || status=$?
echo "Slurm completed $(squeue --noheader --states=COMPLETED | wc -l) jobs."
exit "$status"
