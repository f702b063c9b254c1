"""The tests run on the installed package, in a folder that also has `examples` and `stored`."""

import subprocess
import sys
from pathlib import Path

import pytest
from pysat.examples.genhard import PHP
from pysat.solvers import Solver

HERE = Path(__file__).parent


def beside_tests(*names):
    """A file of the checkout's, or its copy beside the tests."""
    copy = HERE.parent / names[-1]
    return copy if copy.exists() else HERE.parents[2].joinpath(*names)


EXAMPLES = beside_tests("examples")
SQUARE = [[1, 2], [3, 4], [1, -2], [-1, 2], [-1, -2]]


def dimacs(clauses):
    variables = max(abs(literal) for clause in clauses for literal in clause)
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""]).encode()


def python(script, *arguments, **options):
    """Starts another interpreter, for what would disturb this one."""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


@pytest.fixture(scope="session")
def pigeons():
    """A formula, and a proof of some hundreds of lemmas."""
    formula = PHP(6)
    with Solver(name="glucose4", bootstrap_with=formula, with_proof=True) as solver:
        assert not solver.solve()
        return formula, solver.get_proof()


@pytest.fixture(params=["in this process", "in a worker"])
def anywhere(request, monkeypatch):
    if request.param == "in a worker":
        monkeypatch.setattr("ratchet_sat._dispatch.SMALL", -1)
