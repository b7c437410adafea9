import re
import sys

import pytest

from agent.cli.main import main
from tests.deploy.shipped import UNIT, succeed, unit_settings
from tests.support.programs import require
from tests.support.rig import Rig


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


def test_the_backup_timer_is_sound_and_its_command_works_where_its_unit_may_write(tmp_path):
    for shipped in UNIT.parent.glob("panelline-backup@.*"):
        text = shipped.read_text().replace("/opt/panelline/bin/panelline", sys.executable)
        (tmp_path / shipped.name.replace("@", "@A")).write_text(text)
    service, timer = sorted(tmp_path.iterdir())
    assert "panelline" not in analyze("verify", service, timer)

    text = service.read_text().replace("%S", str(tmp_path)).replace("%i", "A")
    state, backups = (tmp_path / each for each in re.search("StateDirectory=(.*)", text)[1].split())
    assert state == tmp_path / unit_settings()["StateDirectory"].replace("%i", "A")
    Rig(state).close()
    assert main(re.search("ExecStart=(.*)", text)[1].split()[1:]) == 0
    assert len(list(backups.glob("journal-*.sqlite3"))) == 1
