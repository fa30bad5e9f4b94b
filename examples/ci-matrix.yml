# A GitHub Actions workflow for a project that has ims-conformance among its dependencies.
# Each shard has a machine and a software UE of its own, which bench.yaml starts. A last job merges the results.
name: IMS conformance
on: [push]

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      # The merged report decides, so a shard's own status does not.
      - run: npx ims-conformance run --bench bench.yaml --shard ${{ matrix.shard }}/3 --no-html --out shard
        continue-on-error: true
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard
          if-no-files-found: error

  report:
    needs: shard
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: shard-* }
      - run: npx ims-conformance report shard-1 shard-2 shard-3 --out merged
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: conformance-report, path: merged }
