#!/usr/bin/env bash
# Writes the modules in this folder again: update.sh PATH-OF-QG [--check] [NAME…]
set -euo pipefail
qg=$(realpath "$1")
shift
cd "$(dirname "$0")"

check=
if [ "${1-}" = --check ]; then
    check=--check
    shift
fi
wanted=" $* "

# The module's name, its grammar, and the options of `qg build`.
module() {
    if [[ $wanted = "  " || $wanted = *" $1 "* ]]; then
        "$qg" build "../qg-examples/$2.qg" "${@:3}" $check -o "$1.rs"
    fi
}

module arithmetic arithmetic
module calculator calculator --with values,tree,recovery,logos,ast,push
module hopkins hopkins
module hopkins_actions hopkins --with actions
module json json --with values,tree,recovery,logos,ast
module lua lua
module qg qg
