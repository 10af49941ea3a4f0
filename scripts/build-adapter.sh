#!/usr/bin/env bash
# Builds one of adapters/ for the tests, unoptimised and only if it has changed, and prints the program's path.
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p .cache
make --silent -C "adapters/$1" CXXFLAGS=-O0 OUT="$PWD/.cache/$1-adapter" >&2
echo "$PWD/.cache/$1-adapter"
