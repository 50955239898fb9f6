#!/usr/bin/env bash
# Installs the peers into a virtual environment, and races them against `auto`.
#
#   scripts/peers/compare.sh [FLAGS OF RUN]                  the generated cases
#   scripts/peers/compare.sh POINTS QUERIES [FLAGS OF RUN]   your own files
#
# HULLBENCH names a binary to use instead of building one; PEERS_VENV, another environment.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$(dirname "$(dirname "$here")")
venv=${PEERS_VENV:-$root/.venv-peers}

[ -x "$venv/bin/python" ] || python3 -m venv "$venv"
"$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$here/requirements.txt"
export PATH=$venv/bin:$PATH
# These pin NumPy to older, slower kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE

hullbench=(cargo run --quiet --release --manifest-path "$root/Cargo.toml" --)
[ -z "${HULLBENCH:-}" ] || hullbench=("$HULLBENCH")

if [ $# -ge 2 ] && [[ $1 != -* ]]; then
    exec "${hullbench[@]}" run --config "$here/peers.toml" --eps 1e-9 --points "$1" --queries "$2" "${@:3}"
fi
exec "${hullbench[@]}" run --config "$here/peers.toml" "$@"
