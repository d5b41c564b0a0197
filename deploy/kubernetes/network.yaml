apiVersion: v1
kind: Service
metadata:
  name: amcr-coordinator
spec:
  clusterIP: None
  ipFamilyPolicy: PreferDualStack
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: amcr
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
---
# The key already keeps others out of the job; this keeps them off the port.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: amcr-coordinator
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: amcr
      app.kubernetes.io/component: coordinator
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: amcr
              app.kubernetes.io/component: worker
      ports:
        - {port: grpc}
