"""Bayesian networks beside pyAgrum, and the sums of Markov networks beside their known values."""

import math
import random
import re
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path

from benchmarks import agrum, instances, tools
from benchmarks.instances import Instance
from benchmarks.report import mean_ratio, progress, table

SUFFIXES = (".bif", ".bif.xz", ".uai", ".uai.xz")
Shares = dict[str, dict[str, float]]


def write_ising_model(path: Path, variables: int, edges: Sequence[tuple[int, int]]) -> None:
    numbers = random.Random(1)
    scopes = [f"2 {a} {b}" for a, b in edges]
    tables = (" ".join(f"{numbers.uniform(0.5, 2):.3f}" for _ in range(4)) for _ in edges)
    lines = ["MARKOV", variables, "2 " * variables, len(edges), *scopes]
    path.write_text("\n".join(map(str, [*lines, *(f"4 {each}" for each in tables), ""])))


def write_suite(folder: Path) -> None:
    """Networks whose tables are too large for the processor's cache."""
    folder.mkdir(parents=True, exist_ok=True)
    for side in (24, 26):
        cells = range(side * side)
        edges = [(a, a + 1) for a in cells if (a + 1) % side] + [
            (a - side, a) for a in cells[side:]
        ]
        write_ising_model(folder / f"grid{side}.uai", len(cells), edges)
    write_ising_model(folder / "complete32.uai", 32, list(combinations(range(32), 2)))
    halves = [(a, b) for a in range(26) for b in range(26, 52)]
    write_ising_model(folder / "bipartite26.uai", 52, halves)


def shares_in(result: tools.Result) -> Shares:
    shares: Shares = {}
    for line in result.answer():
        label, _, share = line.rpartition(" ")
        variable, _, value = label.partition("=")
        shares.setdefault(variable.strip('"'), {})[value] = float(share)
    return shares


@dataclass
class Networks:
    settings: tools.Settings
    has_peer: bool
    faults: list[str] = field(default_factory=list)
    ratios: list[float] = field(default_factory=list)

    def run(self, paths: Sequence[Path], conditions: Sequence[str]) -> Iterator[str]:
        files = instances.collect(paths, conditions, SUFFIXES)
        if self.has_peer:
            tools.install_environment()
        if bayesian := [each for each in files if ".bif" in each.path.suffixes]:
            header = ["Network", "Evidence", "Seconds", "MiB", "pyAgrum (s)", "Largest difference"]
            yield table(
                header, (progress(row) for each in bayesian for row in self._marginals(each))
            )
            yield f"Time over pyAgrum's, where it takes 0.05 s or more: {mean_ratio(self.ratios)}"
        if markov := [each for each in files if ".uai" in each.path.suffixes]:
            header = ["Network", "Seconds", "MiB", "log10", "Known", "Products", "A second"]
            yield table(
                [*header, "Speed-up on 2 threads"], (progress(self._sum(x)) for x in markov)
            )
        if self.has_peer:
            bandwidth = tools.in_environment(agrum.memory_bandwidth)[0]
            yield f"One core's memory bandwidth: {bandwidth / 1e9:.0f} GB/s"

    def _marginals(self, instance: Instance) -> Iterator[list[object]]:
        """Without evidence, and with every tenth variable observed as in one sample."""
        with tempfile.TemporaryDirectory() as folder:
            path = tools.unpacked(instance.path, folder)
            sample = tools.run_quadrat(self.settings, path, ["sample", "-n", "1"]).answer()
            for evidence in ([], sample[0].split()[::-10] if sample else []):
                yield [instance.path.name, len(evidence), *self._compare(instance, path, evidence)]

    def _compare(self, instance: Instance, path: Path, evidence: list[str]) -> list[str]:
        arguments = ["marginals", "--assume", ",".join(evidence)]
        ours = tools.run_quadrat(self.settings, path, arguments)
        if not ours.solved:
            self.faults.append(f"{instance.name}: {ours.note}")
            return ["-"] * 4
        cells = [f"{ours.seconds:.3f}", f"{ours.mebibytes:.0f}"]
        if not self.has_peer:
            return [*cells, "-", "-"]
        shares = shares_in(ours)
        observed = (word.strip('"').partition("=")[0] for word in evidence)
        places = {name: list(shares[name].values()).index(1) for name in observed}
        try:
            seconds, theirs = tools.in_environment(
                agrum.marginals, path, places, self.settings.limit
            )[0]
        except subprocess.CalledProcessError:
            return [*cells, "-", "-"]
        if seconds >= 0.05:
            self.ratios.append(ours.seconds / seconds)
        difference = max(
            abs(own - other)
            for name in theirs
            for own, other in zip(shares[name].values(), theirs[name], strict=True)
        )
        if difference > 1e-6:
            self.faults.append(f"{instance.name}: a marginal is {difference:.1e} from pyAgrum's")
        return [*cells, f"{seconds:.3f}", f"{difference:.0e}"]

    def _sum(self, instance: Instance) -> list[object]:
        path = instance.path
        beside = path.with_name(path.name.replace(".uai", ".uai.evid"))
        options = ["--estimate", *(["--evidence", str(beside)] if beside.exists() else [])]
        one = tools.count(replace(self.settings, threads=1), path, options)
        known = tools.find_number(r"log10 PR = (\S+)", instance.facts.get("answer", ""))
        if one.log10 is None:
            return [path.name, "-", "-", "-", known, "-", "-", "-"]
        # Published values have six digits.
        tolerance = 1e-4 if "contracting" in one.output else math.log10(1 + self.settings.epsilon)
        if known is not None and not math.isclose(
            one.log10, known, rel_tol=1e-5, abs_tol=tolerance
        ):
            self.faults.append(f"{instance.name}: the sum differs from the one in INDEX.tsv")
        row = [path.name, f"{one.seconds:.2f}", f"{one.mebibytes:.0f}", f"{one.log10:.5f}", known]
        begun = re.search(r"\[(\S+) s\] contracting tables: (\S+) products", one.output)
        ended = tools.find_number(r"\[(\S+) s\] counted by dense", one.output)
        if begun is None or ended is None or one.seconds < 0.3:
            return [*row, begun[2] if begun else "-", "-", "-"]
        two = tools.count(replace(self.settings, threads=2), path, options)
        pace = float(begun[2]) / (ended - float(begun[1]))
        return [*row, begun[2], f"{pace:.1e}", f"{one.seconds / two.seconds:.2f}"]
