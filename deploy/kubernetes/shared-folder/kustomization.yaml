# Gives the coordinator and the workers one folder, through which the data go only once.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - volume.yaml

patches:
  - target: {kind: Job, name: amcr-coordinator|amcr-workers}
    patch: |-
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --shared-folder=/shared/chunks}
      - {op: add, path: /spec/template/spec/containers/0/volumeMounts/-, value: {name: shared, mountPath: /shared}}
      - {op: add, path: /spec/template/spec/volumes/-, value: {name: shared, persistentVolumeClaim: {claimName: amcr-shared}}}
