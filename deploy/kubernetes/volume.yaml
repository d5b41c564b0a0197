# Holds the inputs, the journal and the results. Only the coordinator mounts it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: amcr-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 20Gi
