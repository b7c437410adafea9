"""python -m tests.benchmarks.history_speed [--blocks N] [--store DIR]: looking back on a synthetic year.

It times the look-back by itself, in processor time. Then it times a real agent's replies to a client of
Mosquitto: while the agent first reads the year, at rest, and while the year is asked for without a break.
"""

import argparse
import json
import shutil
import statistics
import tempfile
import threading
import time
from contextlib import closing
from itertools import count
from pathlib import Path

import psutil

from agent.history import archive
from agent.history.figures.story import story
from agent.history.lookback import Lookback
from agent.history.period import period_of
from agent.observe.logs import configure_logging
from tests.agent.history.yard import SETTINGS, Yard
from tests.benchmarks.live import machine
from tests.support.agents import Agent
from tests.support.broker import Mosquitto
from tests.support.probe import Probe
from tests.support.rig import Rig

IDS = count()


def timed(what, work):
    started = time.process_time()
    result = work()
    print(f"| {what} | {1000 * (time.process_time() - started):,.0f} ms |", flush=True)
    return result


def time_the_lookback(directory, settings):
    def read():
        lookback = Lookback(directory, settings, archive.Archive.own(directory))
        lookback.catch_up()
        return lookback

    archive.Archive.delete(directory)
    timed("Reading the whole journal, once", read).close()
    with closing(timed("Reading on after a restart", read)) as lookback:
        now = lookback.now(0)
        timed("Taking in the recent blocks, after any news", lambda: lookback.source(now))
        for length in "7d", "30d", None:
            period = period_of(length, None, None, settings.tzinfo, now)
            review = timed(f"The figures of {length or 'all'}", lambda p=period: lookback.review(p, now))
        timed("One block's history", lambda: story(lookback.source(now), "H2041-150"))
        print(f"{review.start} to {review.end}: {review.totals.built:,} blocks, {lookback.seq:,} entries")
    print({path.name: f"{path.stat().st_size / 1e6:.1f} MB" for path in directory.glob("*.sqlite3")})
    archive.Archive.delete(directory)


def time_replies(what, probe, goes_on):
    seconds = []
    while goes_on(len(seconds)):
        started = time.perf_counter()
        probe.request("commands/breakdown", {"id": next(IDS), "station": 1, "over": len(seconds) % 2 == 1})
        seconds.append(time.perf_counter() - started)
        time.sleep(0.1)
    median, worst = statistics.median(seconds), max(seconds)
    print(
        f"| {what} | {len(seconds)} replies | median {1000 * median:.1f} ms | slowest {1000 * worst:.0f} ms |"
    )


def time_the_line(store, folder):
    settings = SETTINGS | {"calendar": json.dumps(SETTINGS["calendar"])}
    with Mosquitto(folder) as broker, closing(Probe(broker.port)) as probe:
        agent = Agent(folder / "agent", broker.url, **settings)
        shutil.copytree(store, agent.state_dir)
        with agent:
            time_replies(
                "During the first reading", probe, lambda done: done % 10 or not done or is_reading(agent)
            )
            time_replies("At rest", probe, lambda done: done < 60)
            memory, stopping = psutil.Process(agent.process.pid).memory_info, threading.Event()
            before, asking = memory().rss, threading.Thread(target=keep_asking, args=(agent, stopping))
            asking.start()
            time_replies("While the year is asked for", probe, lambda done: done < 60)
            stopping.set()
            asking.join()
            print(f"Resident memory before and after: {before / 1e6:.0f} and {memory().rss / 1e6:.0f} MB")


def is_reading(agent):
    return not agent.metric("history_current")


def keep_asking(agent, stopping):
    while not stopping.is_set():
        status, body = agent.get("/history/period.json")
        assert status == 200, (status, body)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=620)
    parser.add_argument("--store", type=Path, help="keep the year here, and use it again")
    args = parser.parse_args()
    configure_logging("error")
    with tempfile.TemporaryDirectory() as folder:
        store = args.store or Path(folder) / "year"
        with closing(Rig(store, **SETTINGS)) as rig:
            if not rig.journal.state.version:
                Yard(rig).build(args.blocks)
        print(machine())
        time_the_lookback(store, rig.settings)
        time_the_line(store, Path(folder))


if __name__ == "__main__":
    main()
