# Publishes a release for each tag such as v0.1.0. All the work is in `scripts/`, where it can be run by hand.
name: release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  web:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: scripts/release-web "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@v4
        with: { name: site, path: web/dist }
      - uses: actions/upload-artifact@v4
        with: { name: release-web, path: target/dist }

  program:
    needs: web
    strategy:
      matrix:
        # The oldest Linux gives a program that runs on the most.
        system: [ubuntu-22.04, ubuntu-22.04-arm, macos-14, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - uses: actions/download-artifact@v4
        with: { name: site, path: site }
      - run: STRD_SITE=site scripts/release
      - uses: actions/upload-artifact@v4
        with:
          name: release-${{ matrix.system }}
          path: target/dist

  publish:
    needs: program
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
    steps:
      - uses: actions/download-artifact@v4
        with: { pattern: release-*, merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --notes-file INSTALL.md ./*
      - uses: actions/setup-node@v4
        with: { registry-url: 'https://registry.npmjs.org' }
      - if: env.NODE_AUTH_TOKEN != ''
        run: npm publish ./strd-*.tgz
