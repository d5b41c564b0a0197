apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: amcr-shared
spec:
  # Add a storageClassName, unless the default class allows this.
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 20Gi
