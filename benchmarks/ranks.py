"""How much sooner a run ends on several MPI ranks or threads, and whether it ends the same."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import geometric_mean, median

from benchmarks import tools
from benchmarks.instances import Instance
from benchmarks.report import progress, table

MANY_RANKS = 64


@dataclass
class Ranks:
    settings: tools.Settings
    ranks: int
    least_seconds: float = 1
    faults: list[str] = field(default_factory=list)

    def run(self, instances: Sequence[Instance], variants: Sequence[str] = ()) -> str:
        """Counts and samples by hashing, or else counts with each of the variants' options."""
        guarantee = ["-e", str(self.settings.epsilon), "-d", str(self.settings.delta)]
        jobs = [["count", *shlex.split(options)] for options in variants] or [
            ["count", *guarantee],
            ["sample", "-n", str(self.settings.samples)],
        ]
        engine = [] if variants else ["--engine", "hashing"]
        rows = []
        for job in jobs:
            runs = [run for each in instances if (run := self._measure(each, [*job, *engine]))]
            rows += [[f"`{' '.join(job)}`", len(runs), *self._summary(runs)]] if runs else []
        header = ["Job", "Files", f"Speed-up on {self.ranks} threads", f"On {self.ranks} ranks"]
        header += ["Serial share", f"Bound for {MANY_RANKS} ranks"]
        return table(header, rows)

    def _summary(self, runs: Sequence[Sequence[float]]) -> list[str]:
        on_ranks, on_threads, shares = zip(*runs, strict=True)
        amdahl_bounds = (1 / (share + (1 - share) / MANY_RANKS) for share in shares)
        return [
            *(
                f"{geometric_mean(each):.2f} ({min(each):.2f} to {max(each):.2f})"
                for each in (on_threads, on_ranks)
            ),
            f"{median(shares):.0%} ({min(shares):.0%} to {max(shares):.0%})",
            f"{median(amdahl_bounds):.1f}",
        ]

    def _measure(self, instance: Instance, arguments: list[str]) -> list[float]:
        """The speed-ups on ranks and on threads, and the serial share of one process's time.

        That share is what comes before the engines, or before hashing's rounds.
        """
        alone = tools.run_quadrat(self.settings, instance.path, arguments)
        if not alone.solved or alone.seconds < self.least_seconds:
            return []
        # A run that is slower than one process must show as that, not as the limit.
        patient = replace(self.settings, limit=10 * self.settings.limit)
        threaded = tools.run_quadrat(replace(patient, threads=self.ranks), instance.path, arguments)
        on_ranks = tools.run_quadrat(patient, instance.path, arguments, self.ranks)
        for other in (threaded, on_ranks):
            must_agree = "hashing" in arguments or (alone.is_exact and other.is_exact)
            if not other.solved or (must_agree and other.answer() != alone.answer()):
                cause = "another result" if other.solved else f"no result: {other.note}"
                self.faults.append(f"{instance.name}: {arguments[0]}: {cause}")
                return []

        # Listing all solutions is serial too, and what follows it takes no time.
        first = "counting$|sampling$" if "hashing" in arguments else "preprocessed"
        start = re.search(rf"\[(\S+) s\] ({first})", alone.output, re.MULTILINE)
        serial_share = float(start[1]) / alone.seconds if start else 1
        run = [alone.seconds / on_ranks.seconds, alone.seconds / threaded.seconds, serial_share]
        progress([instance.name, arguments[0], f"{alone.seconds:.2f} s", *run])
        return run
