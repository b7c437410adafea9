# Run ./make-secrets.sh once, then: docker compose up -d --build

x-service: &service
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

services:
  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    user: "1883:1883"
    networks: [mqtt]
    ports: ["${MQTT_ADDRESS:-0.0.0.0}:8883:8883"]
    volumes:
      - ../mosquitto:/mosquitto/config:ro
      - ./secrets/mosquitto:/mosquitto/secrets:ro
      - mosquitto-data:/mosquitto/data
    environment:
      # The health check reads its password from the file mosquitto_sub here, which keeps it out of `ps`.
      XDG_CONFIG_HOME: /mosquitto/secrets
    healthcheck:
      test: [CMD, mosquitto_sub, -h, 127.0.0.1, -t, $$SYS/broker/uptime, -C, "1", -W, "12"]
      interval: 30s
      timeout: 15s

  agent:
    <<: *service
    image: panelline:0.1.0
    build: {context: .., dockerfile: deploy/Dockerfile}
    # It does not wait for a healthy broker, because it is made to outlast a missing one.
    depends_on: [mosquitto]
    networks: [mqtt, monitoring]
    ports: ["${PAGE_ADDRESS:-127.0.0.1}:9464:9464"]
    tmpfs: [/tmp]
    volumes:
      - ./panelline.toml:/etc/panelline.toml:ro
      - agent-state:/var/lib/panelline
      - agent-backups:/var/backups/panelline
    secrets: [agent_password]
    environment:
      PANELLINE_CONFIG: /etc/panelline.toml
      PANELLINE_BROKER: mqtt://mosquitto:1883
      PANELLINE_USERNAME: agent
      PANELLINE_PASSWORD_FILE: /run/secrets/agent_password
    # The health check is the image's own.

  prometheus:
    <<: *service
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=90d
    networks: [monitoring]
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus-data:/prometheus
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/healthy"]
      interval: 30s
      timeout: 10s

  grafana:
    <<: *service
    image: grafana/grafana:12.1.1
    depends_on: [prometheus]
    networks: [monitoring]
    ports: ["${GRAFANA_ADDRESS:-127.0.0.1}:3000:3000"]
    tmpfs: [/tmp]
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana-data:/var/lib/grafana
    secrets: [grafana_password]
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana_password
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/panelline.json
      # A plant network has no internet.
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 30s
      timeout: 10s
      start_period: 60s

networks:
  mqtt:
  monitoring:

volumes:
  mosquitto-data:
  agent-state:
  agent-backups:
  prometheus-data:
  grafana-data:

secrets:
  agent_password: {file: ./secrets/agent.password}
  grafana_password: {file: ./secrets/grafana.password}
