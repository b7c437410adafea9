"""`panelline backup`, and what a store does when it finds that it has been restored."""

import json
import os
import shutil
import sqlite3
import threading
import time
from contextlib import closing

import pytest

from agent.cli.main import main
from agent.store.database import FILE_NAME
from agent.store.history import open_history
from tests.support.messages import block
from tests.support.rig import Rig


@pytest.fixture
def rig(rig):
    rig.order_plan(block("a"), block("b"))
    return rig


def backup(rig, target, *flags):
    return main(["backup", "--state-dir", str(rig.settings.state_dir), str(target), *flags])


def waiting_in(folder):
    with open_history(folder) as history:
        return list(history.rebuild().state.waiting)


def test_it_works_night_after_night_beside_an_open_store_and_leaves_one_file(rig, tmp_path, capsys):
    assert backup(rig, f"{tmp_path}/new/") == 0
    rig.order_plan(block("c"))
    assert backup(rig, tmp_path / "new") == 0
    assert os.listdir(tmp_path / "new") == [FILE_NAME]
    assert waiting_in(tmp_path / "new") == ["a", "b", "c"]
    assert f"line A, {rig.journal.seq} entries, plan 2; verified" in capsys.readouterr().out


def test_each_copy_is_whole_while_the_agent_writes(rig, tmp_path):
    statuses = []
    copier = threading.Thread(target=lambda: statuses.extend(backup(rig, tmp_path) for _ in range(10)))
    copier.start()
    for minute in range(10_000):
        rig.event(2, "up" if minute % 2 else "down", minute=minute)
        if not copier.is_alive():
            break
    copier.join()
    assert statuses == [0] * 10


def test_keep_removes_only_the_oldest_dated_backups(rig, tmp_path):
    old = [f"journal-2020010{day}T013000Z.sqlite3" for day in (1, 2, 3)]
    for name in (*old, "journal-before-upgrade.sqlite3", ".panelline-draft-killed"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0))
    assert backup(rig, tmp_path, "--keep", "2") == 0
    kept, new, other = sorted(os.listdir(tmp_path))
    assert (kept, other) == (old[-1], "journal-before-upgrade.sqlite3") and (tmp_path / new).stat().st_size


@pytest.mark.parametrize(
    ("damage", "text"),
    [
        ("UPDATE journal SET body = body || ' ' WHERE seq = 1", "entry 1 does not match its checksum"),
        ("DELETE FROM journal WHERE seq > 1", "it ends at entry 1"),
    ],
)
def test_a_damaged_store_does_not_replace_a_good_backup(rig, tmp_path, capsys, damage, text):
    backup(rig, tmp_path)
    good = (tmp_path / FILE_NAME).read_bytes()
    with closing(sqlite3.connect(rig.settings.state_dir / FILE_NAME)) as connection, connection:
        connection.execute(damage)

    assert backup(rig, tmp_path) == 1 and text in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [good]


def test_a_failure_to_write_leaves_the_last_backup(rig, tmp_path, capsys, monkeypatch):
    backup(rig, tmp_path)
    rig.order_plan(block("c"))

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert backup(rig, tmp_path) == 1 and "No space left" in capsys.readouterr().err
    assert (os.listdir(tmp_path), waiting_in(tmp_path)) == ([FILE_NAME], ["a", "b"])


def test_it_overwrites_neither_a_live_store_nor_some_other_file(rig, tmp_path, capsys):
    (notes := tmp_path / "notes.txt").write_text("mine")
    assert [backup(rig, target) for target in (rig.settings.state_dir, notes)] == [2, 2]
    assert main(["backup", "--state-dir", str(tmp_path / "nowhere"), str(tmp_path)]) == 2
    errors = capsys.readouterr().err
    assert all(text in errors for text in ("is a state directory", "is no backup", "there is no journal"))
    assert notes.read_text() == "mine"


def by_command(rig, folder):
    backup(rig, f"{folder}/")


def by_sqlite(rig, folder):
    folder.mkdir()
    with closing(sqlite3.connect(rig.settings.state_dir / FILE_NAME)) as connection:
        connection.execute("VACUUM INTO ?", (str(folder / FILE_NAME),))


def by_copying_the_directory(rig, folder):
    rig.close()
    shutil.copytree(rig.settings.state_dir, folder)
    rig.open()


@pytest.mark.parametrize("save", [by_command, by_sqlite, by_copying_the_directory])
def test_after_a_restore_no_version_comes_again_with_other_content(rig, tmp_path, monkeypatch, save):
    """No broker is asked, and the same backup is restored twice, a minute apart."""
    save(rig, tmp_path / "saved")
    now = time.time()
    for life in range(3):
        for number in range(5):
            rig.order_plan(block(f"{life}-{number}"))
            rig.restart()
        versions = [json.loads(plan)["version"] for plan in dict.fromkeys(rig.published["plan"])]
        assert versions == sorted(set(versions)) and versions[-1] - versions[-5] == 4
        rig.close()
        shutil.rmtree(rig.settings.state_dir)
        shutil.copytree(tmp_path / "saved", rig.settings.state_dir)
        monkeypatch.setattr(time, "time", lambda life=life: now + 60 * (life + 1))
        rig.open()
        assert (rig.next["version"], rig.state["waiting"]) == (1, ["a", "b"])
        rig.restart()


def test_a_backup_from_before_the_first_plan_skips_the_versions_too(make_rig, tmp_path):
    rig = make_rig()
    rig.event(2, "down", minute=0)
    backup(rig, tmp_path)
    with closing(Rig(tmp_path)) as restored:
        restored.order_plan(block("a"))
        assert restored.plan["version"] > 1000
