#!/usr/bin/env python3
"""Write dense ideals of three families, with a table of degrees for run.py.

The families are generic quadratic relations, Sklyanin algebras, and the Serre
relations of Lie algebras. Their coefficients grow with the degree.
"""

from __future__ import annotations

import argparse
import itertools
import math
import random
from pathlib import Path

# The names of the variables, and the generators.
Ideal = tuple[list[str], list[str]]

ROTATIONS = [("x", "y", "z"), ("y", "z", "x"), ("z", "x", "y")]


def total(terms: list[tuple[int, list[str]]]) -> str:
    """Write a sum of terms, each a coefficient and a word."""
    return "".join(f"{c:+}*{'*'.join(word)}" for c, word in terms).lstrip("+")


def quadratic(variables: int, relations: int, source: random.Random) -> Ideal:
    """Return relations in which every word of length two has a random coefficient."""
    names = [f"x{i}" for i in range(variables)]
    words = [list(word) for word in itertools.product(names, repeat=2)]
    return names, [
        total([(source.choice([-1, 1]) * source.randint(1, 9), w) for w in words])
        for _ in range(relations)
    ]


def sklyanin3(source: random.Random) -> Ideal:
    """Return a Sklyanin algebra in three variables with random parameters."""
    a, b, c = source.sample(range(1, 10), 3)
    return list("xyz"), [total([(a, [y, z]), (b, [z, y]), (c, [x, x])]) for x, y, z in ROTATIONS]


def sklyanin4(source: random.Random) -> Ideal:
    """Return a Sklyanin algebra in four variables, where a + b + c + a b c = 0."""
    a, b = source.sample(range(2, 10), 2)
    fractions = [(a, 1), (b, 1), (-a - b, 1 + a * b)]
    generators = []
    for (p, q), (x, y, z) in zip(fractions, ROTATIONS, strict=True):
        words = [["w", x], [x, "w"], [y, z], [z, y]]
        for scalars in ([q, -q, -p, -p], [1, 1, -1, 1]):
            generators.append(total(list(zip(scalars, words, strict=True))))
    return list("wxyz"), generators


def serre(cartan: list[list[int]], source: random.Random) -> Ideal:
    """Return the Serre relations of a Cartan matrix, the variables in random order."""
    names = [f"e{i}" for i in range(len(cartan))]
    generators = []
    for (i, x), (j, y) in itertools.permutations(enumerate(names), 2):
        n = 1 - cartan[i][j]
        if n > 1 or i < j:
            words = [[x] * (n - k) + [y] + [x] * k for k in range(n + 1)]
            scalars = [(-1) ** k * math.comb(n, k) for k in range(n + 1)]
            generators.append(total(list(zip(scalars, words, strict=True))))
    return source.sample(names, len(names)), generators


AFFINE_A2 = [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]
AFFINE_D4 = [[2, -1, -1, -1, -1]] + [[-1] + [2 * (i == j) for j in range(4)] for i in range(4)]
F4 = [[2, -1, 0, 0], [-1, 2, -2, 0], [0, -1, 2, -1], [0, 0, -1, 2]]
HYPERBOLIC = [[2, -2, -1], [-2, 2, -1], [-1, -1, 2]]


def main() -> None:
    """Run the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    source = random.Random(arguments.seed)
    ideals = {
        "quadratic_3_2": (quadratic(3, 2, source), 10),
        "quadratic_4_3": (quadratic(4, 3, source), 7),
        "quadratic_4_5": (quadratic(4, 5, source), 5),
        "quadratic_5_6": (quadratic(5, 6, source), 5),
        "sklyanin_3": (sklyanin3(source), 16),
        "sklyanin_4": (sklyanin4(source), 10),
        "serre_affine_a2": (serre(AFFINE_A2, source), 14),
        "serre_affine_d4": (serre(AFFINE_D4, source), 13),
        "serre_f4": (serre(F4, source), 15),
        "serre_hyperbolic": (serre(HYPERBOLIC, source), 13),
    }
    arguments.folder.mkdir(parents=True, exist_ok=True)
    rows = ["ideal\tmax_degree\tsize"]
    for name, ((names, generators), degree) in ideals.items():
        text = ",".join(names) + "\n0\n" + ",\n".join(generators) + "\n"
        (arguments.folder / f"{name}.ms").write_text(text)
        rows.append(f"{name}\t{degree}\tbench")
    (arguments.folder / "reference.tsv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
