"""Proves ideal memberships, and shows and multiplies out the proofs."""

import warnings
from collections.abc import Sequence
from typing import Any

from ._algebra import Algebra, Element, native
from ._proof import Cofactor, membership, seconds
from ._quiver import Quiver


def certify(
    assumptions: Sequence[Any],
    claims: Any,
    quiver: Quiver | None = None,
    maxiter: int = 10,
    maxdeg: int = -1,
    order: Any = None,
    verbose: int = 1,
) -> Any:
    """The cofactors of a claim, or a list of them for a list of claims. False unless all are proved.

    Each claim gets `maxiter` seconds. The prover chooses its own order and degrees.
    """
    is_list = isinstance(claims, (list, tuple))
    wanted = list(claims) if is_list else [claims]
    algebra, timeout = Algebra([*assumptions, *wanted]), seconds(maxiter)
    if quiver is not None:
        checks = [("assumption", one, quiver.is_uniformly_compatible) for one in assumptions]
        for kind, one, fits in checks + [("claim", one, quiver.is_compatible) for one in wanted]:
            if not fits(algebra.parent(native(one))):
                raise ValueError(f"the {kind} {one} is not compatible with the quiver")
    proofs = []
    for claim in wanted:
        proof = membership(algebra, assumptions, claim, timeout)
        if proof is None:
            print(f"Not proved: {claim}")
            return False
        proofs.append(proof)
    if any(cofactor.c().denominator() != 1 for proof in proofs for cofactor in proof):
        warnings.warn("the proof has fractions, so it may fail in some rings", stacklevel=2)
    if verbose > 0:
        print("Proved: every claim lies in the ideal of the assumptions.")
    return proofs if is_list else proofs[0]


def expand_cofactors(cofactors: Sequence[Cofactor], gens: Sequence[Any]) -> Element:
    """The sum that a proof stands for, as Sage multiplies it out."""
    if cofactors is False or cofactors is None:  # type: ignore[comparison-overlap]
        raise ValueError("there are no cofactors, since the claim was not proved")
    return Algebra(gens).parent.sum(left * native(gens[i]) * right for left, i, right in cofactors)


def pretty_print_proof(proof: Sequence[Cofactor], assumptions: Sequence[Any]) -> str:
    """The proof as an identity, with the claim on the left."""
    claim, text = expand_cofactors(proof, assumptions), ""
    for c, a, i, b in (cofactor.caib() for cofactor in proof):
        factors = [str(abs(c)), str(a), f"({assumptions[i]})", str(b)]
        text += (" - " if c < 0 else " + ") + "*".join(one for one in factors if one != "1")
    return f"{claim} = {text.removeprefix(' + ').strip() or 0}"
