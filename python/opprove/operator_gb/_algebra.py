"""Converts the elements of a Sage `FreeAlgebra` to and from lists of terms and text.

Only the methods of the elements are used, so no part of Sage is imported. In text, the variable
with the number k is `xk`, since a name of Sage's may be a word of the `.op` language.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

Element = Any
"""An element of a `FreeAlgebra`."""

Word = tuple[int, ...]
Terms = dict[Word, Fraction]


def native(polynomial: Any) -> Element:
    return polynomial.to_native() if hasattr(polynomial, "to_native") else polynomial


def letter(number: int) -> str:
    return f"x{number}"


def word_of(letters: str) -> Word:
    """Reads letters with spaces between."""
    return tuple(int(name[1:]) for name in letters.split())


def written(terms: Terms, times: str) -> str:
    """In the `.ms` syntax if `times` is a star, and in that of `.op` if it is a space."""
    text = ""
    for word, c in terms.items():
        factors = [] if word and abs(c) == 1 else [str(abs(c))]
        text += (" - " if c < 0 else " + ") + times.join([*factors, *map(letter, word)])
    return text.removeprefix(" + ").strip() or "0"


class Algebra:
    def __init__(self, polynomials: Iterable[Any]) -> None:
        """The free algebra of the first polynomial that has one."""
        elements = [native(polynomial) for polynomial in polynomials]
        parents = (element.parent() for element in elements if hasattr(element, "parent"))
        self.parent: Any = next((own for own in parents if hasattr(own, "monoid")), None)
        if self.parent is None:
            raise TypeError("expected elements of a FreeAlgebra, in its generic implementation")
        self.scalars = self.parent.base_ring()
        if str(self.scalars) != "Rational Field":
            raise ValueError(f"the coefficients must be QQ, not {self.scalars}")
        self.names: tuple[str, ...] = tuple(self.parent.variable_names())

    def numbers(self, variables: Iterable[Any]) -> list[int]:
        """A script may also list variables of an earlier algebra, which are passed over."""
        names = [str(variable) for variable in variables]
        for name in names:
            if not name.isidentifier():
                raise ValueError(f"{name} is not a variable")
        return [self.names.index(name) for name in names if name in self.names]

    def terms(self, polynomial: Any) -> Terms:
        summands = self.parent(native(polynomial)).monomial_coefficients().items()
        return {tuple(word.to_list(indices=True)): Fraction(str(c)) for word, c in summands}

    def monomial(self, word: Sequence[int]) -> Element:
        return self.element({tuple(word): Fraction(1)})

    def element(self, terms: Terms) -> Element:
        def in_monoid(word: Word) -> Any:
            return self.parent.monoid()([(x, len(list(run))) for x, run in groupby(word)])

        summands = [(in_monoid(word), self.scalars(str(c))) for word, c in terms.items() if c]
        return self.parent.sum_of_terms(summands, distinct=True)

    def text(self, polynomial: Any, times: str) -> str:
        return written(self.terms(polynomial), times)
