# Copy to .github/workflows/performance.yml.
name: Performance
on:
  pull_request:
  push:
    branches: [main]

jobs:
  compare:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/cache@v4
        with:
          path: target/revisions
          key: revisions-${{ runner.os }}-${{ hashFiles('Cargo.lock') }}
      - name: Compare with the base, in paired runs
        run: scripts/compare-revisions.sh "$BASE" HEAD --markdown "$GITHUB_STEP_SUMMARY"
        env:
          BASE: ${{ github.event.pull_request.base.sha }}

  history:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - run: cargo run --release -- run --out results/ci
      - run: cargo run --release -- history export results/ci > benchmark.json
      # This keeps its charts on the gh-pages branch, which must exist.
      - uses: benchmark-action/github-action-benchmark@v1
        with:
          tool: customSmallerIsBetter
          output-file-path: benchmark.json
          github-token: ${{ secrets.GITHUB_TOKEN }}
          auto-push: true
