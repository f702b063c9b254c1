"""Times the installed package, beside the command that it installs.

python -I bench.py [FORMULA PROOF]...

Without -I, the sources beside this file would hide the installed package. Each proof must be text,
so that it can be a list of lines too. This takes PySAT.
"""

import statistics
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pysat.formula import CNF

import ratchet_sat

TINY = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
ROUNDS = 5


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def time_tiny_calls() -> None:
    calls = {
        "a tiny proof": partial(ratchet_sat.check, TINY, ["1 0", "0"]),
        "the same under assumptions": partial(ratchet_sat.check, TINY, ["1 0"], assumptions=[2]),
        "the same in a worker": partial(ratchet_sat.check, TINY, ["1 0", "0"], repair=True),
    }
    for name, call in calls.items():
        median = statistics.median(seconds(call) for _ in range(101))
        print(f"{name}: {1000 * median:.2f} ms")


def compare(formula: Path, proof: Path) -> None:
    command = [Path(sysconfig.get_path("scripts"), "ratchet"), "check", formula, proof]
    ways: list[Callable[[], object]] = [
        partial(subprocess.check_output, command),
        partial(ratchet_sat.check, formula, proof),
        partial(ratchet_sat.check, formula.read_bytes(), proof.read_bytes()),
        partial(ratchet_sat.check, CNF(from_file=str(formula)), proof.read_text().splitlines()),
    ]
    rounds = [[seconds(way) for way in ways] for _ in range(ROUNDS)]
    alone, *calls = map(statistics.median, zip(*rounds, strict=True))
    ratios = " | ".join(f"{call / alone:.2f}x" for call in calls)
    megabytes = proof.stat().st_size / 1e6
    print(f"| {proof.stem}, {megabytes:.0f} MB | {alone:.2f} | {ratios} |")


def main() -> None:
    time_tiny_calls()
    print("\n| proof | seconds, the command | from paths | from bytes | from lists |")
    print("|---|--:|--:|--:|--:|")
    files = [Path(name) for name in sys.argv[1:]]
    for formula, proof in zip(files[::2], files[1::2], strict=True):
        compare(formula, proof)


if __name__ == "__main__":
    main()
