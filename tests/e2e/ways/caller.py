"""Makes one call with the keywords in its argument, and prints the result as the command would."""

import json
import sys

import ratchet_sat

STATUSES = {ratchet_sat.NotProved: 1, ratchet_sat.BadInput: 2, ratchet_sat.Exhausted: 3}

keywords = json.loads(sys.argv[1])
try:
    if "solver" in keywords:
        report = ratchet_sat.solve("f", **keywords)
    else:
        report = ratchet_sat.check("f", "evidence", **keywords)
except ratchet_sat.Error as error:
    print(error, file=sys.stderr)
    print("s NOT VERIFIED")
    sys.exit(STATUSES[type(error)])

print("s", report.verdict)
if report.model is not None:
    print("v", *report.model)
if report.failed_assumptions is not None:
    print("u", *report.failed_assumptions)
if report.core is not None:
    print("core", *(position + 1 for position in report.core))
