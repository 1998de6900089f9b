"""Has the prover show that a polynomial lies in an ideal, and multiplies out its certificate."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._prove import prove
from ._algebra import Algebra, Element, Terms, Word, letter, word_of

Combination = dict[tuple[Word, int, Word], Fraction]
"""A sum of multiples of the generators: the coefficient of each left word, generator and right word."""

MOST_COFACTORS = 1_000_000


@dataclass(frozen=True, repr=False)
class Cofactor:
    """The summand `c * a * f * b` of a proof, where `f` is the assumption with the index `i`."""

    _c: Any
    _a: Element
    _i: int
    _b: Element

    def c(self) -> Any:
        return self._c

    def a(self) -> Element:
        return self._a

    def i(self) -> int:
        return self._i

    def b(self) -> Element:
        return self._b

    def aib(self) -> tuple[Element, int, Element]:
        return self._a, self._i, self._b

    def caib(self) -> tuple[Any, Element, int, Element]:
        return self._c, *self.aib()

    def __iter__(self) -> Iterator[Any]:
        """The left factor with the coefficient, the index, and the right factor."""
        return iter((self._c * self._a, self._i, self._b))

    def __repr__(self) -> str:
        return "({},{},{})".format(*self)


def seconds(maxiter: int) -> float:
    """The prover has no iterations, so each that a script allows is a second."""
    if not maxiter >= 1:
        raise ValueError(f"`maxiter` must be 1 or more, not {maxiter}")
    return float(maxiter)


def preamble(algebra: Algebra, generators: Sequence[Any]) -> str:
    """The `.op` items that state the generators."""
    variables = ", ".join(map(letter, range(len(algebra.names))))
    assumptions = "".join(f"assume {algebra.text(one, ' ')} = 0 I[R];\n" for one in generators)
    return f"with identities, rationals;\ngiven {variables}: R;\n{assumptions}"


def membership(
    algebra: Algebra, generators: Sequence[Any], claim: Any, timeout: float
) -> list[Cofactor] | None:
    """Cofactors that add up to `claim`. None if it is refuted, or not proved in time."""
    wanted = algebra.terms(claim)
    if not wanted:
        return []
    sorted_claim = f"{algebra.text(claim, ' ')} = 0 I[R]"
    results = prove(preamble(algebra, generators) + sorted_claim, timeout=timeout)
    if not results:
        return None
    steps = json.loads(results.certificate)["theorems"][0]["proof"]
    terms = [algebra.terms(generator) for generator in generators]
    combination = flattened(steps, steps[-1]["against"])
    total = expanded(combination, terms)
    # The proof may end with the claim's negative.
    sign = 1 if total == wanted else -1
    if {word: sign * c for word, c in total.items()} != wanted:
        raise RuntimeError("the cofactors do not give the claim: please report this fault")
    return [
        Cofactor(algebra.scalars(str(sign * c)), algebra.monomial(a), i, algebra.monomial(b))
        for (a, i, b), c in combination.items()
    ]


def flattened(steps: Sequence[dict[str, Any]], last: int) -> Combination:
    """The equation of the step `last`, in terms of the hypotheses alone."""
    known: dict[int, Combination] = {}
    for at, step in enumerate(steps[: last + 1]):
        if step["rule"] == "hypothesis":
            known[at] = {((), step["index"], ()): Fraction(1)}
        elif step["rule"] == "cofactors":
            total: Combination = defaultdict(Fraction)
            for scalar, left, cited, right in step["summands"]:
                scalar, left, right = Fraction(scalar), word_of(left), word_of(right)
                for (a, i, b), c in known[cited].items():
                    total[left + a, i, b + right] += scalar * c
                if len(total) > MOST_COFACTORS:
                    raise OverflowError(
                        f"the claim is proved, but has over {MOST_COFACTORS} cofactors: "
                        "opprove.prove gives a certificate in steps"
                    )
            known[at] = {key: c for key, c in total.items() if c}
    return known[last]


def expanded(combination: Combination, generators: Sequence[Terms]) -> Terms:
    total: Terms = defaultdict(Fraction)
    for (a, i, b), c in combination.items():
        for word, own in generators[i].items():
            total[a + word + b] += c * own
    return {word: c for word, c in total.items() if c}
