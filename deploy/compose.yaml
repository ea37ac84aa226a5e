# PostgreSQL, a coordinator and nodes, with mutual TLS. In this folder:
#
#   (umask 077; echo "SDE_DB_PASSWORD=$(openssl rand -hex 24)" > .env)
#   docker compose up --build --detach --scale node=3
#   docker compose cp coordinator:/certs ~/sde-certs
#   sde status --server https://localhost:8750 --certs ~/sde-certs
x-member: &member
  image: sdecluster
  pull_policy: never
  restart: unless-stopped
  stop_grace_period: 45s
  cap_drop: [ALL]
  volumes: ["certs:/certs:ro"]

services:
  postgres:
    image: postgres:17
    # Each member takes up to four.
    command: [postgres, -c, max_connections=500]
    restart: unless-stopped
    environment:
      POSTGRES_USER: sde
      POSTGRES_PASSWORD: ${SDE_DB_PASSWORD:?Put SDE_DB_PASSWORD in deploy/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sde]
      interval: 5s
      retries: 12

  # Builds the image, and makes the certificates and the token once.
  certs:
    image: sdecluster
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    entrypoint: [sh, -c, "test -f /certs/ca.pem || sde certs /certs --host coordinator"]
    volumes: ["certs:/certs"]

  coordinator:
    <<: *member
    command: serve --bind 0.0.0.0:8751 --advertise coordinator --urls https://0.0.0.0:8750 --certs /certs --threads 0
    environment:
      SDE_DATABASE: postgres://sde:${SDE_DB_PASSWORD}@postgres/sde
    ports: ["127.0.0.1:8750:8750"]
    depends_on:
      certs: {condition: service_completed_successfully}
      postgres: {condition: service_healthy}

  # A node hears the database's address from the coordinator.
  node:
    <<: *member
    command: node --join coordinator:8751 --certs /certs --threads ${SDE_NODE_THREADS:-1}
    depends_on: [coordinator]

volumes:
  certs:
  database:
