# Thermweb with PostgreSQL, for an HTTPS proxy on the same machine. docs/tasks/postgresql.md says what goes into .env.
services:
  database:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: thermweb  # the superuser
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env, to the output of openssl rand -hex 32}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server does not offer until it has set itself up.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=thermweb"]
      interval: 5s
      timeout: 5s
      retries: 24

  # Gives Thermweb a role that is no superuser, and exits.
  role:
    image: postgres:15
    depends_on:
      database:
        condition: service_healthy
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env, to the output of openssl rand -hex 32}
      APP_PASSWORD: ${THERMWEB_DATABASE_PASSWORD:?set it in .env, to the output of openssl rand -hex 32}
    volumes:
      - ./thermweb/operations/compose_role.sql:/compose_role.sql:ro
    command: [psql, "postgres://thermweb@database/thermweb", --quiet, --set=role=thermweb_app, --file=/compose_role.sql]

  web:
    build: .
    restart: unless-stopped
    stop_grace_period: 40s
    depends_on:
      role:
        condition: service_completed_successfully
    environment:
      DATABASE_URL: postgres://thermweb_app@database/thermweb
      PGPASSWORD: ${THERMWEB_DATABASE_PASSWORD:?set it in .env, to the output of openssl rand -hex 32}
      THERMWEB_URL: ${THERMWEB_URL:?set it in .env, to the address at which people reach Thermweb}
      THERMWEB_SECRET_KEY: ${THERMWEB_SECRET_KEY:?set it in .env, to the output of openssl rand -hex 32}
      THERMWEB_KEY_PASSPHRASE: ${THERMWEB_KEY_PASSPHRASE:?set it in .env, to the output of openssl rand -hex 32}
      THERMWEB_HOSTS: ${THERMWEB_HOSTS:-}
      THERMWEB_LANGUAGE: ${THERMWEB_LANGUAGE:-}
      THERMWEB_MAIL_FROM: ${THERMWEB_MAIL_FROM:-}
      THERMWEB_SMTP_HOST: ${THERMWEB_SMTP_HOST:-}
      THERMWEB_SMTP_PORT: ${THERMWEB_SMTP_PORT:-}
      THERMWEB_SMTP_SECURITY: ${THERMWEB_SMTP_SECURITY:-}
      THERMWEB_SMTP_USER: ${THERMWEB_SMTP_USER:-}
      THERMWEB_SMTP_PASSWORD: ${THERMWEB_SMTP_PASSWORD:-}
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - data:/data
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  database:
  data:
