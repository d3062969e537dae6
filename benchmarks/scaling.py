"""How the time and memory of the whole command grow with products and parts; and what starting and compiling take.

python benchmarks/scaling.py
"""

import os
import statistics
import tempfile
from pathlib import Path

from commands import timed

SIZES = [(30, 5, 30), (30, 50, 30), (300, 50, 52)]
"""Products, parts per product, and periods."""


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PARTOUT_CACHE_DIR"] = scratch
        out = Path(scratch, "out")
        timed("generate", "--products", 3, "--parts", 2, "--periods", 5, "--out", tiny := Path(scratch, "tiny"))
        cold, warm = (timed("solve", tiny, "--out", out).seconds for _ in range(2))
        print(f"The first run of a tiny problem takes {cold:.1f} s, and the next {warm:.1f} s.")
        print(f"partout --help takes {statistics.median(timed('--help').seconds for _ in range(5)):.2f} s.\n")
        print("| products | parts | periods | seconds | MB |\n|--:|--:|--:|--:|--:|")
        for products, parts, periods in SIZES:
            problem = Path(scratch, f"{products}-{parts}-{periods}")
            timed("generate", "--products", products, "--parts", parts, "--periods", periods, "--out", problem)
            seconds, megabytes = timed("solve", problem, "--out", out)
            print(f"| {products} | {products * parts:,} | {periods} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
