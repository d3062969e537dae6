"""What the benchmarks share: timing a whole command, and reading a problem's reference costs."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    """Peak resident memory."""


def timed(*arguments: object) -> Usage:
    """Run `partout` with these arguments, and exit if it fails. Needs Linux, for the memory."""
    started = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([sys.executable, "-m", "partout", *map(str, arguments)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(log.read().decode())
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024)


def reference(folder: Path) -> tuple[dict[float, float], float]:
    """From reference.csv: cost less revenue at each service level, as a fraction; and the highest profit, if any."""
    with (folder / "reference.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    known = {float(r["service"]) / 100: -float(r["profit"]) if "profit" in r else float(r["cost"]) for r in rows}
    return known, -min(known.values()) if "profit" in rows[0] else 0
