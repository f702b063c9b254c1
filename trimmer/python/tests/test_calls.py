"""What each call takes, returns and raises."""

import gzip
import io
import os
import pickle
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from conftest import EXAMPLES, SQUARE, beside_tests, dimacs
from pysat.formula import CNF, CNFPlus

import ratchet_sat
from ratchet_sat import BadInput, NotProved, Verdict, check

pytestmark = pytest.mark.usefixtures("anywhere")


def test_every_kind_of_formula(tmp_path):
    text = dimacs(SQUARE)
    (tmp_path / "f").write_bytes(text)
    formulas = [SQUARE, map(tuple, SQUARE), CNF(from_clauses=SQUARE), text, bytearray(text)]
    formulas += [gzip.compress(text), io.BytesIO(text), tmp_path / "f", str(tmp_path / "f")]
    for formula in formulas:
        report = check(formula, [[1], []])
        assert (report.verdict, report.core) == (Verdict.UNSAT, [0, 2, 3, 4])


def test_every_kind_of_proof(tmp_path):
    text = b"1 0\nd 1 2 0\n0\n"
    (tmp_path / "p").write_bytes(text)
    reader, writer = os.pipe()
    os.write(writer, text)
    os.close(writer)
    with open(tmp_path / "p") as file, open(tmp_path / "p") as other, open(reader, "rb") as pipe:
        proofs = [[[1], []], [[1]], text, b"a\x02\0a\0", gzip.compress(text), memoryview(text)]
        proofs += [text.decode().splitlines(), text.splitlines(keepends=True), ["6 1 0 1 3 0"]]
        proofs += [
            io.StringIO(text.decode()),
            gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(text))),
        ]
        for proof in [*proofs, tmp_path / "p", file, pipe, f"/dev/fd/{other.fileno()}"]:
            assert check(SQUARE, proof).verdict == "VERIFIED UNSAT"


def test_a_long_stream_arrives_whole():
    proof = (b"c" * 999 + b"\n") * 3000 + b"1 0\n0\n"
    report = check(SQUARE, io.BytesIO(proof), digests=True)
    assert report.details["inputs"]["proof"]["bytes"] == len(proof)


def test_a_stream_may_outlast_a_failure():
    with pytest.raises(BadInput, match="formula"):
        check(b"p cnf x", io.BytesIO(b"1 0\n" * 1_000_000))


def test_assumptions():
    report = check([[-1, 3], [-1, -3], [2, 4]], [[-1]], assumptions=iter([2, 1]))
    assert (report.verdict, report.failed_assumptions, report.core) == (Verdict.CORE, [1], [0, 1])
    with pytest.raises(NotProved, match="`assumptions=`"):
        check([[-1, 3], [-1, -3]], [[-1]])
    with pytest.raises(NotProved):
        check([[-1, 3], [-1, -3]], [[-1]], assumptions=[-1])


@pytest.mark.parametrize("text", [False, True])
def test_trim_and_verify(pigeons, text):
    formula, proof = pigeons
    certificate = ratchet_sat.trim(formula, proof, text=text)
    assert certificate.data.isascii() == text and certificate.core == check(formula, proof).core
    for given in certificate, certificate.data:
        assert ratchet_sat.verify(formula, given).verdict == Verdict.UNSAT
    with pytest.raises(NotProved):
        ratchet_sat.verify([[1, -1], *formula.clauses[1:]], certificate)


def test_trim_and_verify_under_assumptions():
    formula = [[-1, 3], [-1, -3], [2, 4]]
    certificate = ratchet_sat.trim(formula, [], assumptions=[2, 1])
    assert ratchet_sat.verify(formula, certificate, assumptions=[2, 1]).failed_assumptions == [1]


def test_models():
    for model in [-1, 2], b"s SATISFIABLE\nv -1 2 0\n":
        report = ratchet_sat.check_model([[1, 2], [-1]], model)
        assert (report.verdict, report.model) == (Verdict.SAT, [-1, 2])
    for model in [1, 2], [-1], []:
        with pytest.raises(NotProved):
            ratchet_sat.check_model([[1, 2], [-1]], model)
    with pytest.raises(ratchet_sat.Error):
        ratchet_sat.check_model([[1], [-1]], [1, -1])


def test_a_model_under_assumptions():
    assert ratchet_sat.check_model([[1, 2]], [-1, 2], assumptions=[-1]).verdict == Verdict.SAT
    for literal in 1, 3:
        with pytest.raises(NotProved, match=f"assumption {literal} "):
            ratchet_sat.check_model([[1, 2]], [-1, 2], assumptions=[2, literal])


def test_either_answer():
    assert check(SQUARE, [[1]], claim="either").verdict == Verdict.UNSAT
    for model in [-1, 2], b"s SATISFIABLE\nv -1 2 0\n":
        assert check([[1, 2]], model, claim="either").verdict == Verdict.SAT


def test_xors_as_lists():
    assert ratchet_sat.solve([[1]], xors=[[1, 2], [2, 3]]).model[:3] == [1, -2, 3]
    assert check([[1], [2]], [[]], xors=[[1, 2]]).verdict == Verdict.UNSAT
    with pytest.raises(NotProved):
        ratchet_sat.check_model([[1]], [1, 2], xors=[[1, 2]])
    with pytest.raises(BadInput, match="formula: line 3: 0 is no literal"):
        check([[1]], [], xors=[[0]])
    with pytest.raises(BadInput, match="xors"):
        check(dimacs(SQUARE), [[1]], xors=[[1]])


def test_symmetries():
    formula, proof, file = (EXAMPLES / f"pigeons.{it}" for it in ["cnf", "drat", "sym"])
    certificate = ratchet_sat.trim(formula, proof, symmetries=file)
    assert ratchet_sat.verify(formula, certificate, symmetries=file).verdict == Verdict.UNSAT
    square, swap = [[1, 2], [1, -2], [-1, 2], [-1, -2]], [[[1, 2]]]
    assert check(square, [], symmetries=[[[1, -1]]]).verdict == Verdict.UNSAT
    assert ratchet_sat.solve([[1, 2], [-1, -2]], symmetries=swap).model == [-1, 2]
    with pytest.raises(NotProved):
        ratchet_sat.solve([[1, 2]], symmetries=swap, claim="unsat")
    with pytest.raises(NotProved, match="symmetries"):
        check([[1], [-2]], [], symmetries=swap)
    with pytest.raises(BadInput, match="symmetries: line 2: 1 is no list"):
        check(square, [], symmetries=[*swap, [1, 2]])


def test_files_for_lean_and_a_page(tmp_path):
    lean, page, formula = tmp_path / "f.lrat", tmp_path / "f.html", tmp_path / "f.cnf"
    check(SQUARE, [[1]], lean=lean, html=page)
    assert ratchet_sat.verify(SQUARE, lean).verdict == Verdict.UNSAT
    assert "<h1>VERIFIED UNSAT" in page.read_text()
    with pytest.raises(NotProved, match="lemma .3 0"):
        check([[-3, 1], [-3, -1], [3, 4]], ["3 0", "0"], html=page, forward=True)
    assert "<h1>NOT VERIFIED" in page.read_text() and "[3 0]" in page.read_text()
    formula.write_bytes(dimacs(SQUARE))
    with pytest.raises(BadInput, match="is an input too"):
        check(formula, [[1]], html=formula)
    with pytest.raises(BadInput, match="descriptor"):
        check(formula, [[1]], html="/dev/stdout")


def test_solve():
    assert ratchet_sat.solve(SQUARE).verdict == Verdict.UNSAT
    assert ratchet_sat.solve([[1, 2], [-1]]).model == [-1, 2]
    assert ratchet_sat.solve([[1, 2], [-1]], assumptions=[-2]).failed_assumptions == [-2]
    with pytest.raises(NotProved):
        ratchet_sat.solve(
            SQUARE, solver="""sh -c 'echo s SATISFIABLE; echo v 1 2 3 0' {cnf} {proof}"""
        )


def test_other_claims():
    assert check(EXAMPLES / "xor.qdimacs", EXAMPLES / "xor.qrat").verdict == Verdict.TRUE
    run = b"i 1 2 0\nq -1 -2 0\ns UNSATISFIABLE\nu -1 -2 0\n"
    report = check(b"p icnf\n" + run, run)
    assert (report.verdict, report.answers) == (Verdict.ANSWERS, ["unsatisfiable"])


def test_a_failure_is_explained():
    with pytest.raises(NotProved, match="broken.drat: line 2: lemma") as raised:
        check(EXAMPLES / "broken.cnf", EXAMPLES / "broken.drat")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line) == (str(EXAMPLES / "broken.drat"), 2)
    assert (error.explanation.lemma, error.explanation.deleted) == ([1], [[1, -2]])
    assert "`repair=`" in error.message and str(error) == str(raised.value)


def test_a_line_is_a_position_in_a_list():
    with pytest.raises(NotProved) as raised:
        check([[1, 2], [-1, 2], [-1, -2]], [[3], [1], []])
    assert raised.value.line == 2 and "[-1 -2 0] (formula: line 4)" in raised.value.message


def test_options():
    assert check(SQUARE, [], repair=True).verdict == Verdict.UNSAT
    with pytest.raises(NotProved) as raised:
        check([[1]], [], repair=True)
    assert raised.value.model == [1]
    assert check(SQUARE, [[5], [1]], forward=True, threads=2, time_limit=None).core
    assert check(SQUARE, [[1]], time_limit=float("inf")).core
    with pytest.raises(NotProved):
        check(SQUARE, [[5], [1]], forward=True, rules="rup")
    with pytest.raises(TypeError, match="thread"):
        check(SQUARE, [[1]], thread=1)


@pytest.mark.parametrize(
    ("formula", "proof", "options", "message"),
    [
        ([[1], [2, 0]], [], {}, "formula: line 3: 0 is no literal"),
        ([[2**31 - 1]], [], {}, "formula: line 2: 2147483647 is no literal"),
        ([[10**5000]], [], {}, "formula: line 2: .* is no literal"),
        ([[True]], [], {}, "True is no literal"),
        ([[1.0]], [], {}, "1.0 is no literal"),
        ([1, 2], [], {}, "1 is no list of literals"),
        ([b"1 0"], [], {}, "is no list of literals"),
        (7, [], {}, "formula: expected a path"),
        ("absent.cnf", [], {}, "absent.cnf: No such file"),
        ("nul\0", [], {}, "null"),
        (".", [], {}, "directory"),
        ("p cnf 1 1\n1 0\n", [], {}, "as bytes"),
        (b"p cnf 1 2\n1 0\n", [], {}, "`ignore_header=`"),
        (CNFPlus(from_string="p cnf+ 2 1\n1 2 <= 1\n"), [], {}, "cardinality"),
        (SQUARE, None, {}, "with_proof=True"),
        (SQUARE, ["1 0", [2]], {}, "proof: line 2: expected str"),
        (SQUARE, ["2 1 0", "1 x 0"], {}, "proof: line 2"),
        (SQUARE, gzip.compress(b"1 0\n0\n")[:-12], {}, "proof"),
        (SQUARE, [], {"assumptions": [0]}, "assumptions: 0 is no literal"),
        (SQUARE, [], {"threads": 0}, "from 1 to 1024"),
        (SQUARE, [], {"threads": -1}, "threads: "),
        (SQUARE, [], {"rules": "all"}, "rules: expected one of rup"),
        (SQUARE, [], {"time_limit": float("nan")}, "time_limit: "),
    ],
    ids=lambda _: "",
)
def test_bad_input(formula, proof, options, message):
    with pytest.raises(BadInput, match=message):
        check(formula, proof, **options)


def test_the_commands_are_installed(tmp_path):
    ratchet, verifier = (
        Path(sysconfig.get_path("scripts"), it) for it in ["ratchet", "ratchet-verify"]
    )
    formula, certificate = EXAMPLES / "pigeons.cnf", tmp_path / "c"
    for command in [ratchet, "prove", formula, "-o", certificate], [verifier, formula, certificate]:
        assert subprocess.check_output(command, env={}).endswith(b"s VERIFIED UNSAT\n")
    assert ratchet_sat.__version__.encode() in subprocess.check_output([ratchet, "--version"])
    assert check(SQUARE, [[1]], verifier=verifier).details["verified_by"] == "command"


def test_the_examples_in_the_docs_run(tmp_path):
    page = beside_tests("docs", "python.md").read_text()
    blocks = [block.split("```")[0] for block in page.split("```python\n")[1:]]
    assert blocks
    (tmp_path / "docs.py").write_text("\n".join(blocks))
    subprocess.run([sys.executable, "docs.py"], cwd=tmp_path, check=True)


def test_a_repr_is_short():
    chain = [[1], *([-var, var + 1] for var in range(1, 5000))]
    report = ratchet_sat.check_model(chain, range(1, 5001))
    assert "model=[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, ...]" in repr(report)
    assert "Verdict.SAT" in repr(report)
    certificate = ratchet_sat.trim([*chain, [-5000]], [[]])
    assert repr(certificate) == "Certificate(core=[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, ...])"
