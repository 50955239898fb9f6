#!/usr/bin/env bash
# Builds two git revisions and compares them in paired runs. Exits 1 unless the comparison passes.
#
#   scripts/compare-revisions.sh BASE [NEW] [FLAGS OF COMPARE]      NEW is HEAD by default
set -euo pipefail
[ $# -ge 1 ] || { echo "usage: $0 BASE [NEW] [flags of hullbench compare]" >&2; exit 2; }
base=$1 new=HEAD
shift
if [ $# -ge 1 ] && [[ $1 != -* ]]; then new=$1; shift; fi

# shellcheck source=scripts/revision.sh
source "$(dirname "$0")/revision.sh"
check_out "$base"
build base
check_out "$new"
build new
"$scratch/new" compare "$scratch/base" "$scratch/new" "$@"
