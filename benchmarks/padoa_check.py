"""Checks an independent support with a plain solver that shares nothing with Quadrat."""

import threading
import time

from benchmarks.dimacs import Formula
from benchmarks.results import Result


def check_support(formula: Formula, support: list[int], limit: float) -> Result:
    """Invalid if two models agree on the support but not on the projection.

    Solved if that is proved impossible. Otherwise the note says how far the proof got.
    """
    from pysat.solvers import Glucose4

    projection = formula.projected()
    shared = set(support)
    if not shared <= set(projection):
        return Result("invalid", note="the support leaves the projection")
    variables, clauses = formula.plain_clauses()

    def twin(literal: int) -> int:
        if abs(literal) in shared:
            return literal
        return literal + variables if literal > 0 else literal - variables

    solver = Glucose4(bootstrap_with=clauses + [[twin(lit) for lit in each] for each in clauses])
    unproved = [variable for variable in projection if variable not in shared]
    to_prove = len(unproved)
    deadline = time.monotonic() + limit
    alarm = threading.Timer(limit, solver.interrupt)
    alarm.daemon = True
    alarm.start()

    # Each equality that is proved makes the next easier, so the easy ones go first.
    conflicts = 10
    while unproved and time.monotonic() < deadline:
        postponed = []
        for variable in unproved:
            differs = None
            if time.monotonic() < deadline:
                solver.conf_budget(conflicts)
                differs = solver.solve_limited([variable, -twin(variable)], expect_interrupt=True)
            if differs:
                return Result("invalid", note=f"the support does not define variable {variable}")
            if differs is None:
                postponed.append(variable)
            else:
                solver.append_formula([[-variable, twin(variable)], [variable, -twin(variable)]])
        unproved = postponed
        conflicts *= 4
    alarm.cancel()
    note = f"{to_prove - len(unproved)} of {to_prove} definitions proved"
    return Result("timeout" if unproved else "solved", note=note)
