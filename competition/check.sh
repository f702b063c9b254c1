#!/bin/sh
# check.sh CNF PROOF: checks a DRAT, PR or SR proof, in text or binary.
# It prints `s VERIFIED UNSAT` and exits with 0, or prints `s NOT VERIFIED` and exits with 1.
bin=$(dirname "$0")/bin

refuse() {
  echo 's NOT VERIFIED'
  exit 1
}

if [ $# -ne 2 ]; then
  echo "usage: $0 CNF PROOF" >&2
  refuse
fi
work=$(mktemp -d) || refuse
trap 'rm -rf "$work"' EXIT
trap refuse HUP INT TERM

# The stages take turns, so each has the competition's 32 GB, less a margin for the system.
# Only the verifier prints a verdict, and it reads the formula itself.
"$bin/ratchet" trim --quiet --claim unsat --memory-limit "${MEMORY_LIMIT:-28G}" \
  --output "$work/certificate" -- "$1" "$2" >/dev/null || refuse
"$bin/ratchet-verify" - "$work/certificate" --claim unsat <"$1" >"$work/verdict" || refuse
cat "$work/verdict"
