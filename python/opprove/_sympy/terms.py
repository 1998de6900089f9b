"""Writes SymPy's matrix and scalar expressions as `.op` terms.

Invariant: the sort of each term is fixed by its text. The prover would take a bare `0` or `I` for
an operator on any space, of size 0 too, and so read another statement.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NoReturn

import sympy
from sympy.matrices.expressions import Adjoint, Determinant, MatAdd, MatMul, MatPow, Trace

from .._errors import TranslationError
from .spaces import LINE, Space, Spaces, written
from .symbols import Symbols


@dataclass(frozen=True)
class Term:
    text: str
    """A name or in brackets, so that it can stand anywhere."""
    rows: Space = LINE
    columns: Space = LINE
    is_zero: bool = False

    @property
    def is_scalar(self) -> bool:
        return self.rows == self.columns == LINE

    def marked(self, mark: str) -> "Term":
        """With a mark that swaps rows and columns, or that needs a square matrix."""
        return Term(f"({self.text}^{mark})", self.columns, self.rows)


def refuse(part: Any, why: str = "") -> NoReturn:
    why = why or f"the prover has no {type(part).__name__}"
    raise TranslationError(f"cannot translate {part}: {why}")


def fit(part: Any, first: Space, second: Space) -> None:
    if first != second:
        spaces = f"{written(first)} and {written(second)}"
        refuse(part, f"its sizes differ or are split into blocks in two ways, as {spaces}")


def identity(space: Space) -> str:
    return f"I[{written(space)}]"


def zero(rows: Space, columns: Space) -> Term:
    """`I[1]` is a scalar, and multiplies a zero of any sort. So a vector stands in for it."""
    one = identity(LINE)
    left = f"[[{one}, {one}]]" if rows == LINE else identity(rows)
    right = f"([{one}; {one}])" if columns == LINE else identity(columns)
    text = f"({one} - {one})" if rows == columns == LINE else f"({left} 0 {right})"
    return Term(text, rows, columns, is_zero=True)


def is_matrix(expression: Any) -> bool:
    return isinstance(expression, (sympy.MatrixExpr, sympy.MatrixBase))


class Terms:
    def __init__(self, symbols: Symbols, spaces: Spaces) -> None:
        self.symbols, self.spaces = symbols, spaces
        self.scalars: set[Any] = set()
        """The scalar symbols that have been written."""

    def term(self, expression: Any) -> Term:
        if is_matrix(expression):
            return self.matrix(expression)
        text = self.scalar(expression)
        if expression == 0:
            return zero(LINE, LINE)
        return Term(f"({text} {identity(LINE)})" if expression.is_number else text)

    def square(self, part: Any, expression: Any) -> Term:
        term = self.term(expression)
        fit(part, term.rows, term.columns)
        return term

    def matrix(self, own: Any) -> Term:
        match own:
            case sympy.MatrixSymbol():
                rows, columns = map(self.spaces.of, own.shape)
                return Term(self.symbols.names[own], rows, columns)
            case sympy.Identity():
                space = self.spaces.of(own.rows)
                return Term(identity(space), space, space)
            case sympy.ZeroMatrix():
                return zero(*map(self.spaces.of, own.shape))
            case sympy.BlockMatrix():
                return self.block(own, own.blocks.tolist())
            case sympy.MatrixBase() if all(own.shape) and not any(map(is_matrix, own)):
                return self.block(own, own.tolist())
            case sympy.Transpose():
                return self.matrix(own.arg).marked("T")
            case Adjoint():
                return self.matrix(own.arg).marked("*")
            case MatPow():
                base = self.square(own, own.base)
                return Term(self.power(own, base.text), base.rows, base.columns)
            case MatMul():
                return self.product(own)
            case MatAdd():
                return self.sum(own)
        refuse(own)

    def sum(self, own: Any) -> Term:
        terms = [self.matrix(summand) for summand in own.args]
        for term in terms:
            fit(own, term.rows, terms[0].rows)
            fit(own, term.columns, terms[0].columns)
        return Term(added([term.text for term in terms]), terms[0].rows, terms[0].columns)

    def product(self, own: Any) -> Term:
        terms = [self.matrix(factor) for factor in own.args if is_matrix(factor)]
        for left, right in pairwise(terms):
            fit(own, left.columns, right.rows)
        scalars = [factor for factor in own.args if not is_matrix(factor)]
        text = self.multiplied(scalars, [term.text for term in terms])
        return Term(text, terms[0].rows, terms[-1].columns)

    def block(self, own: Any, entries: Sequence[Sequence[Any]]) -> Term:
        rows = [[self.term(entry) for entry in row] for row in entries]
        columns = list(zip(*rows, strict=True))

        def entry(term: Term, row: Sequence[Term], column: Sequence[Term]) -> str:
            fit(own, term.rows, row[0].rows)
            fit(own, term.columns, column[0].columns)
            is_sized = all(any(not other.is_zero for other in line) for line in (row, column))
            return "0" if term.is_zero and is_sized else term.text

        lines = (", ".join(map(entry, row, [row] * len(row), columns)) for row in rows)
        return Term(
            "([" + ", ".join(f"[{line}]" for line in lines) + "])",
            tuple(summand for row in rows for summand in row[0].rows),
            tuple(summand for column in columns for summand in column[0].columns),
        )

    def scalar(self, own: Any) -> str:
        match own:
            case sympy.Symbol():
                self.scalars.add(own)
                return self.symbols.names[own]
            case sympy.Rational():
                return zero(LINE, LINE).text if own == 0 else f"({own})"
            case sympy.Float():
                refuse(own, "write an exact number, such as Rational(1, 2)")
            case sympy.Add():
                return added([self.scalar(summand) for summand in own.as_ordered_terms()])
            case sympy.Mul():
                return self.multiplied(own.args, [])
            case sympy.Pow():
                return self.power(own, self.term(own.base).text)
            case sympy.conjugate() | sympy.adjoint():
                return f"({self.term(own.args[0]).text}^*)"
            case Trace() | Determinant():
                term = self.square(own, own.arg)
                name = "tr" if isinstance(own, Trace) else "det"
                return term.text if term.is_scalar else f"{name}({term.text})"
            case _ if own is sympy.I:
                return "i"
        refuse(own)

    def multiplied(self, scalars: Sequence[Any], matrices: list[str]) -> str:
        sign = ""
        if scalars and scalars[0].is_Rational and scalars[0] < 0:
            sign, rest = "-", list(scalars[1:])
            scalars = rest if scalars[0] == -1 and (rest or matrices) else [-scalars[0], *rest]
        return f"({sign}{' '.join([*map(self.scalar, scalars), *matrices])})"

    def power(self, own: Any, base: str) -> str:
        exponent = sympy.expand(own.exp)
        if exponent.could_extract_minus_sign():
            base, exponent = f"({base}^-1)", -exponent
        if exponent == 1:
            return base
        if exponent.is_Integer:
            return f"({base}^{exponent})"
        summands = []
        for part, multiple in exponent.as_coefficients_dict().items():
            is_natural = part == 1 or part.is_Symbol and self.symbols.is_natural(part)
            if not (is_natural and multiple.is_Integer and multiple > 0):
                refuse(
                    own,
                    "an exponent must be an integer, or a sum of multiples of symbols with "
                    "integer=True, nonnegative=True",
                )
            factors = [str(multiple)] if multiple != 1 or part == 1 else []
            summands.append(" ".join(factors if part == 1 else [*factors, self.scalar(part)]))
        return f"({base}^({' + '.join(summands)}))"


def added(summands: Sequence[str]) -> str:
    return f"({' + '.join(summands)})"
