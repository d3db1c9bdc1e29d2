name: Publish the manual

# It runs only when started by hand. In the repository's settings, Pages must take GitHub Actions
# as its source.
on: workflow_dispatch

permissions:
  contents: read
  pages: write
  id-token: write

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: docs/build
      - uses: actions/upload-pages-artifact@v5
        with:
          path: docs/_build/html
      - id: deployment
        uses: actions/deploy-pages@v5
