"""An incremental run, as an interaction file and an IDRUP proof: `format-spec/incremental.md`."""

from dataclasses import dataclass

from . import _pysat
from ._calls import Options, check
from ._errors import NotProved
from ._results import Report

_STATUS = {True: b"s SATISFIABLE\n", False: b"s UNSATISFIABLE\n", None: b"s UNKNOWN\n"}


@dataclass
class _Query:
    question: bytes
    """The clauses since the last query, and the assumptions."""
    steps: bytes
    """What the solver has written since the last answer."""
    status: bytes
    evidence: bytes
    """The model or the core."""


class Recording:
    def __init__(self, may_count_too_high: bool) -> None:
        self._may_count_too_high = may_count_too_high
        self._queries: list[_Query] = []
        self._new_clauses = bytearray()
        self._keeps_deletions = True

    def add_clause(self, literals: list[int]) -> None:
        self._new_clauses += _line("i", literals)

    def add_query(
        self, assumptions: list[int], status: bool | None, literals: list[int], steps: bytes
    ) -> None:
        """`literals` is the model or the core."""
        if status:
            # A solver may leave out a variable that no clause has.
            stated = {abs(literal) for literal in literals}
            literals = literals + [it for it in assumptions if abs(it) not in stated]
        evidence = b"" if status is None else _line("m" if status else "u", literals)
        question = bytes(self._new_clauses) + _line("q", assumptions)
        steps = _pysat.without_empty_clauses(steps)
        self._queries.append(_Query(question, steps, _STATUS[status], evidence))
        self._new_clauses.clear()

    def interaction(self) -> bytes:
        parts = (part for it in self._queries for part in (it.question, it.status, it.evidence))
        return b"".join([b"p icnf\n", *parts])

    def proof(self) -> bytes:
        """It has no models and no cores: those of the interaction are the ones that count."""
        is_too_high = self._may_count_too_high and not any(
            _pysat.has_first_variable(query.steps) for query in self._queries
        )
        parts = [b"p idrup\n"]
        for query in self._queries:
            steps = query.steps if self._keeps_deletions else _pysat.without_deletions(query.steps)
            parts += [query.question, _pysat.lowered(steps) if is_too_high else steps, query.status]
        return b"".join(parts)

    def check(self, options: Options) -> Report:
        """One pass over the proof serves all queries."""
        try:
            return check(self.interaction(), self.proof(), claim="answers", **options)
        except NotProved as error:
            # The interaction is in the formula's place, and is blamed for a wrong model.
            if error.file == "formula" or not self._keeps_deletions:
                raise
        # A solver may bring back an eliminated clause for a later query, and not say so.
        self._keeps_deletions = False
        return self.check(options)


def _line(letter: str, literals: list[int]) -> bytes:
    return " ".join([letter, *map(str, literals), "0\n"]).encode()
