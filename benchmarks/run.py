"""`make bench`: speed and memory beside scipy, OpenTURNS and SALib. Needs a quiet machine with 24 GB."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from importlib import metadata
from itertools import product
from statistics import median

import numpy as np
from measure import Measurement, measure

SAMPLES = 65536
SALIB_SAMPLES = {"tce-plume": 16384, "synthetic": 4096}  # its bootstrap takes minutes at full size
AGREEMENT = (
    8  # over the root of the samples: eight standard errors of an index that is as noisy as a coin of ±1
)


def table(title: str, *headings: str) -> None:
    print(f"\n### {title}\n")
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def figures(found: Measurement) -> tuple[str, str]:
    return f"{found.seconds:.3g}", f"{found.megabytes:,.0f}"


def against_peers(study: str) -> bool:
    table(
        study, "Tool", "Samples", "Seconds", "Peak MB", "Times ours, two workers", "Largest gap in an index"
    )
    sizes = dict.fromkeys((SAMPLES, SALIB_SAMPLES[study]))
    ours = {samples: measure("ours", study, samples, jobs=2, repeats=15, warm=True) for samples in sizes}
    for samples, found in ours.items():
        row("uncertain-treat, two workers running", f"{samples:,}", *figures(found), "1", "")
    agree = True
    for tool, label, samples in (
        ("scipy", "scipy, no intervals", SAMPLES),
        ("openturns", "OpenTURNS, no intervals", SAMPLES),
        ("salib", "SALib", SALIB_SAMPLES[study]),
    ):
        found = measure(tool, study, samples)
        gap = np.abs(np.subtract(found.indices, ours[samples].indices)).max()
        agree &= bool(gap < AGREEMENT / samples**0.5)
        row(
            label,
            f"{samples:,}",
            *figures(found),
            f"{found.seconds / ours[samples].seconds:.3g}",
            f"{gap:.4f}",
        )
    return agree


def against_the_floor() -> None:
    table("One worker", "Study", "Seconds", "Floor", "Times the floor", "Whole-model calls", "Times those")
    for study in SALIB_SAMPLES:
        ours, *floors = (
            measure(tool, study, SAMPLES, repeats=15).seconds for tool in ("ours", "floor", "whole models")
        )
        row(
            study,
            f"{ours:.3g}",
            *(text for floor in floors for text in (f"{floor:.3g}", f"{ours / floor:.2f}")),
        )


def workers() -> None:
    table("Workers, their start included", "Study", "Samples", "One worker, s", "Two workers, s", "Speed-up")
    for study, samples in (
        ("tce-plume", 2**14),
        ("tce-plume", 2**24),
        ("synthetic", 2**21),
        ("pure Python", 2**19),
    ):
        one, two = (
            median(measure("ours", study, samples, jobs=jobs, repeats=1).seconds for _ in range(3))
            for jobs in (1, 2)
        )
        row(study, f"{samples:,}", f"{one:.3g}", f"{two:.3g}", f"{one / two:.2f}")


def growth() -> None:
    table("Time on one worker", "Study", "Samples", "µs a sample")
    for study, powers in (("tce-plume", (16, 19, 22)), ("tenfold", (16, 18, 20))):
        for samples in (2**power for power in powers):
            row(
                study,
                f"{samples:,}",
                f"{measure('ours', study, samples, repeats=1).seconds / samples * 1e6:.3g}",
            )
    table("Every analysis", "Study", "Workers", "Samples", "Seconds", "Peak MB")
    for (study, jobs), samples in product(
        (("tce-plume", 1), ("tce-plume", 2), ("tenfold", 2)), (2**16, 2**22)
    ):
        row(
            study,
            str(jobs),
            f"{samples:,}",
            *figures(measure("every analysis", study, samples, jobs=jobs, repeats=1)),
        )


def commands() -> None:
    table("Whole commands", "Command", "Seconds")
    for arguments in (["--help"], ["models"], ["run", "tce-plume"]):
        times = []
        for _ in range(3):
            with tempfile.TemporaryDirectory() as folder:
                began = time.perf_counter()
                subprocess.run(
                    [sys.executable, "-m", "uncertain_treat", *arguments],
                    cwd=folder,
                    capture_output=True,
                    check=True,
                )
                times.append(time.perf_counter() - began)
        row(f"`uncertain-treat {' '.join(arguments)}`", f"{median(times):.2g}")


if __name__ == "__main__":
    versions = ", ".join(
        f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "openturns", "SALib")
    )
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {versions}")
    agreed = [against_peers(study) for study in SALIB_SAMPLES]
    against_the_floor()
    workers()
    growth()
    commands()
    sys.exit(None if all(agreed) else "The tools' answers differ by more than sampling error.")
