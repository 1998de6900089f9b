"""Writes SymPy's relations, connectives and predicates as `.op` formulas."""

from typing import Any

import sympy
from sympy.assumptions import AppliedPredicate
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom

from .._errors import TranslationError
from .symbols import CONDITIONS
from .terms import Term, Terms, fit, identity, is_matrix, refuse

CONNECTIVES = {sympy.And: "and", sympy.Or: "or", sympy.Implies: "->", sympy.Equivalent: "<->"}

RELATIONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
"""The relations that are also predicates, such as `Q.eq`."""

ON_SQUARE_MATRICES = {
    "symmetric": "symmetric({0})",
    "hermitian": "hermitian({0})",
    "antihermitian": "{0}^* = -{0}",
    "normal": "normal({0})",
    "orthogonal": "{0}^T {0} = {1} and {0} {0}^T = {1}",
    "unitary": "{0}^* {0} = {1} and {0} {0}^* = {1}",
    "positive_definite": "{0} > 0",
    "invertible": "invertible({0})",
    "singular": "not invertible({0})",
}
ON_MATRICES = {
    "real_elements": "real({0})",
    "fullrank": "left_invertible({0}) or right_invertible({0})",
    "zero": "{0} = 0",
}
ON_ONE_BY_ONE = {"invertible": "{0} != 0", "fullrank": "{0} != 0", "singular": "{0} = 0"}

READINGS = {
    "positive_definite": "Q.positive_definite is read as Hermitian with positive eigenvalues.",
    "orthogonal": "Q.orthogonal(A) is read as A.T*A = A*A.T = I, and does not make A real.",
}
"""For the predicates that books define in several ways."""


class Formulas:
    def __init__(self, terms: Terms, notes: list[str]) -> None:
        self.terms, self.notes = terms, notes

    def formula(self, own: Any) -> str:
        """The text, in brackets."""
        if isinstance(own, Relational):
            return f"({self.relation(own, own.lhs, own.rel_op, own.rhs)})"
        if isinstance(own, AppliedPredicate):
            return f"({self.predicate(own, str(own.function.name))})"
        if isinstance(own, sympy.Not):
            return f"(not {self.formula(own.args[0])})"
        if type(own) in CONNECTIVES:
            return "(" + f" {CONNECTIVES[type(own)]} ".join(map(self.formula, own.args)) + ")"
        if isinstance(own, (bool, BooleanAtom)):
            raise TranslationError(
                f"a formula was evaluated to {own} before the prover saw it. `==` compares how two "
                "expressions are written, and `Eq` may decide by itself: it takes Eq(A*B, 0) for "
                "False, since 0 is no matrix. Write Eq(left, right, evaluate=False)"
            )
        if isinstance(own, sympy.Expr) or is_matrix(own):
            refuse(own, "it is not a formula. For an equation, write Eq(left, right)")
        refuse(own)

    def relation(self, own: Any, left: Any, sign: str, right: Any) -> str:
        terms = [self.terms.term(left), self.terms.term(right)]
        if sign not in ("==", "!="):
            if is_matrix(left) or is_matrix(right):
                refuse(own, "matrices have several orders. Write Q.positive_definite(A - B)")
            if not (left.is_extended_real and right.is_extended_real):
                self.notes.append("an inequality also says that the difference is real.")
        if all(is_matrix(side) or side != 0 for side in (left, right)):
            fit(own, terms[0].rows, terms[1].rows)
            fit(own, terms[0].columns, terms[1].columns)

        def side(expression: Any, term: Term, other: Any, opposite: Term) -> str:
            """The other side gives a number its sort, unless that is a number too."""
            if opposite.is_zero and term.is_zero:
                return term.text if is_matrix(expression) or not is_matrix(other) else "0"
            if term.is_zero:
                return "0"
            is_plain = not is_matrix(expression) and not other.is_number
            return self.terms.scalar(expression) if is_plain else term.text

        texts = side(left, terms[0], right, terms[1]), side(right, terms[1], left, terms[0])
        return f" {sign.replace('==', '=')} ".join(texts)

    def predicate(self, own: Any, name: str) -> str:
        if name in RELATIONS:
            return self.relation(own, own.arguments[0], RELATIONS[name], own.arguments[1])
        argument = own.arguments[0]
        if name == "is_true":
            return self.formula(argument)
        known = {**ON_SQUARE_MATRICES, **ON_MATRICES} if is_matrix(argument) else CONDITIONS
        if name not in known:
            kind = "a matrix" if is_matrix(argument) else "a scalar"
            refuse(own, f"the predicates of {kind} that the prover has are {', '.join(known)}")
        term = self.terms.term(argument)
        if name in ON_SQUARE_MATRICES:
            fit(own, term.rows, term.columns)
        if name in READINGS:
            self.notes.append(READINGS[name])
        text = ON_ONE_BY_ONE.get(name, known[name]) if term.is_scalar else known[name]
        return text.format(term.text, identity(term.rows))
