"""Every solver of PySAT's that writes proofs."""

import random
from itertools import combinations, product

import pytest
from conftest import SQUARE
from pysat.examples.genhard import PHP
from pysat.solvers import Solver, SolverNames

import ratchet_sat
from ratchet_sat import Verdict, check

SOLVERS = [
    *["cadical103", "cadical153", "cadical195", "cadical300", "ergo", "lingeling"],
    *["gluecard3", "gluecard4", "glucose3", "glucose4", "glucose42"],
    *["maplechrono", "maplecm", "maplesat"],
]


def random_clause(rng, variables):
    return [rng.choice([-1, 1]) * var for var in rng.sample(range(1, variables + 1), 3)]


def is_satisfiable(clauses, assumptions):
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        return solver.solve(assumptions=assumptions)


# A solver that refuses to start then fails in its own `__del__`.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_no_other_solver_writes_proofs():
    known = [names for key, names in vars(SolverNames).items() if not key.startswith("_")]
    # CryptoMiniSat refuses too, but first asks for a package of its own.
    others = [names[0] for names in known if not set(names) & {*SOLVERS, "cryptominisat"}]
    assert len(known) == len(SOLVERS) + len(others) + 1
    for name in others:
        with pytest.raises(NotImplementedError):
            Solver(name=name, with_proof=True).get_proof()


@pytest.mark.parametrize("name", SOLVERS)
def test_a_refutation(name):
    formula = PHP(6)
    with Solver(name=name, bootstrap_with=formula, with_proof=True) as solver:
        assert not solver.solve()
        proof = solver.get_proof()
    assert check(formula, proof).verdict == Verdict.UNSAT
    with pytest.raises(ratchet_sat.NotProved):
        check(formula.clauses[1:], proof)


@pytest.mark.parametrize("name", SOLVERS)
def test_every_answer_of_an_incremental_run(name):
    rng, verdicts = random.Random(name), []
    clauses = [random_clause(rng, 60) for _ in range(200)]
    with Solver(name=name, bootstrap_with=clauses, with_proof=True) as solver:
        for _ in range(20):
            assumptions = random_clause(rng, 60)
            if solver.solve(assumptions=assumptions):
                report = ratchet_sat.check_model(clauses, solver.get_model())
            else:
                report = check(clauses, solver.get_proof(), assumptions=assumptions)
                assert set(report.failed_assumptions) <= set(assumptions)
                core = [clauses[position] for position in report.core]
                assert not is_satisfiable(core, report.failed_assumptions)
            verdicts.append(report.verdict)
            for _ in range(3):
                clauses.append(random_clause(rng, 60))
                solver.add_clause(clauses[-1])
    assert set(verdicts) == {Verdict.SAT, Verdict.CORE}


@pytest.mark.parametrize(
    "proof", [["0", "0", "1 0", "0", "0"], ["1 0", "0", "2 0"], ["1", "0", "0"], ["1 0", "0"] * 999]
)
def test_only_a_last_empty_clause_counts(proof):
    formula = [[1, 2], [1, -2], [-1, 2, 3], [-1, 2, -3], [-1, -2, 3], [-1, -2, -3]]
    assert check(formula, [*proof, "2 0", "0"], forward=True).verdict == Verdict.UNSAT


def test_another_reading_is_announced_and_can_be_turned_off():
    formula, proof = [[1, 2, -3], [1, -2], [-1, 2], [-1, -2]], ["d 1 -2 0", "1 -3 0", "0"]
    assert "without its deletions" in check(formula, proof, assumptions=[3]).warnings[0]
    with pytest.raises(ratchet_sat.NotProved, match="line 2"):
        check(formula, proof, assumptions=[3], strict_deletions=True)


@pytest.mark.parametrize("name", ["cadical153", "cadical195", "cadical300"])
def test_clauses_that_are_added_between_queries(name):
    rng = random.Random(2)
    clauses = [random_clause(rng, 170) for _ in range(680)]
    with Solver(name=name, bootstrap_with=clauses, with_proof=True) as solver:
        while solver.solve():
            for _ in range(5):
                clauses.append(random_clause(rng, 170))
                solver.add_clause(clauses[-1])
        assert check(clauses, solver.get_proof(), threads=1).verdict == Verdict.UNSAT


def test_every_model_is_blocked_in_turn():
    size = 10
    cells = {cell: number for number, cell in enumerate(product(range(size), repeat=2), 1)}
    clauses = [[cells[row, column] for column in range(size)] for row in range(size)]
    for queen, other in combinations(cells, 2):
        rows, columns = abs(queen[0] - other[0]), abs(queen[1] - other[1])
        if rows == columns or 0 in (rows, columns):
            clauses.append([-cells[queen], -cells[other]])
    with Solver(name="cadical195", bootstrap_with=clauses, with_proof=True) as solver:
        while solver.solve():
            clauses.append([-literal for literal in solver.get_model()])
            solver.add_clause(clauses[-1])
        assert check(clauses, solver.get_proof(), threads=1).verdict == Verdict.UNSAT


def test_a_restored_clause_needs_no_assumptions():
    proof = ["d 1 -2 0", "1 0", "0"]
    assert check(SQUARE, proof).verdict == Verdict.UNSAT
    with pytest.raises(ratchet_sat.NotProved):
        check(SQUARE, proof, forward=True)
