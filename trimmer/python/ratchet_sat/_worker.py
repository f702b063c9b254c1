"""The process that runs one job for `_supervisor`."""

import os
import pickle
import signal
import sys
import threading
import time

from . import _native


def main() -> None:
    if sys.platform != "win32":
        # If the caller ignores this, the system would discard the exit status of a solver.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    job, wants_progress = pickle.load(sys.stdin.buffer)
    _send(None)
    _send(_native.run(job, (lambda *progress: _send(progress)) if wants_progress else None))
    # A thread may still be waiting for more of a stream.
    os._exit(0)


def _send(message: object) -> None:
    try:
        pickle.dump(message, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        _leave()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    _leave()


def _leave() -> None:
    """For when the caller was killed, and so cannot remove the folder that it made for us."""
    # Its import is slow, and rarely needed.
    import shutil

    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(1)
