"""Runs a job in a worker process, which ends with the call, however that ends.

The worker reads the pickled job, answers `None`, and then reads the job's stream, if it has one.
It sends a tuple for each report of progress, and at last a dictionary: the outcome.
"""

import os
import pickle
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

from ._errors import BadInput, Error, Exhausted

# An empty module stands in for the package, whose imports would double the time to start.
_START = """
import sys
sys.modules["ratchet_sat"] = package = type(sys)("ratchet_sat")
package.__path__ = [sys.argv[2]]
sys.path[:] = sys.argv[3:]
from ratchet_sat._worker import main
main()
"""
# With this, glibc asks for huge pages, as the command's own allocator does.
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
# Not every system lets Ctrl-C end a wait, so each is only this many seconds long.
_PAUSE = 0.1
# A larger buffer needs fewer context switches.
_BUFFER = 1 << 20


def run_in_worker(
    job: dict[str, Any],
    blocks: Iterator[bytes] | None,
    progress: Callable[[str, int, int], object] | None,
) -> dict[str, Any]:
    with ExitStack() as stack:
        try:
            # A `TemporaryDirectory` would be removed when a forked copy of this process exits.
            folder = tempfile.mkdtemp(prefix="ratchet-")
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            worker = _Worker(Path(folder), _environment(job, folder), stack)
        except (OSError, RuntimeError) as error:
            raise Exhausted(f"cannot start a worker process: {error}") from error
        pickle.dump((job, progress is not None), worker, pickle.HIGHEST_PROTOCOL)
        while True:
            message = worker.receive(wait=blocks is None or not worker.is_reading)
            if isinstance(message, dict):
                return message
            if isinstance(message, Exception):
                raise worker.cause_of_death()
            if isinstance(message, tuple) and progress is not None:
                progress(*message)
            elif blocks is not None and worker.is_reading:
                block = next(blocks, None)
                if block is None:
                    worker.end_input()
                else:
                    worker.write(block)


def _environment(job: dict[str, Any], folder: str) -> dict[str, str]:
    # Huge pages cost memory, and a solver would inherit them.
    is_thrifty = job["command"] == "solve" or "memory_limit" in job["options"]
    return {**({} if is_thrifty else _HUGE_PAGES), **os.environ, "TMPDIR": folder, "TMP": folder}


class _Input:
    """The worker's standard input, in a socket where the system allows that.

    A pipe ends only once every process has closed it, and a fork by another thread makes one more.
    """

    def __init__(self, stack: ExitStack) -> None:
        self.ends: list[socket.socket] = []
        if sys.platform != "win32":
            self.ends = [stack.enter_context(end) for end in socket.socketpair()]
        for end in self.ends:
            end.setblocking(True)
            with suppress(OSError):
                end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER)

    def for_worker(self) -> int:
        return self.ends[1].fileno() if self.ends else subprocess.PIPE

    def open(self, process: "subprocess.Popen[bytes]") -> IO[bytes]:
        if process.stdin is not None:
            return process.stdin
        ours, theirs = self.ends
        theirs.close()
        return ours.makefile("wb")

    def end(self, file: IO[bytes]) -> None:
        with suppress(OSError):
            file.close()
        if self.ends:
            with suppress(OSError):
                self.ends[0].shutdown(socket.SHUT_WR)


class _Worker:
    def __init__(self, folder: Path, environment: dict[str, str], stack: ExitStack) -> None:
        """The worker keeps its temporary files in `folder`, and `stack` ends it."""
        self.log = folder / "log"
        self.is_reading = False
        self.messages: SimpleQueue[object] = SimpleQueue()
        self.input = _Input(stack)
        paths = map(str, [folder, Path(__file__).parent, *sys.path])
        with self.log.open("wb") as log:
            # In a session of its own, Ctrl-C reaches it only if the caller gives up.
            self.process = subprocess.Popen(
                [sys.executable, "-S", "-c", _START, *paths],
                stdin=self.input.for_worker(),
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
                start_new_session=True,
            )
        self.stdin = self.input.open(self.process)
        stack.callback(self.stop)
        threading.Thread(target=self.listen, args=[self.process.stdout], daemon=True).start()

    def listen(self, pipe: IO[bytes]) -> None:
        """Keeps the worker from waiting for us while we wait for it."""
        with pipe:
            try:
                while True:
                    self.messages.put(pickle.load(pipe))
            except Exception as end:  # noqa: BLE001
                self.messages.put(end)

    def receive(self, wait: bool) -> object:
        """The next message, or an exception if none will come, or `None`."""
        try:
            message = self.messages.get(wait, _PAUSE)
        except Empty:
            return None
        self.is_reading |= message is None
        return message

    def write(self, data: bytes) -> None:
        if self.stdin.closed:
            return
        try:
            self.stdin.write(data)
            self.stdin.flush()
        except OSError:
            # It has ended, and its last message or its status says why.
            self.end_input()

    def end_input(self) -> None:
        self.is_reading = False
        self.input.end(self.stdin)

    def stop(self) -> None:
        """Its own watchdog ends any solver or verifier that it has started."""
        self.process.kill()
        self.process.wait()
        self.end_input()

    def cause_of_death(self) -> Error:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=5)
        status = self.process.returncode
        said = self.log.read_text(errors="replace").strip()[-500:]
        if sys.platform != "win32" and status == -signal.SIGBUS:
            return BadInput("an input shrank, or its disk failed, while it was being read")
        if "memory allocation" in said or "MemoryError" in said:
            return Exhausted("out of memory")
        if sys.platform != "win32" and status == -signal.SIGKILL:
            return Exhausted("the worker process was killed, as happens when memory runs out")
        return Exhausted(f"the worker process ended with status {status}\n  {said}".strip())
