#!/bin/sh
# Does the two things for the Jobs that Kubernetes does not. watch.yaml runs it.
#
# A Job with a podFailurePolicy replaces a pod only once that has failed, and a pod on a lost node
# never does. And workers that start after the coordinator's Job has ended would wait for it.
set -u

# Seconds between looks. A pod that ends as it should takes 30.
patience=${PATIENCE:-60}

states() {
    kubectl get job "$1" --output 'jsonpath={.status.conditions[?(@.status=="True")].type}'
}

has_ended() {
    case $(states "$1") in
        *Complete* | *Failed* | *Suspended*) return 0 ;;
        *) return 1 ;;
    esac
}

terminating() {
    kubectl get pods --selector 'app.kubernetes.io/name=amcr,app.kubernetes.io/component in (coordinator,worker)' \
        --output 'jsonpath={.items[?(@.metadata.deletionTimestamp)].metadata.name}'
}

# As Kubernetes itself does, once someone has marked the node as out of service.
give_up_on() {
    echo "$1 does not end; its node seems to be lost"
    kubectl patch pod "$1" --subresource status --patch \
        '{"status": {"phase": "Failed", "conditions": [{"type": "DisruptionTarget", "status": "True"}]}}' &&
        kubectl delete pod "$1" --force --ignore-not-found --wait=false
}

earlier=
until has_ended amcr-coordinator && has_ended amcr-workers && [ -z "$earlier" ]; do
    is_over=$(has_ended amcr-coordinator && echo yes)
    sleep "$patience"
    now=$(terminating)
    for pod in $now; do
        case " $earlier " in *" $pod "*) give_up_on "$pod" ;; esac
    done
    earlier=$now
    if [ -n "$is_over" ] && has_ended amcr-coordinator && ! has_ended amcr-workers; then
        kubectl patch job amcr-workers --patch '{"spec": {"suspend": true}}'
    fi
done
