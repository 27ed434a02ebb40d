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

from benchmarks import agrum, instances, tools, uai
from benchmarks.instances import Instance
from benchmarks.report import SUBSTANTIAL_SECONDS, Details, progress, ratio_phrase, table_of_files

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
    finished: list[tools.Result] = field(default_factory=list)
    # For each run that pyAgrum finishes: Quadrat's seconds, its own, and their largest difference.
    compared: list[tuple[float, float, float]] = field(default_factory=list)
    # The files whose published sum is matched, and those where it exceeds a certain bound.
    matched: list[str] = field(default_factory=list)
    impossible: list[str] = field(default_factory=list)

    def run(self, paths: Sequence[Path], conditions: Sequence[str]) -> Iterator[str]:
        files = instances.collect(paths, conditions, SUFFIXES)
        if self.has_peer:
            tools.install_environment()
        if bayesian := [each for each in files if ".bif" in each.path.suffixes]:
            header = ["Network", "Evidence", "Seconds", "MiB", "pyAgrum (s)", "Largest difference"]
            rows = [progress(row) for each in bayesian for row in self._marginals(each)]
            yield table_of_files(header, rows)
            yield self._finished_text(f"{len(rows)} runs for marginals") + self._beside_pyagrum()
        if markov := [each for each in files if ".uai" in each.path.suffixes]:
            self.finished.clear()
            header = ["Network", "Seconds", "MiB", "log₁₀ of the sum", "Published", "Products"]
            header += ["Products a second", "Speed-up on 2 threads"]
            yield table_of_files(header, [progress(self._sum(each)) for each in markov])
            yield self._finished_text(f"{len(markov)} sums") + self._beside_published()
        if self.has_peer:
            bandwidth = tools.in_environment(agrum.memory_bandwidth)[0]
            yield Details(f"One core's memory bandwidth is {bandwidth / 1e9:.0f} GB/s.")

    def _finished_text(self, what: str) -> str:
        seconds = max((run.seconds for run in self.finished), default=0)
        mebibytes = max((run.mebibytes for run in self.finished), default=0)
        return (
            f"Quadrat finishes {len(self.finished)} of {what}, "
            f"each within {seconds:.2f} s and {mebibytes:.0f} MiB."
        )

    def _beside_pyagrum(self) -> str:
        if not self.compared:
            return ""
        ratios = [a / b for a, b, _ in self.compared if max(a, b) >= SUBSTANTIAL_SECONDS]
        return (
            f" pyAgrum finishes {len(self.compared)}, and no marginal differs by more than "
            f"{max(difference for *_, difference in self.compared):.0e}. Where either takes "
            f"{SUBSTANTIAL_SECONDS} s or more, Quadrat's time over pyAgrum's is "
            f"{ratio_phrase(ratios)}."
        )

    def _beside_published(self) -> str:
        text = f" It agrees with {len(self.matched)} published sums." if self.matched else ""
        if self.impossible:
            text += (
                f" Those of {' and '.join(self.impossible)} cannot be right, because they exceed "
                "the number of states times the largest entry of every table."
            )
        return text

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
        self.finished.append(ours)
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
        difference = max(
            abs(own - other)
            for name in theirs
            for own, other in zip(shares[name].values(), theirs[name], strict=True)
        )
        self.compared.append((ours.seconds, seconds, difference))
        if difference > 1e-6:
            self.faults.append(f"{instance.name}: a marginal is {difference:.1e} from pyAgrum's")
        return [*cells, f"{seconds:.3f}", f"{difference:.0e}"]

    def _sum(self, instance: Instance) -> list[object]:
        path = instance.path
        beside = path.with_name(path.name.replace(".uai", ".uai.evid"))
        options = ["--estimate", *(["--evidence", str(beside)] if beside.exists() else [])]
        one = tools.count(replace(self.settings, threads=1), path, options)
        known = tools.find_number(r"log10 PR = (\S+)", instance.facts.get("answer", ""))
        name, published = f"`{instance.stem}`", "-" if known is None else known
        if one.log10 is None:
            return [name, "-", "-", "-", published, "-", "-", "-"]
        self.finished.append(one)
        if known is not None:
            self._hold_to_published(instance, one.log10, known, "contracting" in one.output)
        row = [name, f"{one.seconds:.2f}", f"{one.mebibytes:.0f}", f"{one.log10:.5f}", published]
        begun = re.search(r"\[(\S+) s\] contracting tables: (\S+) products", one.output)
        ended = tools.find_number(r"\[(\S+) s\] counted by dense", one.output)
        if begun is None or ended is None or one.seconds < 0.3:
            return [*row, begun[2] if begun else "-", "-", "-"]
        two = tools.count(replace(self.settings, threads=2), path, options)
        pace = float(begun[2]) / (ended - float(begun[1]))
        return [*row, begun[2], f"{pace:.1e}", f"{one.seconds / two.seconds:.2f}"]

    def _hold_to_published(
        self, instance: Instance, log10: float, known: float, is_rounded: bool
    ) -> None:
        # Published values have six digits.
        tolerance = 1e-4 if is_rounded else math.log10(1 + self.settings.epsilon)
        if math.isclose(log10, known, rel_tol=1e-5, abs_tol=tolerance):
            self.matched.append(instance.name)
            return
        with tempfile.TemporaryDirectory() as folder:
            bound = uai.Network(tools.unpacked(instance.path, folder)).log10_bound_on_sum()
        if log10 <= bound < known:
            self.impossible.append(f"`{instance.stem}`")
        else:
            self.faults.append(f"{instance.name}: the sum differs from the one in INDEX.tsv")
