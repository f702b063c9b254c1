"""A stand-in for PySAT's `Solver` that records its run, and has every answer verified."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from . import _inputs
from ._calls import Options, settings_of
from ._errors import BadInput
from ._recording import Recording
from ._results import Report
from ._tracing import TracedSolver

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

# These methods of PySAT's neither change the clauses nor answer a query.
_PASSED_ON = frozenset(
    {
        *("conf_budget", "prop_budget", "dec_budget", "interrupt", "clear_interrupt"),
        *("set_phases", "nof_vars", "nof_clauses", "time", "time_accum", "accum_stats"),
    }
)


class CertifiedSolver:
    """A PySAT solver whose answers `certify` verifies, as does the end of a `with` block.

    Until then an answer is only the solver's word. The `options` are those of `check`.
    `with_proof` is taken for PySAT's sake: there is always a proof.
    """

    def __init__(
        self,
        name: str = "cadical195",
        bootstrap_with: _inputs.Clauses | None = None,
        use_timer: bool = False,
        *,
        with_proof: bool = True,
        **options: Unpack[Options],
    ) -> None:
        settings_of("CertifiedSolver", options)
        self._options = options
        self._traced = TracedSolver(name, use_timer)
        self._recording = Recording(self._traced.may_count_too_high)
        self._status: bool | None = None
        # The last answer's model or core.
        self._literals: list[int] | None = None
        self._report: Report | None = None
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.delete()
        # An error is not to be hidden by another. These two are ordinary ways out of a block.
        if kind is None or issubclass(kind, SystemExit | GeneratorExit):
            self.certify()

    def __getattr__(self, name: str) -> Any:
        if name not in _PASSED_ON:
            raise AttributeError(f"a CertifiedSolver has no {name!r}")
        return getattr(self._solver(), name)

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """The result under `no_return=False` is no answer to a query, and is not verified."""
        literals = _inputs.literals("clause", clause)
        result: bool | None = self._solver().add_clause(literals, no_return)
        self._recording.add_clause(literals)
        return result

    def append_formula(self, formula: _inputs.Clauses, no_return: bool = True) -> bool | None:
        _inputs.refuse_cardinalities(formula)
        result = None
        for clause in formula:
            result = self.add_clause(clause, no_return)
        return result

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """Whether the clauses so far have a model in which the assumptions are true."""
        status = self._ask(self._solver().solve, assumptions)
        if status is None:
            raise BadInput("the solver gave no answer: under a budget, call solve_limited")
        return status

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """The same, or `None` if a budget has run out. Nothing is verified about that."""
        solve = self._solver().solve_limited
        return self._ask(lambda literals: solve(literals, expect_interrupt), assumptions)

    def get_status(self) -> bool | None:
        return self._status

    def get_model(self) -> list[int] | None:
        """The very model that is verified, if the last answer was satisfiable."""
        return self._copy() if self._status is True else None

    def get_core(self) -> list[int] | None:
        """The very core that is verified. As in PySAT, an empty one may be `None`."""
        return self._copy() if self._status is False else None

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Yields each model, and adds a clause that blocks it. That none is left is verified too."""
        assumed = _inputs.literals("assumptions", assumptions)
        variables = _inputs.literals("projection", projection)
        if any(variable < 0 for variable in variables):
            raise BadInput("expected variables, not negative literals", "projection")
        while self.solve(assumed):
            model = self.get_model() or []
            if variables:
                values = {abs(literal): literal for literal in model}
                model = [values.get(variable, -variable) for variable in variables]
            self.add_clause(-literal for literal in model)
            yield model

    def certify(self) -> Report:
        """Verifies every answer so far, against the clauses that were given before it.

        If one is wrong, the message of the `NotProved` names its query, counted from 1.
        """
        if self._report is None:
            self._report = self._recording.check(self._options)
        return self._report

    def get_run(self) -> tuple[bytes, bytes]:
        """The interaction file and the IDRUP proof, which `ratchet check` takes.

        After `certify`, they are what it has checked, and the lines in its messages are theirs.
        """
        return self._recording.interaction(), self._recording.proof()

    def delete(self) -> None:
        """Frees the solver, and verifies nothing. `certify` still works afterwards."""
        self._traced.solver.delete()

    def _solver(self) -> Any:
        if self._traced.solver.solver is None:
            raise BadInput("the solver has been deleted")
        return self._traced.solver

    def _ask(
        self, solve: Callable[[list[int]], bool | None], assumptions: Iterable[int]
    ) -> bool | None:
        assumed = _inputs.literals("assumptions", assumptions)
        self._status = None
        status = solve(assumed)
        # To find a core may add to the proof, so that comes first.
        if status is None:
            literals = None
        else:
            literals = self._solver().get_model() if status else self._solver().get_core()
        self._report = None
        self._recording.add_query(assumed, status, literals or [], self._traced.new_steps())
        self._status, self._literals = status, literals
        return status

    def _copy(self) -> list[int] | None:
        return None if self._literals is None else list(self._literals)
