"""Formulas for running the benchmark with no outside data."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise, product
from pathlib import Path

from benchmarks.dimacs import Formula, xor_clauses

Clauses = list[list[int]]
# A formula with its count, which is known by other means than Quadrat.
Counted = tuple[Formula, int]
# OEIS A000170.
QUEENS = {6: 4, 8: 92, 10: 724, 12: 14200}


def _random_literals(rng: random.Random, variables: int, length: int) -> list[int]:
    return [each * rng.choice((1, -1)) for each in rng.sample(range(1, variables + 1), length)]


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
    triples = [_random_literals(rng, variables, 3) for _ in range(clauses)]
    return Formula(variables, triples, projection=list(range(1, projected + 1)))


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


def grid_links(width: int, nodes: int | None = None) -> list[tuple[int, int]]:
    """The grid is square unless its number of nodes is given."""
    nodes = nodes or width * width
    across = [(node, node + 1) for node in range(1, nodes) if node % width != 0]
    return across + [(node, node + width) for node in range(1, nodes - width + 1)]


def _at_most_one(groups: Iterable[Sequence[int]]) -> Clauses:
    return [[-a, -b] for group in groups for a, b in combinations(group, 2)]


def permutations(side: int) -> Counted:
    rows = [list(range(row * side + 1, (row + 1) * side + 1)) for row in range(side)]
    lines = rows + [list(column) for column in zip(*rows, strict=True)]
    return Formula(side * side, clauses=lines + _at_most_one(lines)), math.factorial(side)


def queens(side: int) -> Counted:
    formula, _ = permutations(side)
    formula.clauses += _at_most_one(
        [cell + 1 for cell in range(side * side) if cell // side + slope * (cell % side) == offset]
        for slope in (1, -1)
        for offset in range(-side, 2 * side)
    )
    return formula, QUEENS[side]


def independent_sets(width: int, rows: int | None = None) -> Counted:
    """Of a grid, square by default. They are counted cell by cell, by the last `width` cells."""
    cells = width * (rows or width)
    ways = Counter({0: 1})
    for cell in range(cells):
        bit = 1 << cell % width
        after: Counter[int] = Counter()
        for chosen, count in ways.items():
            after[chosen & ~bit] += count
            if not chosen & (bit | bit >> 1):
                after[chosen | bit] += count
        ways = after
    return Formula(cells, _at_most_one(grid_links(width, cells))), sum(ways.values())


def cube_union(cubes: int, length: int = 40, variables: int = 500) -> Counted:
    """A hidden selector stands for each cube. The count is by inclusion and exclusion."""
    rng = random.Random(cubes)
    literals = [set(_random_literals(rng, variables, length)) for _ in range(cubes)]
    selectors = list(range(variables + 1, variables + cubes + 1))
    clauses = [selectors]
    for selector, cube in zip(selectors, literals, strict=True):
        clauses += [[-selector, literal] for literal in sorted(cube)]

    def points(common: set[int], later: list[set[int]]) -> int:
        """Those of the cube `common` that are in one of the cubes `later`."""
        negated = {-literal for literal in common}
        meeting = [cube for cube in later if negated.isdisjoint(cube)]
        return sum(
            (1 << variables - len(common | cube)) - points(common | cube, meeting[i + 1 :])
            for i, cube in enumerate(meeting)
        )

    projection = list(range(1, variables + 1))
    formula = Formula(variables + cubes, clauses=clauses, projection=projection)
    return formula, points(set(), literals)


def products(bits: int) -> Counted:
    """The pairs of numbers whose product has 1 and 0 as its middle bits, by a multiplier."""
    formula = Formula(2 * bits)

    def conjunction(a: int, b: int) -> int:
        formula.variables += 1
        output = formula.variables
        formula.clauses += [[-output, a], [-output, b], [output, -a, -b]]
        return output

    def parity(a: int, b: int) -> int:
        formula.variables += 1
        formula.clauses += xor_clauses([-formula.variables, a, b])
        return formula.variables

    columns: list[list[int]] = [[] for _ in range(2 * bits)]
    for i, j in product(range(bits), repeat=2):
        columns[i + j].append(conjunction(1 + i, 1 + bits + j))
    for column, carries in pairwise(columns[: bits + 2]):
        while len(column) > 1:
            a, b = column.pop(0), column.pop(0)
            total, carry = parity(a, b), conjunction(a, b)
            if column:
                c = column.pop(0)
                total, carry = parity(total, c), -conjunction(-carry, -conjunction(total, c))
            column.append(total)
            carries.append(carry)
    formula.clauses += [[columns[bits - 1][0]], [-columns[bits][0]]]
    return formula, sum(a * b >> bits - 1 & 3 == 1 for a, b in product(range(1 << bits), repeat=2))


def implications(variables: int, children: int) -> Counted:
    """A node of a tree needs its parent, as in a feature model. With one child it is a chain."""
    parents = {node: (node - 2) // children + 1 for node in range(2, variables + 1)}
    ways_if_true = [1] * (variables + 1)
    for node, parent in reversed(parents.items()):
        ways_if_true[parent] *= 1 + ways_if_true[node]
    clauses = [[-node, parent] for node, parent in parents.items()]
    return Formula(variables, clauses), 1 + ways_if_true[1]


def write_suite(folder: Path) -> None:
    """Only once, since the largest grid takes half a minute to count."""
    if (folder / "INDEX.tsv").exists():
        return
    for step in range(1, 5):
        side = 2 + 2 * step
        circuit(400 * step, 20 * step, step).write(folder / f"circuit/{step}.cnf")
        random_formula = random_cnf(20 + 15 * step, 40 * step, 20 + 6 * step, step)
        random_formula.write(folder / f"random/{step}.cnf")
        disconnection(grid_links(side), 1, side * side).write(folder / f"network/{step}.cnf")
    textbook: dict[Callable[[int], Counted], Sequence[int]] = {
        permutations: (12, 16),
        queens: (10, 12),
        independent_sets: (16, 24),
        cube_union: (100, 300),
        products: (11, 13),
    }
    index = "file\treference\tlog10\n"
    for family, sizes in textbook.items():
        for size in sizes:
            formula, count = family(size)
            formula.write(folder / (name := f"{family.__name__}/{size}.cnf"))
            index += f"{name}\texact\t{math.log10(count)}\n"
    (folder / "INDEX.tsv").write_text(index)


def write_large(folder: Path, size: int) -> Iterator[Path]:
    """Formulas of this size that are easy for one engine, and can be hopeless for another."""
    shapes = {
        "chain": [[-i, i + 1, -(i + 2)] for i in range(1, size - 1)],
        "grid": _at_most_one(grid_links(4, size)),
        "tree": implications(size, 2)[0].clauses,
        "groups": _at_most_one(range(first, first + 50) for first in range(1, size - 48, 50)),
        # Long clauses that nearly every point satisfies, tied in a ring with chords.
        "loose": [[(i + 7 * j * j) % size + 1 for j in range(24)] for i in range(0, size, 5)],
    }
    weights = {i: Fraction(i % 9 + 1, 10) for i in range(1, size + 1)}
    for name, clauses in shapes.items():
        Formula(size, clauses).write(path := folder / f"{name}/{size}.cnf")
        yield path
        if name != "loose":  # with weights, no engine could finish that exactly
            path = path.with_stem(f"{size}-weighted")
            Formula(size, clauses, weights=weights).write(path)
            yield path
