# Runs watch.sh beside the job. Without it the job still runs, but waits for a person when a node is lost.
apiVersion: batch/v1
kind: Job
metadata:
  name: amcr-watch
spec:
  # It has no podFailurePolicy, so Kubernetes replaces it if its own node is lost.
  backoffLimit: 100
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amcr
        app.kubernetes.io/component: watch
    spec:
      restartPolicy: Never
      serviceAccountName: amcr-watch
      terminationGracePeriodSeconds: 1
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        # kubectl's image has no shell.
        - name: shell
          image: busybox:1.36-musl
          command: [sh, -c, cp /bin/busybox /tools/sh && ln -s sh /tools/sleep]
          securityContext: &unprivileged
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources: &little
            requests: {cpu: 10m, memory: 64Mi}
            limits: {memory: 256Mi}
          volumeMounts:
            - {name: tools, mountPath: /tools}
      containers:
        - name: watch
          image: kubectl
          command: [/tools/sh, /script/watch.sh]
          env:
            - {name: PATH, value: "/tools:/usr/local/bin:/usr/bin:/bin"}
            - {name: HOME, value: /tools}
          securityContext: *unprivileged
          resources: *little
          volumeMounts:
            - {name: tools, mountPath: /tools}
            - {name: script, mountPath: /script, readOnly: true}
      volumes:
        - {name: tools, emptyDir: {}}
        - {name: script, configMap: {name: amcr-watch}}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: amcr-watch
---
# Pods cannot be named in advance, so this covers all in the namespace. Give the job one of its own.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: amcr-watch
rules:
  - {apiGroups: [""], resources: [pods], verbs: [get, list, delete]}
  - {apiGroups: [""], resources: [pods/status], verbs: [get, patch]}
  - {apiGroups: [batch], resources: [jobs], resourceNames: [amcr-coordinator, amcr-workers], verbs: [get]}
  - {apiGroups: [batch], resources: [jobs], resourceNames: [amcr-workers], verbs: [patch]}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: amcr-watch
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: amcr-watch}
subjects:
  - {kind: ServiceAccount, name: amcr-watch}
