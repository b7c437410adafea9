"""Kill the agent and restart the broker at random while a line runs, and compare with a calm run.

Run it with `python -m tests.benchmarks.faults`. Nothing is sent again after a kill of the agent or a clean
restart of the broker, so a loss cannot be hidden. Only a killed broker, which forgets its last moments,
makes the senders repeat theirs. QoS 0 traffic, retained messages and long backlogs are mixed in.
"""

import argparse
import json
import random
import sys
import time

from agent.line.entries import BlockObserved, PlanPublished
from tests.benchmarks.fault_audit import audit
from tests.benchmarks.fault_run import BACKLOG, Run
from tests.benchmarks.fault_script import GATEWAYS, rounds_of_messages
from tests.benchmarks.forked_agent import ForkedAgent
from tests.benchmarks.live import live_line, machine

_SHARE_KILLED_AGAIN_WHILE_STARTING = 0.25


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
            (faults := chance.choice(rounds)).insert(chance.randint(0, len(faults)), fault)
        else:
            rounds.insert(chance.randint(1, len(rounds)), [fault])
    return rounds


def with_kills_before_backlogs(faults, script):
    """A long round is a backlog only if the agent is down, so it swaps faults with one that kills first."""
    for number, messages in enumerate(script[: len(faults)]):
        if len(messages) > BACKLOG and faults[number][0] is not Run.kill_agent:
            short = (n for n, each in enumerate(faults) if len(script[n]) <= BACKLOG)
            other = next(n for n in short if faults[n][0] is Run.kill_agent)
            faults[number], faults[other] = faults[other], faults[number]
    return faults


def play_through(script, faults, chance, **settings):
    settings |= {"time_limit": 0.05, "threads": 1, "drift": False, "gateways": json.dumps(GATEWAYS)}
    with live_line(agent_type=ForkedAgent, **settings) as live:
        run = Run(live, chance)
        run.set_traps()
        for number, messages in enumerate(script):
            run.play(messages, faults[number] if number < len(faults) else ())
            if number % 50 == 49:
                print(f"round {number + 1} of {len(script)}", file=sys.stderr)
        return run.evidence()


def script_and_faults(chance, kills, restarts, waves, wave_blocks):
    faults = rounds_of_faults(chance, kills, restarts)
    script = rounds_of_messages(chance, len(faults), waves, wave_blocks)
    return script, with_kills_before_backlogs(faults, script)


def describe(script, faults):
    sent = [message for messages in script for message in messages]
    backlogs = [len(messages) for messages in script[: len(faults)] if len(messages) > BACKLOG]
    return (
        f"{sum(not each.qos for each in sent)} at QoS 0, {sum(each.retain for each in sent)} retained, "
        f"{len(backlogs)} backlogs of {min(backlogs, default=0)} to {max(backlogs, default=0)} messages"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--restarts", type=int, default=100)
    parser.add_argument("--waves", type=int, default=1, help="very large orders")
    parser.add_argument("--wave-blocks", type=int, default=2100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--mqtt-version", choices=["3.1.1", "5"], default="3.1.1")
    args, started = parser.parse_args(), time.monotonic()
    chance = random.Random(args.seed)
    script, faults = script_and_faults(chance, args.kills, args.restarts, args.waves, args.wave_blocks)
    run, calm = (play_through(script, each, chance, mqtt_version=args.mqtt_version) for each in (faults, []))
    print(
        f"{args.kills} kills and {args.restarts} broker restarts in {time.monotonic() - started:.0f} s: "
        f"{len(run.answered)} orders and commands, {len(run.stored(BlockObserved))} events, "
        f"{describe(script, faults)}, {len(run.stored(PlanPublished))} plans, "
        f"{run.state['built']} blocks built; {machine()}"
    )
    findings = audit(run, calm)
    for promise, broken in findings.items():
        print(f"{promise}: {len(broken)}", *broken[:10])
    return 1 if any(findings.values()) else 0


if __name__ == "__main__":
    raise SystemExit(main())
