# Copy .env.example to .env, fill it in, then: docker compose up --build
# For two nodes: docker compose --profile two up --build
x-node: &node
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    postgres:
      condition: service_healthy
  networks:
    default:
      aliases: [nodes]
  environment:
    ConnectionStrings__Postgres: Host=postgres;Database=issuant;Username=issuant;Password=${POSTGRES_PASSWORD:?Set it in .env}
    Issuant__MasterKey: ${Issuant__MasterKey:?Set it in .env}
    Issuant__NextMasterKey: ${Issuant__NextMasterKey:-}
    Issuant__AdminKey: ${Issuant__AdminKey:?Set it in .env}
    Issuant__BaseUrl: ${Issuant__BaseUrl:-http://localhost:8080}
    # This network: the proxy below, and one on this machine in front of it.
    Issuant__TrustedProxies: &subnet 172.28.115.0/24

networks:
  default:
    ipam:
      config:
        - subnet: *subnet

services:
  issuant:
    <<: *node
    volumes:
      - issuant:/var/lib/issuant

  issuant-two:
    <<: *node
    profiles: [two]
    volumes:
      - issuant-two:/var/lib/issuant

  proxy:
    image: nginx:1.28-alpine
    restart: unless-stopped
    depends_on:
      issuant:
        condition: service_healthy
    ports:
      # Plain http, so this machine only. Add TLS, and set Issuant__BaseUrl to the public URL.
      - 127.0.0.1:8080:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/nginx.conf:ro

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    # Errors quote statements and values, so they stay out of the log.
    command: postgres -c max_connections=210 -c jit=off -c log_min_messages=log -c log_min_error_statement=panic -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: issuant
      POSTGRES_DB: issuant
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --data-checksums
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first, temporary server listens only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=issuant]
      interval: 2s
      timeout: 5s
      retries: 30

volumes:
  issuant:
  issuant-two:
  postgres:
