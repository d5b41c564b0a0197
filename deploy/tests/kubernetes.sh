#!/bin/bash
# The Kubernetes manifests are valid and agree with each other. Under a real API server and Job
# controller, they outlive evictions and a lost node. Needs etcd and Kubernetes' servers on the PATH.
source "$(dirname "$0")/common.sh"
isolate
enter_scratch
clean_up() {
    [[ $1 == 0 ]] || tail -n 15 ./*.log || true
    { kill -KILL $(jobs -p); wait; } 2>/dev/null || true
}

cp -r "$project"/deploy/kubernetes manifests
"$AMCR" keygen manifests/job.key >/dev/null
export KUBECONFIG=$scratch/kubeconfig HOME=$scratch PYTHONDONTWRITEBYTECODE=1
kubectl kustomize manifests >plain.yaml
# As the comment there says to.
sed -i 's/^# \(components:\|  - shared-folder\)/\1/' manifests/kustomization.yaml
{ kubectl kustomize manifests; echo ---; cat manifests/files.yaml; } >rendered.yaml
kubernetes-validate --strict --quiet rendered.yaml

etcd --data-dir etcd --unsafe-no-fsync --log-level error &>etcd.log &
openssl genrsa -out accounts.key 2048 2>/dev/null
token=$(openssl rand -hex 16)
echo "$token,admin,1,system:masters" >tokens.csv
# It will not advertise an address of the loopback range.
ip address add 192.0.2.1/32 dev lo
kube-apiserver --etcd-servers http://127.0.0.1:2379 --cert-dir certificates --token-auth-file tokens.csv \
    --bind-address 127.0.0.1 --advertise-address 192.0.2.1 --authorization-mode RBAC \
    --service-cluster-ip-range 10.0.0.0/24 --service-account-issuer https://kubernetes.default \
    --service-account-key-file accounts.key --service-account-signing-key-file accounts.key &>apiserver.log &
await test -s certificates/apiserver.crt
{
    kubectl config set-cluster test --server https://127.0.0.1:6443 --certificate-authority certificates/apiserver.crt
    kubectl config set-credentials admin --token "$token"
    kubectl config set-context test --cluster test --user admin
    kubectl config use-context test
} >/dev/null
is_ready() { sleep 0.5; kubectl get --raw /readyz &>/dev/null; }
await is_ready
# The nodes send no heartbeats, so a test says when one is lost. The node controller must not look at
# them meanwhile: it takes the taint off any node that is new to it.
kube-controller-manager --kubeconfig "$KUBECONFIG" --leader-elect=false --secure-port 0 \
    --controllers "$(echo {job,serviceaccount,node-lifecycle,taint-eviction,pod-garbage-collector}-controller | tr ' ' ,)" \
    --node-startup-grace-period 1h --node-monitor-grace-period 1h --node-monitor-period 30m &>controllers.log &
kubectl proxy --port 8001 &>proxy.log &

"$AMCR" fit --quiet --x "$yeast/x.tsv.gz" --y "$yeast/y.tsv.gz" --out undisturbed >/dev/null
YEAST=$yeast python3 -m pytest -q -p no:cacheprovider "$project"/deploy/tests/test_{manifests,job_controller}.py
