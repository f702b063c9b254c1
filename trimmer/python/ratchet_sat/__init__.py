"""Checks the proofs that SAT solvers write.

    report = ratchet_sat.check(formula, solver.get_proof(), assumptions=[3, -7])
    report.verdict, report.core, report.failed_assumptions

A call returns a `Report` only if the verifier has agreed. Anything else raises an `Error`.
"""

from ._calls import Options, check, check_model, solve, trim, verify
from ._errors import BadInput, Error, Exhausted, Explanation, NotProved
from ._native import VERSION as __version__
from ._results import Certificate, Report, Verdict
from ._solver import CertifiedSolver

__all__ = [
    "BadInput",
    "Certificate",
    "CertifiedSolver",
    "Error",
    "Exhausted",
    "Explanation",
    "NotProved",
    "Options",
    "Report",
    "Verdict",
    "__version__",
    "check",
    "check_model",
    "solve",
    "trim",
    "verify",
]
