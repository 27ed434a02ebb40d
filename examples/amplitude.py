"""With what amplitude does a quantum circuit take |000> to each outcome?

An amplitude is a sum over paths. A variable holds a qubit's value between two gates, and the
weights hold the gates' phases, so that sum is a weighted count.
"""

from collections.abc import Iterator

import quadrat

QUBITS = 3
Gate = tuple[str, int] | tuple[str, int, int]
GATES: list[Gate] = [
    ("H", 0), ("CX", 0, 1), ("S", 1), ("H", 1), ("H", 2), ("CX", 1, 2), ("T", 2), ("H", 2),
    ("CX", 2, 0), ("T", 0), ("H", 0),
]  # fmt: skip

ROOT_OF_HALF = 0.5**0.5
PHASES = {"S": 1j, "T": ROOT_OF_HALF * (1 + 1j)}


def amplitudes(gates: list[Gate]) -> Iterator[complex]:
    """Of the outcomes 000, 001, and so on. The last digit is qubit 0."""
    value = list(range(1, QUBITS + 1))
    clauses = [[-variable] for variable in value]
    weights: dict[int, tuple[complex, complex]] = {}
    last = QUBITS
    for gate in gates:
        name, qubits = gate[0], gate[1:]
        old, new = value[qubits[-1]], last + 1
        last += 1
        if name == "H":
            # Either value may follow. The path changes its sign if both are 1.
            both = last = last + 1
            clauses += [[-both, old], [-both, new], [both, -old, -new]]
            weights[both] = (-ROOT_OF_HALF, ROOT_OF_HALF)
        elif name == "CX":
            flip = value[qubits[0]]
            clauses += [
                [-new, old, flip],
                [new, -old, flip],
                [new, old, -flip],
                [-new, -old, -flip],
            ]
        else:
            clauses += [[-new, old], [new, -old]]
            weights[new] = (PHASES[name], 1)
        value[qubits[-1]] = new

    session = quadrat.Session(clauses, weights=weights)
    for outcome in range(2**QUBITS):
        measured = [each if outcome >> qubit & 1 else -each for qubit, each in enumerate(value)]
        yield complex(session.count(assumptions=measured))


if __name__ == "__main__":
    for number, amplitude in enumerate(amplitudes(GATES)):
        print(
            f"|{number:0{QUBITS}b}>  {amplitude:+.6f}  with probability {abs(amplitude) ** 2:.4f}"
        )
