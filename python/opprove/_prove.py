"""The function `prove`, for each kind of statement."""

import os
import sys
from typing import Any

from ._limits import Limits, whole
from ._results import Results
from ._settle import settle
from ._source import Request


def prove(
    statement: str | os.PathLike[str] | Any,
    *,
    assuming: Any = (),
    exists: Any = (),
    timeout: float | None = 10,
    memory: int | None = None,
    jobs: int = 1,
    only: str | None = None,
    shorten: bool = False,
    minimise: bool = False,
    answers: int = 5,
) -> Results:
    """Proves or refutes each theorem, and answers each question.

    Args:
        statement: `.op` text, the `Path` of a `.op` file, or a SymPy formula.
        assuming: for a SymPy formula, a hypothesis or a list of them.
        exists: for a SymPy formula, the symbol or the symbols for which values are to be found.
        timeout: the seconds for each theorem, or None to wait for a verdict.
        memory: the bytes that the call may add to the process. By default, half of the machine's.
        jobs: the most threads. With one, the same input gives the same proof.
        only: the one theorem to settle, after the lemmas above it.
        shorten: whether to search for shorter identities.
        minimise: whether to find out which hypotheses are needed.
        answers: the most answers to each question.

    Raises:
        ReadError: if the text cannot be read.
        TranslationError: if a SymPy formula cannot be stated with the same meaning.
    """
    limits = Limits.checked(timeout, memory, jobs)
    answers = whole("answers", answers, 1, 10_000)
    request = Request(limits, only, bool(shorten), bool(minimise), answers)
    if isinstance(statement, (str, os.PathLike)):
        if assuming not in ((), []) or exists not in ((), []):
            raise TypeError(
                "`assuming` and `exists` are for SymPy formulas: write them in the text"
            )
        return settle(statement, request)
    if "sympy" not in sys.modules:
        kind = type(statement).__name__
        raise TypeError(f"expected `.op` text, a path or a SymPy formula, not {kind}")
    from ._sympy import settle_formula

    return settle_formula(statement, assuming, exists, request)
