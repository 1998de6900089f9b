"""Reads a statement, and says what to do with it."""

import os
from dataclasses import dataclass

from . import _native
from ._limits import Limits


@dataclass(frozen=True)
class Request:
    limits: Limits
    only: str | None = None
    shorten: bool = False
    minimise: bool = False
    answers: int = 5


def read(statement: str | os.PathLike[str]) -> _native.Source:
    if isinstance(statement, os.PathLike):
        return _native.Source.from_file(statement)
    if not isinstance(statement, str):
        raise TypeError(f"expected `.op` text or a path, not {type(statement).__name__}")
    if statement.endswith(".op") and os.path.isfile(statement):
        raise ValueError(f"a string is read as a statement: for the file, pass Path({statement!r})")
    return _native.Source.from_text(statement)
