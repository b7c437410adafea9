"""The promises that a fault run must keep, checked against the journal and what a client heard."""

import json
from collections import Counter
from typing import NamedTuple

from agent.line.entries import BlockCancelled, BlockObserved, OrderAccepted, OutageReported, PlanPublished


class Evidence(NamedTuple):
    """`answered` holds the ids that were replied to as accepted or duplicate. `state` is the last one."""

    entries: list
    answered: set
    plans_heard: list
    state: dict
    withheld: list

    def stored(self, *kinds):
        return [entry for entry in self.entries if isinstance(entry, kinds)]


def audit(run, calm):
    """What was broken of each promise."""
    return {
        "Accepted orders and commands lost or doubled": _not_stored_once(run),
        "Blocks planned twice, or dropped from a plan": _misplanned(run),
        "Versions with two contents, skipped or not stored": _bad_versions(run),
        "Events lost or doubled": _differences(run.stored(BlockObserved), calm.stored(BlockObserved)),
        "Messages withheld until a later connection": run.withheld,
        "Retained messages that acted again": _acted_again(run),
        "Fields of the final state that differ from the calm run": _state_differences(run.state, calm.state),
    }


def _not_stored_once(run):
    stored = Counter(entry.id for entry in run.stored(OrderAccepted, BlockCancelled))
    return sorted(request for request in run.answered if stored[request] != 1)


def _acted_again(run):
    """The only breakdowns are the prologue's two, and its cancel was rejected."""
    outages = [entry for entry in run.stored(OutageReported) if entry.down]
    return outages[2:] + [entry for entry in run.stored(BlockCancelled) if entry.id not in run.answered]


def _misplanned(run):
    """Every plan must hold each block once that was ordered and has neither entered nor been cancelled."""
    waiting, faults = Counter(), set()
    for entry in run.entries:
        match entry:
            case OrderAccepted():
                waiting.update(block.id for block in entry.blocks)
            case BlockObserved() | BlockCancelled():
                del waiting[entry.block]
            case PlanPublished():
                faults.update(_differences(json.loads(entry.payload)["sequence"], waiting))
    return sorted(faults)


def _bad_versions(run):
    stored = {number: plan.payload.encode() for number, plan in enumerate(run.stored(PlanPublished), 1)}
    payloads = {payload: json.loads(payload)["version"] for payload in {*stored.values(), *run.plans_heard}}
    return sorted({version for payload, version in payloads.items() if stored.get(version) != payload})


def _state_differences(state, calm):
    """The version is left out: a kill can merge two reschedules into one."""
    return [name for name in calm if name != "version" and state[name] != calm[name]]


def _differences(some, others):
    some, others = Counter(some), Counter(others)
    return [*(some - others), *(others - some)]
