"""Checks a saved certificate, with no search."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from . import _native
from ._source import read

Validity = Literal["proved", "refuted", "independent", "invalid", "missing"]


@dataclass(frozen=True)
class Check:
    """What a certificate shows about one theorem."""

    theorem: str
    validity: Validity
    reason: str | None
    """Why the entry is invalid."""


class Checks(tuple[Check, ...]):
    """One `Check` for each entry, and then for each theorem that has none.

    It is true if every theorem has a valid proof or a valid counterexample.
    """

    def __bool__(self) -> bool:
        return len(self) > 0 and all(one.validity in ("proved", "refuted") for one in self)


def check(statement: str | os.PathLike[str], certificate: str | os.PathLike[str]) -> Checks:
    """Checks `certificate` against the theorems of `statement`. Each is text or a path.

    Raises `ValueError` if `certificate` is no certificate at all.
    """
    return check_source(read(statement), certificate)


def check_source(source: _native.Source, certificate: str | os.PathLike[str]) -> Checks:
    saved = certificate.encode() if isinstance(certificate, str) else Path(certificate).read_bytes()
    return Checks(Check(*one) for one in source.check(saved))
