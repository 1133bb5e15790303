#!/usr/bin/env bash
# Puts the real files that the benchmark parses into ./files, or into the folder that is named.
# A language whose folder is there already is left alone. It needs curl, cargo and Debian's apt-get.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:-$here/files}"
cd "${1:-$here/files}"
work=$(mktemp -d "$PWD/fetching.XXXXXX")
trap 'rm -rf "$work"' EXIT

# Unpacks Debian packages into $work/root, without installing them.
unpack() {
    rm -rf "$work/root" "$work"/*.deb
    (cd "$work" && apt-get download -qq "$@")
    for package in "$work"/*.deb; do dpkg-deb -x "$package" "$work/root"; done
}

# Copies the files under a folder that pass find's tests into $work/new, with `_` for each `/`.
gather() {
    local from=$1
    shift
    find "$from" -type f \( "$@" \) -printf '%P\n' | while read -r path; do
        cp "$from/$path" "$work/new/${path//\//_}"
    done
}

json() {
    local data=https://raw.githubusercontent.com/serde-rs/json-benchmark/17b13dd2d7a5e5fdd5594e847077932f955b5e2b/data
    for name in canada citm_catalog twitter; do
        curl -fsSL -o "$work/new/$name.json" "$data/$name.json"
    done
    unpack python3-botocore
    cp "$work/root/usr/lib/python3/dist-packages/botocore/data/ec2/2016-11-15/service-2.json" "$work/new/ec2.json"
}

lua() {
    unpack nmap-common lua-penlight
    gather "$work/root/usr/share" -name '*.lua' -o -name '*.nse'
}

# The manifests of this workspace's own dependencies, both as published and as their authors wrote them.
toml() {
    cargo metadata --format-version 1 --locked --manifest-path "$here/Cargo.toml" |
        grep -o '"manifest_path":"[^"]*/registry/[^"]*"' | cut -d'"' -f4 | while read -r path; do
        local crate
        crate=$(basename "$(dirname "$path")")
        cp "$path" "$work/new/$crate.toml"
        if [ -f "$path.orig" ]; then cp "$path.orig" "$work/new/$crate-original.toml"; fi
    done
}

python() {
    unpack libpython3.11-minimal libpython3.11-stdlib
    gather "$work/root/usr/lib/python3.11" -name '*.py'
}

for language in json lua toml python; do
    if [ ! -d $language ]; then
        mkdir "$work/new"
        $language
        mv "$work/new" $language
    fi
done
