# Builds the native file, the wheel and the R package on each platform, tries them, and drafts a release for a tag.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04, clients: python r }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, clients: python r }
          - { platform: osx-x64, runner: macos-15-intel, clients: python r }
          - { platform: osx-arm64, runner: macos-15, clients: python r }
          - { platform: win-x64, runner: windows-2025, clients: python r }
          # R on Windows for ARM is mostly the x64 build, which takes the x64 package.
          - { platform: win-arm64, runner: windows-11-arm, clients: python }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      PLATFORM: ${{ matrix.platform }}
      PYTHON: python
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - if: endsWith(matrix.clients, ' r')
        uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - if: endsWith(matrix.clients, ' r')
        uses: r-lib/actions/setup-pandoc@v2
      - if: endsWith(matrix.clients, ' r')
        run: Rscript -e 'install.packages(c("jsonlite", "processx", "generics", "knitr", "rmarkdown"))'
      - run: python -m pip install setuptools wheel pandas matplotlib polars
      - if: startsWith(matrix.platform, 'linux-')
        uses: mamba-org/setup-micromamba@v3
      - name: Link against glibc 2.28, which university clusters still have
        if: startsWith(matrix.platform, 'linux-')
        run: echo "SPILLOVER_SYSROOT=$(scripts/sysroot.sh)" >>"$GITHUB_ENV"
      - run: scripts/package.sh ${{ matrix.clients }}
      - if: startsWith(matrix.platform, 'linux-')
        run: .ci/glibc.sh artifacts/publish/*/spillover artifacts/clients/*.whl 28
      - if: matrix.platform == 'linux-x64' || matrix.platform == 'win-x64'
        run: scripts/publish.sh --baseline
      - name: Try the wheel
        run: |
          python -m pip install --no-deps artifacts/clients/*.whl
          python -m unittest discover -s clients/python/tests -p 'test_[mo]*.py'
      - name: Try the R package
        if: endsWith(matrix.clients, ' r')
        run: |
          source=spillover_$(sed -n 's/^Version: //p' clients/r/DESCRIPTION | tr -d '\r').tar.gz
          [[ $PLATFORM == linux-x64 ]] || rm "artifacts/clients/$source"
          R CMD INSTALL "$(find artifacts/clients -name 'spillover_*' ! -name "$source")"
          Rscript -e 'stopifnot(nzchar(spillover::spillover_tool()))'
          Rscript clients/r/tests/methods.R
      - name: Archive the files, which keeps their permissions
        run: |
          for folder in artifacts/publish/*; do
            cp LICENSE THIRD-PARTY-NOTICES "$folder"
            tar czf "artifacts/clients/spillover-$(basename "$folder").tar.gz" -C "$folder" .
          done
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: artifacts/clients/*

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
      - name: Tell the two Macs' R packages apart
        run: for file in osx-*/*.tgz; do mv "$file" "${file%.tgz}_$(dirname "$file").tgz"; done
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes ./*/*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
