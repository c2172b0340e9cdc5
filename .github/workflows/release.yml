name: release

# A tag makes a draft release. Started by hand, it only builds and tests the files.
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
          # The programs need the C library of the system that built them, or a newer one.
          - { os: ubuntu-22.04, target: linux-x64, server: neutral-lsp }
          - { os: macos-latest, target: darwin-arm64, server: neutral-lsp }
          - { os: windows-latest, target: win32-x64, server: neutral-lsp.exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      RUSTUP_TOOLCHAIN: "1.95"
      # Otherwise Windows needs the Visual C++ runtime to be installed.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install 1.95 --profile minimal
      - name: Build the archive
        run: python scripts/release.py --tag "$TAG"
        env:
          TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
      - name: Try the archive
        run: |
          checksums=(target/dist/*.sha256)
          python scripts/smoke_test.py "${checksums[0]%.sha256}"
      - name: Package the VS Code extension
        run: |
          npm ci --ignore-scripts
          node vscode-extension/scripts/package.mjs --server "target/release/$SERVER" --target "$SYSTEM" \
            --out "target/dist/neutral-$SYSTEM.vsix"
        env:
          SERVER: ${{ matrix.server }}
          SYSTEM: ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: target/dist
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
