#!/bin/bash
# The Kubernetes manifests are valid, agree with each other, and describe commands that work.
source "$(dirname "$0")/common.sh"
isolate
enter_scratch

cp "$project"/deploy/kubernetes/*.yaml .
"$AMCR" keygen job.key >/dev/null
{ KUBECONFIG=/dev/null kubectl kustomize .; echo ---; cat files.yaml; } >rendered.yaml
kubernetes-validate --strict --quiet rendered.yaml
python3 "$project/deploy/tests/test_manifests.py"
