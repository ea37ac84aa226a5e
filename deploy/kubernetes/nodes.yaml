# A node serves no HTTP and rejoins by itself, so it has no probes. It hears the database's address from a coordinator.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sde-node
spec:
  replicas: 3
  selector:
    matchLabels: {app: sde-node}
  template:
    metadata:
      labels: {app: sde-node}
    spec:
      # A member takes up to 10 s to checkpoint and 15 s to leave.
      terminationGracePeriodSeconds: 45
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654  # The image's user.
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - name: certs
          secret: {secretName: sde-certs, defaultMode: 0440}
        - name: postgres-ca
          secret: {secretName: sde-postgres-ca, defaultMode: 0440, optional: true}
        - name: tmp
          emptyDir: {}
      containers:
        - name: sde
          image: sdecluster
          args:
            - node
            - --join=sde-coordinator-0.sde,sde-coordinator-1.sde,sde-coordinator-2.sde
            - --bind=[$(POD_IP)]:8751
            - --certs=/certs
            - --threads=$(THREADS)
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: THREADS
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
          ports:
            - {name: members, containerPort: 8751}
          resources:
            requests: {cpu: "4", memory: 1Gi}
          volumeMounts:
            - {name: certs, mountPath: /certs, readOnly: true}
            - {name: postgres-ca, mountPath: /postgres-ca, readOnly: true}
            - {name: tmp, mountPath: /tmp}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
