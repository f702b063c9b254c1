"""Chooses where a job runs.

Rust ends its process when memory runs out, and so does the system when a mapped file shrinks. So
only a job that is sure to be small runs in the interpreter's process, and any other in a worker.
"""

import mmap
import re
import sys
from collections.abc import Callable
from typing import Any

from . import _native
from ._inputs import SMALL, Bytes, PlainFile, Source, Stream

Progress = Callable[[str, int, int], object]

# The options that name a file to write.
OUTPUTS = ("lean", "html")
# Below this many bytes of input, starting more threads costs more than they gain.
_TINY = 1 << 16
# Each lemma may cite every clause before it. So the hints can grow as the proof's size times that
# of all input, and a job is small only up to this product.
_SMALL_PRODUCT = 1 << 34
# A small job needs far less address space than this, its threads included.
_ROOM = 1 << 30
# How every format starts, and no compressed file.
_PLAIN = re.compile(rb"[a-z0-9\s-]|\Z")


def run(
    job: dict[str, Any], formula: Source, evidence: Source, progress: Progress | None
) -> dict[str, Any]:
    """Returns the extension module's outcome."""
    size = _size(formula) + _size(evidence)
    if job["symmetries"] is not None:
        job = {**job, "symmetries": _plain_value(job["symmetries"])}
    if _is_small(job, size, _size(evidence)) and _has_room():
        loaded = _load(formula), _load(evidence)
        if all(_PLAIN.match(source.data) for source in loaded):
            if size <= _TINY:
                job["options"].setdefault("threads", 1)
            return _native.run(_with_sources(job, *loaded), progress)
    if not sys.executable or getattr(sys, "frozen", False):
        # There is no interpreter to start.
        evidence = evidence.load() if isinstance(evidence, Stream) else evidence
        return _native.run(_with_sources(job, formula, evidence), progress)

    # Its imports are slow, and a program with small proofs never needs them.
    from ._supervisor import run_in_worker

    blocks = evidence.blocks if isinstance(evidence, Stream) else None
    return run_in_worker(_with_sources(job, formula, evidence), blocks, progress)


def _is_small(job: dict[str, Any], size: float, evidence_size: float) -> bool:
    if size > SMALL or job["command"] == "solve" or job["options"].get("repair"):
        return False
    # The constraints for symmetries may be large. And only by an input's path can the library see
    # that an output would replace it.
    if job["symmetries"] is not None or any(name in job["options"] for name in OUTPUTS):
        return False
    finds_hints = job["command"] in ("check", "trim")
    return not finds_hints or size * evidence_size <= _SMALL_PRODUCT


def _size(source: Source) -> float:
    if isinstance(source, Stream):
        return float("inf")
    return source.size if isinstance(source, PlainFile) else len(source.data)


def _has_room() -> bool:
    try:
        mmap.mmap(-1, _ROOM).close()
    except OSError:
        return False
    return True


def _load(source: Source) -> Bytes:
    return source if isinstance(source, Bytes) else source.load()


def _with_sources(job: dict[str, Any], formula: Source, evidence: Source) -> dict[str, Any]:
    return {**job, "formula": _plain_value(formula), "evidence": _plain_value(evidence)}


def _plain_value(source: Source) -> object:
    if isinstance(source, PlainFile):
        return source.name
    name = source.name.encode(errors="replace").decode()
    return (name, source.data) if isinstance(source, Bytes) else (name,)
