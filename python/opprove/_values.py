"""The exact values in a counterexample."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True)
class Gaussian:
    """A complex number with rational parts that is not real."""

    real: Fraction
    imag: Fraction

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def _sympy_(self) -> Any:
        import sympy

        return sympy.Rational(self.real) + sympy.I * sympy.Rational(self.imag)


@dataclass(frozen=True)
class Matrix:
    """An exact matrix, as a sequence of rows. `sympy.sympify` converts it."""

    rows: tuple[tuple[Any, ...], ...]
    """Each entry is a `Fraction` or a `Gaussian`, or text in a model that is not of matrices."""
    shape: tuple[int, int]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Sequence[Any]]:
        return iter(self.rows)

    def __getitem__(self, row: int) -> Sequence[Any]:
        return self.rows[row]

    def _sympy_(self) -> Any:
        import sympy

        entries = [sympy.sympify(entry, strict=True) for row in self.rows for entry in row]
        return sympy.ImmutableMatrix(*self.shape, entries)


def number(text: str) -> Fraction | Gaussian:
    """Reads a number as reports write it, such as `-1/2 + 3 i`."""
    real = imag = Fraction(0)
    for part in re.findall(r"[+-]?[^+-]+", text.replace(" ", "")):
        if part.endswith("i"):
            imag = Fraction(re.sub(r"^([+-]?)i", r"\g<1>1", part).removesuffix("i"))
        else:
            real = Fraction(part)
    return Gaussian(real, imag) if imag else real
