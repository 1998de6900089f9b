"""Generated inputs: some that strain one phase each, and families that only grow."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """An input, and the arguments that stand before its path."""

    name: str
    text: str
    arguments: tuple[str, ...] = ()
    suffix: str = ".op"


def names(stem: str, count: int) -> str:
    """Return `stem0, stem1, ...`."""
    return ", ".join(f"{stem}{i}" for i in range(count))


def every(parts: Iterable[str]) -> str:
    """Return the conjunction of `parts`."""
    return " and ".join(parts)


def ms(name: str, variables: str, generators: str, *options: str) -> Case:
    """Return a case for `prove basis`."""
    return Case(name, f"{variables}\n0\n{generators}\n", ("basis", *options), ".ms")


COMMUTE = "forall a, b: R. a b = b a"
BRAID = "a b a = b a b and b c b = c b c and a c a = c a c"
OPEN = f"({BRAID} and (forall x: R. x^5 = x) -> a b = b a)"
PIGEONS = every(
    [f"({' or '.join(f'p{i} = h{j}' for j in range(11))})" for i in range(12)]
    + [f"p{i} != p{j}" for i in range(12) for j in range(i)]
)

STRAINS = [
    Case("power in an axiom", f"(forall x: R. x^40 = x) -> {COMMUTE}"),
    Case("high power in an axiom", f"(forall x: R. x^100000 = x) -> {COMMUTE}"),
    Case("ring axiom", f"(forall x: R. x^5 = x) -> {COMMUTE}"),
    Case(
        "long words",
        "forall a, b: R. a^100000 = b a^99999 b and a b = b^2 a -> a^50000 b = b",
    ),
    Case(
        "long witness",
        "forall a, b: R. a^5000 = b a^4000 b -> exists x. x a^3000 x = b^70000",
    ),
    Case("long proof", "forall a, b: R. a b = b a -> a^900 b^900 = b^900 a^900"),
    Case("large certificate", "forall a, b: R. a b = b a -> a^90 b^90 = b^90 a^90"),
    Case(
        "shortening",
        "forall a, b: R. a b = b a -> (a + b)^9 (a - b) = (a - b) (a + b)^9",
        ("--shorten",),
    ),
    Case(
        "wide claim",
        "forall a, b: R. a b = b a -> (a + b)^14 a = a (a + b)^14",
    ),
    Case(
        "wide hypotheses",
        "use hilbert; theorem t: forall a, b: R. "
        "(a + b)^14 = a and (a - b^*)^14 = b -> a b = b a;",
    ),
    Case(
        "wide equation for a witness",
        "forall a, b: R. exists x. (x + a)^14 = (x + b)^14 + a b - b a",
    ),
    Case(
        "large coefficients",
        f"forall a, b: R. a b = {'7' * 1000} b a and a^2 = {'3' * 999}1 b"
        " -> a^3000 b^3000 = 0",
    ),
    Case(
        "large fractions",
        f"forall a, b: R. a b = {'7' * 300}/{'3' * 299}1 b a + a and a^3 = b^2 + 1/7"
        " -> a^50 b^50 = a",
    ),
    Case("cases", f"forall {names('p', 12)}, {names('h', 11)}: R. not ({PIGEONS})"),
    Case(
        "many unknowns",
        f"forall a, b, c: R. {BRAID} -> exists {names('x', 60)}: R. "
        + every(f"x{i} a x{(i + 1) % 60} = b + x{i}" for i in range(60)),
    ),
    Case(
        "many objects",
        f"given {', '.join(f'a{i}: U{i} -> U{i + 1}' for i in range(300))};"
        "assume forall x, y, z. exists w. x y z w x y z = x y z;"
        "theorem t: exists x. a1 a0 x = a1;",
    ),
    Case(
        "many operators",
        f"use hilbert; given {names('a', 3000)}: R;"
        + "".join(f"assume a{i} a{i + 1} a{i} = a{i + 1}^2;" for i in range(2999))
        + "theorem t: exists x. a0 x a7 = a9;",
    ),
    Case(
        "many axioms",
        "given a, b, c: R;"
        + "".join(
            f"assume forall x: R. a^{i} x b = 0 -> c x = 0;" for i in range(1, 600)
        )
        + f"theorem t: {OPEN};",
    ),
    Case(
        "long chain",
        f"forall {names('a', 2000)}: R. "
        + " <-> ".join(f"a{i} a{(i + 1) % 2000} = 0" for i in range(2000)),
    ),
    Case(
        "functions",
        "function f(R, R): R;"
        "assume forall x, y, z: R. f(f(x, y), z) = f(x y, f(y, z)) + f(z, x) f(x, x);"
        "assume forall x: R. f(x, x)^3 = x; theorem t: " + COMMUTE + ";",
    ),
    Case(
        "inverses",
        "use hilbert; theorem t: forall a, b, c, d: R. "
        "(a b c d + a^† + (b c)^†)^† ((a^† b)^† c)^† = (a + b)^† (c + d)^†;",
    ),
    Case(
        "simplify",
        f"given a, b, c: R; assume {BRAID} and c a = a c + b b;"
        "simplify (a + b + c)^9 using a b, b c + a;",
    ),
    Case(
        "find",
        f"given a, b, c: R; assume {BRAID} and (forall x: R. x^5 = x);"
        "find X. X a X - X^7 = b using a, c;",
    ),
    Case(
        "eliminate",
        f"given a, b, c: R; assume {BRAID} and a^9000 = b c^8000 + c; eliminate a, b;",
    ),
    ms("basis", "a,b,c", "b*a*b - a*b*c, c*b*c - b*c*a, c*a*c - a*b*a + c*c*c"),
    ms(
        "basis with fractions",
        "a,b,c",
        "3*a*b - 5*c*c + 7*b*a - 1, 11*b*c*a - 13*a*a + 2*c, 17*c*b*b - a*c + 19",
        "--exact",
    ),
    ms(
        "basis over the integers",
        "a,b,c",
        "3*a*b - 5*c*c + 7*b*a, 11*b*c*a - 13*a*a + 2*c, 6*c*b*b - 4*a*c",
        "--over=integers",
    ),
    ms(
        "basis with long words",
        "a,b,c,d",
        "b - a^10000, c - b^10000, d - c^10000",
        "--order=a;b;c;d",
    ),
    ms(
        "basis with wide polynomials",
        "a,b,c,d",
        "c - a - b, d - c^1000",
        "--order=a,b;c;d",
    ),
]


def hypotheses(count: int) -> str:
    """Return a theorem that needs each of `count` hypotheses, on as many operators."""
    chain = every(f"a{i} p = a{i + 1} p" for i in range(count))
    return f"forall p, {names('a', count + 1)}: R. {chain} -> a0 p = a{count} p"


def bystanders(count: int) -> str:
    """Return a theorem beside `count` operators with inverses that it does not need."""
    items = [f"given a{i}, b{i}; assume is_pinv(a{i}, b{i});" for i in range(count)]
    claim = "forall A, P, Q. exists B. P A^* A = A and A A^* Q = A -> is_pinv(A, B)"
    return "\n".join([*items, f"theorem t: {claim};"])


def claims(count: int) -> str:
    """Return a theorem with `count` claims, each with its own inverse."""
    goals = every(f"a{i}^†^* = a{i}^*^†" for i in range(count))
    return f"forall {names('a', count)}. {goals}"


def items(keyword: str) -> Callable[[int], str]:
    """Return a family of files with many items of one kind."""
    claim = "forall A, B, C. is_pinv(A, B) and is_pinv(A, C) -> B = C"
    return lambda count: "\n".join(f"{keyword} t{i}: {claim};" for i in range(count))


FAMILIES: dict[str, Callable[[int], str]] = {
    "hypotheses and operators, all needed": hypotheses,
    "operators with inverses, not needed": bystanders,
    "claims with inverses": claims,
    "theorems": items("theorem"),
    "lemmas": items("lemma"),
}
