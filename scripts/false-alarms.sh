#!/usr/bin/env bash
# Measures how often `compare` cries wolf, and how often it catches a build that is 15% slower.
#
#   scripts/false-alarms.sh [SAME SLOW]      two binaries built earlier; by default HEAD, and HEAD patched
set -euo pipefail
# shellcheck source=scripts/revision.sh
source "$(dirname "$0")/revision.sh"

if [ $# -eq 2 ]; then
    cp "$1" "$scratch/same"
    cp "$2" "$scratch/slow"
else
    check_out HEAD
    build same
    # Each solve spins on for 15% of the time it took. Its work counts stay the same.
    solver=$scratch/source/solvers/src/solver.rs
    sed -i -e 's/^        let mut scale = 1.0;/&\n        let begun = std::time::Instant::now();/' \
        -e 's/^        Ok(in_callers_units(/        let end = begun.elapsed().mul_f64(1.15);\n        while begun.elapsed() < end {}\n&/' "$solver"
    [ "$(grep -c begun "$solver")" -eq 3 ] || { echo "error: the patch no longer fits $solver" >&2; exit 2; }
    build slow
fi

# alarms NEW COUNT: how many of COUNT comparisons with NEW report a regression.
alarms() {
    local found=0 status
    for _ in $(seq "$2"); do
        status=0
        "$scratch/same" compare "$scratch/same" "$scratch/$1" >"$scratch/table" || status=$?
        [ "$status" -le 1 ] || exit 2
        grep -E '^ *all |REGRESSION' "$scratch/table" | tail -n 1 >&2
        found=$((found + status))
    done
    echo "$found"
}

false_alarms=$(alarms same 20)
catches=$(alarms slow 10)
echo "false alarms: $false_alarms of 20; catches: $catches of 10"
