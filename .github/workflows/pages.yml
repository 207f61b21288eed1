name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    permissions:
      contents: read
      pages: read # for the site's address
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - id: pages
        uses: actions/configure-pages@v6

      - name: Read the pinned version of Pyodide
        id: pyodide
        run: |
          version=$(jq -r '.pyodide.npm | ltrimstr("pyodide@")' book/_ext/live/pins.json)
          echo "version=$version" >> "$GITHUB_OUTPUT"
      - id: cache
        uses: actions/cache@v6
        with:
          path: .cache/pyodide
          key: pyodide-${{ steps.pyodide.outputs.version }}
      # The build checks each file that it takes from here against Pyodide's pinned lock file.
      - name: Download Pyodide's release
        if: steps.cache.outputs.cache-hit != 'true'
        shell: bash
        env:
          VERSION: ${{ steps.pyodide.outputs.version }}
        run: |
          mkdir -p .cache/pyodide
          curl --fail --location --retry 3 --silent --show-error --output "$RUNNER_TEMP/pyodide.tar.bz2" \
            "https://github.com/pyodide/pyodide/releases/download/$VERSION/pyodide-$VERSION.tar.bz2"
          tar -xjf "$RUNNER_TEMP/pyodide.tar.bz2" --strip-components=1 -C .cache/pyodide

      - name: Install the packages and a browser
        run: |
          make setup
          .venv/bin/playwright install --with-deps --only-shell chromium
      # The site links the PDF only if there is one, so a fault in print need not hold it back.
      - name: Build the PDF
        id: pdf
        continue-on-error: true
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends texlive-xetex texlive-latex-extra \
            texlive-fonts-recommended latexmk librsvg2-bin fonts-freefont-otf fonts-dejavu
          make pdf
        env:
          SITE_URL: ${{ steps.pages.outputs.base_url }}
          REPOSITORY_URL: ${{ github.server_url }}/${{ github.repository }}
      - if: steps.pdf.outcome == 'failure'
        run: echo "::warning::The PDF could not be built, so the site is published without it."
      - name: Build and test the site
        run: make test
        env:
          PYODIDE_DIR: ${{ github.workspace }}/.cache/pyodide
          REQUIRE_BROWSER: "1"
          SITE_URL: ${{ steps.pages.outputs.base_url }}
          REPOSITORY_URL: ${{ github.server_url }}/${{ github.repository }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
