"""How many bits of a 16-bit secret can a program's output give away?

At most log2 of the number of outputs that it can have. With the program as a circuit, that number
is the count of its solutions, projected on the output's wires.
"""

from collections.abc import Callable
from math import log2

import quadrat

BITS = 16
TRUE = 1
FALSE = -TRUE

# A literal for each bit, the lowest first.
Word = list[int]


class Circuit:
    def __init__(self) -> None:
        self.clauses = [[TRUE]]
        self.wires = 1

    def wire(self) -> int:
        self.wires += 1
        return self.wires

    def both(self, a: int, b: int) -> int:
        out = self.wire()
        self.clauses += [[-out, a], [-out, b], [out, -a, -b]]
        return out

    def differ(self, a: int, b: int) -> int:
        out = self.wire()
        self.clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
        return out

    def add(self, first: Word, second: Word) -> Word:
        total, carry = [], FALSE
        for a, b in zip(first, second, strict=True):
            half = self.differ(a, b)
            total.append(self.differ(half, carry))
            carry = self.differ(self.both(a, b), self.both(half, carry))
        return total


def is_password(circuit: Circuit, secret: Word) -> Word:
    """secret == 1234"""
    matches = TRUE
    for place, bit in enumerate(secret):
        matches = circuit.both(matches, bit if 1234 >> place & 1 else -bit)
    return [matches]


def neighbours(circuit: Circuit, secret: Word) -> Word:
    """secret & (secret >> 1)"""
    return [circuit.both(a, b) for a, b in zip(secret, [*secret[1:], FALSE], strict=True)]


def square(circuit: Circuit, secret: Word) -> Word:
    """secret * secret % 65536"""
    total = [FALSE] * BITS
    for place, bit in enumerate(secret):
        shifted = ([FALSE] * place + secret)[:BITS]
        total = circuit.add(total, [circuit.both(bit, each) for each in shifted])
    return total


def report(program: Callable[[Circuit, Word], Word]) -> None:
    circuit = Circuit()
    output = program(circuit, [circuit.wire() for _ in range(BITS)])
    outputs = quadrat.count(circuit.clauses, projection=output, epsilon=0.3, delta=0.05)
    certainty = "exactly" if outputs.is_exact else "about"
    bits = log2(outputs.value)
    print(f"{program.__doc__}: {certainty} {outputs} outputs, so up to {bits:.1f} bits")


if __name__ == "__main__":
    for each_program in (is_password, neighbours, square):
        report(each_program)
