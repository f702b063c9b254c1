"""Times the installed package, beside the command that it installs.

python -I bench.py [FORMULA PROOF]...

Without -I, the sources beside this file would hide the installed package. Each proof must be text,
so that it can be a list of lines too. This takes PySAT.
"""

import random
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pysat.formula import CNF

import ratchet_sat

TINY = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
COMMAND = Path(sysconfig.get_path("scripts"), "ratchet")
ROUNDS = 5
# With these, a query of a `CertifiedSolver` takes some hundreds of conflicts.
VARIABLES = 250
ASSUMPTIONS = 20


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


def time_command(interaction: bytes, proof: bytes) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "run").write_bytes(interaction)
        Path(folder, "proof").write_bytes(proof)
        call = partial(subprocess.check_output, [COMMAND, "check", "run", "proof"], cwd=folder)
        return statistics.median(seconds(call) for _ in range(ROUNDS))


def time_run(name: str, queries: int) -> str:
    """A row for queries of about equal work: a random formula is asked under random assumptions."""
    rng = random.Random(1)

    def literals(count: int) -> list[int]:
        return [rng.choice([-1, 1]) * it for it in rng.sample(range(1, VARIABLES + 1), count)]

    solver = ratchet_sat.CertifiedSolver(name, [literals(3) for _ in range(4 * VARIABLES)])
    solving = seconds(lambda: [solver.solve(literals(ASSUMPTIONS)) for _ in range(queries)])
    certifying = seconds(solver.certify)
    lines = solver.get_run()[1].count(b"\n")
    alone = time_command(*solver.get_run())
    figures = f"{solving:.2f} | {certifying:.2f} | {alone:.3f} | {1e6 * alone / lines:.2f}"
    return f"| {name} | {queries:,} | {lines:,} | {figures} |"


def time_runs() -> None:
    times = "seconds to solve | to `certify` | to `ratchet check` the run | that, in µs a line"
    print(f"\n| solver | queries | lines of proof | {times} |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in "cadical195", "glucose4":
        for queries in 100, 1000:
            print(time_run(name, queries))


def compare(formula: Path, proof: Path) -> None:
    command = [COMMAND, "check", formula, proof]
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
    time_runs()
    print("\n| proof | seconds, the command | from paths | from bytes | from lists |")
    print("|---|--:|--:|--:|--:|")
    files = [Path(name) for name in sys.argv[1:]]
    for formula, proof in zip(files[::2], files[1::2], strict=True):
        compare(formula, proof)


if __name__ == "__main__":
    main()
