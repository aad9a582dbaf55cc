# What the sample store holds besides examples/compliance.
apiVersion: chainloop.dev/v1
kind: Requirement
metadata:
  name: tested-code
  displayName: Tests cover the code
  description: At least four fifths of the instructions run under test.
spec:
  policies:
    - ref: code-coverage
      periodicity: monthly
---
apiVersion: chainloop.dev/v1
kind: Requirement
metadata:
  name: penetration-test
  displayName: A penetration test is recent
  annotations: {scope: PRODUCT}
spec:
  manual_proofs:
    - name: report
      periodicity: quarterly
---
apiVersion: chainloop.dev/v1
kind: Framework
metadata:
  name: security-baseline
  displayName: Security baseline
  description: What every product that holds customers' data must show.
spec:
  sections:
    - name: Dependencies
      requirements:
        - ref: no-vulnerabilities-high
    - name: Assurance
      requirements:
        - ref: tested-code
        - ref: penetration-test
---
apiVersion: chainloop.dev/v1
kind: Contract
metadata:
  name: service
  description: What every service's release build provides.
spec:
  materials:
    - {name: package, type: ARTIFACT, output: true}
    - {name: analysis, type: SARIF}
    - {name: coverage, type: JACOCO_XML, optional: true}
  policies:
    materials:
      - ref: no-error-findings
        gate: true
      - ref: vulnerabilities
        selector: {name: sbom}
        with: {severity: CRITICAL}
      - ref: code-coverage
  policyGroups:
    - ref: supply-chain
      with:
        licenses: Apache-2.0, MIT, ISC
---
apiVersion: chainloop.dev/v1
kind: Product
metadata:
  name: storefront
  displayName: Storefront
  description: The shop that customers see.
spec:
  versions:
    - name: '4.2'
      projects: [{name: web}, {name: catalog}, {name: checkout}]
      frameworks: [{ref: secure-release}, {ref: security-baseline}]
      exceptions:
        - requirement: reviewed-design
          project: checkout
          reason: The threat model is being rewritten for the new checkout.
---
apiVersion: chainloop.dev/v1
kind: Product
metadata:
  name: payments
  displayName: Payments
  description: Card processing and the ledger behind it.
spec:
  versions:
    - name: '2.8'
      projects: [{name: gateway}, {name: ledger}]
      frameworks: [{ref: secure-release}, {ref: security-baseline}]
---
apiVersion: chainloop.dev/v1
kind: Product
metadata:
  name: logistics
  displayName: Logistics
  description: From the warehouse to the door.
spec:
  versions:
    - name: '1.5'
      projects: [{name: routing}, {name: tracking}]
      frameworks: [{ref: secure-release}]
      exceptions:
        - requirement: reviewed-design
          project: tracking
          reason: It only republishes what the carriers make public.
