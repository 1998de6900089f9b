"""Settles a SymPy formula: translates it to `.op` text, and the results back.

A formula is first tried for all sizes, which is easier to prove. Only a proof counts there. If
sizes are fixed or tied to one another, the formula is then tried with exactly those sizes.
"""

import time
from dataclasses import replace
from typing import Any

import sympy
from sympy.assumptions import global_assumptions

from .._errors import ReadError, TranslationError
from .._results import Result, Results, noted
from .._settle import settle
from .._source import Request
from .statement import Statement, translate
from .witnesses import read_witness

LEAST_SECONDS = 0.001


def settle_formula(formula: Any, assuming: Any, exists: Any, request: Request) -> Results:
    standing = sorted(global_assumptions, key=sympy.default_sort_key)
    parts = formula, listed(assuming) + standing, listed(exists)
    exact = translate(*parts, exact_sizes=True)
    try:
        general = translate(*parts, exact_sizes=False)
    except TranslationError:
        # The blocks fit only with the sizes as they are.
        general = exact
    sizes = ", ".join(map(str, exact.constrained_sizes))
    as_given = [f"this is for the sizes as given: {sizes}."] if sizes else []
    if general.text == exact.text:
        return run(exact, request, as_given)

    def within(seconds: float) -> Request:
        return replace(request, limits=replace(request.limits, timeout=seconds))

    started, timeout = time.monotonic(), request.limits.timeout
    # With no timeout, the first search must still end for the second to start.
    first = run(general, within((timeout or 20) / 2), ["the proof holds for all sizes."])
    if first.verdict == "proved":
        return first
    if timeout is not None:
        request = within(max(timeout - (time.monotonic() - started), LEAST_SECONDS))
    second = run(exact, request, as_given)
    if (first.verdict, second.verdict) == ("refuted", "unknown"):
        return holding(noted(second[0], ["for some sizes, the formula fails."]), second)
    return second


def holding(result: Result, results: Results) -> Results:
    return Results([result], results.source, results._read, None)


def listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, (list, tuple, set, frozenset)) else [items]


def run(statement: Statement, request: Request, on_sizes: list[str]) -> Results:
    try:
        results = settle(statement.text, request)
    except KeyboardInterrupt:
        # What it carries is for the translated text, which may have other sizes.
        raise KeyboardInterrupt from None
    except ReadError as error:
        raise TranslationError(f"the prover refuses the translated formula: {error}") from None
    result = noted(results[0], statement.notes + on_sizes)
    return holding(with_counterexample(with_witnesses(result, statement), statement), results)


def with_witnesses(result: Result, statement: Statement) -> Result:
    witnesses, notes = [], []
    for witness in result.witnesses:
        unknown = statement.unknowns.get(witness.variable)
        # Any other witness is for a predicate, such as `Q.invertible`.
        if unknown is not None and witness.claim.startswith("exists"):
            term = read_witness(witness.term, unknown, result.introduced, statement)
            if term is None:
                term = witness.term
                notes.append(f"SymPy cannot write the witness `{term}`, so it is left as text.")
            witnesses.append(replace(witness, variable=unknown, term=term))
    introduced = result.introduced if witnesses else ()
    return noted(replace(result, witnesses=tuple(witnesses), introduced=introduced), notes)


def with_counterexample(result: Result, statement: Statement) -> Result:
    if result.counterexample is None:
        return result
    values = {}
    for symbol, name in statement.symbols.names.items():
        if name not in result.counterexample.values:
            continue
        value = values[symbol] = sympy.sympify(result.counterexample[name], strict=True)
        if isinstance(symbol, sympy.MatrixSymbol):
            if not isinstance(value, sympy.MatrixBase):
                value = values[symbol] = sympy.ImmutableMatrix([value])
            sizes = zip(symbol.shape, value.shape, strict=True)
            values.update((size, sympy.Integer(own)) for size, own in sizes if size.is_Symbol)
    result = replace(result, counterexample=replace(result.counterexample, values=values))
    if not any(value.has(sympy.I) for value in values.values()):
        return result
    return noted(result, ["entries are complex unless you assume Q.real_elements(A)."])
