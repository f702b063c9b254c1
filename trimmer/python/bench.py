"""Times the installed package, beside the command that it installs.

python bench.py [FORMULA PROOF]...
"""

import statistics
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ratchet_sat

TINY = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
ROUNDS = 3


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
    ]
    rounds = [[seconds(way) for way in ways] for _ in range(ROUNDS)]
    alone, paths, in_memory = map(statistics.median, zip(*rounds, strict=True))
    print(f"| {proof.name} | {alone:.2f} s | {paths / alone:.2f}x | {in_memory / alone:.2f}x |")


def main() -> None:
    time_tiny_calls()
    print("\n| proof | command | from paths | from bytes |\n|---|--:|--:|--:|")
    files = [Path(name) for name in sys.argv[1:]]
    for formula, proof in zip(files[::2], files[1::2], strict=True):
        compare(formula, proof)


if __name__ == "__main__":
    main()
