"""Stores written by a release's own agent process, with what that release read from them."""

import io
import json
import sqlite3
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

from tests.release import story
from tests.release.commands import output_of
from tests.support.agents import Agent
from tests.support.broker import Mosquitto
from tests.support.probe import Probe

_ENTRIES_BEFORE_A_SNAPSHOT = 2000
_SETTINGS = {"stations": story.STATIONS, "max_evaluations": 2000, "gateways": [story.GATEWAY]}
_CALENDAR = {"days": ["mon", "tue", "wed", "thu", "fri"], "shifts": ["06:00-22:00"]}

# name: (settings, lots of ten blocks built first, whether the agent is killed)
STORES = {
    "stopped": ({"clock": "events", "calendar": _CALENDAR}, 14, False),
    "killed": ({"clock": "events"}, 1, True),
    "killed-wall-clock": ({"clock": "wall"}, 1, True),
}


def variables(settings):
    """Settings as the values of PANELLINE_* variables."""
    return {name: value if isinstance(value, str) else json.dumps(value) for name, value in settings.items()}


def replay(state_dir, settings, *flags):
    environment = {f"PANELLINE_{name.upper()}": value for name, value in variables(settings).items()}
    return output_of("replay", "--state-dir", state_dir, *flags, environment=environment)


def exported(state_dir, settings):
    return [json.loads(line) for line in replay(state_dir, settings, "--export").splitlines()]


def unpack(archive, directory):
    """Return the state directory, and what the release said of it."""
    with tarfile.open(archive) as tar:
        tar.extractall(directory, filter="data")
    return directory / "state", json.loads((directory / "recorded.json").read_text())


def write_store(archive, settings, lots, killed):
    settings = _SETTINGS | settings
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        recorded = _run_agent(directory, settings, lots, killed)
        # Taken before anything reads the store, since a reader may fold the write-ahead log in.
        files = {f"state/{path.name}": path.read_bytes() for path in (directory / "state").iterdir()}
        assert killed == any(name.endswith("-wal") and content for name, content in files.items())
        recorded |= _read_back(directory / "state", settings, recorded.pop("checkpoints"))
    with tarfile.open(archive, "w:xz") as tar:
        for name, content in sorted((files | {"recorded.json": json.dumps(recorded).encode()}).items()):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))


def _run_agent(directory, settings, lots, killed):
    with (
        Mosquitto(directory) as broker,
        closing(Probe(broker.port)) as probe,
        Agent(directory, broker.url, **variables(settings)) as agent,
    ):
        plant = story.Plant(probe, wall_clock=settings["clock"] == "wall")
        story.ordinary_work(plant, lots)
        story.mishaps(plant)
        story.busy_line(plant)
        if lots > 1:
            _fill_until_a_snapshot(plant, agent, settings)
        story.breakdown(plant)
        if killed:
            agent.kill()
        return {
            "settings": settings,
            "plant_time": plant.now,
            "requests": plant.requests,
            "outage_reports": plant.outage_reports,
            "checkpoints": plant.checkpoints,
            "plan": probe.received["plan"][-1].decode(),
            "next": probe.latest("next"),
        }


def _fill_until_a_snapshot(plant, agent, settings):
    """Brief stops, so that the snapshot holds the busy line and not an empty one."""
    missing = _ENTRIES_BEFORE_A_SNAPSHOT - len(exported(agent.state_dir, settings))
    assert missing > 0, "the snapshot came too early; build fewer lots"
    for _ in range(missing // 2 + 1):
        plant.event(4, "down", repair=5)
        plant.event(4, "up")
    plant.settle()


def _read_back(state_dir, settings, checkpoints):
    with closing(sqlite3.connect(state_dir / "journal.sqlite3")) as connection:
        snapshots = [seq for (seq,) in connection.execute("SELECT seq FROM snapshots")]
        retired = [block for (block,) in connection.execute("SELECT block FROM built")]
    return {
        "snapshots": snapshots,
        "retired": retired,
        "state": json.loads(replay(state_dir, settings)),
        "past": {
            name: {"at": at, "state": json.loads(replay(state_dir, settings, "--at", at))}
            for name, at in checkpoints.items()
        },
        "export": exported(state_dir, settings),
    }
