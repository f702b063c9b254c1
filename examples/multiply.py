#!/usr/bin/env python3
"""multiply.py [BITS [symmetry]]

Writes multiply.cnf: some pair of 6-bit numbers has a * b different from b * a. With `symmetry`, it
writes that formula's symmetry instead, which swaps the two numbers and the two circuits.
"""

import sys

BITS = int(sys.argv[1]) if len(sys.argv) > 1 else 6
clauses: list[list[int]] = []
variables = 0


def fresh() -> int:
    global variables
    variables += 1
    return variables


def both(a: int, b: int) -> int:
    out = fresh()
    clauses.extend([[-out, a], [-out, b], [out, -a, -b]])
    return out


def differ(a: int, b: int) -> int:
    out = fresh()
    clauses.extend([[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]])
    return out


def product(x: list[int], y: list[int], false: int) -> list[int]:
    total = [false] * (2 * BITS)
    for shift, factor in enumerate(y):
        carry = false
        for place, bit in enumerate(x, shift):
            term = both(bit, factor)
            half = differ(total[place], term)
            overflow = -both(-both(total[place], term), -both(half, carry))
            total[place], carry = differ(half, carry), overflow
        total[shift + BITS] = carry
    return total


def main() -> None:
    a, b, false = [fresh() for _ in range(BITS)], [fresh() for _ in range(BITS)], fresh()
    clauses.append([-false])
    forward = product(a, b, false)
    gates = variables - false
    backward = product(b, a, false)
    clauses.append([differ(*bits) for bits in zip(forward, backward)])
    if sys.argv[2:] == ["symmetry"]:
        swaps = [*zip(a, b), *((gate, gate + gates) for gate in range(false + 1, false + gates + 1))]
        print(*(f"( {first} {second} )" for first, second in swaps))
        return
    print(f"c {BITS}-bit multiplication commutes\np cnf {variables} {len(clauses)}")
    for clause in clauses:
        print(*clause, 0)


if __name__ == "__main__":
    main()
