#!/usr/bin/env python3
"""Measure how well `prove` keeps its limits, and how its cost grows with a job."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from cases import FAMILIES, STRAINS, Case


@dataclass(frozen=True)
class Cost:
    """What one whole process took."""

    status: int
    seconds: float
    megabytes: float


def measure(prove: str, case: Case, options: list[str], patience: float) -> Cost:
    """Run one case. GNU time reads the peak, which a child of Python would inherit."""
    with tempfile.TemporaryDirectory() as scratch:
        path, peak = Path(scratch, "case" + case.suffix), Path(scratch, "peak")
        path.write_text(case.text)
        watch = ["time", "-qf%M", "-o", str(peak), "timeout", "-sKILL", str(patience)]
        command = [*watch, prove, *case.arguments, str(path), *options]
        started = time.perf_counter()
        done = subprocess.run(command, capture_output=True, check=False)
        seconds = time.perf_counter() - started
        return Cost(done.returncode, seconds, int(peak.read_text()) / 1024)


def limits(prove: str, only: str, seconds: float, megabytes: int) -> None:
    """Print the time under `--timeout` and the peak under `--memory`."""
    print(f"| input | `--timeout {seconds:g}` | `--memory {megabytes}M` |")
    print("| --- " * 3 + "|")
    for case in (case for case in STRAINS if only in case.name):
        timed = measure(prove, case, [f"--timeout={seconds}"], 10 * seconds)
        tight = measure(prove, case, ["--timeout=5", f"--memory={megabytes}M"], 10)
        if not {timed.status, tight.status} <= {0, 1, 3}:
            raise SystemExit(f"{case.name}: status {timed.status}, {tight.status}")
        cells = f"{timed.seconds:.2f} s | {tight.megabytes:.0f} MB"
        print(f"| {case.name} | {cells} |", flush=True)


def growth(prove: str, only: str, sizes: list[int]) -> None:
    """Print the time and the peak for each family at each size."""
    print("| a file with this many | " + " | ".join(map(str, sizes)) + " |")
    print("| --- " * (1 + len(sizes)) + "|")
    for name in (name for name in FAMILIES if only in name):
        cases = (Case(name, FAMILIES[name](size)) for size in sizes)
        costs = (measure(prove, case, ["--quiet"], 120) for case in cases)
        notes = {0: "", 2: ", refused"}
        cells = [
            f"{1000 * cost.seconds:.0f} ms, {cost.megabytes:.0f} MB"
            + notes.get(cost.status, ", not proved")
            for cost in costs
        ]
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    """Read the arguments and print one table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["limits", "growth"])
    parser.add_argument("--prove", default="target/release/prove")
    parser.add_argument("--only", default="", help="a part of the name of an input")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 100, 1000])
    arguments = parser.parse_args()
    if arguments.table == "limits":
        limits(arguments.prove, arguments.only, arguments.seconds, arguments.megabytes)
    else:
        growth(arguments.prove, arguments.only, arguments.sizes)


if __name__ == "__main__":
    main()
