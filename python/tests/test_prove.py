"""`.op` text through the package."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from multiprocessing.pool import ThreadPool
from pathlib import Path

import pytest

import opprove
from opprove import Gaussian, ReadError, check, groebner_basis, prove

EXISTS = "forall A, P, Q. exists B. P A^* A = A and A A^* Q = A -> is_pinv(A, B)"
HARD = "(forall x: R. x^23 = x) -> forall a, b: R. a b = b a"
GREEDY = "forall a, b: R. a b = b a -> a^{0} b^{0} = b^{0} a^{0}"
SEVERAL = """
lemma twice: forall X. X^†^† = X;
theorem wrong: forall A, B. A B = B A;
theorem thrice: forall A. A^†^†^† = A^†;
"""


def test_a_proof_has_its_witness_and_a_certificate_that_checks():
    results = prove(EXISTS)
    assert results and results.verdict == "proved" and results.counterexample is None
    assert [(one.variable, one.term) for one in results.witnesses] == [("B", "A^* Q P^*")]
    assert check(EXISTS, results.certificate) == (opprove.Check("statement", "proved", None),)
    assert results.check()


def test_a_counterexample_is_exact():
    results = prove("use matrices; given A: V; A^T A = 0 -> A = 0")
    assert not results and not results[0] and results.check()
    matrix = results.counterexample["A"]
    entries = [entry for row in matrix for entry in row]
    assert {type(entry) for entry in entries} <= {Fraction, Gaussian} and any(entries)
    for left in zip(*matrix):
        for right in zip(*matrix):
            assert sum(complex(x) * complex(y) for x, y in zip(left, right)) == pytest.approx(0)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 s = 1 - 3 i", Gaussian(Fraction(1, 2), Fraction(-3, 2))),
        ("s = -i", Gaussian(0, -1)),
        ("s = i - 1", Gaussian(-1, 1)),
        ("3 s = -2", Fraction(-2, 3)),
    ],
)
def test_a_scalar_is_a_number(text, value):
    assert prove(f"use matrices; given scalar s; not {text}").counterexample["s"] == value


def test_a_counterexample_says_where_it_lies():
    found = prove("forall A. 2 A = 0 -> A = 0").counterexample
    assert "modulo 2" in found.model and not found.complex_matrices


def test_several_theorems_get_one_result_each():
    results = prove(SEVERAL)
    assert [one.verdict for one in results] == ["proved", "refuted", "proved"]
    assert results.verdict == "refuted" and results["twice"].kind == "lemma"
    assert prove(SEVERAL, only="thrice").verdict == "proved"
    assert [one.validity for one in check(SEVERAL, prove(SEVERAL, only="twice").certificate)] == [
        "proved",
        "missing",
        "missing",
    ]


def test_a_certificate_for_another_statement_is_invalid():
    checks = check("forall A. A = 0", prove("forall A. A = A").certificate)
    assert not checks and checks[0].validity == "invalid" and checks[0].reason
    with pytest.raises(ValueError, match="not a certificate"):
        check(EXISTS, "{}")


def test_questions_have_answers():
    results = prove("given A; find X. A^† = A^* X;", answers=1)
    assert results.answers == ("X = A^†^* A^†",) and results[0].kind == "question"


def test_needed_hypotheses_have_counterexamples():
    [result] = prove("forall A, B. A B = 0 and B = B B -> (B A)^2 = 0", minimise=True)
    assert [one.need for one in result.hypotheses] == ["needed", "not_needed"]
    assert result.hypotheses[0].counterexample["A"].shape


def test_a_possible_misreading_is_a_warning():
    assert "product" in prove("A*A = A A").warnings[0]


def test_an_error_has_the_place_and_the_help():
    with pytest.raises(ReadError) as caught:
        prove("forall A.\n  A* = A")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column) == (2, 4) and "A^*" in error.help
    assert "A* = A" in str(error) and error.help in str(error)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"statement": ""}, "no theorem"),
        ({"only": "other"}, "the theorems are: statement"),
        ({"timeout": 0}, "timeout"),
        ({"timeout": float("nan")}, "timeout"),
        ({"timeout": "1"}, "timeout"),
        ({"memory": "1G"}, "memory"),
        ({"jobs": -1}, "jobs"),
        ({"answers": 0}, "answers"),
        ({"assuming": "A = 0"}, "SymPy"),
        ({"statement": "not " * 1000 + "A = A"}, "nest"),
    ],
)
def test_a_bad_argument_is_named(arguments, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        prove(**{"statement": EXISTS, **arguments})


def test_a_file_may_use_its_neighbours(tmp_path):
    (tmp_path / "words.op").write_text("def zero(A) := A = 0;")
    path = tmp_path / "law.op"
    path.write_text('use "words.op"; forall A. zero(A) -> zero(A A)')
    (tmp_path / "law.json").write_text(prove(path).certificate)
    assert check(path, tmp_path / "law.json")
    with pytest.raises(ValueError, match="pass Path"):
        prove(str(path))
    with pytest.raises(OSError, match="cannot read"):
        prove(tmp_path / "missing.op")


def test_results_display_as_text_and_typeset():
    results = prove(EXISTS)
    assert "Witness: B = A^* Q P^*" in repr(results)
    assert r"\(B = A^{*} Q P^{*}\)" in results._repr_html_()
    assert r"\begin{proof}" in results.latex()


def test_a_timeout_gives_unknown():
    [result] = prove(HARD, timeout=0.05)
    assert (result.verdict, result.reason) == ("unknown", "time")


def test_only_the_memory_that_a_call_adds_is_limited():
    ballast = b"x" * 200_000_000
    assert prove(GREEDY.format(100), memory=len(ballast) - 1, timeout=None)
    assert prove(GREEDY.format(900), memory=10_000_000, timeout=None)[0].reason == "memory"


@pytest.mark.parametrize(
    "endless",
    [
        lambda: prove(f"theorem easy: 0 = 0; theorem hard: {HARD};", timeout=None),
        lambda: groebner_basis(["x*y*x - y*x*y"], ["x", "y"], timeout=None),
    ],
)
def test_another_thread_runs_and_interrupts_an_endless_call(endless):
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        endless()
    assert prove(EXISTS)


def verdict(text):
    return prove(text).verdict


@pytest.mark.parametrize("pool", [ThreadPool, multiprocessing.get_context("fork").Pool])
def test_threads_and_forked_processes_prove_side_by_side(pool):
    assert prove(EXISTS)
    with pool(3) as workers:
        assert workers.map(verdict, [EXISTS, "A B = B A"] * 10) == ["proved", "refuted"] * 10


def test_a_basis_gives_normal_forms():
    basis = groebner_basis(["x*y*x - x*y", "y*x^2*y - y"], ["x", "y"])
    assert basis.complete and basis.elements == ("y*x-y", "y^2-y")
    assert basis.normal_form("y*x*y + 1/2") == "y+1/2"
    assert (
        groebner_basis(["x - y*y"], [["y"], ["x"]], characteristic=5).normal_form("7*x") == "2*y^2"
    )
    assert groebner_basis(["x*y*x - y*x*y"], ["x", "y"], max_degree=6).limit == "degree"
    assert groebner_basis([], ["x"]).elements == ()


def test_a_bad_ideal_is_refused():
    with pytest.raises(ReadError, match="`z`"):
        groebner_basis(["x*z"], ["x"])
    with pytest.raises(ValueError, match="not one polynomial"):
        groebner_basis(["x, x"], ["x"])
    with pytest.raises(ValueError, match="not a prime"):
        groebner_basis(["x"], ["x"], characteristic=4)


@pytest.mark.parametrize(("text", "status"), [(EXISTS, 0), ("A B = B A", 1), ("A* =", 2)])
def test_the_command_line_has_its_exit_status(text, status):
    command = Path(sys.executable).with_name("opprove")
    assert (
        subprocess.run([command, "-e", text], capture_output=True, check=False).returncode == status
    )
