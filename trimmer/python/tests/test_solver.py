"""`CertifiedSolver`."""

import random

import pytest
from conftest import SQUARE, python
from pysat.examples.genhard import PHP
from pysat.formula import CNFPlus
from test_pysat import SOLVERS, is_satisfiable, random_clause

from ratchet_sat import BadInput, CertifiedSolver, NotProved, Verdict, check

WORDS = {True: "satisfiable", False: "unsatisfiable", None: "unknown"}


def lie(solver, **results):
    """The solver behind the stand-in returns these results from now on."""
    for method, result in results.items():
        setattr(solver._traced.solver, method, lambda *_, result=result: result)


@pytest.mark.parametrize("name", SOLVERS)
def test_every_answer_of_a_run(name):
    rng, answers = random.Random(name), []
    clauses = [random_clause(rng, 60) for _ in range(200)]
    with CertifiedSolver(name, clauses) as solver:
        for query in range(40):
            assumptions = random_clause(rng, 60)
            answers.append(solver.solve(assumptions))
            assert answers[-1] == is_satisfiable(clauses, assumptions)
            if answers[-1]:
                assert set(assumptions) <= set(solver.get_model())
            else:
                assert not is_satisfiable(clauses, solver.get_core() or [])
            if query == 10:
                assert len(solver.certify().answers) == 11
            for _ in range(3):
                clauses.append(random_clause(rng, 60))
                solver.add_clause(iter(clauses[-1]))
    assert set(answers) == {True, False}
    assert solver.certify().answers == [WORDS[answer] for answer in answers]
    assert check(*solver.get_run()).verdict == Verdict.ANSWERS


@pytest.mark.parametrize("name", SOLVERS)
def test_odd_clauses_and_queries(name):
    with CertifiedSolver(name) as solver:
        assert solver.certify().answers == []
        # PySAT's maplesat crashes on a formula without variables.
        assert solver.solve([1] if name == "maplesat" else [])
        solver.append_formula([[1, -1], [2, 2, 3], [-3]])
        assert solver.solve([9, 9]) and not solver.solve([4, -4]) and not solver.solve([5, -2])
        solver.add_clause([])
        assert not solver.solve([2]) and not solver.solve()
    assert len(solver.certify().answers) == 6


@pytest.mark.parametrize("name", SOLVERS)
def test_models_are_enumerated_to_the_end(name):
    pigeons = PHP(3)
    with CertifiedSolver(name, pigeons.clauses[1:]) as solver:
        models = list(solver.enum_models())
    assert len(set(map(tuple, models))) == 6
    assert solver.certify().answers == ["satisfiable"] * 6 + ["unsatisfiable"]


def test_models_are_projected():
    with CertifiedSolver(bootstrap_with=[[1, 2, 3], [4, 5]]) as solver:
        assert sorted(solver.enum_models([-3], [2, 1])) == [[-2, 1], [2, -1], [2, 1]]


@pytest.mark.parametrize("name", ["cadical153", "cadical195", "cadical300"])
def test_a_long_run_holds_with_its_deletions(name):
    rng = random.Random(2)
    clauses = [random_clause(rng, 170) for _ in range(680)]
    with CertifiedSolver(name, clauses, threads=1) as solver:
        while solver.solve():
            solver.append_formula(random_clause(rng, 170) for _ in range(5))
    assert solver.certify().details["counts"]["deletions"] > 0


def test_a_clause_that_the_solver_brings_back():
    with CertifiedSolver("g4", [[1, 2], [1, -2, 3], [1, -2, -3]]) as solver:
        solver._traced.new_steps = lambda: b"d 1 2 0\n1 -2 0\n"
        assert not solver.solve([-1])
        with pytest.raises(NotProved, match="query 1"):
            check(*solver.get_run())
    assert check(*solver.get_run()).answers == ["unsatisfiable"]


@pytest.mark.parametrize(
    "results",
    [
        {"get_model": [-1, -2, -3]},
        {"get_model": [1, 2, -3]},
        {"solve": False, "get_core": [3]},
        {"solve": False, "get_core": [-1, -2]},
        {"solve": False, "get_core": None},
    ],
)
def test_a_wrong_answer_names_its_query(results):
    with pytest.raises(NotProved, match="query 2"), CertifiedSolver("g4", [[1, 2]]) as solver:
        solver.solve()
        lie(solver, **results)
        solver.solve([3])
        # A later clause does not make an earlier answer right.
        solver.add_clause([])
        lie(solver, solve=False, get_core=[])
        solver.solve()
    with pytest.raises(NotProved, match="query 2"):
        solver.certify()


def test_an_error_is_not_hidden_and_an_exit_is_certified():
    for leaving, raised in (KeyError, KeyError), (SystemExit, NotProved):
        with pytest.raises(raised), CertifiedSolver("g4", [[1]]) as solver:
            lie(solver, solve=False)
            solver.solve()
            raise leaving


def test_a_budget_that_runs_out():
    with CertifiedSolver("glucose4", PHP(6)) as solver:
        solver.conf_budget(5)
        assert solver.solve_limited() is None and not solver.solve()
    assert solver.certify().answers == ["unknown", "unsatisfiable"]


def test_each_step_is_checked_once_however_many_queries_there_are():
    rng = random.Random(1)
    with CertifiedSolver("g4", [random_clause(rng, 60) for _ in range(240)]) as solver:
        for _ in range(1000):
            solver.solve(random_clause(rng, 60))
        lemmas = [it for it in solver._traced.solver.get_proof() if it[0] not in "d0"]
    assert 0 < solver.certify().details["counts"]["lemmas"] <= len(lemmas) + 1000


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_what_cannot_be_certified_is_refused():
    for name in "minisat22", "mergesat3", "kissat404", "absent":
        with pytest.raises(BadInput, match=name):
            CertifiedSolver(name)
    with pytest.raises(BadInput, match="cardinality"):
        CertifiedSolver(bootstrap_with=CNFPlus(from_string="p cnf+ 2 1\n1 2 <= 1\n"))
    with pytest.raises(TypeError, match="incr"):
        CertifiedSolver(incr=True)
    with CertifiedSolver(bootstrap_with=SQUARE) as solver:
        with pytest.raises(BadInput, match="clause: 0 is no literal"):
            solver.add_clause([1, 0])
        assert not hasattr(solver, "add_atmost") and not solver.solve()
    with pytest.raises(BadInput, match="deleted"):
        solver.solve()


def test_pysat_is_optional():
    script = "import sys; sys.modules['pysat'] = None; import ratchet_sat\n"
    script += "try: ratchet_sat.CertifiedSolver()\nexcept ImportError as error: print(error)"
    assert "pip install python-sat" in python(script).communicate()[0]
