"""Programs that others wrote, run with Node.js."""

import json
import socket
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

import pytest

from agent.demo.process import Server, free_port
from tests.support.probe import wait_until
from tests.support.programs import require

HERE = Path(__file__).parent
FLOW = HERE.parents[1] / "deploy" / "node-red" / "flow.json"


def node_js():
    program = require("node", "nodejs")
    if not (HERE / "node_modules" / "installed").exists():
        pytest.skip("needs the clients from npm, which `make test` installs")
    return program


def collect(lines, found):
    """Add each line's JSON to a list, in the background."""

    def read():
        with suppress(ConnectionResetError), lines:
            for line in lines:
                found.append(json.loads(line))

    threading.Thread(target=read, daemon=True).start()


class EdgeNode:
    """`seen` holds what its PLC has seen of next, through all its lives."""

    def __init__(self, broker, host_id):
        self._command = [node_js(), HERE / "edge_node.js", broker.url, "plc", broker.password("plc"), host_id]
        self.seen, self._process = [], None

    def start(self):
        self.seen.append({"block": "", "version": 0, "hold": True, "hostIsOnline": False})
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        collect(self._process.stdout, self.seen)

    def set(self, time, values):
        if self._process:
            print(json.dumps({"time": time, "values": values}), file=self._process.stdin, flush=True)

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None


class NodeRed(Server):
    """The shipped flow, with the broker's port and login filled in. TCP nodes stand for the PLC."""

    def __init__(self, directory, broker):
        port = free_port()
        self.url, self.heard = f"http://127.0.0.1:{port}/", []
        self._listener = socket.create_server(("127.0.0.1", 0))
        nodes = {node["id"]: node for node in json.loads(FLOW.read_text())}
        nodes["panelline-broker"]["port"] = broker.port
        for name in "load", "alarm":
            nodes[f"panelline-{name}"]["wires"][0].append("spell")
        flow = [*nodes.values(), *self._plc_nodes()]
        login = {"user": "plc", "password": broker.password("plc")}
        (directory / "flows.json").write_text(json.dumps(flow))
        (directory / "flows_cred.json").write_text(json.dumps({"panelline-broker": login}))
        command = [
            node_js(),
            str(HERE / "node_modules/node-red/red.js"),
            "--no-telemetry",
            "--port",
            str(port),
        ]
        command += ["--userDir", str(directory), "--settings", str(HERE / "node_red_settings.js")]
        super().__init__(command, port, directory / "node-red.log")

    def _plc_nodes(self):
        tcp = {"host": "127.0.0.1", "port": self._listener.getsockname()[1]}
        reader = {"server": "client", "datamode": "stream", "datatype": "utf8", "newline": "\\n", **tcp}
        spell = "return {payload: JSON.stringify([msg.topic, msg.payload]) + '\\n'};"
        nodes = [
            {"id": "read", "type": "tcp in", "wires": [["parse"]], **reader},
            {"id": "parse", "type": "json", "property": "payload", "wires": [["panelline-from-plc"]]},
            {"id": "spell", "type": "function", "func": spell, "outputs": 1, "wires": [["write"]]},
            {"id": "write", "type": "tcp out", "beserver": "client", "wires": [], **tcp},
        ]
        return [node | {"z": "panelline-tab", "x": 200 * n, "y": 860} for n, node in enumerate(nodes, 1)]

    def start(self, timeout=200):
        super().start(timeout)
        self._listener.settimeout(timeout)
        self._channels = [self._listener.accept()[0] for _ in range(2)]
        for channel in self._channels:
            collect(channel.makefile(), self.heard)
        wait_until(lambda: self.last("load"), "the flow's first word")

    def stop(self):
        super().stop()
        self._listener.close()

    def send(self, event):
        """Only one of the two connections is read, and which it is cannot be told."""
        for channel in self._channels:
            channel.sendall(json.dumps(event).encode() + b"\n")

    def last(self, topic):
        return next((payload for name, payload in reversed(self.heard) if name == topic), None)
