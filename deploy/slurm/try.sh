#!/usr/bin/env bash
# Runs nodes.sbatch on a Slurm of its own, which has two "machines" on loopback. One of them fails, and the other must
# go on with a sweep. It needs root, `sde` on the PATH, and Debian's slurmctld, slurmd, slurm-client, munge and
# postgresql. It takes about a minute. Another job file may be given in place of nodes.sbatch.
set -euo pipefail
job=$(realpath "${1:-$(dirname "$0")/nodes.sbatch}")
postgres=$(dirname "$(find /usr/lib/postgresql -name initdb | sort -V | tail -n 1)")
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
export SLURM_CONF=$work/slurm.conf SDE_CERTS=$work/certs SDE_SERVER=https://127.0.0.1:18750
started=()

finish() {
  scancel --quiet --user root || true
  sleep 3
  kill "${started[@]}" || true
  runuser -u postgres -- "$postgres/pg_ctl" --pgdata "$work/pg" --mode immediate --silent stop || true
  wait
  rm -rf "$work"
}
trap finish EXIT

await() {
  for _ in $(seq 120); do
    if sde "${@:2}" 2>/dev/null | grep -qE "$1"; then return; fi
    sleep 0.5
  done
  echo "Gave up waiting for /$1/ from: sde ${*:2}" >&2
  tail -n 20 ./*.log ./*.out >&2
  exit 1
}

cat >slurm.conf <<CONF
ClusterName=sde
SlurmctldHost=localhost
SlurmctldPort=16817
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool-%n
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/%n.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SlurmdParameters=config_overrides
NodeName=a NodeHostname=localhost Port=16818 CPUs=8 RealMemory=8000
NodeName=b NodeHostname=localhost Port=16819 CPUs=8 RealMemory=8000
PartitionName=all Nodes=a,b Default=YES
CONF
mkdir state spool-a spool-b
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >munge.log 2>&1 &
started+=($!)
sleep 1
slurmctld -D >slurmctld.log 2>&1 &
started+=($!)
for machine in a b; do
  slurmd -D -N "$machine" >"$machine.log" 2>&1 &
  started+=($!)
done

install -d -o postgres pg
runuser -u postgres -- "$postgres/initdb" --pgdata pg --username sde --auth trust >/dev/null
runuser -u postgres -- "$postgres/pg_ctl" --pgdata pg --log pg/log --options "-p 15432 -h 127.0.0.1 -k ''" --silent start
sde certs certs >/dev/null
sde examples >/dev/null
sde serve --database postgres://sde@127.0.0.1:15432/postgres --bind 127.0.0.1:18751 --urls "$SDE_SERVER" --threads 0 2>serve.log &
started+=($!)

id=$(sbatch --parsable --nodes 2 --cpus-per-task 1 "$job" 127.0.0.1:18751)
await 'Node [^ ]+ joined.*Node [^ ]+ joined' events --json
sde run examples/sunspots.csv --preset paper --bases 10 --iterations 300000 --max-segments 1 --id work --server "$SDE_SERVER" --detach
await '"running":4' status work --json

scontrol update NodeName=b State=DOWN Reason=trial
await 'is finished' status work
test "$(squeue --noheader --jobs "$id" --format %T)" = RUNNING
test "$(sde status | grep -cE ' up +node ')" = 1

# This is what --signal sends before the time limit.
scancel --signal TERM "$id"
await 'Node .* left' events
sde events
echo "The job outlived the loss of a machine, and its last node handed over."
