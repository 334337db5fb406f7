# The app, the indexer, Redis and Postgres. The settings come from .env.local: see docs/deploying.md.
name: signet

x-signet: &signet
  build: .
  init: true
  restart: unless-stopped
  # Requests get 10 s to finish, and token refreshes 20 s more.
  stop_grace_period: 40s
  env_file:
    - path: .env.local
      required: false
  environment:
    REDIS_URL: redis://redis:6379
    DATABASE_URL: postgres://signet:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/signet
    DATA_DIR: /data
    LISTEN_HOST: 0.0.0.0
    PORT: 3000
    INDEX_PORT: 3001
  volumes:
    - data:/data
  depends_on:
    redis:
      condition: service_healthy
    postgres:
      condition: service_healthy

services:
  app:
    <<: *signet
    command: serve
    ports:
      - 127.0.0.1:3000:3000
    healthcheck:
      test:
        [
          CMD,
          node,
          -e,
          "fetch('http://127.0.0.1:3000/health').then((answer) => process.exit(answer.ok ? 0 : 1))",
        ]
      start_period: 30s

  indexer:
    <<: *signet
    command: index
    ports:
      - 127.0.0.1:3001:3001

  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: signet
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, signet]
      interval: 5s

volumes:
  data:
  redis:
  postgres:
