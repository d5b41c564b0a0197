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
  - watch.yaml

# For many workers, where there is a class of storage that all nodes can mount:
# components:
#   - shared-folder

images:
  - name: amcr
    newName: registry.example.org/amcr
    newTag: latest
  - name: kubectl
    newName: registry.k8s.io/kubectl
    newTag: v1.34.1

configMapGenerator:
  - name: amcr-watch
    files:
      - watch.sh

secretGenerator:
  - name: amcr-key
    files:
      - job.key
