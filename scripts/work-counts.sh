#!/usr/bin/env bash
# Compares verdicts and work counts with the committed baseline; with --renew, replaces the baseline.
#
# HULLBENCH names a binary to use instead of building one. Counts are the same in any profile.
set -euo pipefail
cd "$(dirname "$0")/.."
hullbench=(cargo run --quiet --release --)
[ -z "${HULLBENCH:-}" ] || hullbench=("$HULLBENCH")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"${hullbench[@]}" run --config .ci/work-counts.toml --out "$scratch/run" >/dev/null
if [ "${1:-}" = --renew ]; then
    mkdir -p .ci/baseline
    cp "$scratch"/run/{manifest.json,runs.csv} .ci/baseline/
else
    "${hullbench[@]}" compare --counts-only --every-count .ci/baseline "$scratch/run"
fi
