#!/usr/bin/env bash
# Writes the modules in this folder again: update.sh PATH-OF-QG [NAME…]
set -euo pipefail
qg=$(realpath "$1")
shift
cd "$(dirname "$0")"

names=("$@")
[ $# -gt 0 ] || names=(arithmetic calculator hopkins json lua qg)
for name in "${names[@]}"; do
    "$qg" build "../qg-examples/$name.qg" -o "$name.rs"
done
