"""Measures what the installed Python package adds to a call, and how soon Ctrl-C ends one.

Build the other side first: cargo build --release --example time_call
"""

import os
import signal
import statistics
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path

import opprove

LIBRARY = Path(__file__).parents[2] / "target/release/examples/time_call"
CALLS = 500
EASY = [
    "(A B)^T = B^T A^T",
    "forall A, P, Q. exists B. P A^* A = A and A A^* Q = A -> is_pinv(A, B)",
]
HARD = "(forall x: R. x^23 = x) -> forall a, b: R. a b = b a"
BRAIDS = ["y*x*y - z*y*z", "x*y*x - z*x*y", "z*x*z - y*z*x", "x^3 + y^3 + z^3 + x*y*z"]


def compare(text: str) -> None:
    """The two sides take turns, so that they meet the same load."""
    pipe = subprocess.PIPE
    with subprocess.Popen([LIBRARY], stdin=pipe, stdout=pipe, text=True, bufsize=1) as library:
        assert library.stdin and library.stdout
        in_rust, on_clock, on_cpu = [], [], []
        for _ in range(CALLS):
            print(text, file=library.stdin)
            in_rust.append(float(library.stdout.readline()))
            started, used = time.perf_counter(), time.process_time()
            assert opprove.prove(text)
            on_clock.append(time.perf_counter() - started)
            on_cpu.append(time.process_time() - used)
    print(text)
    for name, times in {"Rust": in_rust, "Python": on_clock, "Python, CPU": on_cpu}.items():
        deciles = [1000 * decile for decile in statistics.quantiles(times, n=10)]
        print(f"  {name}: first decile {deciles[0]:.2f} ms, median {deciles[4]:.2f} ms")


def delay(endless: Callable[[], object], seconds: float) -> float:
    """The time from a SIGINT, sent after `seconds`, to the exception."""
    sent = []

    def interrupt() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    try:
        threading.Timer(seconds, interrupt).start()
        endless()
    except KeyboardInterrupt:
        return time.perf_counter() - sent[0]
    raise RuntimeError("the call ended by itself")


def main() -> None:
    for text in EASY:
        compare(text)
    calls: dict[str, Callable[[], object]] = {
        "prove": lambda: opprove.prove(HARD, timeout=None),
        "groebner_basis": lambda: opprove.groebner_basis(BRAIDS, ["x", "y", "z"], timeout=None),
    }
    for name, call in calls.items():
        longest = max(delay(call, seconds) for seconds in (0.013, 0.11, 0.53, 1.07, 2.01, 5.03))
        print(f"Ctrl-C ends {name} within {1000 * longest:.0f} ms")


if __name__ == "__main__":
    main()
