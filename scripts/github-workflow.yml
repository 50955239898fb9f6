# Copy to .github/workflows/performance.yml.
name: Performance
on:
  pull_request:
  push:
    branches: [main]

env:
  RUSTUP_TOOLCHAIN: "1.95"
  # Both jobs build here, so that pull requests start from what the main branch saved.
  CARGO_TARGET_DIR: ${{ github.workspace }}/target/revisions

jobs:
  compare:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: actions/cache/restore@v5
        with:
          path: |
            ~/.cargo/registry
            target/revisions
          key: build-${{ runner.os }}-${{ env.RUSTUP_TOOLCHAIN }}-${{ hashFiles('Cargo.lock') }}
          restore-keys: build-${{ runner.os }}-${{ env.RUSTUP_TOOLCHAIN }}-
      - name: Compare with the base, in paired runs
        run: scripts/compare-revisions.sh "$BASE" HEAD --every-count --markdown "$GITHUB_STEP_SUMMARY"
        env:
          BASE: ${{ github.event.pull_request.base.sha }}

  history:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # A pull request can read a cache of the main branch, but not one of another pull request.
      - uses: actions/cache@v5
        with:
          path: |
            ~/.cargo/registry
            target/revisions
          key: build-${{ runner.os }}-${{ env.RUSTUP_TOOLCHAIN }}-${{ hashFiles('Cargo.lock') }}
          restore-keys: build-${{ runner.os }}-${{ env.RUSTUP_TOOLCHAIN }}-
      - run: cargo run --release --locked -- run --config .ci/history.toml --out results/ci
      - run: cargo run --release --locked -- history export results/ci > benchmark.json
      # This keeps its charts on the gh-pages branch, which must exist.
      - uses: benchmark-action/github-action-benchmark@v1.22.0
        with:
          tool: customSmallerIsBetter
          output-file-path: benchmark.json
          github-token: ${{ secrets.GITHUB_TOKEN }}
          auto-push: true
