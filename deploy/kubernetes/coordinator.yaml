apiVersion: batch/v1
kind: Job
metadata:
  name: amcr-coordinator
spec:
  # Each new pod resumes from the journal on the volume.
  backoffLimit: 3
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      # Wrong arguments or input, which no retry mends.
      - action: FailJob
        onExitCodes: {containerName: coordinator, operator: In, values: [2]}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amcr
        app.kubernetes.io/component: coordinator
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
        - name: coordinator
          image: amcr
          args:
            - fit
            # No shell expands a pattern here, so give one line for each file of genotypes.
            - --x=/data/x.tsv
            - --y=/data/y.tsv
            - --out=/data/results
            - --listen=[::]:7070
            - --key=/key/job.key
            - --wait=3600
            # Cluster DNS can take 30 s to tell workers of a new pod.
            - --linger=45
            - --log-format=json
          ports:
            - {name: grpc, containerPort: 7070}
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: key, mountPath: /key, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: amcr-data}
        - name: key
          # 0440
          secret: {secretName: amcr-key, defaultMode: 288}
