# For an application's repository, as .github/workflows/build.yml.
# Variables: CHAINLOOP_URL, and CHAINLOOP_PACKAGE (a tarball or Git URL of chainloop-ts).
# Secret: CHAINLOOP_TOKEN, with the role attester.
#   chainloop org api-token create --name build --role attester --project shop
name: Build

on:
  push:
    branches: [main]

permissions:
  contents: read
  id-token: write # lets the attestation show that it really was made on this runner

env:
  CHAINLOOP_PACKAGE: ${{ vars.CHAINLOOP_PACKAGE }}
  CHAINLOOP_CONTROL_PLANE_API: ${{ vars.CHAINLOOP_URL }}
  CHAINLOOP_TOKEN: ${{ secrets.CHAINLOOP_TOKEN }}

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global "$CHAINLOOP_PACKAGE"
      - run: chainloop attestation init --project shop --workflow build --contract release --collectors aiagent
      # Build, test and scan here.
      - run: |
          chainloop attestation add --name package --value shop.txt
          chainloop attestation add --name sbom --value reports/sbom.cdx.json
          chainloop attestation add --name analysis --value reports/analysis.sarif
          chainloop attestation add --name tests --value reports/junit.xml
      - run: chainloop attestation push --strict --bundle attestation.json
      # After a failed gate the run is over already, and there is nothing to reset.
      - if: failure()
        run: chainloop attestation reset --trigger failure || true
      - if: cancelled()
        run: chainloop attestation reset --trigger cancellation || true
