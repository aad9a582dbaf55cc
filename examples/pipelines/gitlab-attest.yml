# For an application's repository, as .gitlab-ci.yml. CI/CD variables: CHAINLOOP_CONTROL_PLANE_API,
# CHAINLOOP_TOKEN (masked), and CHAINLOOP_PACKAGE (a tarball or Git URL of chainloop-ts).
# CHAINLOOP_TOKEN needs the role attester.
#   chainloop org api-token create --name build --role attester --project shop
default:
  image: node:24
  before_script:
    - npm install --global "$CHAINLOOP_PACKAGE"

build:
  id_tokens:
    GITLAB_OIDC: # lets the attestation show that it really was made on this runner
      aud: chainloop
  script:
    - chainloop attestation init --project shop --workflow build --contract release --collectors aiagent
    # Build, test and scan here.
    - chainloop attestation add --name package --value shop.txt
    - chainloop attestation add --name sbom --value reports/sbom.cdx.json
    - chainloop attestation add --name analysis --value reports/analysis.sarif
    - chainloop attestation add --name tests --value reports/junit.xml
    - chainloop attestation push --strict --bundle attestation.json
  after_script:
    # After a failed gate the run is over already, and there is nothing to reset.
    - if [ "$CI_JOB_STATUS" != success ]; then chainloop attestation reset || true; fi
  artifacts:
    when: always
    paths: [attestation.json, chainloop-attestation-report.txt]
