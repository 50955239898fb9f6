#!/usr/bin/env bash
# Runs the peers on small cases, and fails unless each answer that they owe is verified.
# It leaves out the compiled ones, which are slow to install and compile.
set -euo pipefail
export PEERS_WITHOUT=numba
compare=$(dirname "$0")/compare.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$compare" --scenario edge-in,edge-out -n 200 -m 6 --out "$scratch/single" >/dev/null
"$compare" --task contains,project,vertices --scenario lattice -n 200 -m 3 --query-count 200 --samples 1 \
    --solver nnls-batched,nnls-columns,daqp,qhull-facets,qhull-plain,qhull-simplices,qhull-vertices --out "$scratch/tasks" >/dev/null
if tail -q -n +2 "$scratch"/*/runs.csv | grep -v -e ,true, -e 'is not among its'; then
    echo "error: those peers gave no verified answer" >&2
    exit 1
fi
