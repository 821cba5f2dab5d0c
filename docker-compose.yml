# Copy .env.example to .env, fill it in, then: docker compose up --build
services:
  issuant:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 40s
    depends_on:
      postgres:
        condition: service_healthy
    ports:
      # Plain http, so this machine only. Put a TLS proxy in front, and set Issuant__BaseUrl to its URL.
      - 127.0.0.1:8080:8080
    environment:
      ConnectionStrings__Postgres: Host=postgres;Database=issuant;Username=issuant;Password=${POSTGRES_PASSWORD:?Set it in .env}
      Issuant__MasterKey: ${Issuant__MasterKey:?Set it in .env}
      Issuant__AdminKey: ${Issuant__AdminKey:?Set it in .env}
      Issuant__BaseUrl: ${Issuant__BaseUrl:-http://localhost:8080}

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
  postgres:
