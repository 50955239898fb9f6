#!/usr/bin/env bash
# Unpacks the real data sets, runs the whole comparison with the peers, and prints its tables as Markdown.
#
#   scripts/peers/benchmark.sh [--quick] [--base BINARY] [--out DIR]
#
# --quick takes one sample, fewer queries and shorter limits. --base adds a race of the whole command
# against another build's. With the same --out, an interrupted comparison resumes.
set -euo pipefail
quick=() base='' out=results/benchmark-$(date +%Y%m%d-%H%M%S)
while [ $# -ge 1 ]; do
    case $1 in
        --quick) quick=(--quick) ;;
        --base) base=$(realpath -e "${2:?--base needs a binary}"); shift ;;
        --out) out=${2:?--out needs a folder}; shift ;;
        *) echo "usage: $0 [--quick] [--base BINARY] [--out DIR]" >&2; exit 2 ;;
    esac
    shift
done
# shellcheck source=scripts/peers/setup.sh
source "$(dirname "$0")/setup.sh"
python "$here/datasets.py" "$root/.datasets"
python "$here/precompile.py"
mkdir -p "$out"

# race NAME: runs NAME.toml into a folder of that name. Status 1 is a rejected answer, which the tables show.
race() {
    "${hullbench[@]}" run --config "$here/$1.toml" "${quick[@]}" --out "$out/$1" >"$out/$1.txt" || [ $? -eq 1 ]
}

race tasks
race peers
tables=("$out/tasks/tables/task-leads.md" "$out/peers/tables/query-leads.md")
if [ -n "$base" ]; then
    mkdir -p "$out/bin"
    ln -sf "$base" "$out/bin/hullbench-base"
    PATH=$(realpath "$out/bin"):$PATH
    race base
    tables+=("$out/base/tables/build-leads.md")
fi
{
    for table in "${tables[@]}"; do cat "$table"; echo; done
    echo "Peers: $(python -m pip list --format freeze --disable-pip-version-check |
        grep -iE '^(clarabel|daqp|highspy|numba|numpy|scipy)==' | sed 's/==/ /' | paste -sd, | sed 's/,/, /g')."
} | tee "$out/tables.md"
echo "Every solver's time is in $out/*.txt, and the pages in $out/*/report.html." >&2
# A peer's wrong answer is a finding; one of ours is a fault.
! grep -E ',auto(-command)?,.*,(solved|inside|outside|failed),false,' "$out"/*/runs.csv >&2
