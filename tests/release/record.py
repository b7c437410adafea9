"""Record the release that is imported into a folder. README.md gives the command."""

import json
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.release import stores, surface
from tests.support.agents import Agent
from tests.support.broker import Mosquitto
from tests.support.probe import Probe


def record_surface(path):
    facts = {name: dict(part()) for name, part in surface.PARTS.items()}
    with (
        tempfile.TemporaryDirectory() as directory,
        Mosquitto(Path(directory)) as broker,
        closing(Probe(broker.port)) as probe,
        Agent(Path(directory), broker.url, bare_next=True) as agent,
    ):
        facts["running_agent"] = dict(surface.running_agent(agent, probe))
    path.mkdir(parents=True, exist_ok=True)
    for name, table in facts.items():
        lines = (f"{json.dumps(fact)}: {json.dumps(value)}" for fact, value in sorted(table.items()))
        (path / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    record_surface(folder / "surface")
    for name, recipe in stores.STORES.items():
        stores.write_store(folder / f"{name}.tar.xz", *recipe)
