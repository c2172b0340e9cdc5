name: release

# A tag makes a draft release. Started by hand, it only builds and tries the packages. docs/releasing.md has the rest.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Programs need the glibc that they were built with, or a newer one.
          - { system: linux-x64, os: ubuntu-24.04, container: quay.io/pypa/manylinux_2_28_x86_64 }
          - { system: linux-arm64, os: ubuntu-24.04-arm, container: quay.io/pypa/manylinux_2_28_aarch64 }
          - { system: darwin-x64, os: macos-26-intel }
          - { system: darwin-arm64, os: macos-26 }
          - { system: win32-x64, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    env:
      RUSTUP_TOOLCHAIN: "1.95"
      # The wheels' names in scripts/packing/project.py promise this version.
      MACOSX_DEPLOYMENT_TARGET: "11.0"
      # Otherwise Windows needs the Visual C++ runtime to be installed.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Take the container's Python, and add rustup
        if: matrix.container
        run: |
          curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          printf '%s\n' /opt/python/cp313-cp313/bin "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - uses: actions/setup-python@v7
        if: ${{ !matrix.container }}
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          package-manager-cache: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: python -m pip install --constraint tests/requirements.txt maturin
      - run: npm ci --ignore-scripts
      - run: python scripts/release.py archive wheel npm npm-registry vsix engine --tag "$TAG"
        env:
          TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.system }}
          path: target/packages
          if-no-files-found: error

  # On machines that have built nothing, and outside the containers.
  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: linux-x64, os: ubuntu-24.04 }
          - { system: linux-arm64, os: ubuntu-24.04-arm }
          - { system: darwin-x64, os: macos-15-intel }
          - { system: darwin-arm64, os: macos-15 }
          - { system: win32-x64, os: windows-2022 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v7
        with:
          node-version: 22
          package-manager-cache: false
      - uses: actions/download-artifact@v8
        with:
          name: ${{ matrix.system }}
          path: target/packages
      - run: python scripts/smoke_test.py target/packages/*
      - uses: ./
        with:
          wheel: target/packages/neutral_lint-*.whl
          paths: examples/site
          check-format: true

  draft:
    if: github.ref_type == 'tag'
    needs: try
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: packages
      # The pattern leaves out the folders for npm's registry.
      - run: gh release create "$GITHUB_REF_NAME" packages/*/*.* --draft --verify-tag --generate-notes
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
