"""Checks circuits and covers with tools that share nothing with Quadrat."""

import json
import sys
import threading
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from benchmarks import dimacs


def counts_of_circuits(formula: dimacs.Formula, paths: dict[str, str]) -> dict[str, str]:
    """In hexadecimal, by reader."""
    import nnf.amc
    import nnf.dsharp
    from ddnnife import Ddnnf

    # ddnnife takes a variable that a circuit lacks to be free.
    hidden = formula.variables - len(formula.projected())
    counts = {
        f"ddnnife on {format}": Ddnnf.from_file(path, formula.variables).rc() >> hidden
        for format, path in paths.items()
    }
    with open(paths["c2d"]) as file:
        counts["nnf"] = nnf.amc.NUM_SAT(nnf.dsharp.load(file))
    return {reader: f"{count:x}" for reader, count in counts.items()}


def fault_of_cover(formula: dimacs.Formula, cover: Sequence[Sequence[int]]) -> str | None:
    """Glucose must extend each solution to a model, and refute each pair that none holds."""
    from pysat.solvers import Glucose4

    last, clauses = formula.plain_clauses()
    solver = Glucose4(bootstrap_with=clauses)
    projection = formula.projected()
    rows_with = {sign * variable: 0 for variable in projection for sign in (1, -1)}
    for row, solution in enumerate(cover):
        if list(map(abs, solution)) != projection or not solver.solve(solution):
            return f"line {row + 1} of the cover is no solution"
        for literal in solution:
            rows_with[literal] |= 1 << row

    # Literals in the same rows are tested together, by a variable that implies one of them.
    groups = defaultdict(list)
    for literal, rows in rows_with.items():
        groups[rows].append(literal)
    one_of = {rows: last + number for number, rows in enumerate(groups, 1)}
    solver.append_formula([[-one_of[rows], *literals] for rows, literals in groups.items()])
    for asked, rows in enumerate(groups, last + len(groups) + 1):
        solver.add_clause([-asked, *(one_of[other] for other in groups if not rows & other)])
        if solver.solve([one_of[rows], asked]):
            return f"the cover misses a pair with one of {groups[rows][:5]}"
        solver.add_clause([-asked])
    return None


def main() -> None:
    task = json.load(sys.stdin)
    formula = dimacs.read(Path(task["file"]))
    if "cover" in task:
        print(json.dumps(fault_of_cover(formula, task["cover"])))
    else:
        print(json.dumps(counts_of_circuits(formula, task["circuits"])))


if __name__ == "__main__":
    # nnf recurses as deeply as the circuit is.
    sys.setrecursionlimit(10**6)
    threading.stack_size(1 << 29)
    threading.Thread(target=main).start()
