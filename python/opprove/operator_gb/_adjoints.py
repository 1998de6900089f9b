"""Adjoints, by the convention that the variable `a_adj` is the adjoint of `a`."""

from typing import Any

from ._algebra import Algebra, Element, native

SUFFIX = "_adj"


def pinv(a: Element, b: Element, a_adj: Element, b_adj: Element) -> list[Element]:
    """The four Penrose equations, which say that `b` is the Moore-Penrose inverse of `a`."""
    pairs = [(a * b * a, a), (b * a * b, b), (b_adj * a_adj, a * b), (a_adj * b_adj, b * a)]
    return [left - right for left, right in pairs]


def adj(f: Any) -> Element:
    """The adjoint of a polynomial."""
    algebra = Algebra([f])

    def partner(number: int) -> int:
        name = algebra.names[number]
        other = name.removesuffix(SUFFIX) if name.endswith(SUFFIX) else name + SUFFIX
        if other not in algebra.names:
            raise ValueError(f"{name} has no adjoint: add the variable {other} to the algebra")
        return algebra.names.index(other)

    terms = algebra.terms(f).items()
    return algebra.element({tuple(map(partner, reversed(word))): c for word, c in terms})


def add_adj(F: list[Any]) -> list[Any]:
    """Appends to the list each adjoint that it lacks, up to sign, and returns the list."""
    known = set(map(native, F))
    for image in [adj(f) for f in F]:
        if known.isdisjoint((image, -image)):
            known.add(image)
            F.append(image)
    return F
