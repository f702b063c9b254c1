"""The ways in which a call fails."""

import re
from dataclasses import dataclass
from typing import Any

# The library's messages name its own items.
_OPTION = re.compile(r"`Options::(\w+)`")
_OTHER_ITEMS = {
    "`Claim::under_assumptions`": "`assumptions=`",
    "`Claim::unsat_with_symmetries`": "`symmetries=`",
    "`Claim::either`": '`claim="either"`',
    "`Checker::check_model`": "`check_model`",
    "`Claim::value` with true": "`ratchet check --claim true`",
    "`Claim::value`": "`ratchet check --claim`",
    "`Claim::derivation`": "`ratchet check --derives`",
}


@dataclass(frozen=True)
class Explanation:
    """Why a lemma does not hold."""

    lemma: list[int]
    """It is empty if the proof ends without a conflict."""
    witness: list[int] | None
    """The witness that was tried, from the pivot on."""
    candidate: list[int] | None
    """The clause on which that witness fails."""
    deleted: list[list[int]]
    """Deleted clauses with which the lemma would be RUP."""
    assignment: list[int]
    """The literals that are true when propagation stops."""


class Error(Exception):
    """Nothing is verified. As a string, it names the input, the place and the cause."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        byte: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        """The cause alone, with advice on further lines."""
        self.file = file
        """The input's path, or else its role, such as "proof"."""
        self.line = line
        """Counted from 1. A list has an item on each line, after the header if it is a formula."""
        self.byte = byte
        """The place in a binary input, counted from 0."""

    def __str__(self) -> str:
        line = None if self.line is None else f"line {self.line}"
        byte = None if self.byte is None else f"byte {self.byte}"
        return ": ".join(part for part in (self.file, line, byte, self.message) if part)


class NotProved(Error):
    """The input is well formed, and does not prove the claim."""

    explanation: Explanation | None = None
    """The facts, if a lemma fails."""
    model: list[int] | None = None
    """A verified model, if `repair=True` has found one."""


class BadInput(Error):
    """An input is missing, malformed or past a limit, or an option is wrong."""


class Exhausted(Error):
    """Time, memory or disk has run out."""


def in_python_words(message: str) -> str:
    for item, words in _OTHER_ITEMS.items():
        message = message.replace(item, words)
    return _OPTION.sub(r"`\1=`", message)


def error_of(failure: dict[str, Any]) -> Error:
    """The exception for a failure of the extension module's."""
    details = in_python_words(failure["message"]), failure["file"], failure["line"], failure["byte"]
    if failure["kind"] == "bad_input":
        return BadInput(*details)
    if failure["kind"] != "not_proved":
        return Exhausted(*details)
    error = NotProved(*details)
    error.model = failure["model"]
    if failure["explanation"] is not None:
        error.explanation = Explanation(**failure["explanation"])
    return error
