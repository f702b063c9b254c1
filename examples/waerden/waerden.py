#!/usr/bin/env python3
"""waerden.py formula|symmetries|colouring COLOURS LENGTH N

The formula has a model exactly if the numbers 1 to N can be coloured with COLOURS colours so that no
arithmetic progression of LENGTH numbers has only one colour. The van der Waerden number
W(COLOURS; LENGTH) is the least N for which it has none.

`colouring` reads a model of the formula from standard input, and prints the colour of each number.
"""

import sys


def variable(number: int, colour: int, colours: int) -> int:
    """True if the number has the colour. Both count from 1."""
    return (number - 1) * colours + colour


def print_formula(colours: int, length: int, n: int) -> None:
    palette = range(1, colours + 1)
    # Each number has a colour. If it has several, any one of them will do.
    clauses = [[variable(number, colour, colours) for colour in palette] for number in range(1, n + 1)]
    # No progression has one colour throughout.
    for start in range(1, n + 1):
        for step in range(1, (n - start) // (length - 1) + 1):
            progression = [start + position * step for position in range(length)]
            for colour in palette:
                clauses.append([-variable(number, colour, colours) for number in progression])
    print("p cnf", n * colours, len(clauses))
    for clause in clauses:
        print(*clause, 0)


def print_swaps(pairs: list[tuple[int, int]]) -> None:
    print(*(f"( {first} {second} )" for first, second in pairs))


def print_symmetries(colours: int, n: int) -> None:
    """The verifier checks these, so nothing rests on this function."""
    numbers, palette = range(1, n + 1), range(1, colours + 1)
    # The numbers in the middle are in the most progressions, so their colours are fixed first.
    from_the_middle = sorted(numbers, key=lambda number: abs(2 * number - n - 1))
    print("order", *(-variable(number, colour, colours) for number in from_the_middle for colour in palette))
    # Two colours can trade places.
    for colour in range(1, colours):
        print_swaps([(variable(x, colour, colours), variable(x, colour + 1, colours)) for x in numbers])
    # The numbers can be read backward.
    half = range(1, n // 2 + 1)
    print_swaps([(variable(x, c, colours), variable(n + 1 - x, c, colours)) for x in half for c in palette])


def print_colouring(colours: int, n: int) -> None:
    model = {int(word) for line in sys.stdin if line.startswith("v") for word in line.split()[1:]}
    numbers, palette = range(1, n + 1), range(1, colours + 1)
    print(*(min(c for c in palette if variable(x, c, colours) in model) for x in numbers))


def main() -> None:
    match sys.argv[1:]:
        case ["formula", colours, length, n]:
            print_formula(int(colours), int(length), int(n))
        case ["symmetries", colours, _, n]:
            print_symmetries(int(colours), int(n))
        case ["colouring", colours, _, n]:
            print_colouring(int(colours), int(n))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
