"""Two-sided ideals: bases, normal forms, and members of a given form."""

import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from .. import _native
from .._prove import prove
from ._algebra import Algebra, Element, letter, native, written
from ._completion import Ring, blocks_of, complete
from ._polynomial import NCPolynomial
from ._proof import Cofactor, membership, preamble, seconds
from ._quiver import Quiver

PATIENCE = 60
"""The seconds for finding the cofactors of a polynomial that is known to lie in the ideal."""

HEURISTICS = ("groebner", "naive", "subalgebra", "right-ideal", "left-ideal")


class NCIdeal:
    """The ideal of `gens`. `order` lists the variables, smallest first, or blocks of them.

    The methods accept operator_gb's `trace_cofactors`, `criterion`, `reset`, `verbose`, `degbound`
    and `split_at`, which steer its own algorithms and have no effect here.
    """

    def __init__(self, gens: Sequence[Any], order: Sequence[Any] | None = None) -> None:
        self._gens, self._algebra, self._order = list(gens), Algebra(gens), order
        self._blocks = blocks_of(self._algebra, order)
        self._ring = Ring(self._blocks)
        self._bases: dict[tuple[int, int], _native.Basis] = {}

    def gens(self) -> list[Any]:
        return self._gens

    def __repr__(self) -> str:
        return f"NCIdeal({self._gens})"

    def groebner_basis(
        self,
        maxiter: int = 10,
        maxdeg: int = -1,
        trace_cofactors: bool = True,
        criterion: bool = True,
        reset: bool = True,
        verbose: int = 0,
    ) -> list[NCPolynomial]:
        """The reduced Gröbner basis, or its part up to the degree that the limits allow."""
        return self._members(self._elements(self._basis(maxiter, maxdeg).elements))

    def reduced_form(
        self,
        f: Any,
        maxiter: int = 10,
        maxdeg: int = -1,
        trace_cofactors: bool = True,
        criterion: bool = True,
        reset: bool = True,
        verbose: int = 0,
    ) -> NCPolynomial:
        """The remainder of `f` by `groebner_basis`."""
        [remainder] = self._reduced([f], maxiter, maxdeg)
        return NCPolynomial(remainder, self._order, lambda: self._cofactors(native(f) - remainder))

    def ideal_membership(
        self,
        f: Any,
        maxiter: int = 10,
        maxdeg: int = -1,
        criterion: bool = True,
        reset: bool = True,
        verbose: int = 0,
    ) -> list[Cofactor] | None:
        """The cofactors of `f`, or None if it is not shown to lie in the ideal."""
        proof = membership(self._algebra, self._gens, f, seconds(maxiter))
        if proof is None:
            print(f"Not proved. The reduced form is {self.reduced_form(f, maxiter, maxdeg)}")
        else:
            print("Proved: the polynomial lies in the ideal.")
        return proof

    def find_equivalent_expression(
        self,
        exp: Any,
        order: Sequence[Any] | None = None,
        maxiter: int = 10,
        maxdeg: int = -1,
        trace_cofactors: bool = True,
        criterion: bool = True,
        reset: bool = True,
        verbose: int = 0,
        heuristic: str = "groebner",
        prefix: Any = None,
        suffix: Any = None,
        degbound: int = 5,
        relevant_variables: Sequence[Any] | None = None,
        quiver: Quiver | None = None,
    ) -> list[NCPolynomial]:
        """Members `exp - g` of the ideal, where `g` starts with `prefix` and ends with `suffix`."""
        if heuristic not in HEURISTICS:
            raise ValueError(f"`heuristic` must be one of {', '.join(HEURISTICS)}")
        ideal = self if order is None else NCIdeal(self._gens, order)
        algebra = self._algebra
        exp = algebra.parent(native(exp))
        left, right = (algebra.parent(1 if f is None else native(f)) for f in (prefix, suffix))
        allowed = set(algebra.numbers(relevant_variables or algebra.names))
        monomials = algebra.terms(exp).keys()

        def fitting(middles: Iterable[Element]) -> list[Element]:
            own = (x for x in middles if all(allowed.issuperset(w) for w in algebra.terms(x)))
            members = dict.fromkeys(exp - left * x * right for x in own)
            telling = (g for g in members if g and monomials <= algebra.terms(g).keys())
            return [g for g in telling if quiver is None or quiver.is_compatible(g)]

        found = fitting(ideal._equal_to(exp, maxiter, maxdeg)) if left == right == 1 else []
        if not found:
            if left == right == 1:
                # Otherwise `exp` would be its own answer.
                allowed -= {number for word in monomials for number in word}
            middles = self._solve(exp, left, right, sorted(allowed), maxiter)
            found = fitting(middles)
            if not found:
                # `exp` may have the form as it stands.
                found = fitting(y for x in middles for y in ideal._equal_to(x, maxiter, maxdeg))
        return self._members(found)

    def apply_left_cancellability(
        self,
        a: Any,
        b: Any,
        maxiter: int = 10,
        heuristic: str = "subalgebra",
        order: Sequence[Any] | None = None,
        degbound: int = 5,
        split_at: int = 0,
        maxdeg: int = -1,
        trace_cofactors: bool = True,
        criterion: bool = True,
        reset: bool = True,
        verbose: int = 0,
        quiver: Quiver | None = None,
    ) -> list[NCPolynomial]:
        """Polynomials `b*f` for which `a*b*f` lies in the ideal, and which may not lie in it."""
        return self._cancel(a, b, True, order, quiver, maxiter, maxdeg)

    def apply_right_cancellability(
        self,
        a: Any,
        b: Any,
        maxiter: int = 10,
        heuristic: str = "subalgebra",
        order: Sequence[Any] | None = None,
        degbound: int = 5,
        split_at: int = 0,
        maxdeg: int = -1,
        trace_cofactors: bool = True,
        criterion: bool = True,
        reset: bool = True,
        verbose: int = 0,
        quiver: Quiver | None = None,
    ) -> list[NCPolynomial]:
        """Polynomials `f*a` for which `f*a*b` lies in the ideal, and which may not lie in it."""
        return self._cancel(a, b, False, order, quiver, maxiter, maxdeg)

    def _read(self, polynomials: Iterable[Any]) -> _native.Ideal:
        return self._ring.ideal(self._algebra.text(one, "*") for one in polynomials)

    def _elements(self, polynomials: _native.Ideal) -> list[Element]:
        return list(map(self._algebra.element, self._ring.terms(polynomials)))

    def _basis(self, maxiter: int, maxdeg: int) -> _native.Basis:
        if (maxiter, maxdeg) not in self._bases:
            self._bases[maxiter, maxdeg] = complete(self._read(self._gens), maxiter, maxdeg)
        return self._bases[maxiter, maxdeg]

    def _reduced(self, polynomials: Iterable[Any], maxiter: int, maxdeg: int) -> list[Element]:
        return self._elements(self._basis(maxiter, maxdeg).normal_forms(self._read(polynomials)))

    def _cofactors(self, member: Element) -> list[Cofactor]:
        proof = membership(self._algebra, self._gens, member, PATIENCE)
        if proof is None:
            raise ValueError(f"no cofactors of {member} were found")
        return proof

    def _members(self, elements: Iterable[Element]) -> list[NCPolynomial]:
        def member(element: Element) -> NCPolynomial:
            return NCPolynomial(element, self._order, lambda: self._cofactors(element))

        return list(map(member, elements))

    def _equal_to(self, exp: Element, maxiter: int, maxdeg: int) -> list[Element]:
        """What the generators and the basis give for `exp`, where they have its monomials."""
        own = self._algebra.terms(exp)
        if not own:
            return []
        first, equal = next(iter(own)), self._reduced([exp], maxiter, maxdeg)
        basis = self._ring.terms(self._basis(maxiter, maxdeg).elements)
        for terms in [*basis, *map(self._algebra.terms, self._gens)]:
            if own.keys() <= terms.keys():
                scaled = {word: c * own[first] / terms[first] for word, c in terms.items()}
                equal.append(exp - self._algebra.element(scaled))
        return equal

    def _solve(
        self, exp: Element, left: Element, right: Element, allowed: Sequence[int], maxiter: int
    ) -> list[Element]:
        """Polynomials `x` in the allowed variables that the prover shows to give `left*x*right = exp`."""
        algebra = self._algebra
        goal, before, after = (algebra.text(one, " ") for one in (exp, left, right))
        using = ", ".join([*map(letter, allowed), "I[R]"])
        question = f"find X: R. {goal} = ({before}) X ({after}) using {using};"
        results = prove(preamble(algebra, self._gens) + question, timeout=seconds(maxiter))
        entries = json.loads(results.certificate)["theorems"]
        return [self._evaluate(entry["answer"][0]) for entry in entries if "answer" in entry]

    def _evaluate(self, term: Sequence[Any]) -> Element:
        """The value of a term of a certificate."""
        algebra = self._algebra
        match term:
            case ["variable", number]:
                return algebra.monomial([number])
            case ["zero" | "identity" as kind, _]:
                return algebra.parent(int(kind == "identity"))
            case ["scale", scalar, inner]:
                return algebra.scalars(scalar) * self._evaluate(inner)
            case ["power", base, exponent]:
                return self._evaluate(base) ** exponent
            case ["sum", *parts]:
                return algebra.parent.sum(map(self._evaluate, parts))
            case ["product", *parts]:
                return algebra.parent.prod(map(self._evaluate, parts))
        raise RuntimeError(f"an answer has the term {term}: please report this fault")

    def _cancel(
        self,
        a: Any,
        b: Any,
        on_left: bool,
        order: Sequence[Any] | None,
        quiver: Quiver | None,
        maxiter: int,
        maxdeg: int,
    ) -> list[NCPolynomial]:
        """Adds `t*a*b - s` with new variables, and eliminates `t`.

        A basis element `s*f` then shows that `a*b*f` lies in the ideal. On the right, all is mirrored.
        """
        algebra, (a, b) = self._algebra, map(native, (a, b))
        s, t = len(algebra.names), len(algebra.names) + 1
        first, *rest = self._blocks if order is None else blocks_of(algebra, order)
        ring = Ring([[s, *first], *rest, [t]])
        marked = {(t, *w) if on_left else (*w, t): c for w, c in algebra.terms(a * b).items()}
        generators = [*map(algebra.terms, self._gens), {**marked, (s,): Fraction(-1)}]
        ideal = ring.ideal(written(terms, "*") for terms in generators)
        candidates = []
        for terms in ring.terms(complete(ideal, maxiter, maxdeg).elements):
            if all(s in word for word in terms):
                f = algebra.element({w[1:] if on_left else w[:-1]: c for w, c in terms.items()})
                candidates.append(b * f if on_left else f * a)
        remainders = self._reduced(candidates, maxiter, maxdeg)
        new = dict.fromkeys(one for one, rest in zip(candidates, remainders, strict=True) if rest)
        return self._members(one for one in new if quiver is None or quiver.is_compatible(one))


def interreduce(G: Sequence[Any]) -> list[NCPolynomial]:
    """Monic generators of the same ideal, none of which has a term that another reduces.

    Their cofactors refer to `G`. Polynomials that an ideal has returned keep its order.
    """
    if not G:
        return []
    ideal = NCIdeal(G, G[0]._order if isinstance(G[0], NCPolynomial) else None)
    return ideal._members(ideal._elements(ideal._read(G).interreduced()))
