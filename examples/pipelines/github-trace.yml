# For a repository that uses "chainloop trace", as .github/workflows/ai-sessions.yml.
# Variables: CHAINLOOP_URL, and CHAINLOOP_PACKAGE (a tarball or Git URL of chainloop-ts).
# Secret: CHAINLOOP_VIEWER_TOKEN, with the role viewer. The build's attester cannot read sessions.
#   chainloop org api-token create --name report --role viewer
name: AI sessions

on: pull_request

permissions:
  contents: read
  checks: write
  pull-requests: write

# One run at a time for a pull request, so that two cannot each create the comment.
concurrency:
  group: ai-sessions-${{ github.event.pull_request.number }}
  cancel-in-progress: true

env:
  CHAINLOOP_PACKAGE: ${{ vars.CHAINLOOP_PACKAGE }}
  CHAINLOOP_CONTROL_PLANE_API: ${{ vars.CHAINLOOP_URL }}

jobs:
  report:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global "$CHAINLOOP_PACKAGE"
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # attribution reads the history
      # GitHub lets a neutral check merge; with --strict, missing evidence fails this job.
      - run: chainloop trace report --base "origin/$GITHUB_BASE_REF" --github --strict
        env:
          CHAINLOOP_TOKEN: ${{ secrets.CHAINLOOP_VIEWER_TOKEN }}
          GITHUB_TOKEN: ${{ github.token }}
