# Set the image below and the input files in coordinator.yaml. Then, in this folder:
#
#   amcr keygen job.key
#   kubectl apply -k .
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - volume.yaml
  - coordinator.yaml
  - network.yaml
  - workers.yaml

images:
  - name: amcr
    newName: registry.example.org/amcr
    newTag: latest

secretGenerator:
  - name: amcr-key
    files:
      - job.key
