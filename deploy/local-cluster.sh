#!/usr/bin/env bash
# Runs PostgreSQL, a coordinator and some nodes on this machine's loopback, until Ctrl-C or SIGTERM.
# shellcheck disable=SC2317  # The traps call what looks unreachable.
set -euo pipefail

usage() {
  cat <<'TEXT'
Usage: local-cluster.sh [--nodes N] [--threads N] [--port PORT] [--data DIR]

  --nodes N     Nodes to start. Default: 2.
  --threads N   Threads a node. Default: the cores, shared among the nodes.
  --port PORT   The API's port. The coordinator, PostgreSQL and the nodes take those after it. Default: 8750.
  --data DIR    Keep the database and the logs here. Default: a temporary folder, deleted at the end.

SDE names the sde program; without it, this checkout is built. PG_BIN names the folder of initdb and pg_ctl.
TEXT
}

fail() {
  echo "Error: $1" >&2
  exit "${2:-1}"
}

nodes=2 threads='' port=8750 data=''
while (($#)); do
  case $1 in
    -h | --help) usage; exit ;;
    --nodes | --threads | --port) [[ ${2:-} =~ ^[1-9][0-9]{0,4}$ ]] || fail "$1 takes a whole number above 0." 2 ;;
    --data) [[ ${2:-} ]] || fail "--data takes a folder." 2 ;;
    *) fail "Unknown option $1. See --help." 2 ;;
  esac
  printf -v "${1#--}" %s "$2"
  shift 2
done
: "${threads:=$(($(nproc) > nodes ? $(nproc) / nodes : 1))}"
server=http://127.0.0.1:$port seed=127.0.0.1:$((port + 1)) pg_port=$((port + 2))

last_port=$((pg_port + nodes))
((last_port <= 65535)) || fail "--port leaves no room for $nodes nodes." 2
for ((p = port; p <= last_port; p++)); do
  if (: <>"/dev/tcp/127.0.0.1/$p") 2>/dev/null; then
    fail "Port $p is in use. Choose another --port." 2
  fi
done

pg_bin=${PG_BIN:-$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)}
[[ -x $pg_bin/initdb ]] || fail "PostgreSQL is not installed. Run 'apt-get install postgresql', or set PG_BIN."

# PostgreSQL refuses to run as root.
as_owner=()
((EUID != 0)) || as_owner=(setpriv --reuid postgres --regid postgres --init-groups)
pg() { (cd / && exec "${as_owner[@]}" "$pg_bin/$1" "${@:2}"); }

temporary='' pg_started='' coordinator='' node_pids=()

end_members() {
  (($#)) || return 0
  kill -TERM "$@" 2>/dev/null || true
  wait "$@" || true
}

# Nodes go first, while there is still a coordinator to leave and a database to checkpoint to.
stop() {
  local status=$?
  trap '' INT TERM HUP
  set +e
  echo "Stopping." >&2
  end_members "${node_pids[@]}"
  end_members ${coordinator:+"$coordinator"}
  [[ ! $pg_started ]] || pg pg_ctl stop --silent --pgdata "$data/postgres/data" --mode fast
  if [[ $temporary ]] && ((status == 0)); then
    rm -rf "$data"
  else
    echo "The database and the logs are in $data." >&2
  fi
}

if [[ ! $data ]]; then
  data=$(mktemp -d -t sde-cluster.XXXXXX) temporary=yes
  chmod 711 "$data"
fi
mkdir -p "$data"
data=$(realpath "$data")
"${as_owner[@]}" test -x "$data" || fail "The user postgres cannot enter $data. Choose another --data." 2
if pg pg_ctl status --pgdata "$data/postgres/data" >/dev/null 2>&1; then
  fail "PostgreSQL is already running in $data." 2
fi
trap stop EXIT
trap 'exit 0' INT TERM HUP

if [[ ! ${SDE:-} ]]; then
  echo "Building sde." >&2
  dotnet publish "$(dirname "$0")/../src/Cli" -c Release -o "$data/bin" --disable-build-servers --verbosity quiet >&2
  SDE=$data/bin/sde
fi

# The password keeps this machine's other users out of the database. It is never an argument, which they could read.
if [[ ! -d $data/postgres/data ]]; then
  install -d -m 700 "$data/postgres"
  od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >"$data/postgres/password"
  ((EUID != 0)) || chown -R postgres: "$data/postgres"
  pg initdb --pgdata "$data/postgres/data" --username sde --pwfile "$data/postgres/password" \
    --auth scram-sha-256 --encoding UTF8 --no-locale >"$data/initdb.log"
fi
pg_started=yes
pg pg_ctl start --silent --wait --pgdata "$data/postgres/data" --log "$data/postgres/log" \
  --options "-h 127.0.0.1 -p $pg_port -k '' -N $((4 * (nodes + 1) + 20))"

unset SDE_CERTS SDE_TOKEN
SDE_DATABASE=postgres://sde:$(<"$data/postgres/password")@127.0.0.1:$pg_port/postgres
export SDE_DATABASE

# Each member has its own session, so Ctrl-C reaches only this script. A second signal would cut its checkpoint short.
setsid "$SDE" serve --urls "$server" --bind "$seed" --threads 0 >"$data/coordinator.log" 2>&1 &
coordinator=$!
logs=("$data/coordinator.log")
for ((n = 1; n <= nodes; n++)); do
  setsid "$SDE" node --join "$seed" --bind "127.0.0.1:$((pg_port + n))" --threads "$threads" >"$data/node-$n.log" 2>&1 &
  node_pids+=($!)
  logs+=("$data/node-$n.log")
done

pids=("$coordinator" "${node_pids[@]}") deadline=$((SECONDS + 120))
for i in "${!pids[@]}"; do
  until sleep 0.2 && grep -qs 'Joined the cluster' "${logs[i]}"; do
    if ! kill -0 "${pids[i]}" 2>/dev/null || ((SECONDS > deadline)); then
      fail "A member did not join. ${logs[i]} ends: $(tail -n 3 "${logs[i]}")"
    fi
  done
done

cat <<TEXT
The cluster is up. In another terminal:

  $SDE run examples/sunspots.csv --transform sqrt --server $server
  $SDE status --server $server

The nodes are processes ${node_pids[*]}; kill one to see its chains move. The logs are in $data.
Ctrl-C stops everything${temporary:+ and deletes the database}.
TEXT
wait "$coordinator" || true
coordinator=''
fail "The coordinator ended. See $data/coordinator.log."
