name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  all:
    runs-on: ubuntu-24.04
    # Debian, because Ubuntu's Chromium is a snap.
    container: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  # The gallery's snapshots are the same bytes everywhere. This tries the action too.
  snapshots:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: ./
        with:
          paths: shadertoy
          report: report-${{ matrix.runner }}
