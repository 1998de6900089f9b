"""The names that symbols get in `.op` text, and what their assumptions say.

Invariant: different symbols get different names, and no name is a word of the language.
"""

import re
from collections.abc import Iterable
from itertools import count
from typing import Any

import sympy

from .._errors import TranslationError

WORDS = frozenset(
    [
        "forall",
        "exists",
        "not",
        "and",
        "or",
        "true",
        "false",
        "I",
        "i",
        "scalar",
        "natural",
        "tr",
        "det",
        "dim",
        "diag",
        "sum",
        "rank",
        "real",
        "inv",
        "pinv",
        "sqrt",
        "invertible",
        "left_invertible",
        "right_invertible",
        "hermitian",
        "symmetric",
        "normal",
    ]
)
MARKS = frozenset("THCD")
"""After `^`, these are never exponents."""

NAME = re.compile(r"[A-Za-zα-ωΑ-Ω][A-Za-zα-ωΑ-Ω0-9_]{0,99}")

CONDITIONS = {
    "zero": "{0} = 0",
    "positive": "{0} > 0",
    "negative": "{0} < 0",
    "nonnegative": "{0} >= 0",
    "nonpositive": "{0} <= 0",
    "nonzero": "real({0}) and {0} != 0",
    "real": "real({0})",
    "imaginary": "{0}^* = -{0} and {0} != 0",
}
"""What SymPy's assumptions and predicates of these names say of a scalar, strongest first."""


class Symbols:
    def __init__(self, symbols: Iterable[Any], in_shapes: set[Any], notes: list[str]) -> None:
        self.in_shapes = in_shapes
        self.names: dict[Any, str] = {}
        ordered = sorted(symbols, key=sympy.default_sort_key)
        taken = set(WORDS)

        def offer(symbol: Any, name: str) -> None:
            is_mark = name in MARKS and self.is_natural(symbol)
            if NAME.fullmatch(name) and name not in taken and not is_mark:
                self.names[symbol] = name
                taken.add(name)

        for symbol in ordered:
            offer(symbol, symbol.name)
        for symbol in [symbol for symbol in ordered if symbol not in self.names]:
            stem = "".join(re.findall("[A-Za-z]", symbol.name))[:20] or "x"
            offer(symbol, stem)
            if symbol not in self.names:
                self.names[symbol] = fresh(stem, taken)
            notes.append(f"a symbol named {symbol.name!r} is written {self.names[symbol]}.")

    def is_natural(self, symbol: Any) -> bool:
        return symbol in self.in_shapes or bool(symbol.is_integer and symbol.is_nonnegative)

    def conditions(self, symbol: Any) -> list[str]:
        """The assumptions of a scalar symbol, beyond that it is a complex or a natural number."""
        known = {"integer": True, "nonnegative": True} if self.is_natural(symbol) else {}
        known["complex"] = True
        said = []
        stated = [(key, True, text) for key, text in CONDITIONS.items()]
        stated += [("zero", False, "{0} != 0"), ("real", False, "not real({0})")]
        try:
            own = sympy.Dummy(**{**known, **symbol.assumptions0}).assumptions0
        except ValueError:
            own = symbol.assumptions0
        for key, value, text in stated:
            if own.get(key) is value and key not in implied(known) and key not in known:
                known[key] = value
                said.append(text.format(self.names[symbol]))
        if lost := own.items() - implied(known).items():
            telling = max(lost, key=lambda fact: (len(implied(dict([fact]))), fact))
            raise TranslationError(
                f"cannot translate the symbol {symbol} with {telling[0]}={telling[1]}: a scalar is "
                "a complex number, and may be real, imaginary, nonzero, of one sign, or a natural "
                "number (integer=True, nonnegative=True)"
            )
        return said


def implied(assumptions: dict[str, bool]) -> dict[str, bool]:
    """All that SymPy derives from some assumptions. Nothing follows from contradictory ones."""
    try:
        return dict(sympy.Dummy(**assumptions).assumptions0)
    except ValueError:
        return {}


def fresh(stem: str, taken: set[str]) -> str:
    name = next(name for index in count(1) if (name := f"{stem}_{index}") not in taken)
    taken.add(name)
    return name
