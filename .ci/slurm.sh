#!/usr/bin/env bash
# Starts a private one-node Slurm, and checks that examples/slurm gives the local results. Needs root, and SPILLOVER.
set -euo pipefail
cd "$(dirname "$0")/.."
home=$(mktemp -d)
chmod 755 "$home"
daemons=()
stop() {
  local status=$?
  [[ $status -eq 0 ]] || tail -n 20 "$home"/*.log "$home"/*/logs/*.log >&2 || true
  kill "${daemons[@]}" || true
  wait
  rm -r "$home"
}
trap stop EXIT

export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=spillover
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$home/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=2
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
CONF
mkdir "$home/state" "$home/spool"
(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")

await() {
  for _ in $(seq 120); do
    if "$@" &>/dev/null; then return; fi
    sleep 0.5
  done
  echo "Gave up waiting for: $*" >&2
  return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }

munged --foreground --force --socket="$home/munge.socket" --key-file="$home/munge.key" --pid-file="$home/munge.pid" --seed-file="$home/munge.seed" &>"$home/munged.log" &
daemons+=($!)
await test -S "$home/munge.socket"
slurmctld -D &>"$home/slurmctld.log" &
daemons+=($!)
slurmd -D -N node &>"$home/slurmd.log" &
daemons+=($!)
await node_is_idle

compare() {
  local name=$1 table=$2
  shift 2
  "$SPILLOVER" "$@" --out "$home/local-$name" >/dev/null
  examples/slurm/submit.sh 3 "$home/$name" "$@"
  await test -f "$home/$name/spillover-files.txt"
  cmp "$home/local-$name/$table" "$home/$name/$table"
}
compare 'study-100%a' study.csv study --clusters 100 --sizes 3..5 --replicates 8 --learners glm,forest --repeats 1 --policy 'cips:0.5,2:scale=1 + 1/N'
compare estimate estimates.csv estimate examples/wash.csv --cluster cluster --treatment wash --outcome healthy --covariates urban,size --learners glm,boost --policy tpb:0.5
echo "Slurm gave the local results"
