"""What `prove` returns. The fields are those of `prove --json`."""

import html
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, overload

from . import _native
from ._check import Checks, check_source
from ._values import Matrix, number

Verdict = Literal["proved", "refuted", "unknown"]


@dataclass(frozen=True)
class Witness:
    """A value for a variable that the theorem says exists."""

    variable: Any
    """A name, or for a SymPy formula the symbol."""
    term: Any
    """`.op` text, or for a SymPy formula an expression."""
    claim: str


@dataclass(frozen=True)
class Introduced:
    """An operator that a witness mentions, and that is not among the theorem's own."""

    name: str
    such_that: str | None
    sort: str


@dataclass(frozen=True)
class Counterexample:
    """Values for which a statement fails. `counterexample["A"]` is the value of `A`."""

    values: Mapping[Any, Any]
    """By name: a `Matrix`, a number, or text in a model that is not of matrices.
    For a SymPy formula, both the keys and the values are SymPy objects."""
    model: str
    """Where the values lie, such as among the matrices over the integers modulo 2."""
    relations: tuple[str, ...]
    complex_matrices: bool
    """Whether the statement is shown to fail for complex matrices."""

    def __getitem__(self, variable: Any) -> Any:
        return self.values[variable]


@dataclass(frozen=True)
class Necessity:
    """Whether one hypothesis is needed, under `minimise=True`."""

    hypothesis: str
    inside: str | None
    member: int | None
    need: Literal["needed", "not_needed", "undecided"]
    dropped: bool
    counterexample: Counterexample | None


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The verdict on one theorem, or one answer to a question. It is true if that is proved."""

    theorem: str
    kind: Literal["theorem", "lemma", "question"]
    verdict: Verdict
    reason: str | None
    """Why the verdict is unknown: `time`, `memory`, `exhausted` or `rejected`."""
    seconds: float
    witnesses: tuple[Witness, ...]
    introduced: tuple[Introduced, ...]
    counterexample: Counterexample | None
    question: str | None
    answer: str | None
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]
    """The terms, such as `A^-1`, that the theorem takes to exist."""
    nonzero: tuple[str, ...]
    """The scalars that the theorem divides by."""
    facts: tuple[str, ...]
    unused: tuple[str, ...]
    hypotheses: tuple[Necessity, ...]
    _report: _native.Report
    _notes: tuple[str, ...] = ()
    """The warnings that the report itself does not show."""

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def text(self, *, full: bool = False) -> str:
        """The report as the command line prints it. With `full`, a long proof is not cut."""
        notes = "".join(f"  Note: {note}\n" for note in self._notes)
        return (self._report.text(full) + notes).rstrip("\n")

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        # A note may quote the name of a symbol, and MathJax leaves `code` alone.
        notes = (f"<p>Note: <code>{html.escape(note)}</code></p>" for note in self._notes)
        return self._report.html() + "".join(notes)


class Results(Sequence[Result]):
    """One `Result` for each theorem and each answer. It is true if everything is proved."""

    source: str | None
    """The `.op` text that was proved, unless that is a file."""

    def __init__(
        self, results: Sequence[Result], source: str | None, read: _native.Source, only: str | None
    ) -> None:
        self._results, self.source, self._read = tuple(results), source, read
        # The lemmas above a chosen theorem are tried too, but were not asked for.
        self._asked = [result for result in results if only in (None, result.theorem)]

    @overload
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[Result]: ...
    def __getitem__(self, key: int | str | slice) -> Result | Sequence[Result]:
        """A result by its position, or by the name of its theorem."""
        if not isinstance(key, str):
            return self._results[key]
        return {result.theorem: result for result in reversed(self._results)}[key]

    def __iter__(self) -> Iterator[Result]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @property
    def verdict(self) -> Verdict:
        """`refuted` if anything is, `proved` if everything is, and otherwise `unknown`."""
        verdicts = {result.verdict for result in self._asked}
        if "refuted" in verdicts:
            return "refuted"
        return "proved" if verdicts == {"proved"} else "unknown"

    @property
    def witnesses(self) -> tuple[Witness, ...]:
        return tuple(witness for result in self._asked for witness in result.witnesses)

    @property
    def counterexample(self) -> Counterexample | None:
        """That of the first theorem that is refuted."""
        return next((one.counterexample for one in self._asked if one.counterexample), None)

    @property
    def answers(self) -> tuple[str, ...]:
        return tuple(result.answer for result in self._asked if result.answer is not None)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one for result in self for one in result.warnings))

    @cached_property
    def certificate(self) -> str:
        """The evidence for everything that is settled, as the JSON that `check` reads."""
        return _native.certificate([result._report for result in self])

    def check(self) -> Checks:
        """Reads the certificate back, and checks it with no search."""
        return check_source(self._read, self.certificate)

    def latex(self) -> str:
        """A LaTeX document with each theorem and its whole proof or its counterexample."""
        return _native.latex([result._report for result in self])

    def text(self, *, full: bool = False) -> str:
        """The reports as the command line prints them. With `full`, a long proof is not cut."""
        return "\n".join(result.text(full=full) for result in self)

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return "\n".join(result._repr_html_() for result in self)


def noted(result: Result, notes: Sequence[str]) -> Result:
    return replace(result, warnings=(*result.warnings, *notes), _notes=(*result._notes, *notes))


def from_report(report: _native.Report) -> Result:
    line = json.loads(report.json)
    return Result(
        theorem=line["theorem"],
        kind=line["kind"],
        verdict=line["verdict"],
        reason=line.get("reason"),
        seconds=line["seconds"],
        witnesses=tuple(Witness(w["variable"], w["term"], w["claim"]) for w in line["witnesses"]),
        introduced=tuple(
            Introduced(new["name"], new["such_that"], new["sort"]) for new in line["introduced"]
        ),
        counterexample=counterexample_in(line),
        question=line.get("question"),
        answer=line.get("answer"),
        warnings=tuple(line["warnings"]),
        assumed=tuple(line["assumed"]),
        nonzero=tuple(line["nonzero"]),
        facts=tuple(line["facts"]),
        unused=tuple(line["unused"]),
        hypotheses=tuple(
            Necessity(
                one["hypothesis"],
                one["inside"],
                one["member"],
                one["need"],
                one["dropped"],
                counterexample_in(one),
            )
            for one in line.get("hypotheses", ())
        ),
        _report=report,
    )


def counterexample_in(fields: Mapping[str, Any]) -> Counterexample | None:
    found = fields.get("counterexample")
    if found is None:
        return None
    # In the other kind of model, a value is a polynomial in letters, which may include `i`.
    entry = number if found["model"].startswith("Matrices") else str

    def value(own: Mapping[str, Any]) -> Any:
        if "term" in own:
            return entry(own["term"])
        rows = tuple(tuple(map(entry, row)) for row in own["matrix"])
        return Matrix(rows, (len(rows), own["columns"]))

    values = {own["variable"]: value(own) for own in found["values"]}
    return Counterexample(
        values, found["model"], tuple(found["relations"]), found["complex_matrices"]
    )
