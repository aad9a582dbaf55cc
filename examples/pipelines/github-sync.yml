# For the compliance repository, as .github/workflows/sync.yml.
# Variables: CHAINLOOP_URL, and CHAINLOOP_PACKAGE (a tarball or Git URL of chainloop-ts).
# Secrets: CHAINLOOP_VIEWER_TOKEN, with the role viewer, and CHAINLOOP_EDITOR_TOKEN, with the role
# editor. Keep the second in the environment "compliance", limited to main: a pull request can change
# this file, and so use any secret of the repository.
#   chainloop org api-token create --name review --role viewer
#   chainloop org api-token create --name apply --role editor
name: Sync compliance

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency: sync-${{ github.ref }}

env:
  CHAINLOOP_PACKAGE: ${{ vars.CHAINLOOP_PACKAGE }}
  CHAINLOOP_CONTROL_PLANE_API: ${{ vars.CHAINLOOP_URL }}

jobs:
  review:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    env:
      CHAINLOOP_TOKEN: ${{ secrets.CHAINLOOP_VIEWER_TOKEN }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global "$CHAINLOOP_PACKAGE"
      - run: chainloop validate -f compliance/
      # diff exits 1 when there are changes, and 2 on an error.
      - run: chainloop diff -f compliance/ --set platform --prune || [ $? -eq 1 ]
      - name: Show which builds and requirements would start or stop failing
        run: >-
          chainloop diff -f compliance/ --set platform --prune --impact -o markdown
          >> "$GITHUB_STEP_SUMMARY" || [ $? -eq 1 ]

  apply:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    environment: compliance
    env:
      CHAINLOOP_TOKEN: ${{ secrets.CHAINLOOP_EDITOR_TOKEN }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global "$CHAINLOOP_PACKAGE"
      - run: chainloop apply -f compliance/ --set platform --prune
