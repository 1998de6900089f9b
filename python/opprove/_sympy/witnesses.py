"""Reads a witness, which a report gives as `.op` text, as a SymPy expression.

As in `.op`, a scalar also stands for that multiple of an identity, and a 1 by 1 matrix is a scalar.
Shapes are put back where a sum, a block or the unknown itself needs them.
"""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

import sympy

from .._results import Introduced
from .statement import Statement
from .terms import is_matrix


class PseudoInverse(sympy.MatrixExpr):  # type: ignore[misc]
    """The Moore-Penrose inverse, which SymPy has only for explicit matrices."""

    @property
    def shape(self) -> tuple[Any, Any]:
        return self.args[0].cols, self.args[0].rows

    def doit(self, **hints: Any) -> Any:
        inner = self.args[0].doit(**hints)
        return inner.pinv() if isinstance(inner, sympy.MatrixBase) else PseudoInverse(inner)

    def _sympystr(self, printer: Any) -> str:
        return f"pinv({printer.doprint(self.args[0])})"

    def _latex(self, printer: Any) -> str:
        return rf"{{\left({printer.doprint(self.args[0])}\right)^{{\dagger}}}}"


def pseudo_inverse(value: Any) -> Any:
    if is_matrix(value):
        return PseudoInverse(value)
    return sympy.Piecewise((0, sympy.Eq(value, 0)), (1 / value, True))


MARKS: dict[str, Callable[[Any], Any]] = {
    "*": lambda value: value.adjoint() if is_matrix(value) else value.conjugate(),
    "T": lambda value: value.T if is_matrix(value) else value,
    "C": lambda value: value.conjugate(),
    "†": pseudo_inverse,
}


def read_witness(
    text: str, unknown: Any, introduced: Sequence[Introduced], statement: Statement
) -> Any | None:
    """None if SymPy has no expression for it."""
    try:
        values = {name: symbol for symbol, name in statement.symbols.names.items()}
        for new in introduced:
            if not new.name.endswith(("^-1", "^†")):
                values[new.name] = value_of(new, values, statement)
        if not is_matrix(unknown):
            return Reader(text, values, statement, []).whole()
        splits = [parts(size, statement) for size in unknown.shape]
        return shaped(Reader(text, values, statement, splits).whole(), *unknown.shape)
    except (LookupError, ValueError, TypeError):
        return None


def parts(size: Any, statement: Statement) -> list[Any]:
    return [statement.spaces.size(name) for name in statement.spaces.of(size)]


def value_of(new: Introduced, values: dict[str, Any], statement: Statement) -> Any:
    """A block of one of the formula's matrices, or else a new symbol."""
    entry = re.fullmatch(r"(\w+)_(\d)(\d)", new.name)
    if entry and (new.such_that or "").startswith(f"{entry[1]} = ["):
        whole, ranges = values[entry[1]], []
        for size, index in zip(whole.shape, (int(entry[2]), int(entry[3])), strict=True):
            ends = [0, *accumulate(parts(size, statement))]
            ranges.append(slice(ends[index - 1], ends[index]))
        is_number = whole[ranges[0], ranges[1]].shape == (1, 1)
        return whole[ranges[0].start, ranges[1].start] if is_number else whole[ranges[0], ranges[1]]
    columns, rows = map(statement.spaces.size, new.sort.split(" -> "))
    name = new.name
    return sympy.Symbol(name) if rows == columns == 1 else sympy.MatrixSymbol(name, rows, columns)


def shaped(value: Any, rows: Any, columns: Any) -> Any:
    if not is_matrix(value):
        value = sympy.ZeroMatrix(rows, columns) if value == 0 else value * sympy.Identity(rows)
    if sympy.expand(value.rows - rows) != 0 or sympy.expand(value.cols - columns) != 0:
        raise ValueError("the shapes differ")
    return value


def plain(value: Any) -> Any:
    return sympy.Trace(value) if is_matrix(value) and value.shape == (1, 1) else value


class Reader:
    """A recursive descent. Text that it does not know raises `LookupError` or `ValueError`."""

    def __init__(
        self, text: str, values: dict[str, Any], statement: Statement, splits: list[list[Any]]
    ) -> None:
        self.values, self.statement, self.splits = values, statement, splits
        names = sorted(map(re.escape, values), key=len, reverse=True)
        known = "".join(rf"{name}(?![\w'])|" for name in names)
        self.tokens = re.findall(known + r"I\[[^]]*]|\d+(?:/\d+)?|[\w']+|\S", text)
        self.at = 0

    def peek(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def eat(self, token: str) -> bool:
        found = self.peek() == token
        self.at += found
        return found

    def before(self, closing: str, value: Any) -> Any:
        if not self.eat(closing):
            raise ValueError(f"expected {closing}")
        return value

    def whole(self) -> Any:
        return self.before("", self.sum())

    def sum(self) -> Any:
        summands: list[Any] = []
        while not summands or self.eat("+") or self.peek() == "-":
            summands.append(-self.product() if self.eat("-") else self.product())
        shape = next((one.shape for one in summands if is_matrix(one)), None)
        first, *rest = [shaped(one, *shape) for one in summands] if shape else summands
        return sum(rest, first)

    def product(self) -> Any:
        value = self.factor()
        while self.peek() not in ("", "+", "-", ")", "]", ",", ";"):
            value = plain(value * (self.factor() ** -1 if self.eat("/") else self.factor()))
        return value

    def factor(self) -> Any:
        value = self.atom()
        while self.eat("^"):
            if self.peek() in MARKS:
                value = MARKS[self.peek()](value)
                self.at += 1
            else:
                value = value ** (-self.atom() if self.eat("-") else self.atom())
        return value

    def atom(self) -> Any:
        start, token = self.at, self.tokens[self.at]
        self.at += 1
        if token in self.values:
            return plain(self.values[token])
        if token[0].isdigit():
            return sympy.Rational(token)
        if token == "(":
            return self.before(")", self.sum())
        if token == "[":
            return self.block(self.rows(), start == 0 and not self.peek())
        if token.startswith("I["):
            sizes = map(self.statement.spaces.size, token[2:-1].split(" + "))
            return plain(sympy.Identity(sum(sizes)))
        if token in ("tr", "det"):
            return (sympy.Trace if token == "tr" else sympy.Determinant)(self.atom())
        if token == "dim":
            self.at += 3
            return self.statement.spaces.size(self.tokens[self.at - 2])
        return {"I": sympy.S.One, "i": sympy.I}[token]

    def rows(self) -> list[list[Any]]:
        """The entries of `[A, B; C, D]` or of `[[A, B]]`, after the first bracket."""
        start = self.at
        if self.eat("["):
            rows = self.rows()
            if self.eat("]"):
                return rows
            self.at = start
        rows = [[self.sum()]]
        while not self.eat("]"):
            if self.eat(";"):
                rows.append([])
            else:
                self.before(",", None)
            rows[-1].append(self.sum())
        return rows

    def block(self, rows: list[list[Any]], is_whole: bool) -> Any:
        def sizes(lines: Sequence[Sequence[Any]], axis: int) -> list[Any]:
            if is_whole and len(self.splits[axis]) == len(lines):
                return self.splits[axis]
            shapes = ([one.shape[axis] for one in line if is_matrix(one)] for line in lines)
            return [known[0] if known else sympy.S.One for known in shapes]

        heights, widths = sizes(rows, 0), sizes(list(zip(*rows, strict=True)), 1)
        if set(heights + widths) == {1}:
            return sympy.ImmutableMatrix(rows)
        return sympy.BlockMatrix(
            [
                [shaped(entry, height, width) for entry, width in zip(row, widths, strict=True)]
                for row, height in zip(rows, heights, strict=True)
            ]
        )
