#!/usr/bin/env python3
"""Time `prove basis` beside Singular and libsemigroups on a folder of .ms ideals.

The jobs are the `bench` rows of the folder's reference.tsv and the rows of its
monoids.tsv. Without those tables, each .ms file is one job: up to --max-degree beside
Singular, or without it to the end beside libsemigroups. Prints Markdown tables, and
exits with 1 if a result differs from a peer's or from the folder's tables.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import re
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Job:
    """An ideal, its degree bound if it has one, and what the folder's table says."""

    path: Path
    degree: int | None
    size: int | None = None
    terms: int | None = None
    seconds: float | None = None
    unique: bool = True


@dataclass(frozen=True)
class Run:
    """What one whole process found, and what it used."""

    size: int
    terms: int
    wall: float
    cpu: float
    megabytes: float


def table(path: Path) -> list[dict[str, str]]:
    """Return the rows of a tab-separated file, or none if it is missing."""
    if not path.exists():
        return []
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def jobs(folder: Path, rows: str, degree: int | None) -> list[Job]:
    """List the jobs of a folder."""
    listed = [
        Job(
            folder / f"{row['ideal']}.ms",
            int(row["max_degree"]),
            int(row["basis_size"]) if "basis_size" in row else None,
            int(row["terms"]) if "terms" in row else None,
            float(row["singular_seconds"]) if "singular_seconds" in row else None,
            row.get("unique") != "no",
        )
        for row in table(folder / "reference.tsv")
        if row["size"] == rows
    ] + [
        Job(
            folder / f"{row['ideal']}.ms",
            None,
            int(row["basis_size"]),
            seconds=float(row["libsemigroups_seconds"]),
        )
        for row in table(folder / "monoids.tsv")
    ]
    if listed and degree is None:
        return listed
    return [Job(path, degree) for path in sorted(folder.glob("*.ms"))]


def measure(command: list[str]) -> Run | None:
    """Run `prove basis` and discard the basis it prints. Return None if it fails."""
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stderr is not None
        summary = re.search(r"(\d+) elements?, (\d+) terms?", process.stderr.read())
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    wall = time.perf_counter() - started
    if process.returncode != 0 or summary is None:
        return None
    kilobyte = 1024 if sys.platform == "darwin" else 1
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / kilobyte / 1024
    return Run(int(summary[1]), int(summary[2]), wall, cpu, megabytes)


def ours(job: Job, threads: int, arguments: argparse.Namespace) -> Run | None:
    """Return the fastest of a few runs of `prove basis`."""
    command = [arguments.prove, "basis", str(job.path), f"--jobs={threads}"]
    command.append(f"--timeout={arguments.timeout}")
    if job.degree is not None:
        command.append(f"--max-degree={job.degree}")
    runs: list[Run] = []
    started = time.monotonic()
    while len(runs) < 3 and time.monotonic() - started < 10:
        run = measure(command)
        if run is None:
            return None
        runs.append(run)
    return min(runs, key=lambda run: run.cpu if threads == 1 else run.wall)


def peer(job: Job, timeout: float) -> Job:
    """Return the job with Singular's results, or with no bound libsemigroups'."""
    script = "knuth_bendix.py" if job.degree is None else "singular.py"
    bound = [] if job.degree is None else [str(job.degree)]
    command = ["timeout", str(timeout), sys.executable, str(HERE / script)]
    done = subprocess.run([*command, str(job.path), *bound], capture_output=True, check=False)
    if done.returncode != 0:
        return replace(job, seconds=None)
    found = json.loads(done.stdout)
    size, terms, seconds = found["basis_size"], found.get("terms"), found["seconds"]
    return replace(job, size=size, terms=terms, seconds=seconds)


def compare(name: str, group: list[Job], arguments: argparse.Namespace) -> bool:
    """Print the table of one peer, and return whether all results agree."""
    print(
        f"| ideal | degree | elements | {name} s | 1 thread, CPU s | times faster "
        "| 2 threads, s | times faster | peak MB |"
    )
    print("| --- |" + " ---: |" * 8)
    ratios: list[tuple[float, float]] = []
    agree = True
    for job in group:
        one, two = ours(job, 1, arguments), ours(job, 2, arguments)
        if one is None or two is None:
            print(f"| {job.path.stem} | {job.degree or ''} | failed or timed out |")
            agree = False
            continue
        other = job if arguments.no_peers else peer(job, arguments.timeout)
        size, terms, seconds = other.size, other.terms, other.seconds
        elements = str(two.size)
        if any(
            size not in (None, run.size) or terms not in (None, run.terms) for run in (one, two)
        ):
            elements += f" ({two.terms} terms; expected {size} with {terms})"
            agree = agree and not job.unique
        theirs, faster = "no result" if seconds is None else f"{seconds:.2f}", ["", ""]
        if seconds:
            ratios.append((seconds / one.cpu, seconds / two.wall))
            faster = [f"{ratio:.0f}" for ratio in ratios[-1]]
        print(
            f"| {job.path.stem} | {job.degree or ''} | {elements} | {theirs} "
            f"| {one.cpu:.3f} | {faster[0]} | {two.wall:.3f} | {faster[1]} "
            f"| {two.megabytes:.0f} |",
            flush=True,
        )
    print()
    for label, column in zip(("One thread", "Two threads"), zip(*ratios), strict=False):
        mean = statistics.geometric_mean(column)
        print(f"{label}: geometric mean {mean:.0f}, least {min(column):.0f}.")
    print()
    return agree


def growth(path: Path, degrees: list[int], arguments: argparse.Namespace) -> None:
    """Print how the time of one ideal grows with the degree."""
    for degree in degrees:
        one, two = (ours(Job(path, degree), threads, arguments) for threads in (1, 2))
        if one is None or two is None:
            print(f"| {path.stem} | {degree} | failed or timed out |")
            return
        print(
            f"| {path.stem} | {degree} | {two.size} | {two.terms} | {one.cpu:.3f} "
            f"| {two.wall:.3f} | {two.megabytes:.0f} |",
            flush=True,
        )


def family(text: str) -> tuple[str, list[int]]:
    """Parse `NAME:D1,D2,...`."""
    name, _, degrees = text.partition(":")
    return name, [int(degree) for degree in degrees.split(",")]


def main() -> None:
    """Run the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--prove", default=str(HERE.parents[1] / "target/release/prove"))
    parser.add_argument("--rows", default="bench", help="the size of rows to take")
    parser.add_argument("--max-degree", type=int, help="one bound for every file")
    parser.add_argument("--timeout", type=float, default=600, help="for each process")
    parser.add_argument(
        "--no-peers", action="store_true", help="take their seconds from the tables"
    )
    parser.add_argument(
        "--growth",
        type=family,
        nargs="+",
        metavar="NAME:D1,D2",
        help="instead, time these ideals at these degrees",
    )
    arguments = parser.parse_args()
    if not Path(arguments.prove).is_file():
        sys.exit(f"no program {arguments.prove}: run `cargo build --release` first")

    if arguments.growth:
        print(
            "| ideal | degree | elements | terms | 1 thread, CPU s | 2 threads, s "
            "| peak MB |\n| --- |" + " ---: |" * 6
        )
        for name, degrees in arguments.growth:
            growth(arguments.folder / f"{name}.ms", degrees, arguments)
        return
    listed = jobs(arguments.folder, arguments.rows, arguments.max_degree)
    if not listed:
        sys.exit(f"no .ms files in {arguments.folder}")
    groups = {
        "Singular": [job for job in listed if job.degree is not None],
        "libsemigroups": [job for job in listed if job.degree is None],
    }
    agree = [compare(name, group, arguments) for name, group in groups.items() if group]
    sys.exit(0 if all(agree) else 1)


if __name__ == "__main__":
    main()
