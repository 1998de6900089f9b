"""Gröbner bases of two-sided ideals in variables that do not commute."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal

from . import _native
from ._limits import Limits, whole


class Basis:
    """A reduced Gröbner basis, or the part of one that was found within the limits."""

    def __init__(self, basis: _native.Basis) -> None:
        self._basis = basis

    @cached_property
    def elements(self) -> tuple[str, ...]:
        """The polynomials, with the smallest leading word first."""
        return tuple(self._basis.elements.texts())

    @property
    def limit(self) -> Literal["degree", "time", "memory"] | None:
        """What ended the computation before the basis was known to be complete."""
        return self._basis.limit

    @property
    def complete(self) -> bool:
        return self.limit is None

    @property
    def probable(self) -> bool:
        """Whether rational coefficients were lifted from primes and not verified."""
        return self._basis.probable

    def normal_form(self, polynomial: str) -> str:
        """The remainder. `"0"` shows that the polynomial lies in the ideal.

        Any other remainder shows the opposite only if the basis is complete.
        """
        return self._basis.normal_forms(read(self._basis.elements, [polynomial])).texts()[0]

    def __repr__(self) -> str:
        state = "complete" if self.complete else f"up to the limit of {self.limit}"
        return f"<Gröbner basis of {len(self._basis.elements)} elements, {state}>"


def groebner_basis(
    generators: Iterable[str],
    variables: Sequence[str] | Sequence[Sequence[str]],
    *,
    characteristic: int = 0,
    max_degree: int | None = None,
    exact: bool = False,
    timeout: float | None = 10,
    memory: int | None = None,
    jobs: int = 1,
) -> Basis:
    """The Gröbner basis of polynomials such as `"x*y*x - 2/3*y^2"`.

    Args:
        variables: their names, smallest first. In a list of lists, later blocks are eliminated.
        characteristic: 0 for the rationals, or a prime below 2^31.
        max_degree: leaves out generators and overlaps of a higher degree.
        exact: never relies on primes, which can be far slower.
        timeout: the seconds after which the partial basis is returned, or None for no limit.
        memory: the bytes that the call may add to the process.
        jobs: the most threads.
    """
    if isinstance(generators, str) or isinstance(variables, str):
        raise TypeError('pass lists, as in groebner_basis(["x*y - y"], ["x", "y"])')
    names = [name for name in variables if isinstance(name, str)]
    blocks = [block for block in variables if not isinstance(block, str)]
    if names and blocks:
        raise TypeError("`variables` must be a list of names, or a list of such lists")
    ring = _native.Ideal(blocks or [names], whole("characteristic", characteristic, 0, 2**31))
    degree = None if max_degree is None else whole("max_degree", max_degree, 0, 2**31)
    limits = Limits.checked(timeout, memory, jobs)
    return Basis(read(ring, list(generators)).basis(limits, degree, bool(exact)))


def read(ring: _native.Ideal, polynomials: Sequence[str]) -> _native.Ideal:
    for text in polynomials:
        if not isinstance(text, str) or not text.strip() or "," in text or "#" in text:
            raise ValueError(f'{text!r} is not one polynomial, such as "x*y - 2*y^2"')
    return ring.read(",\n".join(polynomials))
