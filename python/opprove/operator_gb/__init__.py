"""The interface of the SageMath package operator_gb, on opprove's prover and completion.

A script needs only its import changed, to `from opprove.operator_gb import *`.
"""

from ._adjoints import add_adj, adj, pinv
from ._certify import certify, expand_cofactors, pretty_print_proof
from ._ideal import NCIdeal, interreduce
from ._polynomial import NCPolynomial
from ._proof import Cofactor
from ._quiver import Quiver

__all__ = [
    "Cofactor",
    "NCIdeal",
    "NCPolynomial",
    "Quiver",
    "add_adj",
    "adj",
    "certify",
    "expand_cofactors",
    "interreduce",
    "pinv",
    "pretty_print_proof",
]
