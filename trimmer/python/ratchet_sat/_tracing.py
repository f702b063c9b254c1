"""A PySAT solver whose proof can be read a piece at a time.

PySAT's own `get_proof` reads the whole proof at each call. So this module reads the solver's
temporary file, and is the only one that knows of PySAT's insides.
"""

import os
from typing import Any

from . import _native
from ._errors import BadInput
from ._inputs import reading

_BLOCK = 1 << 20
# CaDiCaL brings back the clauses of an eliminated variable, and its proof does not say so. Such a
# proof holds only without its deletions, and then each lemma costs more to check than the last.
_NO_ELIMINATION = {"elim": 0, "decompose": 0}
_CADICAL_OPTIONS = {
    "Cadical153": _NO_ELIMINATION,
    "Cadical195": _NO_ELIMINATION,
    "Cadical300": {**_NO_ELIMINATION, "fastelim": 0},
}


class TracedSolver:
    def __init__(self, name: str, use_timer: bool) -> None:
        try:
            from pysat.solvers import NoSuchSolverError, Solver
        except ImportError as error:
            raise ImportError("CertifiedSolver needs PySAT: pip install python-sat") from error
        try:
            self.solver: Any = Solver(name=name, use_timer=use_timer, with_proof=True)
        except NoSuchSolverError:
            raise BadInput(f"PySAT has no solver {name!r}") from None
        except NotImplementedError:
            raise BadInput(f"PySAT's solver {name!r} writes no proofs") from None
        self._inner = self.solver.solver
        if getattr(self._inner, "prfile", None) is None:
            self.solver.delete()
            raise BadInput(f"PySAT's solver {name!r} writes no proofs")
        kind = type(self._inner).__name__
        if kind in _CADICAL_OPTIONS:
            self.solver.configure(_CADICAL_OPTIONS[kind])
        self._is_binary = kind.startswith("Cadical")
        self.may_count_too_high = kind == "Maplesat"
        self._bytes_read = 0

    def new_steps(self) -> bytes:
        """What the solver has added to its proof since the last call, as text."""
        # An older PySAT has no such handle, and flushes after each query.
        if handle := getattr(self._inner, "prfp", None):
            import pysolvers

            pysolvers.flushpr(handle)
        with reading("the solver's proof"):
            descriptor = self._inner.prfile.fileno()
            # The solver shares this offset, and reading leaves it at the end again.
            os.lseek(descriptor, self._bytes_read, os.SEEK_SET)
            steps = b"".join(iter(lambda: os.read(descriptor, _BLOCK), b""))
            self._bytes_read += len(steps)
            return _native.steps_as_text(steps) if self._is_binary else steps
