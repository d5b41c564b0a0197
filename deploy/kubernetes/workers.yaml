apiVersion: batch/v1
kind: Job
metadata:
  name: amcr-workers
spec:
  # The number of workers, which may be changed while the job runs. There is no `completions`, so
  # once one worker has heard that the job is done, Kubernetes starts no more.
  parallelism: 4
  # Ends workers that keep crashing or find no coordinator. Keep it above parallelism + 5.
  backoffLimit: 20
  podFailurePolicy:
    rules:
      # Pre-emption and eviction are free.
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      - action: FailJob
        onExitCodes: {containerName: worker, operator: In, values: [2]}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amcr
        app.kubernetes.io/component: worker
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      # A node that is lost then costs one minute, and not five.
      tolerations:
        - {key: node.kubernetes.io/unreachable, operator: Exists, effect: NoExecute, tolerationSeconds: 60}
        - {key: node.kubernetes.io/not-ready, operator: Exists, effect: NoExecute, tolerationSeconds: 60}
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: amcr
          args:
            - worker
            - --connect=amcr-coordinator:7070
            - --key=/key/job.key
            - --threads=$(CPUS)
            # Even a pre-emption lengthens the coordinator's back-off, up to ten minutes. A lost node
            # and its volume can take as long again.
            - --wait=1800
            - --log-format=json
          env:
            - name: CPUS
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
          resources:
            requests: {cpu: "4", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: key, mountPath: /key, readOnly: true}
      volumes:
        - name: key
          # 0440
          secret: {secretName: amcr-key, defaultMode: 288}
