"""However a PLC writes its tags and a gateway carries them, the same events come out."""

import random

import pytest

from tests.agent.gateway.bench import BITS, CODED, Bench, reading


def history(chance, coded):
    """What the PLC writes at each scan, and the events that this stands for."""
    scans, events = [{"id": 0, "occ": False, "fin": False, "err": False}], []
    occupant = None
    for block in "ABCDE":
        scans.append({"id": block, "occ": True, "fin": False})
        events += [f"left {occupant}"] * bool(occupant) + [f"entered {block}"]
        if chance.random() < 0.3:
            scans += [{"err": True}, {"err": False}]
            events += ["down", "up"]
        scans.append({"fin": True})
        events.append(f"finished {block}")
        # The next block replaces this one, or the station empties and the id is cleared or left standing.
        emptying = chance.choice([None, {}, {"id": 0}, {"id": ""}])
        occupant = block if emptying is None else None
        if emptying is not None:
            scans.append({"occ": False, "fin": not coded and chance.random() < 0.3} | emptying)
            scans += [{"fin": False}]
            events.append(f"left {block}")
    return list(snapshots(scans, coded)), events


def snapshots(scans, coded):
    tags = {}
    for scan in scans:
        tags = tags | scan
        state = 9 if tags["err"] else 2 if tags["fin"] else int(tags["occ"])
        yield {"id": tags["id"], "state": state} if coded else tags


def carried(chance, scans, timed):
    """Each scan's tags in any order and grouping, with resends, bad readings and, if timed, old messages."""
    sent = []
    for minute, tags in enumerate(scans):
        readings = [reading(f"{tag}1", value, minute if timed else None) for tag, value in tags.items()]
        readings += chance.choices(readings, k=chance.randrange(3))
        readings += [each | {"v": chance.choice([0, 1]), "q": False} for each in chance.sample(readings, 1)]
        chance.shuffle(readings)
        while readings:
            size = chance.randint(1, 3)
            sent.append(readings[:size])
            readings = readings[size:]
            if timed and chance.random() < 0.3:
                sent.append(chance.choice(sent))
    return sent


@pytest.mark.parametrize("timed", [True, False], ids=["timed", "untimed"])
@pytest.mark.parametrize("coded", [True, False], ids=["code", "bits"])
def test_any_interleaving_within_a_scan_gives_the_same_events(coded, timed):
    for seed in range(100):
        chance, bench, events = random.Random(seed), Bench(CODED if coded else BITS), []
        scans, expected = history(chance, coded)
        for message in carried(chance, scans, timed):
            events += bench.batch(*message)
            if chance.random() < 0.1:
                bench.restart()
        assert events == expected, f"seed {seed}"


@pytest.mark.parametrize("coded", [True, False], ids=["code", "bits"])
def test_a_shuffled_batch_of_the_whole_history_gives_the_same_events(coded):
    for seed in range(100):
        chance = random.Random(seed)
        scans, expected = history(chance, coded)
        readings = [each for message in carried(chance, scans, timed=True) for each in message]
        chance.shuffle(readings)
        assert Bench(CODED if coded else BITS).batch(*readings) == expected, f"seed {seed}"


@pytest.mark.parametrize("coded", [True, False], ids=["code", "bits"])
def test_a_tag_that_lags_by_a_scan_moves_the_same_blocks(coded):
    """A finish that comes after its block has gone may be lost or late, but none may be made up or early."""
    for seed in range(100):
        chance, bench, events = random.Random(seed), Bench(CODED if coded else BITS), []
        scans, expected = history(chance, coded)
        arrivals = [
            (minute + 1.9 * chance.random(), reading(f"{tag}1", value, minute))
            for minute, tags in enumerate(scans)
            for tag, value in tags.items()
            if minute == 0 or scans[minute - 1][tag] != value
        ]
        for _, each in sorted(arrivals, key=lambda arrival: arrival[0]):
            for event, minute in zip(bench.batch(each), bench.minutes, strict=True):
                events.append(event)
                if event.startswith("finished"):
                    assert event[-1] in finished_by(scans, int(minute)), f"seed {seed}"
        assert moves(events) == moves(expected), f"seed {seed}"


def finished_by(scans, minute):
    return {tags["id"] for tags in scans[: minute + 1] if tags.get("fin", tags.get("state") == 2)}


def moves(events):
    return [event for event in events if event.startswith(("entered", "left"))]
