# Gives each coordinator a stable name. They must reach each other before they can be ready.
apiVersion: v1
kind: Service
metadata:
  name: sde
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: sde-coordinator}
  ports:
    - {name: members, port: 8751}
---
apiVersion: v1
kind: Service
metadata:
  name: sde-api
spec:
  selector: {app: sde-coordinator}
  ports:
    - {name: https, port: 8750, targetPort: api}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sde-coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: sde-coordinator}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sde-coordinator
spec:
  serviceName: sde
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: sde-coordinator}
  template:
    metadata:
      labels: {app: sde-coordinator}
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
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: sde-coordinator}
      containers:
        - name: sde
          image: sdecluster
          args:
            - serve
            - --bind=0.0.0.0:8751
            - --advertise=$(POD_NAME).sde
            - --urls=https://0.0.0.0:8750
            - --certs=/certs
            - --threads=0
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: SDE_DATABASE
              valueFrom:
                secretKeyRef: {name: sde-database, key: url}
          ports:
            - {name: api, containerPort: 8750}
            - {name: members, containerPort: 8751}
          startupProbe:
            httpGet: {path: /health/live, port: api, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health/live, port: api, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /health/ready, port: api, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 1Gi}
          volumeMounts:
            - {name: certs, mountPath: /certs, readOnly: true}
            - {name: postgres-ca, mountPath: /postgres-ca, readOnly: true}
            - {name: tmp, mountPath: /tmp}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
