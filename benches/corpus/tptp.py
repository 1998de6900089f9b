"""Write the statement of a certificate entry as a TPTP problem about one ring.

Sorts are dropped, which is how such statements are usually given to a general prover.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import Any

Node = list[Any]

RING = [
    "add(add(X,Y),Z) = add(X,add(Y,Z))",
    "add(X,Y) = add(Y,X)",
    "add(X,zero) = X",
    "add(X,neg(X)) = zero",
    "mul(mul(X,Y),Z) = mul(X,mul(Y,Z))",
    "mul(X,add(Y,Z)) = add(mul(X,Y),mul(X,Z))",
    "mul(add(X,Y),Z) = add(mul(X,Z),mul(Y,Z))",
    "twice(X) = add(X,X)",
]
INVOLUTIONS = ("adjoint", "transpose", "conjugate")


def multiple(count: int, term: str) -> str:
    """Return `count` times `term`, by doubling."""
    if count < 0:
        return f"neg({multiple(-count, term)})"
    if count < 2:
        return term if count else "zero"
    doubled = f"twice({multiple(count // 2, term)})"
    return f"add({doubled},{term})" if count % 2 else doubled


def nest(symbol: str, terms: list[str]) -> str:
    """Join terms with a binary symbol."""
    result = terms[-1]
    for term in reversed(terms[:-1]):
        result = f"{symbol}({term},{result})"
    return result


class Writer:
    """Translates one statement, and notes the denominators that it meets."""

    def __init__(self, statement: dict[str, Any]) -> None:
        self.statement = statement
        self.denominators = {2, 3} if "rationals" in statement["structure"] else set()

    def term(self, node: Node) -> str:
        """Return a term."""
        tag, *rest = node
        if tag == "variable":
            is_free = rest[0] in self.statement["parameters"]["variables"]
            return f"{'c' if is_free else 'V'}{rest[0]}"
        if tag in ("zero", "identity"):
            return str(tag)
        if tag == "apply":
            return f"f{rest[0]}({','.join(map(self.term, rest[1:]))})"
        if tag == "scale":
            scalar, inner = Fraction(rest[0]), self.term(rest[1])
            if scalar.denominator > 1:
                self.denominators.add(scalar.denominator)
                inner = f"over{scalar.denominator}({inner})"
            return multiple(scalar.numerator, inner)
        if tag == "power":
            return nest("mul", [self.term(rest[0])] * rest[1])
        if tag in INVOLUTIONS:
            return f"{tag}({self.term(rest[0])})"
        return nest("add" if tag == "sum" else "mul", [self.term(one) for one in rest])

    def formula(self, node: Node) -> str:
        """Return a formula."""
        tag, *rest = node
        if tag == "equal":
            return f"({self.term(rest[0])} = {self.term(rest[1])})"
        if tag in ("forall", "exists"):
            names = ",".join(f"V{index}" for index in rest[0]["variables"])
            body = self.formula(rest[1])
            sign = "!" if tag == "forall" else "?"
            return f"({sign}[{names}]: {body})" if names else body
        parts = [self.formula(one) for one in rest]
        if tag == "not":
            return f"(~{parts[0]})"
        if tag == "equivalent":
            parts = [f"({a} <=> {b})" for a, b in pairwise(parts)]
        if not parts:
            return "$true" if tag == "and" else "$false"
        return "(" + {"or": " | ", "implies": " => "}.get(tag, " & ").join(parts) + ")"

    def laws(self) -> list[str]:
        """Return the axioms of the structure in use."""
        structure, laws = self.statement["structure"], list(RING)
        if "identities" in structure:
            laws += ["mul(identity,X) = X", "mul(X,identity) = X"]
        marks = [mark for mark in INVOLUTIONS if mark in structure]
        for mark in marks:
            first, second = "XY" if mark == "conjugate" else "YX"
            laws += [
                f"{mark}({mark}(X)) = X",
                f"{mark}(add(X,Y)) = add({mark}(X),{mark}(Y))",
                f"{mark}(mul(X,Y)) = mul({mark}({first}),{mark}({second}))",
            ]
        if len(marks) == len(INVOLUTIONS):
            laws.append("transpose(conjugate(X)) = adjoint(X)")
        for count in sorted(self.denominators):
            laws.append(f"{multiple(count, f'over{count}(X)')} = X")
            laws.append(f"over{count}({multiple(count, 'X')}) = X")
        return [f"![X,Y,Z]: ({law})" for law in laws]


def problem(statement: dict[str, Any]) -> str:
    """Return the text of a TPTP file."""
    writer = Writer(statement)
    hypotheses = [writer.formula(one) for one in statement["hypotheses"]]
    goal = writer.formula(statement["conclusion"])
    axioms = enumerate(writer.laws() + hypotheses)
    lines = [f"fof(a{number}, axiom, {axiom})." for number, axiom in axioms]
    return "\n".join([*lines, f"fof(goal, conjecture, {goal}).\n"])
