# Builds the package with OpenWrt's own SDK: .ipk for 23.05 and 24.10, .apk for 25.12.
name: SDK

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  feed:
    runs-on: ubuntu-latest
    # The build takes its C sources from Debian, whose signatures apt checks.
    container: node:22-trixie
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install --yes --no-install-recommends python3-pip
      - run: npm run package -- --arch x86_64
      - uses: actions/upload-artifact@v4
        with:
          name: sdk-feed
          path: dist/packages/sdk-feed
          if-no-files-found: error

  build:
    needs: feed
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        arch: [mips_24kc, mipsel_24kc, arm_cortex-a7_neon-vfpv4, aarch64_cortex-a53, x86_64]
        release: ["23.05", "24.10", "25.12"]
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: sdk-feed
          path: sdk-feed
      - uses: openwrt/gh-action-sdk@main
        env:
          ARCH: ${{ matrix.arch }}-openwrt-${{ matrix.release }}
          FEED_DIR: ${{ github.workspace }}/sdk-feed
          FEEDNAME: belay
          PACKAGES: belay
          V: s
      - uses: actions/upload-artifact@v4
        with:
          name: belay-${{ matrix.release }}-${{ matrix.arch }}
          path: bin/packages/*/belay/*belay*.${{ matrix.release == '25.12' && 'apk' || 'ipk' }}
          if-no-files-found: error
