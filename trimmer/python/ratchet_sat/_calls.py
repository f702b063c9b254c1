"""The five calls."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypedDict, get_args

from . import _dispatch, _inputs, _native, _pysat
from ._errors import BadInput, Exhausted, NotProved, error_of
from ._inputs import Bytes, Clauses, Formula, Model, Proof, Source, Symmetries
from ._results import Certificate, Report, Verdict, report_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Claim = Literal["unsat", "sat", "either", "answers", "true", "false"]
"""The one verdict that counts as a success. With "either", a model or a refutation does."""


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
    lean: str | os.PathLike[str] | None
    """A file for the certificate, in the form that Lean takes."""
    html: str | os.PathLike[str] | None
    """A file for the page that shows why the proof is big, slow or wrong, on failure too."""


@dataclass
class _Question:
    """What a call is to decide."""

    formula: Formula
    xors: Clauses | None = None
    assumptions: Iterable[int] | None = None
    claim: Claim | None = None
    symmetries: Symmetries | None = None

    def refuse_contradictions(self) -> None:
        if self.claim is not None and self.claim not in get_args(Claim):
            raise BadInput(f"claim: expected one of {', '.join(get_args(Claim))}")
        if self.claim is not None and self.assumptions is not None:
            raise BadInput("claim: it cannot go with assumptions, which are a claim of their own")
        is_plain = self.assumptions is None and self.claim in (None, "unsat")
        if self.symmetries is not None and not is_plain:
            raise BadInput('symmetries: they go with no assumptions, and no claim but "unsat"')


def check(
    formula: Formula,
    proof: Proof,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    xors: Clauses | None = None,
    symmetries: Symmetries | None = None,
    **options: Unpack[Options],
) -> Report:
    """Trims a proof, and has the verifier replay the certificate.

    With `assumptions`, the claim is that no model of the formula has them all true. With `claim`,
    only that verdict is a success; for "sat", a model takes the proof's place.

    Each of the `xors` says that an odd number of its literals is true. With `symmetries`, the proof
    refutes the formula together with the constraints that break them.
    """
    question = _Question(formula, xors, assumptions, claim, symmetries)
    return report_of(_call("check", question, proof, options))


def trim(
    formula: Formula,
    proof: Proof,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    xors: Clauses | None = None,
    symmetries: Symmetries | None = None,
    text: bool = False,
    **options: Unpack[Options],
) -> Certificate:
    """Turns a proof into a certificate, which is binary unless `text`. It verifies nothing."""
    question = _Question(formula, xors, assumptions, claim, symmetries)
    outcome = _call("trim", question, proof, options, text=bool(text))
    return Certificate(outcome["certificate"], outcome["core"])


def verify(
    formula: Formula,
    certificate: Certificate | Proof,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    xors: Clauses | None = None,
    symmetries: Symmetries | None = None,
    **options: Unpack[Options],
) -> Report:
    """Verifies a certificate with hints, such as LRAT or what `trim` returns."""
    given = certificate.data if isinstance(certificate, Certificate) else certificate
    question = _Question(formula, xors, assumptions, claim, symmetries)
    return report_of(_call("verify", question, given, options))


def solve(
    formula: Formula,
    *,
    assumptions: Iterable[int] | None = None,
    claim: Claim | None = None,
    xors: Clauses | None = None,
    symmetries: Symmetries | None = None,
    solver: str | None = None,
    **options: Unpack[Options],
) -> Report:
    """Runs a solver, and verifies its answer, be that a model or a proof.

    `solver` is a command with `{cnf}` and `{proof}`. By default it is Kissat or CaDiCaL from `PATH`,
    or else the embedded search.
    """
    question = _Question(formula, xors, assumptions, claim, symmetries)
    report = report_of(_call("solve", question, b"", options, solver=solver))
    # Under symmetries, the library takes either answer of a solver.
    if claim == "unsat" and report.verdict != Verdict.UNSAT:
        raise NotProved("the formula has a model, so the claim does not hold")
    return report


def check_model(
    formula: Formula,
    model: Model,
    *,
    assumptions: Iterable[int] | None = None,
    xors: Clauses | None = None,
    **options: Unpack[Options],
) -> Report:
    """Verifies a model: a list of true literals, or a solver's output with its `v` lines.

    It must have each of the `assumptions` among its literals.
    """
    assumed = [] if assumptions is None else _inputs.literals("assumptions", assumptions)
    report = report_of(_call("check_model", _Question(formula, xors), model, options))
    true = set(report.model or ()) if assumed else set()
    for literal in assumed:
        if literal not in true:
            raise NotProved(f"the assumption {literal} is not true in it", "model")
    return report


def _call(
    command: str,
    question: _Question,
    evidence: Any,
    options: Options,
    text: bool = False,
    solver: str | None = None,
) -> dict[str, Any]:
    settings = settings_of(command, options, solver)
    question.refuse_contradictions()
    claim, assumptions, symmetries = question.claim, question.assumptions, question.symmetries
    try:
        literals = None if assumptions is None else _inputs.literals("assumptions", assumptions)
        formula_source = _inputs.formula_source(question.formula, question.xors)
        source = _evidence_source(command, claim, evidence)
        made_of = source.made_of if isinstance(source, Bytes) and command != "verify" else None
        if made_of == "lemmas":
            settings.setdefault("format", "drat")
        job = {
            "command": command,
            "claim": claim,
            "assumptions": literals,
            "symmetries": None if symmetries is None else _inputs.symmetries_source(symmetries),
            "text": text,
            "options": settings,
        }
        run = partial(_dispatch.run, job, formula_source, progress=options.get("progress"))
        if isinstance(source, Bytes) and made_of == "lines":
            is_strict = options.get("strict_deletions") or options.get("forward")
            outcome = _run_on_lines(run, source, not is_strict, has_page="html" in settings)
        else:
            outcome = run(source)
    except MemoryError:
        raise Exhausted("out of memory") from None
    if "failure" in outcome:
        raise error_of(outcome["failure"])
    return outcome


def _run_on_lines(
    run: Callable[[Source], dict[str, Any]], proof: Bytes, may_restore: bool, has_page: bool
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
        if has_page:
            # The page is to show the failure that is raised, and not that of the last reading.
            return run(Bytes(proof.name, lines))
    return outcome


def _evidence_source(command: str, claim: Claim | None, evidence: Any) -> Source:
    has_literals = isinstance(evidence, list) and all(isinstance(it, int) for it in evidence)
    is_model = claim == "sat" or (claim == "either" and has_literals and bool(evidence))
    if command == "check_model" or is_model:
        return _inputs.model_source(evidence)
    return _inputs.proof_source("certificate" if command == "verify" else "proof", evidence)


def settings_of(command: str, options: Options, solver: str | None = None) -> dict[str, object]:
    """The options that the extension module takes, as plain values."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")
    settings = {
        name: os.fspath(value) if isinstance(value, os.PathLike) else value
        for name, value in {**options, "solver": solver}.items()
        if value is not None and name != "progress"
    }
    for name in settings.keys() & _dispatch.OUTPUTS:
        settings[name] = _inputs.output_path(name, settings[name])
    try:
        _native.validate(settings)
    except ValueError as error:
        raise BadInput(error.args[0]) from None
    return settings
