"""What is odd about the lists of lines that PySAT's solvers give.

To change a proof is safe, since the verifier has the last word on whatever comes of it.
"""

import re
from collections.abc import Iterator

# A line "0" after the end of a clause, and before another line. It starts with plain bytes, which
# makes the search quick.
_EARLY_EMPTY_CLAUSE = re.compile(rb"\n0(?<=[ \n]0\n0)(?=\n.)", re.DOTALL)
_EMPTY_CLAUSE = re.compile(rb"^0$", re.MULTILINE)
_END_OF_CLAUSE = b" 0\n"
_DELETION = re.compile(rb"^d .* 0$", re.MULTILINE)
_FIRST_VARIABLE = re.compile(rb"\b1\b")
_VARIABLE = re.compile(rb"\b[1-9][0-9]{0,9}\b")


def without_earlier_answers(lines: bytes) -> bytes:
    """Glucose and its kin end each failed query in an empty clause, which holds for that query only.

    Their lines stay, blank. Where such a clause does hold, propagation finds that without it.
    """
    if lines.startswith(b"0\n"):
        return without_earlier_answers(_END_OF_CLAUSE + lines).removeprefix(_END_OF_CLAUSE)
    return _EARLY_EMPTY_CLAUSE.sub(b"\n", lines)


def other_readings(lines: bytes, may_keep_deleted: bool) -> Iterator[tuple[bytes, str]]:
    """For a proof that has failed: what its solver may have meant, and the warning for that."""
    if may_keep_deleted:
        # CaDiCaL brings back an eliminated clause for a later query or clause, and does not say so.
        yield without_deletions(lines), "the proof holds only without its deletions"
    if not has_first_variable(lines):
        yield lowered(lines), "the proof holds only with each variable one lower, as maplesat's do"


def without_empty_clauses(lines: bytes) -> bytes:
    return _EMPTY_CLAUSE.sub(b"", lines)


def without_deletions(lines: bytes) -> bytes:
    return _DELETION.sub(b"", lines)


def has_first_variable(lines: bytes) -> bool:
    return _FIRST_VARIABLE.search(lines) is not None


def lowered(lines: bytes) -> bytes:
    return _VARIABLE.sub(lambda found: b"%d" % (int(found[0]) - 1), lines)
