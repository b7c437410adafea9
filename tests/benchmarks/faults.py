"""Kill the agent and restart the broker at random while a line runs, and compare with a calm run.

Run it with `python -m tests.benchmarks.faults`. Nothing is sent again after a kill of the agent or a clean
restart of the broker, so a loss cannot be hidden. Only a killed broker, which forgets its last moments,
makes the senders repeat theirs.
"""

import argparse
import random
import time

from agent.line.entries import BlockObserved, PlanPublished
from agent.store.history import open_history
from tests.benchmarks.fault_audit import Evidence, audit
from tests.benchmarks.fault_script import rounds_of_messages
from tests.benchmarks.live import live_line, machine
from tests.support.probe import wait_until

_REPEATED_SECONDS = 5
_SHARE_KILLED_AGAIN_WHILE_STARTING = 0.25


class Run:
    def __init__(self, live, chance):
        self._broker, self._agent, self._probe = live
        self._chance = chance
        self._requests = {}
        self._sent = []
        self._start_seconds = 1.0

    def play(self, messages, faults=()):
        """Send a round, with the faults at a random point in it. The rest is sent while the agent is down."""
        self._recover()
        cut = self._chance.randint(1, len(messages))
        for message in messages[:cut]:
            self._send(message)
            time.sleep(self._chance.expovariate(1000))
        # From a tenth of a millisecond, inside a commit, to a fifth of a second, past a search.
        time.sleep(10 ** self._chance.uniform(-4, -0.7) if faults else 0)
        for fault in faults:
            fault(self)
        for message in messages[cut:]:
            self._send(message)

    def kill_agent(self):
        """If it is down already, it is killed while it starts or works off its backlog."""
        if not self._agent.running:
            self._agent.launch()
            time.sleep(self._chance.uniform(0.3, 1.0) * self._start_seconds)
        assert self._agent.running, f"the agent ended by itself:\n{self._agent.log.read_text()[-2000:]}"
        self._agent.kill()

    def restart_broker(self):
        self._broker.stop()
        self._broker.start()

    def kill_broker(self):
        self._broker.kill()
        forgotten_since = time.monotonic() - _REPEATED_SECONDS
        self._broker.start()
        for message in [message for sent_at, message in self._sent if sent_at > forgotten_since]:
            self._send(message)

    def evidence(self):
        self._recover()
        last_block = list(self._requests.values())[-1]["blocks"][-1]["id"]
        state = self._probe.latest(
            "state", lambda state: last_block in state["waiting"] and not state["hold"]
        )
        self._agent.stop()
        with open_history(self._agent.state_dir) as history:
            entries = [record.entry for _, record in history.rows()]
        return Evidence(entries, self._answered(), self._probe.received["plan"], state)

    def _send(self, message):
        topic, payload = message
        if not topic.startswith("stations/"):
            self._requests[payload["id"]] = payload
        self._sent.append((time.monotonic(), message))
        self._probe.publish(topic, payload)

    def _answered(self):
        replies = self._probe.all("replies")
        assert not (rejected := [reply for reply in replies if reply["status"] == "rejected"]), rejected
        return {reply["id"] for reply in replies}

    def _recover(self):
        if not self._agent.running:
            assert self._agent.process.returncode == -9, self._agent.log.read_text()[-2000:]
            started = time.monotonic()
            self._agent.start()
            self._start_seconds = time.monotonic() - started
        wait_until(self._probe.client.is_connected, "the senders to reconnect")
        wait_until(lambda: self._answered() == self._requests.keys(), "a reply to every request")


def rounds_of_faults(chance, kills, restarts):
    """Every other restart of the broker is a `kill -9`."""
    rounds = []
    for _ in range(kills):
        if not rounds or chance.random() > _SHARE_KILLED_AGAIN_WHILE_STARTING:
            rounds.append([])
        rounds[-1].append(Run.kill_agent)
    for number in range(restarts):
        fault = Run.restart_broker if number % 2 else Run.kill_broker
        if chance.random() < 0.5:
            chance.choice(rounds).append(fault)
        else:
            rounds.insert(chance.randint(1, len(rounds)), [fault])
    return rounds


def play_through(script, faults, chance, **settings):
    with live_line(time_limit=0.1, threads=1, drift=False, **settings) as live:
        run = Run(live, chance)
        for number, messages in enumerate(script):
            run.play(messages, faults[number] if number < len(faults) else ())
        return run.evidence()


def faulty_and_calm(seed, kills, restarts, **settings):
    chance = random.Random(seed)
    faults = rounds_of_faults(chance, kills, restarts)
    script = rounds_of_messages(chance, len(faults))
    return play_through(script, faults, chance, **settings), play_through(script, [], chance, **settings)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--restarts", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--mqtt-version", choices=["3.1.1", "5"], default="3.1.1")
    args, started = parser.parse_args(), time.monotonic()
    run, calm = faulty_and_calm(args.seed, args.kills, args.restarts, mqtt_version=args.mqtt_version)
    print(
        f"{args.kills} kills and {args.restarts} broker restarts in {time.monotonic() - started:.0f} s: "
        f"{len(run.answered)} orders and commands, {len(run.stored(BlockObserved))} events, "
        f"{len(run.stored(PlanPublished))} plans, {run.state['built']} blocks built; {machine()}"
    )
    findings = audit(run, calm)
    for promise, broken in findings.items():
        print(f"{promise}: {len(broken)}", *broken[:10])
    return 1 if any(findings.values()) else 0


if __name__ == "__main__":
    raise SystemExit(main())
