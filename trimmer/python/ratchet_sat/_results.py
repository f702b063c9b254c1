"""What a call returns."""

import enum
import json
import reprlib
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from ._errors import in_python_words

# A `repr` shows so many items of a list, and so many characters of a text.
_SHORT = reprlib.Repr()
_SHORT.maxlist = 10
_SHORT.maxstring = _SHORT.maxother = 100


class Verdict(str, enum.Enum):
    """A claim that the verifier has confirmed. Its value is the command's `s` line."""

    UNSAT = "VERIFIED UNSAT"
    """The formula has no model."""
    SAT = "VERIFIED SAT"
    """The formula has a model."""
    CORE = "VERIFIED CORE"
    """No model of the formula has the failed assumptions true."""
    ANSWERS = "VERIFIED ANSWERS"
    """Every answer of the incremental run is right."""
    TRUE = "VERIFIED TRUE"
    """The quantified formula is true."""
    FALSE = "VERIFIED FALSE"
    """The quantified formula is false."""

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True, repr=False)
class Report:
    """A verdict, and what was found on the way to it."""

    verdict: Verdict
    core: list[int] | None
    """The positions of the formula's clauses that the proof needs, from 0. They are the trimmer's
    word: the verdict is about the whole formula."""
    failed_assumptions: list[int] | None
    """With `Verdict.CORE`: the assumptions that were needed, which the verifier has confirmed."""
    model: list[int] | None
    """With `Verdict.SAT`: the true literals."""
    answers: list[Literal["satisfiable", "unsatisfiable", "unknown"]] | None
    """With `Verdict.ANSWERS` from `check`: one for each query."""
    warnings: list[str]
    details: dict[str, Any] = field(repr=False, compare=False)
    """The object that the command's `--json` writes."""

    def __repr__(self) -> str:
        return _short_repr(self)


@dataclass(frozen=True, repr=False)
class Certificate:
    """The needed part of a proof, with hints. It is only a claim until it is verified."""

    data: bytes = field(repr=False)
    """The content of a certificate's file."""
    core: list[int] | None
    """As in a `Report`."""

    def __repr__(self) -> str:
        return _short_repr(self)


def _short_repr(result: Report | Certificate) -> str:
    """A core or a model can have millions of items."""
    names = [shown.name for shown in fields(result) if shown.repr]
    values = ", ".join(f"{name}={_SHORT.repr(getattr(result, name))}" for name in names)
    return f"{type(result).__name__}({values})"


def report_of(outcome: dict[str, Any]) -> Report:
    details = json.loads(outcome["report"])
    if "warning" in outcome:
        details["warnings"].append(outcome["warning"])
    return Report(
        verdict=Verdict(details["verdict"]),
        core=outcome["core"],
        failed_assumptions=details.get("failed_assumptions"),
        model=outcome["model"],
        answers=details.get("answers"),
        warnings=[in_python_words(warning) for warning in details["warnings"]],
        details=details,
    )
