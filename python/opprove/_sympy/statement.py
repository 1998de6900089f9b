"""Puts a SymPy formula, its assumptions and its unknowns together as one `.op` theorem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from .._errors import TranslationError
from .formulas import Formulas
from .spaces import Spaces, written
from .symbols import Symbols
from .terms import Terms, is_matrix, refuse


@dataclass(frozen=True)
class Statement:
    text: str
    notes: list[str]
    """What the reader of the result must know about the translation."""
    symbols: Symbols
    spaces: Spaces
    unknowns: dict[str, Any]
    """The symbols that are said to exist, by name."""
    constrained_sizes: list[Any]
    """The sizes that are not just any natural number."""


def translate(
    formula: Any, assuming: Sequence[Any], exists: Sequence[Any], exact_sizes: bool
) -> Statement:
    """Without `exact_sizes`, each size other than 1 is arbitrary, which says more."""
    try:
        return assemble(formula, assuming, list(dict.fromkeys(exists)), exact_sizes)
    except RecursionError:
        raise TranslationError("the formula or its sizes are nested too deeply") from None


def parts_of(formulas: Sequence[Any]) -> set[Any]:
    trees = (sympy.preorder_traversal(one) for one in formulas if isinstance(one, sympy.Basic))
    return {part for tree in trees for part in tree}


def assemble(
    formula: Any, assuming: Sequence[Any], exists: Sequence[Any], exact_sizes: bool
) -> Statement:
    parts, notes = parts_of([formula, *assuming]), list[str]()
    # A block matrix keeps its blocks in an explicit matrix, whose shape is no size.
    grids = {part.blocks for part in parts if isinstance(part, sympy.BlockMatrix)}
    matrices = list(filter(is_matrix, parts - grids))
    sizes = {sympy.expand(size) for matrix in matrices for size in matrix.shape}
    in_shapes = {symbol for size in sizes for symbol in size.free_symbols}
    own = {part for part in parts if isinstance(part, (sympy.Symbol, sympy.MatrixSymbol))}
    for unknown in exists:
        if unknown not in own or unknown in in_shapes or unknown in parts_of(assuming):
            refuse(unknown, "`exists` takes symbols of the formula, in no size and no assumption")

    symbols = Symbols(own, in_shapes, notes)
    split = [one for one in matrices if isinstance(one, (sympy.BlockMatrix, sympy.MatrixBase))]
    spaces = Spaces(split, exact_sizes)
    terms = Terms(symbols, spaces)
    formulas = Formulas(terms, notes)
    claim = formulas.formula(formula)
    premises = [formulas.formula(assumption) for assumption in assuming]

    def is_arbitrary(size: Any) -> bool:
        """Whether it is a symbol of which nothing is known, and that stands only for this size."""
        if not size.is_Symbol or size in terms.scalars or symbols.conditions(size):
            return False
        return not any(other.has(size) for other in spaces.objects if other != size)

    ordered = sorted(sizes - {1}, key=sympy.default_sort_key)
    unsplit = [size for size in ordered if size.is_number or size not in spaces.parts]
    constrained = [size for size in unsplit if not is_arbitrary(size)]
    if exact_sizes:
        tied = [(size, name) for size, name in spaces.objects.items() if not is_arbitrary(size)]
        premises[:0] = [f"dim({name}) = {terms.scalar(size)}" for size, name in tied]

    def binder(symbol: Any) -> str:
        if isinstance(symbol, sympy.MatrixSymbol):
            term = terms.matrix(symbol)
            return f"{term.text}: {written(term.columns)} -> {written(term.rows)}"
        return f"{'natural' if symbols.is_natural(symbol) else 'scalar'} {symbols.names[symbol]}"

    def conditions(bound: Sequence[Any]) -> list[str]:
        return [text for one in bound if one in terms.scalars for text in symbols.conditions(one)]

    used = [one for one in symbols.names if is_matrix(one) or one in terms.scalars]
    given = [symbol for symbol in used if symbol not in exists]
    claim = " and ".join([*conditions(exists), claim])
    claim = "".join(f"exists {binder(unknown)}. " for unknown in exists) + claim
    if premises := conditions(given) + premises:
        claim = f"{' and '.join(premises)} -> {claim}"
    lines = ["use matrices;", *(f"given {binder(symbol)};" for symbol in given), claim]
    unknowns = {symbols.names[unknown]: unknown for unknown in exists}
    text = "\n".join(lines) + "\n"
    return Statement(text, list(dict.fromkeys(notes)), symbols, spaces, unknowns, constrained)
