#!/usr/bin/env python3
"""Export the proofs of .op files or folders, have Lean check each export, and print the times.

A file passes if it has every proved theorem, Lean accepts it with no message but the lists of
axioms, and those have only Lean's three standard axioms. A file with a certificate of the same name
beside it is exported from that, with no search.
"""

from __future__ import annotations

import argparse
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
AXIOMS = re.compile(r"'.*' (?:depends on axioms: \[([^\]]*)\]|does not depend on any axioms)\n")
# The first coefficient, and the first word, that multiply an equation.
SIGN = re.compile(r"(:= cofactors e\d+ \[\(e\d+, \[⟨)(-?)")
WORD = re.compile(r"(:= cofactors .*?0x\w*)4\b")


class Failure(Exception):
    """An export or its check went wrong."""


@dataclass(frozen=True)
class Tools:
    """The programs, and a folder for what they write."""

    prove: str
    lean: str
    timeout: str
    folder: Path

    def export(self, path: Path) -> str:
        """Return the Lean file for a .op file."""
        target, certificate = self.folder / "export.lean", path.with_suffix(".json")
        target.unlink(missing_ok=True)
        search = [str(path), "--jobs", "1", "--timeout", self.timeout]
        arguments = ["check", str(path), str(certificate)] if certificate.exists() else search
        done = run([self.prove, *arguments, "--lean", str(target)])
        if done.returncode not in (0, 3) or f"{target.name} lacks" in done.stderr:
            raise Failure(done.stderr or done.stdout)
        return target.read_text(encoding="utf-8")

    def check(self, text: str) -> float:
        """Have Lean check a file, and return its CPU seconds."""
        target = self.folder / "checked.lean"
        target.write_text(text, encoding="utf-8")
        before = child_seconds()
        done = run([self.lean, str(target)])
        seconds = child_seconds() - before
        lists = AXIOMS.findall(done.stdout)
        axioms = {axiom.strip() for found in lists for axiom in found.split(",") if axiom}
        others = AXIOMS.sub("", done.stdout) + done.stderr
        if done.returncode or others or len(lists) != text.count("\n#print axioms "):
            raise Failure(f"Lean exits with {done.returncode}:\n{others[:2000]}")
        if not axioms <= STANDARD_AXIOMS:
            raise Failure(f"the axioms are {sorted(axioms)}")
        return seconds


def run(command: list[str]) -> subprocess.CompletedProcess[str]:
    """Run a program, and keep what it prints."""
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def child_seconds() -> float:
    """Return the CPU time of all the programs that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def swap_in_witness(text: str) -> str:
    """Swap the second and the third operator in each witness, and in what it multiplies out to."""

    def swap(line: re.Match[str]) -> str:
        return re.sub(r"\b([pt])([12])", lambda name: f"{name[1]}{3 - int(name[2])}", line[0])

    return re.sub(r"(?m)^  (refine name|have b\d+) .*", swap, text)


SPOILERS: dict[str, Callable[[str], str]] = {
    "sign": lambda text: SIGN.sub(lambda at: at[1] + ("" if at[2] else "-"), text, count=1),
    "word": lambda text: WORD.sub(r"\g<1>8", text, count=1),
    "witness": swap_in_witness,
}


def check_spoilt(tools: Tools) -> None:
    """Show that Lean's kernel rejects a proof with one wrong sign, word or witness."""
    text = tools.export(ROOT / "tests/lean/witness.op")
    for name, spoil in SPOILERS.items():
        try:
            tools.check(spoil(text))
        except Failure as failure:
            # Any other error would show only that the spoilt text is not Lean.
            if "`decide` proved that the proposition" not in str(failure):
                raise
            print(f"rejected  a spoilt {name}")
        else:
            raise Failure(f"Lean accepts a spoilt {name}")


def check_instances(tools: Tools) -> None:
    """Show that all the classes of the prelude have one instance together, in which 1 is not 0."""
    parts = [ROOT / "logic/prelude.lean", ROOT / "tests/lean/instances.lean"]
    tools.check("\n".join(part.read_text(encoding="utf-8") for part in parts))
    print("accepted  the whole prelude, and its instances")


def check_files(tools: Tools, paths: list[Path]) -> int:
    """Check each export, print a summary, and return the number of failures."""
    times: dict[Path, float] = {}
    failures = 0
    for path in paths:
        try:
            text = tools.export(path)
            if "\n#print axioms " not in text:
                print(f"unproved  {path}", flush=True)
                continue
            times[path] = tools.check(text)
            print(f"accepted  {path}  {times[path]:.1f} s", flush=True)
        except Failure as failure:
            failures += 1
            print(f"FAILED    {path}\n{failure}", flush=True)
    print(f"\n{len(times)} accepted, {failures} failed, {len(paths) - len(times) - failures} unproved")
    if times:
        slowest = max(times, key=lambda path: times[path])
        print(f"CPU time of Lean: median {statistics.median(times.values()):.1f} s", end=", ")
        print(f"most {times[slowest]:.1f} s for {slowest}")
    return failures if times else 1


def main() -> int:
    """Run the checks that the arguments ask for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help=".op files, or folders of them")
    parser.add_argument("--prove", default=str(ROOT / "target/release/prove"))
    parser.add_argument("--lean", default="lean")
    parser.add_argument("--timeout", default="10", help="seconds of search for each theorem")
    parser.add_argument(
        "--controls", action="store_true", help="also check spoilt proofs, and the instances"
    )
    arguments = parser.parse_args()
    found = (sorted(path.rglob("*.op")) if path.is_dir() else [path] for path in arguments.paths)
    paths = [path for paths in found for path in paths if path.parent.name != "false"]
    with tempfile.TemporaryDirectory() as folder:
        tools = Tools(arguments.prove, arguments.lean, arguments.timeout, Path(folder))
        try:
            if arguments.controls:
                check_spoilt(tools)
                check_instances(tools)
            return 1 if check_files(tools, paths) else 0
        except (Failure, OSError) as failure:
            print(f"FAILED    {failure}")
            return 1


if __name__ == "__main__":
    sys.exit(main())
