"""Stops runs at their very start, and counts those that leave the report of an older success."""

import signal
import subprocess
import time
from pathlib import Path

success = ["ratchet", "check", "unsat.cnf", "unsat.drat", "--json", "result", "-q"]
subprocess.run(success, stdout=subprocess.DEVNULL, check=True)
result = Path("result")
earlier = result.read_bytes()
stale = 0
for attempt in range(200):
    result.write_bytes(earlier)
    command = ["ratchet", "check", "easy.cnf", "-", "--json", "result"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT) as run:
        time.sleep(attempt % 40 * 0.0002)
        run.send_signal(signal.SIGTERM)
        said = run.stdout.read()
    stale += b"s NOT VERIFIED" in said and result.exists() and result.read_bytes() == earlier
print("stale:", stale)
