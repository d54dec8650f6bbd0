"""`analyse` on a million rows by 30 columns, beside a bare read of the same file by pandas."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROWS, INPUTS, OPTIONS = 1_000_000, 25, 5
_CHUNK = 50_000
_CARBONS = np.array(["coal", "coconut", "lignite", "wood"])


def write_table(path: Path, rows: int) -> None:
    """One input is text. Numbers have ten digits, and each cost reads three inputs and the text."""
    rng = np.random.default_rng(1)
    line = ",".join(["%s", *["%.10g"] * (INPUTS - 1 + OPTIONS)]) + "\n"
    with path.open("w", encoding="utf-8") as file:
        names = ["carbon", *(f"x{i}" for i in range(INPUTS - 1)), *(f"cost{i}" for i in range(OPTIONS))]
        file.write(",".join(names) + "\n")
        for start in range(0, rows, _CHUNK):
            x = rng.lognormal(0, 0.4, (INPUTS - 1, min(_CHUNK, rows - start)))
            carbon = rng.integers(len(_CARBONS), size=x.shape[1])
            costs = [1e5 * (x[0] + x[i + 1] * x[i + 6] + 0.3 * (carbon == i)) for i in range(OPTIONS)]
            columns = [_CARBONS[carbon].tolist(), *x.tolist(), *(cost.tolist() for cost in costs)]
            file.writelines(line % row for row in zip(*columns, strict=True))


def timed(*arguments: str, folder: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a Python process, its start included."""
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main(rows: int = ROWS) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_table(path := Path(folder) / "draws.csv", rows)
        size = path.stat().st_size / 1e6
        print(f"\n### A table of {rows:,} rows by {INPUTS + OPTIONS} columns ({size:,.0f} MB)\n")
        print("| Command | Seconds | Peak MB | Times the bare read |\n| --- | --- | --- | --- |")
        bare = timed("-c", "import pandas; pandas.read_csv('draws.csv')", folder=folder)
        costs = ",".join(f"cost{i}" for i in range(OPTIONS))
        ours = timed("-m", "uncertain_treat", "analyse", "draws.csv", "--costs", costs, folder=folder)
    for name, (seconds, megabytes) in (("`pandas.read_csv`", bare), ("`analyse`, with its report", ours)):
        print(f"| {name} | {seconds:.3g} | {megabytes:,.0f} | {seconds / bare[0]:.2g} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
