name: checks
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
env:
  RUSTUP_TOOLCHAIN: 1.95.0
jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-latest, script: .ci/run }
          - { system: ubuntu-24.04-arm, script: .ci/native }
          - { system: macos-latest, script: .ci/native }
          - { system: windows-latest, script: .ci/native }
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
        shell: bash
      - run: ${{ matrix.script }}
        shell: bash
