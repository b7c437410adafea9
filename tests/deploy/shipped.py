"""The files in deploy/, read for tests."""

import json
import subprocess
from pathlib import Path

import yaml

from tests.support.programs import require

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"
UNIT = DEPLOY / "systemd" / "panelline@.service"
DASHBOARD = json.loads((DEPLOY / "grafana" / "dashboards" / "panelline.json").read_text())
PANELS = [panel for panel in DASHBOARD["panels"] if panel["type"] != "row"]


def read_yaml(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def alerts():
    return [rule for group in read_yaml("prometheus/alerts.yml")["groups"] for rule in group["rules"]]


def unit_settings():
    lines = UNIT.read_text().splitlines()
    return dict(line.split("=", 1) for line in lines if "=" in line and not line.startswith("#"))


def succeed(*command, **options):
    """Run a command that must succeed, and return all that it printed."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert result.returncode == 0, result.stdout
    return result.stdout


def promtool(*arguments, **options):
    return succeed(require("promtool", "prometheus"), *arguments, **options)
