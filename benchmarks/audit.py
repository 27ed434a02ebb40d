"""Checks the guarantees of counting and sampling against known counts, over many seeds.

The time limit only decides, by a trial run, which files take part. The audited runs have none,
because dropping the slow ones could hide a bias.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean

from benchmarks import dimacs, tools, uniformity
from benchmarks.instances import Instance
from benchmarks.report import EXACT_TOLERANCE, observed_error, progress, table
from benchmarks.tools import Settings

GUARANTEES = {
    "hashing": ((0.8, 0.2), (0.1, 0.05), (0.5, 0.001)),
    "envelope": ((0.8, 0.2), (0.1, 0.05), (0.01, 0.01)),
}
# The envelope spends about a tenth of a second on more accuracy than is asked.
LIMIT_FACTORS = {"hashing": 1, "envelope": 4}
FILES_COUNTED = 20
HASHING = ["--engine=hashing"]
NO_LIMIT = 1e9
# A correct Quadrat fails one test in this many.
SIGNIFICANCE = 1e-5
# With fewer solutions Quadrat just lists them, and with more the audit cannot.
SAMPLED_COUNTS = range(2000, 40_000)
# Files, each with the log10 of its count.
Known = Sequence[tuple[Instance, float]]


@dataclass(frozen=True)
class SamplingPath:
    options: Sequence[str]
    # Quadrat lists the solutions unless a run asks for far fewer samples than there are.
    samples_per_solution: float
    is_exactly_uniform: bool
    # A file takes part if the path draws this many samples within the time limit.
    least_pace: int = 100


SAMPLING_PATHS = {
    "trace": SamplingPath(["--engine=exact"], 1, True),
    "listing": SamplingPath([*HASHING, "--cells=solver"], 1, True),
    "rejection": SamplingPath([*HASHING, "--cells=scan"], 1 / 8, True),
    "slots": SamplingPath([*HASHING, "--cells=solver"], 1 / 50, False, least_pace=10),
    "whole cells": SamplingPath([*HASHING, "--cells=solver", "--batch"], 1 / 8, False),
    "envelope": SamplingPath(["--engine=envelope"], 1 / 8, True),
}


def chance_of_misses(misses: int, runs: int, delta: float) -> float:
    """Of this many or more, if each run misses with probability delta."""
    hit, miss = math.log1p(-delta), math.log(delta)
    tail = range(misses, runs + 1)
    return sum(math.exp(math.log(math.comb(runs, k)) + k * miss + (runs - k) * hit) for k in tail)


def _families_in_turn(instances: Sequence[Instance]) -> list[Instance]:
    """The first file of each family, then the second of each, and so on."""
    taken: Counter[str] = Counter()
    turns = {}
    for each in instances:
        turns[each.name] = taken[each.family]
        taken[each.family] += 1
    return sorted(instances, key=lambda each: turns[each.name])


@dataclass
class Audit:
    settings: Settings
    seeds: int
    parallel: int
    # With an engine, it leaves the others out.
    engine: str | None = None
    faults: list[str] = field(default_factory=list)

    def run(self, instances: Sequence[Instance]) -> str:
        instances = _families_in_turn(instances)
        truths = zip(instances, self._map(self._true_log10, instances), strict=True)
        known = [(each, log10) for each, log10 in truths if log10 is not None]
        rows = [
            self._counting_row(known, engine, replace(self.settings, epsilon=epsilon, delta=delta))
            for engine, guarantees in GUARANTEES.items()
            if self.engine in (None, engine)
            for epsilon, delta in guarantees
        ]
        header = ["ε", "δ", "Files", "Seeds", "Misses", "On the worst file", "Mean error"]
        counts = table(["Engine", *header], filter(None, rows))
        return counts + "\n" + _sampling_table(self._map(lambda pair: self._sample(*pair), known))

    def _map(self, function: Callable[..., tools.T], items: Iterable[object]) -> list[tools.T]:
        with ThreadPoolExecutor(self.parallel) as pool:
            return list(pool.map(function, items))

    def _true_log10(self, instance: Instance) -> float | None:
        if instance.facts:
            return instance.exact_log10
        return tools.count(self.settings, instance.path, ["--engine=exact"]).log10

    def _errors(self, path: Path, truth: float, engine: str, settings: Settings) -> list[float]:
        """None unless the engine is quick on the file, and only estimates."""
        options = [f"--engine={engine}"]
        quick = replace(settings, seed=0, limit=settings.limit * LIMIT_FACTORS[engine])
        trial = tools.count(quick, path, options)
        if trial.log10 is None or trial.is_exact:
            return []
        if engine == "envelope" and observed_error(trial.log10, truth) < 5 * EXACT_TOLERANCE:
            return []  # its tables hold the count, and the draws decide nothing
        progress([path, engine, settings.epsilon, settings.delta])

        def error_at(seed: int) -> float:
            run = replace(settings, seed=seed, limit=NO_LIMIT)
            log10 = tools.count(run, path, options).log10
            return math.inf if log10 is None else observed_error(log10, truth)

        return self._map(error_at, range(1, self.seeds + 1))

    def _counting_row(self, known: Known, engine: str, settings: Settings) -> list[object]:
        epsilon, delta = settings.epsilon, settings.delta
        shares: list[float] = []
        means = []
        for instance, truth in known:
            if errors := self._errors(instance.path, truth, engine, settings):
                misses = sum(error > epsilon for error in errors)
                if chance_of_misses(misses, len(errors), delta) < SIGNIFICANCE:
                    self.faults.append(f"{instance.name}: {misses} misses at {epsilon}, {delta}")
                shares.append(misses / len(errors))
                means.append(fmean(errors))
            if len(shares) == FILES_COUNTED:
                break
        if not shares:
            return []
        figures = f"{fmean(shares):.2%}", f"{max(shares):.1%}", f"{fmean(means):.1%}"
        return [engine, epsilon, delta, len(shares), self.seeds, *figures]

    def _draw(self, instance: Instance, method: str, count: int, settings: Settings) -> list[str]:
        """Nothing if Quadrat took another path. It chooses before it draws, so that is no bias."""
        options = SAMPLING_PATHS[method].options
        result = tools.sample(replace(settings, samples=count), instance.path, options)
        if result.status == "error":
            self.faults.append(f"{instance.name}: {method}: {result.note}")
        return result.answer() if result.solved and f"sampled by {method}" in result.output else []

    def _all_solutions(self, instance: Instance, truth: float) -> list[str]:
        """Samples until it has met them all, which the known count confirms."""
        settings = replace(self.settings, seed=0)
        if not self._draw(instance, "trace", 1, settings):
            return []
        # Some solution is left out with a chance below e^-10.
        enough = round(10**truth * (truth * math.log(10) + 10))
        met = set(self._draw(instance, "trace", enough, replace(settings, limit=NO_LIMIT)))
        if abs(len(met) - 10**truth) >= 1:
            self.faults.append(f"{instance.name}: {len(met)} distinct samples")
        return sorted(met)

    def _sample(self, instance: Instance, truth: float) -> dict[str, list[float]]:
        """The p-values of each path that is quick on this file."""
        is_suitable = 0 < truth < 9 and round(10**truth) in SAMPLED_COUNTS
        is_suitable = is_suitable and not dimacs.read(instance.path).weights
        solutions = self._all_solutions(instance, truth) if is_suitable else []
        p_values = {}
        for method, path in SAMPLING_PATHS.items() if solutions else []:
            if self.engine and f"--engine={self.engine}" not in path.options:
                continue
            per_run = int(path.samples_per_solution * len(solutions))
            limit = self.settings.limit * max(1, per_run / path.least_pace)
            if not self._draw(instance, method, per_run, replace(self.settings, limit=limit)):
                continue
            progress([instance.name, f"sampling by {method}"])
            samples: list[str] = []
            settings = replace(self.settings, limit=NO_LIMIT)
            while len(samples) < self.settings.samples and not self.faults:
                settings = replace(settings, seed=settings.seed + 1)
                samples += self._draw(instance, method, per_run, settings)
            if not samples or not set(samples) <= set(solutions):
                self.faults.append(f"{instance.name}: {method}: no samples, or a wrong one")
                continue
            p_values[method] = [test(samples, solutions) for test in uniformity.TESTS.values()]
            if path.is_exactly_uniform and min(p_values[method]) < SIGNIFICANCE:
                self.faults.append(f"{instance.name}: {method} is not uniform")
        return p_values


def _sampling_table(p_values: list[dict[str, list[float]]]) -> str:
    rows = (
        [method, len(files), *(f"{min(test):.2g}" for test in zip(*files, strict=True))]
        for method in SAMPLING_PATHS
        if (files := [file[method] for file in p_values if method in file])
    )
    return table(["Path", "Files", *(f"{name}, least p" for name in uniformity.TESTS)], rows)
