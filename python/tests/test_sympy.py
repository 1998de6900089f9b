"""SymPy formulas. SymPy itself evaluates the counterexamples and the witnesses."""

import json
from random import Random

import pytest
import sympy
from sympy import (
    Adjoint,
    BlockDiagMatrix,
    BlockMatrix,
    Determinant,
    Eq,
    Equivalent,
    Float,
    I,
    Identity,
    ImmutableMatrix,
    Implies,
    MatAdd,
    MatMul,
    MatrixSlice,
    MatrixSymbol,
    Ne,
    Q,
    Rational,
    Symbol,
    Trace,
    Transpose,
    ZeroMatrix,
    conjugate,
    hadamard_product,
    symbols,
)

from opprove import TranslationError, prove

n, m, s = symbols("n m s")
t, k = Symbol("t", positive=True), Symbol("k", integer=True, nonnegative=True)
A, B, X = (MatrixSymbol(name, n, n) for name in "ABX")
C, D, E = MatrixSymbol("C", n, m), MatrixSymbol("D", m, n), MatrixSymbol("E", m, m)
x, y, a = MatrixSymbol("x", n, 1), MatrixSymbol("y", n, 1), MatrixSymbol("a", 1, 1)
Y, Z = MatrixSymbol("Y", n + m, n + m), MatrixSymbol("Z", n + m, n + m)
ONE, SHEAR = Identity(n), BlockMatrix([[Identity(n), C], [ZeroMatrix(m, n), Identity(m)]])


def equal(left, right):
    return Eq(left, right, evaluate=False)


def square(size):
    return MatrixSymbol("A", size, size), MatrixSymbol("B", size, size)


def value(expression, values):
    """The value of an expression for explicit matrices, with no rule of SymPy's for symbols."""
    if expression in values:
        return values[expression]
    if isinstance(expression, (Identity, ZeroMatrix)):
        return expression.xreplace(values).as_explicit()
    if isinstance(expression, BlockMatrix):
        rows = [[value(entry, values) for entry in row] for row in expression.blocks.tolist()]
        return ImmutableMatrix.vstack(*(ImmutableMatrix.hstack(*row) for row in rows))
    if isinstance(expression, MatrixSlice):
        ends = (expression.rowslice, expression.colslice)
        rows, columns = (slice(*map(int, own.xreplace(values))) for own in ends)
        return values[expression.parent][rows, columns]
    if not expression.args or isinstance(expression, ImmutableMatrix):
        return expression.xreplace(values)
    whole = expression.func(*(value(part, values) for part in expression.args)).doit()
    return ImmutableMatrix(whole).expand() if whole.is_Matrix else whole.expand()


def holds(equation, values):
    return (value(equation.lhs, values) - value(equation.rhs, values)).simplify() in (
        0,
        value(equation.lhs, values) * 0,
    )


def random_values(choose):
    values = {n: Rational(2), m: Rational(3), s: 2 + I}
    for matrix in (A, B, C, D, E, Z, x, y, a):
        rows, columns = (int(size.xreplace(values)) for size in matrix.shape)
        entries = [choose.randint(-9, 9) + I * choose.randint(1, 9) for _ in range(rows * columns)]
        values[matrix] = ImmutableMatrix(rows, columns, entries)
    return values


@pytest.mark.parametrize(
    ("formula", "assuming"),
    [
        (Eq((ONE + A * B).I, ONE - A * (ONE + B * A).I * B), []),
        (Eq((A + x * y.T).I, A.I - A.I * x * y.T * A.I / (1 + Trace(y.T * A.I * x))), []),
        (
            Eq(
                Determinant(BlockMatrix([[A, C], [D, E]])),
                Determinant(A) * Determinant(E - D * A.I * C),
            ),
            [],
        ),
        (Eq(C, ZeroMatrix(n, m)), equal(Adjoint(C) * C, 0)),
        (Eq(C, ZeroMatrix(n, m)), [equal(C.T * C, 0), Q.real_elements(C)]),
        (Eq(conjugate(Trace(A)), Trace(Adjoint(A))), []),
        (Trace(Adjoint(A) * A) >= 0, []),
        (Eq(A * (B * A) ** k, (A * B) ** k * A), []),
        (Eq(Determinant(s * A), s**n * Determinant(A)), []),
        (Eq(Trace(ONE), n), []),
        (Ne(2**-k, 0, evaluate=False), []),
        (Q.invertible(A + t * ONE), Q.positive_definite(A)),
        (Equivalent(Q.singular(A), Eq(Determinant(A), 0)), []),
        (Implies(Q.unitary(A) & Q.real_elements(A), Q.orthogonal(A)), []),
        (Q.fullrank(C), Eq(D * C, Identity(m))),
        (Q.nonzero(2) & ~Q.real(I), []),
        (Eq(Determinant(BlockDiagMatrix(A, ZeroMatrix(1, 1))), 0), []),
        (equal(Determinant(ImmutableMatrix([[1, 0], [0, 0]])), 0), []),
    ],
)
def test_a_true_formula_is_proved(formula, assuming):
    results = prove(formula, assuming=assuming, timeout=100)
    assert results and results.check()


@pytest.mark.parametrize(
    ("formula", "assuming"),
    [
        (Eq(A * B, B * A), []),
        (Eq(A.T, Adjoint(A)), []),
        (Eq(C, ZeroMatrix(n, m)), [Eq(C.T * C, ZeroMatrix(m, m))]),
        (Eq(D * C, Identity(m)), [Eq(C * D, ONE)]),
        (Eq(conjugate(s) * A, s * A), []),
        (Eq((A + B).I, A.I + B.I), []),
        (Eq(a * a, a), []),
        (Eq(Z * SHEAR, SHEAR * Z), []),
    ],
)
def test_a_false_formula_fails_at_its_counterexample(formula, assuming):
    values = prove(formula, assuming=assuming, timeout=100).counterexample.values
    assert all(holds(one, values) for one in assuming) and not holds(formula, values)


@pytest.mark.parametrize("seed", range(60))
def test_a_verdict_on_a_random_equation_agrees_with_sympy(seed):
    choose = Random(seed)

    def term(rows, columns, depth):
        inner = choose.choice([n, m, Rational(1)])
        leaves = [one for one in (A, B, C, D, E, x, a) if one.shape == (rows, columns)]
        leaves += [ZeroMatrix(rows, columns)] + [Identity(rows)] * (rows == columns)
        if depth == 0:
            return choose.choice(leaves)

        def part(height, width):
            return term(height, width, depth - 1)

        return choose.choice(
            [
                lambda: MatMul(part(rows, inner), part(inner, columns)),
                lambda: MatAdd(part(rows, columns), part(rows, columns)),
                lambda: choose.choice([Adjoint, Transpose])(part(columns, rows)),
                lambda: MatMul(scalar(depth - 1), part(rows, columns)),
            ]
        )()

    def scalar(depth):
        sizes = choose.choices([n, m, Rational(1)], k=2)
        block = BlockMatrix([[term(rows, columns, 0) for columns in sizes] for rows in sizes])
        choices = [s, I, Rational(-1, 2), Trace(block), Determinant(block)]
        return choose.choice([*choices, Trace(term(sizes[0], sizes[0], depth))])

    shape = choose.choices([n, m, Rational(1)], k=2)
    formula = equal(term(*shape, 2), term(*shape, 1))
    results = prove(formula, timeout=100)
    # An object that the prover has to make up would mean that it read another statement.
    [entry] = json.loads(results.certificate)["theorems"]
    objects = [
        entry["statement"]["objects"][at] for at in entry["statement"]["parameters"]["objects"]
    ]
    assert set(objects) <= {"V_n", "V_m"}
    if results:
        assert holds(formula, random_values(choose))
    elif formula.atoms(Symbol) <= results.counterexample.values.keys():
        assert not holds(formula, results.counterexample.values)


@pytest.mark.parametrize(
    ("formula", "unknown", "assuming"),
    [
        (Eq(A * X * A, A), X, []),
        (Eq(A * X, B), X, [Q.invertible(A)]),
        (Eq(X + A * B.T, s * ONE - Trace(A) * Adjoint(B) ** 2 / 2), X, []),
        (Eq(Y * SHEAR, Identity(n + m)), Y, []),
        (Eq(Y * SHEAR, Z), Y, []),
        (Eq(X, x * y.T * x * Adjoint(y) + I * conjugate(A)), X, []),
        (Eq(a, x.T * y + Identity(1)), a, []),
        (Eq(2 * s, Determinant(A) - Trace(B)), s, []),
    ],
)
def test_a_witness_solves_the_equation(formula, unknown, assuming):
    [witness] = prove(formula, exists=unknown, assuming=assuming, timeout=100).witnesses
    values = random_values(Random(0))
    assert witness.variable == unknown
    assert holds(formula, {**values, unknown: value(witness.term, values)})


def test_a_new_operator_in_a_witness_is_a_symbol_of_its_shape():
    [result] = prove(Eq(Adjoint(X) * X, A), exists=X, assuming=Q.positive_definite(A))
    assert result.witnesses[0].term == MatrixSymbol(result.introduced[0].name, n, n)
    assert "Hermitian" in result.warnings[0]


def test_a_fixed_size_is_kept():
    def cayley_hamilton(size):
        own, _ = square(size)
        return equal(own**2 + Determinant(own) * Identity(size), Trace(own) * own)

    assert prove(cayley_hamilton(2), timeout=100)
    assert prove(cayley_hamilton(3), timeout=100).counterexample[square(3)[0]].shape == (3, 3)
    left, right = square(1)
    assert prove(equal(left * right, right * left))
    left, right = square(7)
    assert "all sizes" in prove(Eq(Trace(left * right), Trace(right * left))).warnings[0]


def test_a_counterexample_of_another_size_refutes_nothing():
    left, right = square(1000)
    results = prove(Eq(left * right, right * left), timeout=1)
    assert results.verdict == "unknown" and "as given: 1000" in str(results)


def test_sizes_keep_their_assumptions_and_their_ties():
    positive = Symbol("p", integer=True, positive=True)
    left, right = square(positive)
    assert prove(Ne(left * right - right * left, Identity(positive)))
    assert prove(Ne(A * B - B * A, ONE)).counterexample[n] == 0
    odd, _ = square(2 * n + 1)
    found = prove(Eq(odd, odd.T), timeout=100).counterexample
    assert found[odd].rows == 2 * found[n] + 1


def test_a_symbol_keeps_its_assumptions():
    assert prove(Eq(s * t, 1), exists=s) and not prove(Eq(s * t, 1), exists=t)
    assert prove(Eq(A, B), assuming=Eq(t * A, t * B))
    assert prove(Eq(A, B), assuming=Eq(s * A, s * B)).counterexample[s] == 0
    imaginary = Symbol("z", imaginary=True)
    assert prove(Eq(imaginary * A, A)).counterexample[imaginary].is_imaginary


def test_global_assumptions_count():
    with sympy.assuming(Q.symmetric(A)):
        assert prove(Eq(A, A.T))


def test_an_inverse_is_said_to_be_assumed():
    [result] = prove(Eq(A.I * B / s, B * A.I / s), assuming=Eq(A * B, B * A))
    assert result and result.assumed == ("A^-1",) and result.nonzero == ("s",)


@pytest.mark.parametrize(
    "name", ["A", "I", "i", "tr", "forall", r"\Sigma", "A = A;", "<b>", "given"]
)
def test_a_name_changes_no_meaning(name):
    other, scalar = MatrixSymbol(name, m, m), Symbol(name)
    results = prove(Eq(Trace(A) * scalar, I * Trace(other)))
    assert not holds(Eq(Trace(A) * scalar, I * Trace(other)), results.counterexample.values)
    assert "<b>" not in results._repr_html_()


@pytest.mark.parametrize(
    ("formula", "named"),
    [
        (A * B == B * A, "evaluate=False"),
        (Implies(Eq(A * B, 0), Eq(A, B)), "evaluate=False"),
        (A, "not a formula"),
        (Eq(hadamard_product(A, B), A), "HadamardProduct"),
        (Eq(A[0, 0], 1), "MatrixElement"),
        (Eq(A ** Rational(1, 2), A), "exponent"),
        (Eq(A**s, A), "exponent"),
        (Eq(Float(0.1) * A, A), "exact number"),
        (Q.diagonal(A), "Q.diagonal"),
        (Q.symmetric(C), "sizes differ"),
        (equal(A, C), "sizes differ"),
        (Eq(Symbol("z", integer=True) * A, A), "integer=True"),
        (equal(Symbol("z", commutative=False), s), "commutative=False"),
        (Eq(*square(Symbol("e", even=True))), "even=True"),
        (Eq(BlockDiagMatrix(A, E), BlockDiagMatrix(E, A)), "two ways"),
    ],
)
def test_what_cannot_be_translated_is_named(formula, named):
    with pytest.raises(TranslationError, match=named):
        prove(formula)


def test_an_unknown_must_be_free_to_choose():
    for unknown, assuming in [(B, []), (n, []), (X, [Q.symmetric(X)])]:
        with pytest.raises(TranslationError, match="`exists` takes"):
            prove(Eq(A * X, A), exists=unknown, assuming=assuming)
    with pytest.raises(TranslationError, match="prover refuses"):
        prove(Eq(X.I, A), exists=X)
