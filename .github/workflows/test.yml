name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          cache: npm

      # This also installs svn, hg, Lua, MediaWiki and Wine. Elsewhere, the tests that lack their tool are skipped.
      - if: runner.os == 'Linux'
        run: .ci/run

      - if: runner.os != 'Linux'
        run: npm ci
      - if: runner.os != 'Linux'
        run: npm test
