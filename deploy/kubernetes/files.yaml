# Not part of the job: a pod for `kubectl cp`, which needs the tar that amcr's image lacks.
# Delete it before the job starts, so that the volume is free to go to the coordinator's node.
apiVersion: v1
kind: Pod
metadata:
  name: amcr-files
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  terminationGracePeriodSeconds: 1
  securityContext:
    runAsNonRoot: true
    runAsUser: 65532
    runAsGroup: 65532
    fsGroup: 65532
    seccompProfile: {type: RuntimeDefault}
  containers:
    - name: files
      image: busybox:1.36
      command: [sleep, "86400"]
      resources:
        requests: {cpu: 100m, memory: 64Mi}
        limits: {memory: 256Mi}
      securityContext:
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: {drop: [ALL]}
      volumeMounts:
        - {name: data, mountPath: /data}
  volumes:
    - name: data
      persistentVolumeClaim: {claimName: amcr-data}
