"""A call shares the interpreter, stops when told to, and never takes the interpreter down."""

import gzip
import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
from conftest import SQUARE, dimacs, python

import ratchet_sat
from ratchet_sat import Verdict, check

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks at /proc")


def wait_until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline, "it never came to hold"
        time.sleep(0.01)


def has_ended(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] == "Z"
    except OSError:
        return True


def children():
    found = set()
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == os.getpid():
                found.add(stat.parent.name)
    return found


@pytest.fixture
def stuck(tmp_path):
    """A command that writes its process id to `started`, and ends once `go` exists."""
    script = f"cd {tmp_path}; echo $$ > id; mv id started; until [ -e go ]; do sleep 0.05; done"
    (tmp_path / "stuck").write_text(script + "; echo s VERIFIED UNSAT")
    return f"sh {tmp_path / 'stuck'} {{cnf}} {{proof}}"


def test_progress_comes_on_the_callers_thread(anywhere, pigeons):
    seen = []
    check(*pigeons, progress=lambda *event: seen.append((threading.get_ident(), *event)))
    assert {thread for thread, *_ in seen} == {threading.get_ident()}
    assert list(dict.fromkeys(stage for _, stage, *_ in seen)) == [
        "reading",
        "checking",
        "verifying",
    ]
    assert all(done <= total for *_, done, total in seen) and any(event[3] for event in seen)


def test_a_callback_can_end_the_call(anywhere, pigeons):
    with pytest.raises(ZeroDivisionError):
        check(*pigeons, progress=lambda *_: 1 / 0)


def test_other_threads_run_meanwhile(anywhere, stuck, tmp_path):
    with ThreadPoolExecutor() as pool:
        call = pool.submit(check, SQUARE, [[1]], verifier=stuck, time_limit=60)
        wait_until((tmp_path / "started").exists)
        (tmp_path / "go").touch()
        assert call.result().verdict == Verdict.UNSAT


def test_calls_run_at_once_and_after_a_fork(anywhere, pigeons):
    with ThreadPoolExecutor(4) as pool:
        reports = list(pool.map(lambda _: check(*pigeons), range(8)))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        reports += pool.starmap(check, [(pigeons[0].clauses, pigeons[1])] * 2)
    assert all(report == reports[0] for report in reports)


def test_a_time_limit(anywhere, stuck):
    with pytest.raises(ratchet_sat.Exhausted):
        check(SQUARE, [[1]], verifier=stuck, time_limit=0.2)


@on_linux
@pytest.mark.parametrize(
    ("call", "number"),
    [
        ("check([[1], [-1]], [], verifier=sys.argv[1])", signal.SIGINT),
        ("solve([[1]], solver=sys.argv[1])", signal.SIGINT),
        ("solve([[1]], solver=sys.argv[1])", signal.SIGKILL),
    ],
)
def test_a_signal_leaves_nothing_behind(call, number, stuck, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    script = f"""
import ratchet_sat, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ratchet_sat.{call}
except KeyboardInterrupt:
    print(ratchet_sat.check([[1], [-1]], []).verdict)"""
    with python(script, stuck, env={**os.environ, "TMPDIR": str(temporary)}) as process:
        wait_until((tmp_path / "started").exists)
        process.send_signal(number)
        assert process.stdout.read() == ("VERIFIED UNSAT\n" if number == signal.SIGINT else "")
    wait_until(lambda: has_ended(int((tmp_path / "started").read_text())))
    wait_until(lambda: not list(temporary.iterdir()))


@on_linux
@pytest.mark.parametrize(
    "call",
    [
        "check([[1, 2]], sys.argv[1], threads=1)",
        "check([itertools.repeat(2**30)], [])",
    ],
)
def test_running_out_of_memory_is_an_exception(call, tmp_path):
    # It is small until it is unpacked.
    lemma = " ".join(map(str, range(1, 10))).encode() + b" 0\n"
    (tmp_path / "p.gz").write_bytes(gzip.compress(lemma * 50_000) * 40)
    script = f"""
import itertools, ratchet_sat, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (48 << 20, 48 << 20))
try:
    ratchet_sat.{call}
except ratchet_sat.Exhausted as error:
    print(error)"""
    with python(script, tmp_path / "p.gz") as process:
        assert process.stdout.read() == "out of memory\n"
    assert process.returncode == 0


@on_linux
def test_a_short_proof_with_very_many_hints_runs_in_a_worker():
    # Each lemma takes the whole chain, so there are 400 million hints.
    length = 20_000
    chain = [[-var, var + 1] for var in range(1, length)] + [[-length, -1]]
    starts = range(length + 1, 2 * length)
    formula = [*chain, *([-start, 1] for start in starts), starts]

    def stop_with_children(*_):
        raise InterruptedError(children())

    with pytest.raises(InterruptedError) as raised:
        check(formula, [[-start] for start in starts], progress=stop_with_children)
    assert raised.value.args[0] - children()


@on_linux
def test_a_worker_whose_mapped_file_shrinks_is_an_exception():
    with pytest.raises(ratchet_sat.BadInput, match="shrank"):
        ratchet_sat.solve(SQUARE, solver="sh -c 'kill -BUS $PPID; sleep 600' {cnf} {proof}")


@on_linux
def test_a_formula_stays_as_it_was_opened(tmp_path):
    formula = tmp_path / "f"
    formula.write_bytes(dimacs(SQUARE))
    solver = f"""sh -c ': > "$0"; : > "$2"; echo 1 0 > "$1"' {{cnf}} {{proof}} {formula}"""
    assert ratchet_sat.solve(formula, solver=solver).verdict == Verdict.UNSAT


@on_linux
def test_a_caller_may_ignore_sigchld():
    solver = """sh -c 'echo 1 0 > "$1"' {cnf} {proof}"""
    script = f"""
import signal, sys, ratchet_sat
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
print(ratchet_sat.solve({SQUARE}, solver=sys.argv[1]).verdict)
"""
    assert python(script, solver).communicate()[0] == "VERIFIED UNSAT\n"


@on_linux
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_stream_ends_though_another_thread_has_forked():
    reading, forked, blocks = threading.Event(), threading.Event(), [b"", b"1 0\n0\n"]

    class Arriving:
        def read(self, size):
            reading.set()
            forked.wait()
            return blocks.pop()

    with ThreadPoolExecutor() as threads:
        call = threads.submit(check, SQUARE, Arriving())
        reading.wait()
        with multiprocessing.get_context("fork").Pool(1):
            forked.set()
            wait_until(call.done)
    assert call.result().verdict == Verdict.UNSAT


@on_linux
def test_a_worker_that_is_killed_is_an_exception():
    with pytest.raises(ratchet_sat.Exhausted, match="killed"):
        ratchet_sat.solve(SQUARE, solver="sh -c 'kill -KILL $PPID' {cnf} {proof}")


def test_without_an_interpreter_to_start_all_runs_here(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert check(SQUARE, gzip.compress(b"1 0\n")).verdict == Verdict.UNSAT
