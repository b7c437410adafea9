"""How long a sheet of 5,000 blocks takes to read: `python -m tests.benchmarks.sheets`.

The sheet is synthetic: seven stations with three estimates each, a hull, a weight, a due date, an urgent mark
and a note. Each reading is in a new process, and the times are CPU seconds.
"""

import argparse
import csv
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from agent.files.workbook import xlsx_bytes
from agent.settings.model import PAPER_STATIONS

_READ = """
import sys, time
from pathlib import Path
start = time.process_time()
from agent.files.reading import read_work
loaded = time.process_time()
blocks = len(read_work(Path(sys.argv[1])).items)
print(blocks, time.process_time() - loaded, time.process_time() - start)
"""


def sheet_rows(blocks):
    rng = random.Random(0)
    times = [f"{station}_{corner}" for station in PAPER_STATIONS for corner in ("low", "likely", "high")]
    rows = [["hull", "block", "weight (t)", *times, "urgent", "due", "notes"]]
    for number in range(blocks):
        likely = [round(rng.uniform(40, 300), 1) for _ in PAPER_STATIONS]
        estimates = [round(time * share, 1) for time in likely for share in (0.9, 1, 1.2)]
        due = datetime(2027, 1, 4) + timedelta(hours=4 * number)
        weight, urgent = round(rng.uniform(20, 200), 1), "yes" * (rng.random() < 0.05)
        rows.append([2471 + number // 500, f"B{number:04}", weight, *estimates, urgent, due, "crane 2"])
    return rows


def write_sheets(folder, rows):
    """CSV and xlsx, and with LibreOffice also xls and ods."""
    with (folder / "blocks.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    (folder / "blocks.xlsx").write_bytes(xlsx_bytes({"Blocks": rows}))
    for kind in ("xls", "ods") if shutil.which("soffice") else ():
        command = ["soffice", "--headless", "--convert-to", kind, "--outdir", folder, folder / "blocks.xlsx"]
        subprocess.run(command, check=True, capture_output=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=5000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_sheets(Path(folder), sheet_rows(args.blocks))
        print("| File | Reading | With loading the reader |\n|---|--:|--:|")
        for path in sorted(Path(folder).iterdir()):
            command = [sys.executable, "-c", _READ, path]
            runs = [subprocess.check_output(command, text=True).split() for _ in range(args.runs)]
            assert all(int(run[0]) == args.blocks for run in runs)
            reading, whole = (statistics.median(float(run[part]) for run in runs) for part in (1, 2))
            print(f"| {path.suffix[1:]} | {reading:.2f} s | {whole:.2f} s |")


if __name__ == "__main__":
    main()
