"""From the many kinds of input to three: bytes, a plain file and a stream."""

import errno
import io
import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, Protocol

from . import _native
from ._errors import BadInput, Exhausted

# A call stays in this process only if its inputs have at most this many bytes in all.
SMALL = 1 << 20

# Lines are joined so many at a time, so that there is only one copy of the whole text.
_BATCH = 512

# Under these names, another process would find other files.
_DESCRIPTORS = ("/dev/fd/", "/dev/stdin", "/dev/stdout", "/dev/stderr", "/proc/self/")


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


File = str | os.PathLike[str] | bytes | bytearray | memoryview | Readable
Clauses = Iterable[Iterable[int]]
Formula = File | Clauses
Proof = File | Clauses | Iterable[str] | Iterable[bytes]
Model = File | Iterable[int]
Symmetries = File | Iterable[Clauses]
"""A list has the cycles of each permutation, such as `[[1, 2], [3, 4]]`."""


@dataclass
class Bytes:
    name: str
    data: bytes
    made_of: Literal["lemmas", "lines"] | None = None
    """What the items were, if it was a proof in a list."""


@dataclass
class PlainFile:
    name: str
    size: int

    def load(self) -> Bytes:
        with reading(self.name), open(self.name, "rb") as file:
            return Bytes(self.name, file.read())


@dataclass
class Stream:
    name: str
    blocks: Iterator[bytes]

    def load(self) -> Bytes:
        return Bytes(self.name, b"".join(self.blocks))


Source = Bytes | PlainFile | Stream


def formula_source(formula: Formula, xors: Clauses | None) -> Bytes | PlainFile:
    source = _file_source("formula", formula)
    if source is not None:
        if xors is not None:
            raise BadInput("they go with a list of clauses: a file has its own x lines", "xors")
        return source.load() if isinstance(source, Stream) else source
    refuse_cardinalities(formula)
    clauses = _items("formula", formula)
    listed = () if xors is None else _items("xors", xors)
    with _listing("formula"):
        return Bytes("formula", _native.dimacs(clauses, listed, getattr(formula, "nv", 0)))


def refuse_cardinalities(formula: object) -> None:
    # PySAT's `CNFPlus` has these beside its clauses.
    if getattr(formula, "atmosts", None):
        raise BadInput("cardinality constraints must be encoded as clauses", "formula")


def symmetries_source(symmetries: Symmetries) -> Bytes | PlainFile:
    source = _file_source("symmetries", symmetries)
    if source is not None:
        return source.load() if isinstance(source, Stream) else source
    lines = []
    for line, permutation in enumerate(_items("symmetries", symmetries), 1):
        try:
            cycles = _native.clause_lines(_items("symmetries", permutation)).splitlines()
        except _native.BadList as error:
            raise BadInput(error.args[1], "symmetries", line) from None
        lines.append(b"".join(b"( %b) " % cycle.removesuffix(b"0") for cycle in cycles) + b"\n")
    return Bytes("symmetries", b"".join(lines))


def output_path(role: str, path: object) -> str:
    """A worker process writes the file, and has descriptors of its own."""
    if not isinstance(path, str):
        raise BadInput(f"{role}: expected a path, not {type(path).__name__}")
    absolute = os.path.abspath(path)
    if absolute.startswith(_DESCRIPTORS):
        raise BadInput(f"{role}: expected the name of a file, not of a descriptor")
    return absolute


def proof_source(role: str, proof: Proof) -> Source:
    source = _file_source(role, proof)
    if source is not None:
        return source
    items = proof if isinstance(proof, list) else list(_items(role, proof))
    if items and isinstance(items[0], str | bytes):
        return Bytes(role, _join_lines(role, items), "lines")
    with _listing(role):
        return Bytes(role, _native.clause_lines(items), "lemmas")


def model_source(model: Model) -> Source:
    source = _file_source("model", model)
    if source is not None:
        return source
    with _listing("model"):
        return Bytes("model", b"v " + _native.clause_lines([_items("model", model)]))


def literals(role: str, numbers: Iterable[int]) -> list[int]:
    with _listing(role):
        return [int(word) for word in _native.clause_lines([numbers]).split()[:-1]]


@contextmanager
def reading(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_lack = error.errno in (errno.ENOMEM, errno.ENOSPC, errno.EMFILE, errno.EAGAIN)
        raise (Exhausted if is_lack else BadInput)(error.strerror or str(error), name) from error
    except (EOFError, ValueError) as error:
        # A compressed file that is cut short, a closed file, or bytes that are not text.
        raise BadInput(str(error), name) from error


@contextmanager
def _listing(role: str) -> Iterator[None]:
    try:
        yield
    except _native.BadList as error:
        line, cause = error.args
        # A formula's first line is its header, and a list of literals has no lines.
        lines = {"formula": line + 1, "proof": line, "certificate": line}
        raise BadInput(cause, role, lines.get(role)) from None


def _items(role: str, given: Any) -> Iterator[Any]:
    if given is None:
        advice = "a solver has a proof only with with_proof=True, and a model only if there is one"
        raise BadInput(f"it is None\n  {advice}", role)
    try:
        items: Iterator[Any] = iter(given)
    except TypeError:
        cause = f"expected a path, bytes, a file object or a list, not {type(given).__name__}"
        raise BadInput(cause, role) from None
    return items


def _join_lines(role: str, lines: list[Any]) -> bytes:
    kind = str if isinstance(lines[0], str) else bytes
    end: Any = "\n" if kind is str else b"\n"
    has_ends = lines[0].endswith(end)
    joined = io.BytesIO()
    try:
        for start in range(0, len(lines), _BATCH):
            batch = lines[start : start + _BATCH]
            if has_ends:
                batch = [line.removesuffix(end) for line in batch]
            text = end.join(batch) + end
            joined.write(text.encode(errors="replace") if kind is str else text)
    except (TypeError, AttributeError):
        line = next(at for at, item in enumerate(lines, 1) if not isinstance(item, kind))
        raise BadInput(f"expected {kind.__name__}, like the first line", role, line) from None
    return joined.getvalue()


def _file_source(role: str, given: object) -> Source | None:
    """`None` if it is no path, bytes or file object."""
    if isinstance(given, bytes | bytearray | memoryview):
        return Bytes(role, bytes(given))
    if isinstance(given, str | os.PathLike):
        return _path_source(os.fsdecode(given))
    if hasattr(given, "read"):
        return _object_source(role, given)
    return None


def _path_source(path: str) -> Source:
    if "\n" in path and not os.path.exists(path):
        raise BadInput("a str is taken for a path: give the text of a file as bytes")
    with reading(path):
        about = os.stat(path)
    if stat.S_ISREG(about.st_mode) and not path.startswith(_DESCRIPTORS):
        return PlainFile(path, about.st_size)
    return Stream(path, _path_blocks(path))


def _path_blocks(path: str) -> Iterator[bytes]:
    with reading(path), open(path, "rb", buffering=0) as file:
        yield from _blocks(path, file.read)


def _object_source(role: str, file: Any) -> Source:
    name = getattr(file, "name", None)
    name = name if isinstance(name, str) and name else role
    # `read1` hands over what a pipe has, without waiting for more.
    blocks = _blocks(name, getattr(file, "read1", file.read))
    with reading(name):
        may_wait = not (hasattr(file, "seekable") and file.seekable())
    if may_wait:
        return Stream(name, blocks)
    start = bytearray()
    for block in blocks:
        start += block
        if len(start) > SMALL:
            return Stream(name, chain([bytes(start)], blocks))
    return Bytes(name, bytes(start))


def _blocks(name: str, read: Callable[[int], object]) -> Iterator[bytes]:
    while True:
        with reading(name):
            block = read(1 << 16)
        if isinstance(block, str):
            block = block.encode(errors="replace")
        if not isinstance(block, bytes | bytearray):
            raise BadInput(f"reading gave {type(block).__name__}, not bytes or str", name)
        if not block:
            return
        yield bytes(block)
