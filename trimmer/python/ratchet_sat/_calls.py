"""The five calls."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypedDict, get_args

from . import _dispatch, _inputs, _native, _pysat
from ._errors import BadInput, Exhausted, error_of
from ._inputs import Bytes, Formula, Model, Proof, Source
from ._results import Certificate, Report, report_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Claim = Literal["unsat", "sat", "answers", "true", "false"]
"""The one verdict that counts as a success."""


class Options(TypedDict, total=False):
    """The keywords that every call takes. Most are named after a flag of `ratchet check`."""

    progress: Callable[[str, int, int], object] | None
    """Gets a stage, how many steps of it are done, and how many there are, on the caller's thread.
    If it raises an exception, the call ends with that."""
    time_limit: float | None
    """In seconds."""
    threads: int | None
    rules: Literal["rup", "rat", "pr", "sr"] | None
    format: Literal["drat", "lrat", "frat"] | None
    ignore_header: bool
    forward: bool
    strict_deletions: bool
    repair: bool
    optimize: bool
    memory_limit: int | None
    """In bytes. The work is sized for it, but it is not enforced."""
    checkpoint: str | os.PathLike[str] | None
    verifier: str | os.PathLike[str] | None
    """A command to verify with, such as "ratchet-verify" or "cake_lpr"."""
    digests: bool
    """Whether `Report.details` lists the inputs with their SHA-256."""


def check(
    formula: Formula,
    proof: Proof,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    **options: Unpack[Options],
) -> Report:
    """Trims a proof, and has the verifier replay the certificate.

    With `assumptions`, the claim is that no model of the formula has them all true. With `claim`,
    only that verdict is a success; for "sat", a model takes the proof's place.
    """
    return report_of(_call("check", formula, proof, assumptions, options, claim))


def trim(
    formula: Formula,
    proof: Proof,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    text: bool = False,
    **options: Unpack[Options],
) -> Certificate:
    """Turns a proof into a certificate, which is binary unless `text`. It verifies nothing."""
    outcome = _call("trim", formula, proof, assumptions, options, claim, text=bool(text))
    return Certificate(outcome["certificate"], outcome["core"])


def verify(
    formula: Formula,
    certificate: Certificate | Proof,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    **options: Unpack[Options],
) -> Report:
    """Verifies a certificate with hints, such as LRAT or what `trim` returns."""
    given = certificate.data if isinstance(certificate, Certificate) else certificate
    return report_of(_call("verify", formula, given, assumptions, options, claim))


def solve(
    formula: Formula,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    solver: str | None = None,
    **options: Unpack[Options],
) -> Report:
    """Runs a solver, and verifies its answer, be that a model or a proof.

    `solver` is a command with `{cnf}` and `{proof}`. By default it is Kissat or CaDiCaL from `PATH`,
    or else the embedded search.
    """
    return report_of(_call("solve", formula, b"", assumptions, options, claim, solver=solver))


def check_model(formula: Formula, model: Model, **options: Unpack[Options]) -> Report:
    """Verifies a model: a list of true literals, or a solver's output with its `v` lines."""
    return report_of(_call("check_model", formula, model, None, options))


def _call(
    command: str,
    formula: Formula,
    evidence: Any,
    assumptions: Iterable[int] | None,
    options: Options,
    claim: Claim | None = None,
    text: bool = False,
    solver: str | None = None,
) -> dict[str, Any]:
    settings = _settings(command, options, solver)
    _refuse_bad_claim(claim, assumptions)
    try:
        literals = None if assumptions is None else _inputs.literals("assumptions", assumptions)
        formula_source = _inputs.formula_source(formula)
        source = _evidence_source("check_model" if claim == "sat" else command, evidence)
        made_of = source.made_of if isinstance(source, Bytes) and command != "verify" else None
        if made_of == "lemmas":
            settings.setdefault("format", "drat")
        job = {
            "command": command,
            "claim": claim,
            "assumptions": literals,
            "text": text,
            "options": settings,
        }
        run = partial(_dispatch.run, job, formula_source, progress=options.get("progress"))
        if isinstance(source, Bytes) and made_of == "lines":
            is_strict = options.get("strict_deletions") or options.get("forward")
            outcome = _run_on_lines(run, source, may_restore=not is_strict)
        else:
            outcome = run(source)
    except MemoryError:
        raise Exhausted("out of memory") from None
    if "failure" in outcome:
        raise error_of(outcome["failure"])
    return outcome


def _run_on_lines(
    run: Callable[[Source], dict[str, Any]], proof: Bytes, may_restore: bool
) -> dict[str, Any]:
    """If no reading holds, the failure is that of the first."""
    lines = _pysat.without_earlier_answers(proof.data)
    outcome = run(Bytes(proof.name, lines))
    failure = outcome.get("failure")
    if failure is not None and failure["kind"] == "not_proved":
        blames_deletion = bool(failure["explanation"] and failure["explanation"]["deleted"])
        for reading, warning in _pysat.other_readings(lines, may_restore and blames_deletion):
            other = run(Bytes(proof.name, reading))
            if "failure" not in other:
                return {**other, "warning": warning}
    return outcome


def _refuse_bad_claim(claim: object, assumptions: Iterable[int] | None) -> None:
    if claim is not None and claim not in get_args(Claim):
        raise BadInput(f"claim: expected one of {', '.join(get_args(Claim))}")
    if claim is not None and assumptions is not None:
        raise BadInput("claim: it cannot go with assumptions, which are a claim of their own")


def _evidence_source(command: str, evidence: Any) -> Source:
    if command == "check_model":
        return _inputs.model_source(evidence)
    return _inputs.proof_source("certificate" if command == "verify" else "proof", evidence)


def _settings(command: str, options: Options, solver: str | None) -> dict[str, object]:
    """The options that the extension module takes, as plain values."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")
    settings = {
        name: os.fspath(value) if isinstance(value, os.PathLike) else value
        for name, value in {**options, "solver": solver}.items()
        if value is not None and name != "progress"
    }
    try:
        _native.validate(settings)
    except ValueError as error:
        raise BadInput(error.args[0]) from None
    return settings
