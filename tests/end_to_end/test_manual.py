"""The examples in docs/mqtt.md, run as they are written."""

import re
import subprocess
from pathlib import Path

from tests.support.programs import require

MANUAL = (Path(__file__).parents[2] / "docs" / "mqtt.md").read_text()


def test_the_mosquitto_examples_work(broker, probe, start_agent):
    start_agent(stations=None, clock=None)
    on_our_port = "".join(
        f'{name}() {{ {require(name, "mosquitto-clients")} -h 127.0.0.1 -p {broker.port} "$@"; }}\n'
        for name in ("mosquitto_pub", "mosquitto_sub")
    )
    printed = []
    for example in re.findall(r"```sh\n(mosquitto_.*?)```", MANUAL, re.DOTALL):
        owed = len(probe.received["replies"]) + len(re.findall("/orders/|/commands/", example))
        done = subprocess.run(
            ["bash", "-ec", on_our_port + example], capture_output=True, check=True, timeout=60
        )
        printed += done.stdout.splitlines()
        if "mosquitto_pub" in example:
            probe.latest("replies", lambda _, owed=owed: len(probe.received["replies"]) >= owed)

    replies = probe.all("replies")
    assert [reply["status"] for reply in replies] == ["accepted"] * 5
    assert [reply["id"] for reply in replies if "quote" in reply] == ["what-if-1"]
    assert b'"block":"101"' in printed[0]
    state = probe.latest("state", lambda state: state["stations"][4]["state"] == "down" and not state["hold"])
    assert (state["stations"][1]["block"], sorted(state["waiting"])) == ("101", ["102", "201"])
