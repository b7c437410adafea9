import tomllib
from pathlib import Path

import yaml

from tests.deploy.shipped import DEPLOY, ROOT, alerts, promtool, read_yaml

ALERT_TESTS = Path(__file__).with_name("alerts.test.yml")


def test_promtool_accepts_the_configuration_and_finds_the_alerts():
    assert f"{len(alerts())} rules found" in promtool(
        "check", "config", DEPLOY / "prometheus" / "prometheus.yml"
    )


def test_the_alerts_pass_their_unit_tests():
    assert "SUCCESS" in promtool("test", "rules", ALERT_TESTS)


def test_every_alert_is_seen_to_fire_and_is_in_the_manual():
    checks = [
        check
        for test in yaml.safe_load(ALERT_TESTS.read_text())["tests"]
        for check in test["alert_rule_test"]
    ]
    names = {rule["alert"] for rule in alerts()}
    assert {check["alertname"] for check in checks if check["exp_alerts"]} == names
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    assert [name for name in names if name not in manual] == []


def test_the_target_is_labelled_with_the_agents_line():
    (target,) = read_yaml("prometheus/prometheus.yml")["scrape_configs"][0]["static_configs"]
    assert target["labels"]["line"] == tomllib.loads((DEPLOY / "panelline.toml").read_text())["line"]
