#!/usr/bin/env bash
# Installs the peers, and races them against `auto` on the cases that you choose.
#
#   scripts/peers/compare.sh [FLAGS OF RUN]                    single queries, on the generated cases
#   scripts/peers/compare.sh POINTS [QUERIES] [FLAGS OF RUN]   your own files
#
# With --task, give files or --scenario. benchmark.sh runs the whole published comparison.
set -euo pipefail
# shellcheck source=scripts/peers/setup.sh
source "$(dirname "$0")/setup.sh"

flags=(--config "$here/peers.toml")
if [[ " $* " == *" --task"* ]]; then
    flags=(--config "$here/tasks.toml")
    [[ " $* " == *" --solver"* ]] || flags+=(--solver auto,auto-command,numba-facets,numba-wolfe,nnls-batched,qhull-facets,qhull-simplices,qhull-vertices)
    [[ "${flags[*]} $*" != *numba-* ]] || python "$here/precompile.py"
fi
files=()
for flag in --points --queries; do
    if [ $# -ge 1 ] && [[ $1 != -* ]]; then files+=("$flag" "$1"); shift; fi
done
[ ${#files[@]} -eq 0 ] || [[ " $* " == *" --eps"* ]] || files+=(--eps 1e-9)
exec "${hullbench[@]}" run "${flags[@]}" "${files[@]}" "$@"
