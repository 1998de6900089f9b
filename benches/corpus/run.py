#!/usr/bin/env python3
"""Measure `prove` on files or folders of .op statements, and print Markdown tables.

A verdict counts only if `prove check` accepts its certificate. Files in a folder named
`false` must not be proved, and all others must not be refuted.
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import tptp


@dataclass(frozen=True)
class Result:
    """How one file ended."""

    path: Path
    settled: bool
    seconds: float
    megabytes: float = 0


def is_false(path: Path) -> bool:
    """Return whether the file is labelled false."""
    return path.parent.name == "false"


def kind(path: Path) -> str:
    """Return the row of the table that a file belongs to."""
    if is_false(path):
        return "false statements"
    is_published = path.parent.name == "examples" or path.name.startswith("paper_")
    return "case study" if is_published else path.name.split("_")[0]


def run_prove(prove: str, path: Path, options: list[str]) -> Result:
    """Time the whole process, and stop at a wrong verdict or a rejected certificate."""
    with tempfile.TemporaryDirectory() as scratch:
        saved = str(Path(scratch, "certificate.json"))
        command = [prove, str(path), "--json", "--certificate", saved, *options]
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        code = os.waitstatus_to_exitcode(status)
        if code not in (int(is_false(path)), 3):
            sys.exit(f"{path}: exit status {code}")
        if code != 3:
            check = [prove, "check", str(path), saved]
            subprocess.run(check, stdout=subprocess.DEVNULL, check=True)
    return Result(path, code != 3, seconds, usage.ru_maxrss / 1024)


def run_e(prove: str, path: Path, timeout: int) -> Result:
    """Give the last theorem of a file to the E prover."""
    with tempfile.TemporaryDirectory() as scratch:
        # Under `false` everything is settled at once, so the certificate has the statement.
        saved = Path(scratch, "certificate.json")
        text = "assume false;\n" + path.read_text()
        command = [prove, "-", "--quiet", "--certificate", str(saved)]
        subprocess.run(command, input=text, text=True, capture_output=True, check=True)
        statement = json.loads(saved.read_text())["theorems"][-1]["statement"]
    statement["hypotheses"].remove(["or"])
    command = ["eprover", "--auto", "--silent", f"--cpu-limit={timeout}"]
    started = time.perf_counter()
    done = subprocess.run(
        command,
        input=tptp.problem(statement),
        text=True,
        capture_output=True,
        check=False,
    )
    if "SZS status" not in done.stdout:
        sys.exit(f"{path}: {done.stderr}")
    statuses = ("Theorem", "ContradictoryAxioms")
    settled = any(f"SZS status {status}" in done.stdout for status in statuses)
    return Result(path, settled, time.perf_counter() - started)


def row(name: str, results: list[Result], peer: dict[Path, Result]) -> str:
    """Return one line of the main table."""
    times = [result.seconds for result in results if result.settled] or [0.0]
    theirs = [peer[result.path].settled for result in results if result.path in peer]
    cells = [
        name,
        len(results),
        sum(result.settled for result in results),
        f"{1000 * statistics.median(times):.1f} ms",
        f"{sum(times):.2f} s",
        f"{max(result.megabytes for result in results):.0f} MB",
        sum(theirs) if theirs else "",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def compare(prove: str, paths: list[Path], timeout: int, e_timeout: int) -> None:
    """Print the table by kind, and the files that were not settled."""
    results = [run_prove(prove, path, ["--timeout", str(timeout)]) for path in paths]
    true = [path for path in paths if not is_false(path)] if e_timeout else []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        peer = {r.path: r for r in pool.map(lambda p: run_e(prove, p, e_timeout), true)}
    print("| kind | files | settled | median | all settled | peak memory | E |")
    print("| --- " * 7 + "|")
    for name, group in groupby(results, lambda result: kind(result.path)):
        print(row(name, list(group), peer))
    if chosen := [result for result in results if not is_false(result.path)]:
        print(row("all true statements", chosen, peer))
    print("\nUnsettled:", ", ".join(r.path.stem for r in results if not r.settled))


def ablate(prove: str, paths: list[Path], timeout: float, names: list[str]) -> None:
    """Print what is lost without each technique, with one thread for each file."""

    def without(name: str) -> list[Result]:
        options = ["--jobs", "1", "--timeout", str(timeout)]
        options += ["--without", name] if name else []
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(lambda path: run_prove(prove, path, options), paths))

    base = [result for result in without("") if result.settled]
    paths = [result.path for result in base]
    print(f"With every technique, {len(base)} files are settled.\n")
    print("| without | lost | time on the rest | for example |\n" + "| --- " * 4 + "|")
    for name in names:
        pairs = list(zip(base, without(name), strict=True))
        lost = sorted((a for a, b in pairs if not b.settled), key=lambda a: a.seconds)
        kept = [(a.seconds, b.seconds) for a, b in pairs if b.settled]
        ratio = sum(b for _, b in kept) / sum(a for a, _ in kept)
        example = f"`{lost[0].path.stem}`" if lost else ""
        print(f"| {name} | {len(lost)} | {ratio:.2f}× | {example} |", flush=True)


def main() -> None:
    """Run the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    parser.add_argument("--prove", default="target/release/prove", help="the binary")
    parser.add_argument("--timeout", type=int, default=10, help="seconds a theorem")
    parser.add_argument(
        "--e", type=int, default=0, help="also run E, for so many seconds"
    )
    parser.add_argument(
        "--without", help="techniques to switch off in turn, with commas"
    )
    arguments = parser.parse_args()

    found = [p.rglob("*.op") if p.is_dir() else [p] for p in arguments.paths]
    paths = sorted(
        (path for group in found for path in group), key=lambda p: (kind(p), p)
    )
    if arguments.without:
        ablate(arguments.prove, paths, arguments.timeout, arguments.without.split(","))
    else:
        compare(arguments.prove, paths, arguments.timeout, arguments.e)


if __name__ == "__main__":
    main()
