# PostgreSQL is yours to provide. Push the image, name it below, and make the two secrets:
#
#   sde certs certs --host sde-api
#   kubectl create secret generic sde-certs --from-file=certs
#   kubectl create secret generic sde-database --from-file=url=FILE_WITH_THE_POSTGRES_URL
#   kubectl apply -k deploy/kubernetes
#   kubectl port-forward service/sde-api 8750
#   sde status --server https://localhost:8750 --certs certs
#
# To verify PostgreSQL, end its URL with ?sslmode=verify-full&sslrootcert=/postgres-ca/ca.pem, and first give every pod
# its authority:
#
#   kubectl create secret generic sde-postgres-ca --from-file=ca.pem=FILE_WITH_THE_AUTHORITY
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [coordinators.yaml, nodes.yaml]
images:
  - name: sdecluster
    newName: registry.example.org/sdecluster
    newTag: "1"
