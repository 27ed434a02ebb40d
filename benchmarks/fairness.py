"""What sharing the work costs, beside the best engine on its own."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from benchmarks import tools
from benchmarks.instances import Instance
from benchmarks.report import mean_ratio, progress, table
from benchmarks.tools import Result, Settings

ENGINES = ("exact", "hashing", "envelope")
FACTOR, EXTRA_SECONDS, EXTRA_MEBIBYTES = 3, 0.05, 20


@dataclass
class Comparison:
    name: str
    command: str
    default: Result
    engine: str
    alone: Result

    @property
    def is_slow(self) -> bool:
        allowed = FACTOR * self.alone.seconds + EXTRA_SECONDS
        return not self.default.solved or self.default.seconds > allowed

    @property
    def is_large(self) -> bool:
        return self.default.mebibytes > FACTOR * self.alone.mebibytes + EXTRA_MEBIBYTES

    def row(self) -> list[str]:
        default, alone = (
            f"{run.seconds:.2f} s, {run.mebibytes:.0f} MiB" if run.solved else "-"
            for run in (self.default, self.alone)
        )
        return [f"`{self.name}`", self.command, default, self.engine, alone]


def _compare(
    settings: Settings, command: str, engines: Sequence[str], instance: Instance
) -> Comparison | None:
    """None if no engine finishes soon enough for the default to be held to it."""
    run = tools.count if command == "count" else tools.sample
    default = run(settings, instance.path)
    # An engine that is far slower than the default cannot be the best.
    limit = 2 * default.seconds + 0.1 if default.solved else settings.limit / FACTOR
    best = None
    for engine in sorted(engines, key=lambda each: (each == "exact") != default.is_exact):
        alone = run(replace(settings, limit=limit), instance.path, ["--engine", engine])
        if alone.solved and alone.seconds < limit:
            best, limit = Comparison(instance.name, command, default, engine, alone), alone.seconds
    progress(best.row() if best else [instance.name, command, "-"])
    return best


def compare_engines(
    settings: Settings, instances: Sequence[Instance], engines: Sequence[str], parallel: int
) -> str:
    rows, misses = [], []
    for command in ("count", "sample"):
        with ThreadPoolExecutor(parallel) as pool:
            compare = partial(_compare, settings, command, engines)
            found = [each for each in pool.map(compare, instances) if each]
        ratio = mean_ratio(each.default.seconds / each.alone.seconds for each in found)
        rows.append([command, ratio, sum(e.is_slow for e in found), sum(e.is_large for e in found)])
        misses += [each.row() for each in found if each.is_slow or each.is_large]
    text = table(["Command", "Time over the best engine's", "Too slow", "Too large"], rows)
    if misses:
        text += "\n" + table(["File", "Command", "Default", "Best", "Alone"], misses)
    return text
