#!/usr/bin/env bash
# Measures how often `compare` fails a build that has not changed, and how often it catches one that is 15% slower.
#
#   scripts/false-alarms.sh [BINARY]      by default, HEAD is built
#
# SAME, SLOW and SLOW_TASKS set the numbers of trials. HULLBENCH names another binary to do the comparing.
set -euo pipefail
# shellcheck source=scripts/revision.sh
source "$(dirname "$0")/revision.sh"

if [ $# -eq 1 ]; then
    cp "$1" "$scratch/same"
else
    check_out HEAD
    build same
fi

# slowed NAME CONDITION: the same build, with 15% added to the seconds of the rows that meet an awk condition.
# Its work counts stay the same, so only time can give it away.
slowed() {
    cat >"$scratch/$1" <<END
#!/usr/bin/env bash
set -e
"$scratch/same" "\$@"
[ "\${*: -2:1}" = --out ] || exit 0
runs=\${*: -1}/runs.csv
awk -F, -v OFS=, -v CONVFMT=%.9g 'NR == 1 { for (i = 1; i <= NF; i++) at[\$i] = i }
    NR > 1 && ($2) { \$at["seconds"] *= 1.15 } 1' "\$runs" >"\$runs.slow"
mv "\$runs.slow" "\$runs"
END
    chmod +x "$scratch/$1"
}
slowed slow 1
# shellcheck disable=SC2016
slowed slow-tasks '$at["task"] != ""'

# failures NEW COUNT: how many of COUNT comparisons with NEW do not pass.
failures() {
    local found=0 status
    for _ in $(seq "$2"); do
        status=0
        "${HULLBENCH:-$scratch/same}" compare "$scratch/same" "$scratch/$1" --markdown "$scratch/table" >/dev/null || status=$?
        [ "$status" -le 1 ] || exit 2
        echo "$1: $(head -n 1 "$scratch/table")" >&2
        found=$((found + status))
    done
    echo "$found of $2"
}

false_alarms=$(failures same "${SAME:-20}")
catches=$(failures slow "${SLOW:-5}")
task_catches=$(failures slow-tasks "${SLOW_TASKS:-5}")
echo "false alarms: $false_alarms; catches: $catches; catches with only the tasks slower: $task_catches"
