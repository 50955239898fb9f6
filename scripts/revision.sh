# shellcheck shell=bash
# Builds revisions of this repository without touching the work tree. Sourced by other scripts.

root=$(git -C "$(dirname "${BASH_SOURCE[0]}")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# One target folder for all revisions, so that dependencies are built once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target/revisions}

# check_out REVISION: puts it in $scratch/source.
check_out() {
    local commit
    commit=$(git -C "$root" rev-parse --verify --quiet "$1^{commit}") || { echo "error: no revision $1" >&2; exit 2; }
    [ -d "$scratch/source" ] || git clone --quiet --shared --no-checkout "$root" "$scratch/source"
    git -C "$scratch/source" checkout --quiet --force --detach "$commit"
}

# build NAME: builds $scratch/source into $scratch/NAME.
build() {
    (cd "$scratch/source" && cargo build --release --locked) || exit 2
    cp "$CARGO_TARGET_DIR/release/hullbench" "$scratch/$1"
}
