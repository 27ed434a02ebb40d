"""Formulas for running the benchmark with no outside data."""

import random
from collections.abc import Sequence
from pathlib import Path

from benchmarks.dimacs import Formula, xor_clauses


def circuit(gates: int, inputs: int, seed: int) -> Formula:
    """AND, XOR and if-then-else gates, wired to recent signals and now and then to a new input.

    Gates that nothing reads are gathered into clauses, so that all logic stays relevant. Each
    stands there with the sign it usually has, which keeps the formula satisfiable.
    """
    rng = random.Random(seed)
    formula = Formula(variables=inputs + gates)
    trials = 63
    values = [0] + [rng.getrandbits(trials) for _ in range(inputs)]
    unread: dict[int, None] = {}

    def value(literal: int) -> int:
        return values[literal] if literal > 0 else ~values[-literal] % (1 << trials)

    for output in range(inputs + 1, inputs + gates + 1):
        wires = rng.sample(range(max(1, output - 200), output), 3)
        current_input = 1 + (output - inputs - 1) * inputs // gates
        if rng.random() < 0.3 and current_input not in wires:
            wires[0] = current_input
        a, b, c = (wire * rng.choice((1, -1)) for wire in wires)
        match rng.randrange(4):
            case 0:
                formula.clauses += [[-a, -b, output], [-a, b, -output]]
                formula.clauses += [[a, -c, output], [a, c, -output]]
                values.append(value(a) & value(b) | value(-a) & value(c))
                unread.pop(abs(c), None)
            case 1:
                formula.clauses += xor_clauses([-output, a, b])
                values.append(value(a) ^ value(b))
            case _:
                formula.clauses += [[-output, a], [-output, b], [output, -a, -b]]
                values.append(value(a) & value(b))
        unread.pop(abs(a), None)
        unread.pop(abs(b), None)
        unread[output] = None
    usual = [gate if 2 * values[gate].bit_count() > trials else -gate for gate in unread]
    formula.clauses += [usual[start : start + 32] for start in range(0, len(usual), 32)]
    return formula


def random_cnf(variables: int, clauses: int, projected: int, seed: int) -> Formula:
    rng = random.Random(seed)
    return Formula(
        variables=variables,
        clauses=[
            [variable * rng.choice((1, -1)) for variable in rng.sample(range(1, variables + 1), 3)]
            for _ in range(clauses)
        ],
        projection=list(range(1, projected + 1)),
    )


def disconnection(links: Sequence[tuple[int, int]], source: int, target: int) -> Formula:
    """Variable i is true if link i works. The solutions cut `target` off from `source`.

    Nodes are numbered from 1. Each has a variable that must be true if the source reaches it.
    """
    reached = len(links)
    formula = Formula(
        variables=reached + max(max(link) for link in links),
        clauses=[[reached + source], [-(reached + target)]],
        projection=list(range(1, len(links) + 1)),
    )
    for works, (u, v) in enumerate(links, start=1):
        formula.clauses.append([-works, -(reached + u), reached + v])
        formula.clauses.append([-works, -(reached + v), reached + u])
    return formula


def grid_links(side: int) -> list[tuple[int, int]]:
    nodes = range(1, side * side + 1)
    across = [(node, node + 1) for node in nodes if node % side != 0]
    return across + [(node, node + side) for node in nodes if node + side in nodes]


def write_suite(folder: Path) -> None:
    formulas = {}
    for step in range(1, 5):
        side = 2 + 2 * step
        formulas[f"circuit/{step}"] = circuit(400 * step, 20 * step, step)
        formulas[f"random/{step}"] = random_cnf(20 + 15 * step, 40 * step, 20 + 6 * step, step)
        formulas[f"network/{step}"] = disconnection(grid_links(side), 1, side * side)
    for name, formula in formulas.items():
        path = folder / f"{name}.cnf"
        path.parent.mkdir(parents=True, exist_ok=True)
        formula.write(path)
