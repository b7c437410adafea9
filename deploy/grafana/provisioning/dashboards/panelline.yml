apiVersion: 1
providers:
  - name: panelline
    type: file
    options:
      path: /etc/grafana/dashboards
