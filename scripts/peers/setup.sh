# shellcheck shell=bash
# Installs the peers into a virtual environment, and sets $hullbench. Sourced by other scripts.
#
# HULLBENCH names a binary to use instead of building one; PEERS_VENV, another environment;
# PEERS_WITHOUT, a package that is not to be installed.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(dirname "$(dirname "$here")")
venv=${PEERS_VENV:-$root/.venv-peers}

[ -x "$venv/bin/python" ] || python3 -m venv "$venv"
grep -v "^${PEERS_WITHOUT:-}>" "$here/requirements.txt" |
    xargs "$venv/bin/python" -m pip install --quiet --disable-pip-version-check
PATH=$(cd "$venv/bin" && pwd):$PATH
# These pin NumPy to older, slower kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE

hullbench=(cargo run --quiet --release --manifest-path "$root/Cargo.toml" --)
[ -z "${HULLBENCH:-}" ] || hullbench=("$HULLBENCH")
