"""Checks the guarantees of counting and sampling against known counts, over many seeds.

The time limit only decides, by a trial run, which files take part. The audited runs have none,
because dropping the slow ones could hide a bias.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from statistics import fmean

from benchmarks import tools, uniformity
from benchmarks.instances import Instance
from benchmarks.report import observed_error, table
from benchmarks.tools import Settings

GUARANTEES = ((0.8, 0.2), (0.1, 0.05), (0.5, 0.001))
HASHING = ["--engine=hashing"]
NO_LIMIT = 1e9
# A correct Quadrat fails one test in this many.
SIGNIFICANCE = 1e-5
# With fewer solutions Quadrat just lists them, and with more the audit cannot.
SAMPLED_COUNTS = range(2000, 40_000)


@dataclass(frozen=True)
class SamplingPath:
    options: Sequence[str]
    # Quadrat lists the solutions unless a run asks for far fewer samples than there are.
    samples_per_solution: float
    is_exactly_uniform: bool


SAMPLING_PATHS = {
    "trace": SamplingPath(["--engine=exact"], 1, True),
    "listing": SamplingPath([*HASHING, "--cells=solver"], 1, True),
    "rejection": SamplingPath([*HASHING, "--cells=scan"], 1 / 8, True),
    "slots": SamplingPath([*HASHING, "--cells=solver"], 1 / 50, False),
    "whole cells": SamplingPath([*HASHING, "--cells=solver", "--batch"], 1 / 8, False),
}


def chance_of_misses(misses: int, runs: int, delta: float) -> float:
    """Of this many or more, if each run misses with probability delta."""
    return sum(
        math.exp(
            math.log(math.comb(runs, k)) + k * math.log(delta) + (runs - k) * math.log1p(-delta)
        )
        for k in range(misses, runs + 1)
    )


class Audit:
    def __init__(self, settings: Settings, seeds: int, parallel: int) -> None:
        self.faults: list[str] = []
        self._settings = settings
        self._seeds = seeds
        self._parallel = parallel

    def run(self, instances: Sequence[Instance]) -> str:
        with ThreadPoolExecutor(self._parallel) as pool:
            truths = zip(instances, pool.map(self._true_log10, instances), strict=True)
            known = {each.name: (each, log10) for each, log10 in truths if log10 is not None}
            errors = list(pool.map(lambda pair: self._count(*pair), known.values()))
            p_values = list(pool.map(lambda pair: self._sample(*pair), known.values()))
        return self._counting_table(errors) + "\n" + self._sampling_table(p_values)

    def _true_log10(self, instance: Instance) -> float | None:
        if instance.facts:
            return instance.exact_log10
        return tools.count_with_quadrat(self._settings, instance.path, ["--engine=exact"]).log10

    def _count(self, instance: Instance, truth: float) -> dict[tuple[float, float], list[float]]:
        """The observed errors at each guarantee for which hashing is quick and only estimates."""
        errors = {}
        for epsilon, delta in GUARANTEES:
            settings = replace(self._settings, epsilon=epsilon, delta=delta, seed=0)
            trial = tools.count_with_quadrat(settings, instance.path, HASHING)
            if not trial.solved or trial.is_exact:
                continue
            print(f"{instance.name}: counting at {epsilon}, {delta}", file=sys.stderr)
            runs = (replace(settings, seed=1 + i, limit=NO_LIMIT) for i in range(self._seeds))
            answers = (tools.count_with_quadrat(each, instance.path, HASHING) for each in runs)
            observed = [
                math.inf if each.log10 is None else observed_error(each.log10, truth)
                for each in answers
            ]
            misses = sum(error > epsilon for error in observed)
            if chance_of_misses(misses, len(observed), delta) < SIGNIFICANCE:
                self.faults.append(f"{instance.name}: {misses} misses at {epsilon}, {delta}")
            errors[epsilon, delta] = observed
        return errors

    def _counting_table(self, errors: list[dict[tuple[float, float], list[float]]]) -> str:
        rows = []
        for epsilon, delta in GUARANTEES:
            files = [each[epsilon, delta] for each in errors if (epsilon, delta) in each]
            if files:
                shares = [fmean(error > epsilon for error in file) for file in files]
                mean = fmean(map(fmean, files))
                figures = f"{fmean(shares):.2%}", f"{max(shares):.1%}", f"{mean:.3f}"
                rows.append([epsilon, delta, len(files), self._seeds, *figures])
        header = [
            "Epsilon",
            "Delta",
            "Files",
            "Seeds",
            "Outside",
            "On the worst file",
            "Mean error",
        ]
        return table(header, rows)

    def _draw(self, instance: Instance, method: str, count: int, settings: Settings) -> list[str]:
        """Nothing if Quadrat took another path. It chooses before it draws, so that is no bias."""
        arguments = ["sample", "--samples", str(count), *SAMPLING_PATHS[method].options]
        result, text = tools.run_quadrat(settings, instance.path, arguments)
        if result.status == "error":
            self.faults.append(f"{instance.name}: {method}: {result.note}")
        return tools.sample_lines(text) if result.solved and f"sampled by {method}" in text else []

    def _all_solutions(self, instance: Instance, truth: float) -> list[str]:
        """Samples until it has met them all, which the known count confirms."""
        settings = replace(self._settings, seed=0)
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
        solutions = self._all_solutions(instance, truth) if is_suitable else []
        p_values = {}
        for method, path in SAMPLING_PATHS.items() if solutions else []:
            per_run = int(path.samples_per_solution * len(solutions))
            # The trial gets more time the more runs' worth it draws.
            limit = self._settings.limit * max(1, per_run / 100)
            if not self._draw(instance, method, per_run, replace(self._settings, limit=limit)):
                continue
            print(f"{instance.name}: sampling by {method}", file=sys.stderr)
            samples: list[str] = []
            settings = replace(self._settings, limit=NO_LIMIT)
            while len(samples) < self._settings.samples and not self.faults:
                settings = replace(settings, seed=settings.seed + 1)
                samples += self._draw(instance, method, per_run, settings)
            if not samples or not set(samples) <= set(solutions):
                self.faults.append(f"{instance.name}: {method}: no samples, or a wrong one")
                continue
            p_values[method] = [test(samples, solutions) for test in uniformity.TESTS.values()]
            if path.is_exactly_uniform and min(p_values[method]) < SIGNIFICANCE:
                self.faults.append(f"{instance.name}: {method} is not uniform")
        return p_values

    def _sampling_table(self, p_values: list[dict[str, list[float]]]) -> str:
        by_method = defaultdict(list)
        for file in p_values:
            for method, values in file.items():
                by_method[method].append(values)
        rows = (
            [method, len(files), *(f"{min(test):.2g}" for test in zip(*files, strict=True))]
            for method in SAMPLING_PATHS
            if (files := by_method[method])
        )
        return table(["Path", "Files", *(f"{name}, least p" for name in uniformity.TESTS)], rows)
