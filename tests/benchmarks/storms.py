"""The engine's promises over many seeds of messages and stalls: `python -m tests.benchmarks.storms`."""

import argparse
import tempfile
import traceback
from contextlib import closing
from pathlib import Path

from structlog.testing import capture_logs

from tests.support.storm import Storm


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100, help="the first seed")
    parser.add_argument("--seeds", type=int, default=500)
    parser.add_argument("--messages", type=int, default=200, help="for each seed")
    parser.add_argument("--layout", action="store_true", help="with buffers, pairs and spacing")
    args, broken, plans = parser.parse_args(), [], 0
    for seed in range(args.first, args.first + args.seeds):
        with (
            capture_logs(),
            tempfile.TemporaryDirectory() as folder,
            closing(Storm(Path(folder), seed, args.layout)) as storm,
        ):
            try:
                storm.run(args.messages)
            except Exception:
                broken.append(seed)
                print(f"Seed {seed}: {traceback.format_exc(-3)}", flush=True)
            plans += storm.plans_checked
    print(f"{args.seeds * args.messages:,} messages, {plans:,} plans compared. Broken seeds: {broken}")
    return 1 if broken else 0


if __name__ == "__main__":
    raise SystemExit(main())
