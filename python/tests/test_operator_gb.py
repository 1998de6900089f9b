"""Scripts for operator_gb, on real elements of Sage. Sage multiplies each proof out."""

from random import Random

import pytest
import sage.all__sagemath_combinat
import sage.all__sagemath_modules  # noqa: F401
from sage.algebras.free_algebra import FreeAlgebra
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from opprove.operator_gb import (
    NCIdeal,
    Quiver,
    add_adj,
    adj,
    certify,
    expand_cofactors,
    interreduce,
    pinv,
    pretty_print_proof,
)


def variables(names):
    return FreeAlgebra(QQ, names.split()).gens()


def with_adjoints(names):
    """The variables of these names, in an algebra that also has their adjoints."""
    return variables(" ".join(f"{name} {name}_adj" for name in names.split()))[::2]


def penrose(a, b):
    return pinv(a, b, adj(a), adj(b))


def letters(polynomial):
    return [word.to_list() for word in polynomial.support()]


def assert_proves(proof, assumptions, claim):
    total = sum(step.c() * step.a() * assumptions[step.i()] * step.b() for step in proof)
    assert total == claim == expand_cofactors(proof, assumptions)


def assert_members(found, assumptions):
    assert found
    for member in found:
        assert_proves(member.cofactors(), assumptions, member.to_native())


def test_the_pseudoinverse_is_unique():
    a, b, c = with_adjoints("a b c")
    assumptions = add_adj(penrose(a, b) + penrose(a, c))
    assert len(assumptions) == 12
    proof = certify(assumptions, b - c, maxiter=Integer(100))
    assert_proves(proof, assumptions, b - c)
    left, right = pretty_print_proof(proof, assumptions).replace("^", "**").split(" = ")
    assert left == "b - c" and eval(right, a.parent().gens_dict()) == b - c


def test_a_list_of_claims_gets_a_list_of_proofs():
    a, b = variables("a b")
    assumptions = [a * b - 1, b * a * b - b, a - a]
    claims = [a * b * a - a, 1 - a * b, b - b, 3 * a * a * b * b - 3]
    for proof, claim in zip(certify(assumptions, claims), claims, strict=True):
        assert_proves(proof, assumptions, claim)


@pytest.mark.filterwarnings("ignore:the proof has fractions")
@pytest.mark.parametrize("seed", range(40))
def test_random_members_of_random_ideals_are_certified(seed):
    choose, gens = Random(seed), variables("a b c")
    algebra = gens[0].parent()

    def polynomial(terms):
        words = (algebra.prod(choose.choices(gens, k=choose.randrange(4))) for _ in range(terms))
        return sum(choose.choice([1, -1, 2]) * word for word in words)

    assumptions = [polynomial(choose.randint(1, 3)) for _ in range(3)]
    claim = sum(polynomial(1) * one * polynomial(1) for one in assumptions)
    assert_proves(certify(assumptions, claim, maxiter=100), assumptions, claim)


def test_a_false_claim_is_not_certified(capsys):
    a, b = variables("a b")
    assert certify([a * b - 1], [a * b * a - a, b * a - 1], maxiter=1) is False
    assert "Not proved: -1 + b*a" in capsys.readouterr().out
    with pytest.raises(ValueError, match="not proved"):
        pretty_print_proof(False, [a])


def test_fractions_get_a_warning():
    (a,) = variables("a")
    with pytest.warns(UserWarning, match="fractions"):
        assert_proves(certify([2 * a], a), [2 * a], a)


def test_constants_and_words_of_the_language_are_no_trouble():
    i, forall, identity = variables("i forall I")
    assumptions = [i * forall - identity, identity - 1, i]
    for claim in (forall, i.parent()(1)):
        assert_proves(certify(assumptions, claim), assumptions, claim)
    assert_proves(certify([i.parent()(1)], forall), [i.parent()(1)], forall)


def test_adjoints_reverse_products():
    a, b, a_adj, b_adj = variables("a b a_adj b_adj")
    assert adj(2 * a * b_adj**2 - 1) == 2 * b**2 * a_adj - 1
    assert add_adj([a - a_adj, a * b]) == [a - a_adj, a * b, b_adj * a_adj]
    with pytest.raises(ValueError, match="add the variable x_adj"):
        adj(variables("x")[0])


def test_a_quiver_refuses_products_that_do_not_exist():
    a, x, c = variables("a x c")
    quiver = Quiver([(1, 2, a), (2, 1, x), (2, 3, c), (2, 2, c)])
    assert quiver.signature(c * a) == {("1", "2"), ("1", "3")}
    assert quiver.is_compatible(c * a - a) and not quiver.is_uniformly_compatible(c * a - a)
    assert not quiver.is_compatible(a * c)
    assert certify([a * x * a - a], a * x * a * x - a * x, quiver)
    with pytest.raises(ValueError, match="assumption a.2 is not compatible"):
        certify([a * a], a * x, quiver)
    with pytest.raises(ValueError, match="claim"):
        certify([a * x], a + x, quiver)


def test_bases_and_reduced_forms():
    x, y = variables("x y")
    gens = [x * y * x - x * y, y * x * x * y - y]
    ideal = NCIdeal(gens)
    assert ideal.groebner_basis() == [y * x - y, y * y - y]
    assert_members(ideal.groebner_basis(), gens)
    reduced = ideal.reduced_form(y**3 + x)
    assert reduced == y + x and not reduced.is_zero() and x * reduced - reduced * x == x * y - y * x
    assert_proves(reduced.cofactors(), gens, y**3 - y)
    assert_proves(ideal.ideal_membership(y**2 - y), gens, y**2 - y)
    assert ideal.ideal_membership(x, maxiter=1) is None


def test_an_infinite_basis_ends_at_the_limits():
    x, y = variables("x y")
    ideal = NCIdeal([x * y * x - x * y])
    assert [g.degree() for g in ideal.groebner_basis(maxdeg=6)] == [3, 4, 5]
    assert len(ideal.groebner_basis(maxiter=20)) > len(ideal.groebner_basis()) > 3


def test_the_order_chooses_what_is_eliminated():
    x, y, z = variables("x y z")
    assert NCIdeal([x - y * z]).reduced_form(y * z) == x
    assert NCIdeal([x - y * z], order=[[y, z], [x]]).reduced_form(x) == y * z
    assert NCIdeal([x - y], order=[z, y, *variables("stale"), x]).reduced_form(x) == y


def test_interreduction_forms_no_overlaps():
    x, y, z = variables("x y z")
    gens = [2 * x * x - 2 * y, z**5 + x * x, x * x - y, z - z]
    assert set(interreduce(gens)) == {x * x - y, z**5 + y}
    assert_members(interreduce(gens), gens)
    assert interreduce([x * y - 1, x * y]) == [1]
    basis = NCIdeal([x - y * y, y * y * z], order=[[y, z], [x]]).groebner_basis()
    assert interreduce(basis) == basis


def test_an_expression_for_the_pseudoinverse_is_found():
    a, p, q, x = with_adjoints("a p q x")
    known = [a - p * adj(a) * a, a - a * adj(a) * q]
    assumptions = add_adj(known + penrose(a, x))
    found = NCIdeal(assumptions).find_equivalent_expression(x)
    assert_members(found, assumptions)
    assert x - adj(a) * q * adj(p) in found


@pytest.mark.parametrize("heuristic", ["naive", "right-ideal"])
def test_a_range_inclusion_is_shown_by_a_prefix(heuristic):
    a, x = with_adjoints("a x")
    assumptions = add_adj(penrose(a, x))
    for exp, prefix in [(a, a * adj(a)), (a * x, a), (adj(a), x)]:
        found = NCIdeal(assumptions).find_equivalent_expression(
            exp, prefix=prefix, heuristic=heuristic
        )
        assert_members(found, assumptions)
        assert all(letters(exp)[0] in letters(member) for member in found)
        start = letters(prefix)[0]
        assert all(word[: len(start)] == start for g in found for word in letters(exp - g))


def test_a_suffix_and_the_relevant_variables_are_kept_to():
    a, b, c, d = variables("a b c d")
    gens = [a * b * a - a, a * b - c * d]
    ideal = NCIdeal(gens)
    found = ideal.find_equivalent_expression(a, suffix=a, relevant_variables=[c, d])
    assert a - c * d * a in found
    assert ideal.find_equivalent_expression(a * b, relevant_variables=[c, d]) == [a * b - c * d]
    assert ideal.find_equivalent_expression(c, prefix=b, maxiter=1) == []


def test_cancellation_gives_new_consequences():
    a, b, c, d = variables("a b c d")
    ideal = NCIdeal([a * b * c - a * b * d, d * d * a * b])
    assert ideal.apply_left_cancellability(a, b)[0] in (b * c - b * d, b * d - b * c)
    assert d * d * a in ideal.apply_right_cancellability(a, b)
    assert NCIdeal([c * d]).apply_left_cancellability(a, b) == []


def test_the_triple_reverse_order_law_with_cancellation():
    a, b, c, x, y, z, p, q, u, v = with_adjoints("a b c x y z p q u v")
    m = a * b * c
    base = [p - x * m * z, q - c * z * y * x * a, *penrose(a, x), *penrose(c, z)]
    base += [adj(a) * a * p * u - adj(q), c * adj(c) * adj(p) - q * v, p * q * p * q - p * q]
    cancelled = NCIdeal(add_adj(base)).apply_right_cancellability(m, adj(m), maxiter=30)
    assumptions = add_adj(base + [f.to_native() for f in cancelled])
    claims = [p * q * p - p, q * p * q - q, *penrose(m, z * y * x)]
    for proof, claim in zip(certify(assumptions, claims, maxiter=100), claims, strict=True):
        assert_proves(proof, assumptions, claim)


def test_bad_arguments_are_named():
    (a,) = variables("a")
    with pytest.raises(ValueError, match="must be QQ"):
        certify([FreeAlgebra(ZZ, ["a"]).gen(0)], 0)
    with pytest.raises(TypeError, match="FreeAlgebra"):
        NCIdeal(["a*b"])
    with pytest.raises(ValueError, match="a.2 is not a variable"):
        NCIdeal([a], order=[a * a])
    with pytest.raises(ValueError, match="maxiter"):
        certify([a], a, maxiter=0)
    with pytest.raises(ValueError, match="heuristic"):
        NCIdeal([a]).find_equivalent_expression(a, heuristic="best")
