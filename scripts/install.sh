#!/usr/bin/env bash
# Readies a fresh checkout: its npm packages, and Postgres if the machine has neither that nor a way to fetch it.
set -euo pipefail
cd "$(dirname "$0")/.."
npm ci

probe=$(mktemp -d)
trap 'rm -rf "$probe"' EXIT
if BREPFARM_HOME=$probe node dist/apps/cli/main.js runs >/dev/null; then
  exit 0
elif [[ -n ${DATABASE_URL:-} ]]; then
  exit 3
elif command -v apt-get >/dev/null; then
  scripts/apt-install.sh postgresql
elif command -v brew >/dev/null; then
  brew install postgresql@18
else
  exit 3
fi
