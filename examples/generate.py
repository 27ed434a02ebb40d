"""Writes the example formulas.

Run it from the project's root: python3 -m examples.generate
"""

from itertools import combinations, product
from pathlib import Path

from benchmarks.dimacs import Formula
from benchmarks.generate import disconnection, grid_links

FOLDER = Path(__file__).parent


def sudoku() -> Formula:
    def holds(row: int, column: int, digit: int) -> int:
        return 1 + 16 * row + 4 * column + digit

    formula = Formula(variables=64)
    for a, b in product(range(4), repeat=2):
        for group in (
            [holds(a, b, k) for k in range(4)],
            [holds(a, k, b) for k in range(4)],
            [holds(k, a, b) for k in range(4)],
            [holds(a // 2 * 2 + k // 2, a % 2 * 2 + k % 2, b) for k in range(4)],
        ):
            formula.clauses += [group, *([-x, -y] for x, y in combinations(group, 2))]
    return formula


def main() -> None:
    sudoku().write(
        FOLDER / "sudoku.cnf",
        [
            "The completed grids of 4 x 4 Sudoku, of which there are 288.",
            "Variable 16r + 4c + d says that row r and column c, from 0, hold digit d, from 1.",
        ],
    )
    disconnection(grid_links(8), 1, 64).write(
        FOLDER / "network.cnf",
        [
            "In how many ways can links fail so that opposite corners of an 8 x 8 mesh lose touch?",
            "Variables 1 to 112 are true for the links that work, and are the ones counted.",
            "Variables 113 to 176 must be true for the nodes that the first corner reaches.",
        ],
    )


if __name__ == "__main__":
    main()
