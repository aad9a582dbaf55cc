# For the compliance repository, as .gitlab-ci.yml. CI/CD variables: CHAINLOOP_CONTROL_PLANE_API,
# CHAINLOOP_PACKAGE (a tarball or Git URL of chainloop-ts), CHAINLOOP_VIEWER_TOKEN (masked), with the
# role viewer, and CHAINLOOP_EDITOR_TOKEN, with the role editor. Make that one masked and protected: a
# merge request can change this file, and so use any other variable.
#   chainloop org api-token create --name review --role viewer
#   chainloop org api-token create --name apply --role editor
default:
  image: node:24
  before_script:
    - npm install --global "$CHAINLOOP_PACKAGE"

review:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    CHAINLOOP_TOKEN: $CHAINLOOP_VIEWER_TOKEN
  script:
    - chainloop validate -f compliance/
    # diff exits 1 when there are changes, and 2 on an error.
    - chainloop diff -f compliance/ --set platform --prune --impact || [ $? -eq 1 ]

apply:
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  resource_group: compliance
  variables:
    CHAINLOOP_TOKEN: $CHAINLOOP_EDITOR_TOKEN
  script:
    - chainloop apply -f compliance/ --set platform --prune
