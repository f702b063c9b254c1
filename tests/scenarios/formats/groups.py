"""groups.py CNF CERT: does each PR step have a group for every live clause that its witness shortens?"""

import sys
from pathlib import Path

lines = [line.split() for line in Path(sys.argv[1]).read_text().splitlines() if line[0] not in "cp"]
live = {at: [int(word) for word in words[:-1]] for at, words in enumerate(lines, 1)}
for words in map(str.split, Path(sys.argv[2]).read_text().splitlines()):
    if words[1] == "d":
        for word in words[2:-1]:
            live.pop(int(word), None)
        continue
    step, *numbers = map(int, words)
    end = numbers.index(0)
    clause, hints = numbers[:end], numbers[end + 1 : -1]
    if clause and clause.count(clause[0]) == 2:
        start = clause.index(clause[0], 1)
        clause, witness = clause[:start], set(clause[start:])
        for at, other in live.items():
            if -at not in hints and any(-literal in witness for literal in other):
                sys.exit(f"step {step} has no group for clause {at}")
    live[step] = clause
print("every touched clause has a group")
