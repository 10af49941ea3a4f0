# A farm on one machine. Put the secrets in .env first (see docs/operations.md), then:
#   docker compose up --detach --scale worker=4
#   docker compose run --rm worker sweep --workers 0 --kernel native --kernel manifold

x-brepfarm: &brepfarm
  build: .
  restart: unless-stopped
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  volumes:
    - home:/var/lib/brepfarm

x-farm-settings: &farm-settings
  DATABASE_URL: postgres://brepfarm:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres:5432/brepfarm
  REDIS_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}@redis:6379
  BREPFARM_ALLOW: ${BREPFARM_ALLOW:-}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=300, -c, shared_buffers=512MB, -c, jit=off]
    shm_size: 256m
    environment:
      POSTGRES_USER: brepfarm
      POSTGRES_DB: brepfarm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
      BREPFARM_READER_PASSWORD: ${BREPFARM_READER_PASSWORD:?set BREPFARM_READER_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./dashboards/provisioning/reader.sql:/docker-entrypoint-initdb.d/reader.sql:ro
    healthcheck:
      # Over TCP, which the image's first-run server does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=brepfarm, --dbname=brepfarm]
      interval: 5s
      retries: 24

  redis:
    image: redis:7
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - 'yes'
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 24

  worker:
    <<: *brepfarm
    command: [worker, --slots, '${BREPFARM_SLOTS:-1}']
    environment: *farm-settings
    # Time to finish the case under way, at the default time limit.
    stop_grace_period: 45s
    healthcheck:
      test: [CMD, brepfarm, workers, --here]
      interval: 60s
      timeout: 20s
      start_period: 30s

  server:
    <<: *brepfarm
    command: [serve, --host, 0.0.0.0, --port, '8080', --workers, '0']
    environment:
      <<: *farm-settings
      BREPFARM_TOKEN: ${BREPFARM_TOKEN:?set BREPFARM_TOKEN in .env}
    ports:
      - ${BREPFARM_LISTEN:-127.0.0.1}:8080:8080
    healthcheck:
      test: [CMD, node, --eval, "fetch('http://127.0.0.1:8080/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 15s
      start_period: 30s

  grafana:
    image: grafana/grafana:11.6.0
    restart: unless-stopped
    depends_on:
      # The server has made the views by the time it is healthy.
      server: { condition: service_healthy }
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set GRAFANA_PASSWORD in .env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/brepfarm/dashboards/nightly.json
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      BREPFARM_DATABASE_HOST: postgres:5432
      BREPFARM_DATABASE_NAME: brepfarm
      BREPFARM_READER_PASSWORD: ${BREPFARM_READER_PASSWORD:?set BREPFARM_READER_PASSWORD in .env}
    ports:
      - ${BREPFARM_LISTEN:-127.0.0.1}:3000:3000
    volumes:
      - grafana:/var/lib/grafana
      - ./dashboards:/etc/brepfarm/dashboards:ro
      - ./dashboards/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./dashboards/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:3000/api/health']
      interval: 15s
      start_period: 30s

volumes:
  grafana:
  postgres:
  redis:
  home:
