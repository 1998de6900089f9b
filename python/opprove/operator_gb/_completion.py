"""Gröbner bases for polynomials of Sage, under the limits that operator_gb's arguments give."""

import time
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from .. import _native
from .._limits import Limits
from ._algebra import Algebra, Terms, letter
from ._proof import seconds

ELEMENTS_PER_ITERATION = 200
"""A basis may be infinite. It is not extended once it has this many elements for each iteration."""


def blocks_of(algebra: Algebra, order: Sequence[Any] | None) -> list[list[int]]:
    """The numbers of the variables, smallest first. Those that `order` lacks are the smallest."""
    listed = list(order or [])
    is_nested = any(isinstance(block, (list, tuple)) for block in listed)
    blocks = list(map(algebra.numbers, listed if is_nested else [listed]))
    mentioned = {number for block in blocks for number in block}
    blocks[0][:0] = [number for number in range(len(algebra.names)) if number not in mentioned]
    return [block for block in blocks if block]


class Ring:
    """A free algebra with an order. Numbers past those of the algebra are further variables."""

    def __init__(self, blocks: list[list[int]]) -> None:
        self.numbers = [number for block in blocks for number in block]
        self.zero = _native.Ideal([list(map(letter, block)) for block in blocks], 0)

    def ideal(self, texts: Iterable[str]) -> _native.Ideal:
        return self.zero.read(",\n".join(texts))

    def terms(self, polynomials: _native.Ideal) -> list[Terms]:
        return [
            {tuple(self.numbers[at] for at in word): Fraction(c) for c, word in terms}
            for terms in polynomials.terms()
        ]


def complete(ideal: _native.Ideal, maxiter: int, maxdeg: int) -> _native.Basis:
    """Each iteration allows one more degree than the generators have, and one more second."""
    deadline = time.monotonic() + seconds(maxiter)
    least = max((len(word) for terms in ideal.terms() for _, word in terms), default=0)
    most = max(least, int(maxdeg)) if maxdeg >= 0 else least + int(maxiter)
    basis = ideal.basis(Limits(seconds(maxiter)), least, True)
    for degree in range(least + 1, most + 1):
        is_large = maxdeg < 0 and len(basis.elements) > ELEMENTS_PER_ITERATION * maxiter
        if basis.limit != "degree" or is_large:
            break
        further = ideal.basis(Limits(max(deadline - time.monotonic(), 0.001)), degree, True)
        if further.limit not in (None, "degree"):
            break
        basis = further
    return basis
