import re
import sys

import pytest

from tests.deploy.shipped import UNIT, succeed, unit_settings
from tests.support.programs import require


@pytest.fixture
def instance(tmp_path):
    """The unit for line A, with a program that exists here."""
    path = tmp_path / "panelline@A.service"
    path.write_text(UNIT.read_text().replace("/opt/panelline/bin/panelline", sys.executable))
    return path


def analyze(*arguments):
    return succeed(require("systemd-analyze", "systemd"), *arguments)


def test_systemd_has_nothing_to_say_about_the_unit(instance):
    # A misspelt setting is only a warning, so the exit status is not enough.
    assert "panelline" not in analyze("verify", instance)


def test_the_unit_is_hardened(instance):
    exposure = re.search(r"exposure level for \S+ ([\d.]+)", analyze("security", "--offline=true", instance))
    assert float(exposure[1]) < 2


def test_the_agent_writes_only_where_the_unit_lets_it():
    unit = unit_settings()
    assert unit["Environment"] == f"NUMBA_CACHE_DIR=%C/{unit['CacheDirectory']}"
    assert f"--state-dir %S/{unit['StateDirectory']}" in unit["ExecStart"]
