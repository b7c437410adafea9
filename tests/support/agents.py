"""`panelline run` for tests that start, break and inspect it themselves."""

import json
import sys
import textwrap

from prometheus_client.parser import text_string_to_metric_families

from agent.demo.agent_process import AgentProcess
from agent.store.history import open_history
from tests.support.messages import at, block
from tests.support.probe import wait_until

_MAIN = "import sys; from agent.cli.main import main; sys.exit(main())"


class Agent(AgentProcess):
    """Not yet started. Keywords become PANELLINE_* variables. Defaults: three stations, the events clock."""

    def __init__(self, directory, broker_url, **settings):
        settings = {"stations": 3, "clock": "events", "time_limit": 0.2, "threads": 1} | settings
        variables = {f"PANELLINE_{name.upper()}": str(value) for name, value in settings.items()}
        directory.mkdir(exist_ok=True)
        super().__init__(directory, broker_url, variables=variables)
        self._arguments = self.command[self.command.index("run") :]

    def with_fault(self, code=""):
        """From the next start on, this Python code runs first, in the agent's process."""
        self.command = [sys.executable, "-P", "-c", f"{textwrap.dedent(code)}\n{_MAIN}", *self._arguments]
        return self

    def exit_status(self):
        return self.process.wait(120)

    def wait_for_log(self, text):
        wait_until(lambda: text in self.log.read_text(), f"{text!r} in the log")

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.get("/metrics")[1])
        samples = [each for family in families for each in family.samples if each.name == f"panelline_{name}"]
        (value,) = (each.value for each in samples if labels.items() <= each.labels.items())
        return value

    def stored(self, kind):
        """The bodies of the journal's entries of one kind."""
        with open_history(self.state_dir) as history:
            return [json.loads(row.body) for row, _ in history.rows() if row.kind == kind]

    def stored_orders(self):
        return [entry["id"] for entry in self.stored("order_accepted")]


def order(order_id, *block_ids, **fields):
    """Blocks for three stations, of uneven times so that a search has work to do."""
    blocks = [
        block(name, (10 + n * 7 % 23, 10 + n * 11 % 19, 10 + n * 5 % 17)) for n, name in enumerate(block_ids)
    ]
    return {"id": order_id, "time": at(0), "blocks": blocks, **fields}
