"""Runs one peer on one file, inside the peers' environment, and prints a Result as JSON.

Only the counting or sampling call is timed, and only the memory it adds to a Python that has read
the file is counted, so that any doubt favours the peer.
"""

import json
import math
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmarks import dimacs
from benchmarks.padoa_check import check_support
from benchmarks.results import Result

Task = dict[str, Any]


def _log10(number: float) -> float:
    return math.log10(abs(number)) if number else -math.inf


def _memory(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def _approxmc(
    formula: dimacs.Formula, clauses: list[list[int]], task: Task
) -> Callable[[], Result]:
    import pyapproxmc

    # Its verbose output is the only place where it gives Arjun's time.
    counter = pyapproxmc.Counter(
        verbosity=1, seed=task["seed"], epsilon=task["epsilon"], delta=task["delta"]
    )
    counter.add_clauses(clauses)
    projection = formula.projected()

    def count() -> Result:
        cell, level = counter.count(projection)
        return Result("solved", log10=_log10(cell << level))

    return count


def _ganak(formula: dimacs.Formula, clauses: list[list[int]], _: Task) -> Callable[[], Result]:
    import pyganak

    counter = pyganak.WeightedCounter() if formula.weights else pyganak.Counter()
    counter.add_clauses(clauses)
    projection = formula.projected()
    counter.set_sampling_set(projection)
    for literal in (sign * variable for variable in projection for sign in (1, -1)):
        if literal in formula.weights:
            counter.set_lit_weight(literal, float(formula.weights[literal]))
    return lambda: Result("solved", log10=_log10(counter.count()), is_exact=True)


def _unigen(_: dimacs.Formula, clauses: list[list[int]], task: Task) -> Callable[[], Result]:
    import pyunigen

    sampler = pyunigen.Sampler(seed=task["seed"])
    for clause in clauses:
        sampler.add_clause(clause)

    def sample() -> Result:
        samples = sampler.sample(num=task["samples"], sampling_set=task["support"])[2]
        return Result("solved" if len(samples) >= task["samples"] else "error")

    return sample


def run(task: Task) -> Result:
    formula = dimacs.read(Path(task["file"]))
    if task["peer"] == "padoa_check":
        return check_support(formula, task["support"], task["limit"])
    if formula.weights and task["peer"] != "pyganak":
        return Result("skipped", note="it takes no weights")
    variables, clauses = formula.plain_clauses()
    if variables > 0:
        clauses.append([variables, -variables])  # the peers know only variables they have seen

    baseline = _memory("VmRSS")
    load = {"pyapproxmc": _approxmc, "pyganak": _ganak, "pyunigen": _unigen}[task["peer"]]
    call = load(formula, clauses, task)
    signal.setitimer(signal.ITIMER_REAL, task["limit"])  # ends the process, even inside C++
    start = time.perf_counter()
    result = call()
    result.seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    result.mebibytes = _memory("VmHWM") - baseline
    return result


if __name__ == "__main__":
    print("\nresult", json.dumps(asdict(run(json.load(sys.stdin)))))
