"""The polynomials that the methods of an ideal return."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ._algebra import Algebra, Element, native
from ._certify import expand_cofactors
from ._proof import Cofactor


class NCPolynomial:
    """An element of a `FreeAlgebra` that knows its cofactors. It has that element's methods too.

    Arithmetic gives plain elements.
    """

    def __init__(
        self, element: Element, order: Sequence[Any] | None, cofactors: Callable[[], list[Cofactor]]
    ) -> None:
        self._element, self._order, self._cofactors = element, order, cache(cofactors)

    def to_native(self) -> Element:
        return self._element

    def degree(self) -> int:
        """The length of the longest word, or -1 for zero."""
        return max(map(len, Algebra([self]).terms(self)), default=-1)

    def cofactors(self) -> list[Cofactor]:
        """For a member of the ideal, a proof of that. For a reduced form, what was subtracted."""
        return self._cofactors()

    def expand_cofactors(self, gens: Sequence[Any]) -> Element:
        return expand_cofactors(self.cofactors(), gens)

    def __getattr__(self, name: str) -> Any:
        # With `parent`, or with private methods, Sage would take this for one of its elements.
        if name.startswith("_") or name == "parent":
            raise AttributeError(name)
        return getattr(self._element, name)

    def __repr__(self) -> str:
        return repr(self._element)

    def __hash__(self) -> int:
        return hash(self._element)

    def __bool__(self) -> bool:
        return bool(self._element)

    def __eq__(self, other: object) -> bool:
        return bool(self._element == native(other))

    def __neg__(self) -> Element:
        return -self._element

    def __add__(self, other: Any) -> Element:
        return self._element + native(other)

    def __radd__(self, other: Any) -> Element:
        return other + self._element

    def __sub__(self, other: Any) -> Element:
        return self._element - native(other)

    def __rsub__(self, other: Any) -> Element:
        return other - self._element

    def __mul__(self, other: Any) -> Element:
        return self._element * native(other)

    def __rmul__(self, other: Any) -> Element:
        return other * self._element

    def __pow__(self, exponent: int) -> Element:
        return self._element**exponent
