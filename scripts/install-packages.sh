#!/usr/bin/env bash
# Installs the command from the .crate files that `cargo package --workspace` wrote.
# Usage: install-packages.sh FOLDER [OPTIONS OF cargo install]
set -euo pipefail

packages=${1:?give the folder that holds the .crate files}
shift
sources=$(mktemp -d)
trap 'rm -rf "$sources"' EXIT

unpack() {
    local files=("$packages/$1"-[0-9]*.crate)
    [[ ${#files[@]} == 1 && -f ${files[0]} ]] || { echo "error: $packages must hold one package of $1" >&2; exit 2; }
    mkdir "$sources/$1"
    tar -xzf "${files[0]}" -C "$sources/$1" --strip-components 1
}

# A package names its inner crates as if a registry had them.
patches=()
for crate in iamtable-{engine,compiler,s3,audit,analysis}; do
    unpack "$crate"
    patches+=(--config "patch.crates-io.$crate.path='$sources/$crate'")
done
unpack iamtable
cargo install --path "$sources/iamtable" "${patches[@]}" "$@"
