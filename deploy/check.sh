#!/usr/bin/env bash
# Checks the syntax of this folder's files, and starts nothing.
# It needs Debian's shellcheck, yamllint, systemd and docker-compose.
set -euo pipefail
cd "$(dirname "$0")"

shellcheck ./*.sh slurm/*
yamllint --strict -d '{extends: default, rules: {document-start: disable, line-length: {max: 120}}}' compose.yaml kubernetes
SDE_DB_PASSWORD=unused docker-compose --file compose.yaml config --quiet

# systemd-analyze wants the program to exist, and only warns of a misspelt setting.
units=$(mktemp -d)
trap 'rm -rf "$units"' EXIT
for unit in systemd/*.service; do
  sed 's|/opt/sde/sde|/bin/true|' "$unit" >"$units/${unit##*/}"
done
if ! report=$(systemd-analyze verify "$units"/*.service 2>&1) || [[ $report == *sde-* ]]; then
  echo "$report" >&2
  exit 1
fi

echo "deploy/ passes its syntax checks."
