"""An automatic prover for statements about matrices and linear operators.

>>> import opprove
>>> opprove.prove("forall A. exists X. A^† = A^* X").verdict
'proved'

`prove` takes `.op` text, a path or a SymPy formula. `opprove.operator_gb` is for SageMath.
"""

from . import _native
from ._basis import Basis, groebner_basis
from ._check import Check, Checks, check
from ._errors import ReadError, TranslationError
from ._prove import prove
from ._results import Counterexample, Introduced, Necessity, Result, Results, Witness
from ._values import Gaussian, Matrix

__version__ = _native.VERSION

__all__ = [
    "Basis",
    "Check",
    "Checks",
    "Counterexample",
    "Gaussian",
    "Introduced",
    "Matrix",
    "Necessity",
    "ReadError",
    "Result",
    "Results",
    "TranslationError",
    "Witness",
    "check",
    "groebner_basis",
    "prove",
]
