global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: panelline
    # The agent labels its own series. The label below is for `up`, which must name the line when the agent cannot.
    honor_labels: true
    static_configs:
      - targets: ["agent:9464"]
        labels: {line: A}
