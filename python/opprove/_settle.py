"""Runs the prover on `.op` text or a file."""

import os

from ._results import Result, Results, from_report
from ._source import Request, read


def settle(statement: str | os.PathLike[str], request: Request) -> Results:
    source, settled = read(statement), list[Result]()
    text = statement if isinstance(statement, str) else None
    try:
        source.prove(request, lambda report: settled.append(from_report(report)))
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["settled"] = settled
        raise
    if settled:
        return Results(settled, text, source, request.only)
    if request.only is None:
        raise ValueError("there is no theorem: write a formula, or `theorem NAME: FORMULA;`")
    names = ", ".join(source.theorems())
    raise ValueError(f"there is no theorem named {request.only!r}; the theorems are: {names}")
