"""A real Prometheus, with the shipped configuration, scrapes the demo."""

import json
import re
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode

import yaml

from agent.demo.process import Server, free_port
from tests.deploy.shipped import DASHBOARD, DEPLOY, PANELS, alerts, promtool, read_yaml
from tests.support.probe import wait_until
from tests.support.programs import require

GRAFANA_VARIABLES = {"$line": "A", "$__range": "1h", "$__rate_interval": "1m"}


def get(port, path):
    with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        connection.request("GET", path)
        return connection.getresponse().read().decode()


class Prometheus(Server):
    def __init__(self, directory, target_port):
        config, port = read_yaml("prometheus/prometheus.yml"), free_port()
        config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
        config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
        config["scrape_configs"][0]["static_configs"][0]["targets"] = [f"127.0.0.1:{target_port}"]
        (path := directory / "prometheus.yml").write_text(yaml.safe_dump(config))
        flags = [f"--config.file={path}", f"--storage.tsdb.path={directory / 'data'}"]
        command = [require("prometheus"), *flags, f"--web.listen-address=127.0.0.1:{port}"]
        super().__init__(command, port, directory / "prometheus.log")

    def is_ready(self):
        return super().is_ready() and "is Ready" in get(self.port, "/-/ready")

    def query(self, expression):
        for name, value in GRAFANA_VARIABLES.items():
            expression = expression.replace(name, value)
        answer = json.loads(get(self.port, "/api/v1/query?" + urlencode({"query": expression})))
        assert answer["status"] == "success", (expression, answer)
        return answer["data"]["result"]


def check_dashboard(prometheus):
    for panel in PANELS:
        for target in panel["targets"]:
            result = prometheus.query(target["expr"])
            assert result, f"{panel['title']} is empty: {target['expr']}"
            legend = set(re.findall(r"\{\{(\w+)\}\}", target["legendFormat"]))
            assert legend <= result[0]["metric"].keys(), panel["title"]
    (variable,) = DASHBOARD["templating"]["list"]
    selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]).groups()
    assert [series["metric"][label] for series in prometheus.query(selector)] == ["A"]


def check_alerts(prometheus):
    """Their unit tests make up series, so only this shows that the real ones are spelt the same."""
    for rule in alerts():
        selectors = re.findall(r"\b(?:panelline_\w+|up)\b(?:\{.*?\})?", rule["expr"])
        assert selectors and all(map(prometheus.query, selectors)), rule["alert"]
        prometheus.query(rule["expr"])


def test_the_metrics_pass_promtool_and_every_query_finds_them(tmp_path, cleanup):
    port = free_port()
    prometheus = cleanup.enter_context(Prometheus(tmp_path, port))
    command = [sys.executable, "-m", "agent", "demo", "--keep-running", "--port", str(port)]
    cleanup.enter_context(Server(command, port, tmp_path / "demo.log"))
    # A rate needs two scrapes.
    rescheduled = "panelline_plan_version >= 2 and count_over_time(panelline_plan_version[1m]) >= 2"
    wait_until(lambda: prometheus.query(rescheduled), "the demo's reschedule", timeout=200)
    wait_until(lambda: prometheus.query("sum(panelline_history_bottleneck) == 3"), "the history's metrics")

    assert promtool("check", "metrics", input=get(port, "/metrics")).strip() == ""
    check_dashboard(prometheus)
    check_alerts(prometheus)
