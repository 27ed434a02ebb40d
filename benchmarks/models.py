"""Models in their users' own formats, beside their known answers and the peers."""

import math
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from benchmarks import instances, opb, tools
from benchmarks.instances import Instance
from benchmarks.peer import run_peer
from benchmarks.report import (
    SUBSTANTIAL_SECONDS,
    Details,
    mean_ratio,
    observed_error,
    progress,
    table,
)
from benchmarks.tools import Result

KINDS = (".uvl", ".xml", ".opb", ".dnf", ".aig", ".aag", ".smt2")
SUFFIXES = (*KINDS, *(f"{kind}.xz" for kind in KINDS))
# SCRAM prints six digits.
EXACT_ERROR = 1e-5


def run_scram(path: Path, limit: float) -> Result:
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", str(path)]
    start = time.perf_counter()
    try:
        report = subprocess.run(command, capture_output=True, text=True, timeout=limit).stdout
    except subprocess.TimeoutExpired:
        return Result("timeout", limit)
    probability = tools.find_number(r'<sum-of-products[^>]* probability="([^"]+)"', report)
    if not probability:
        return Result("error")
    seconds = time.perf_counter() - start
    return Result("solved", seconds, log10=math.log10(probability), is_exact=True)


def known_answer(instance: Instance) -> Result:
    match = re.match(r"\d\S*", instance.facts.get("answer", ""))
    if match is None:
        return Result("skipped")
    return Result("solved", log10=float(Decimal(match[0]).log10()), is_exact=True)


def seconds_text(result: Result) -> str:
    return f"{result.seconds:.2f}{'' if result.is_exact else '~'}" if result.solved else "-"


def _times(family: str, names: Sequence[str], results: dict[str, dict[str, Result]]) -> str:
    rows = (
        [file, *(seconds_text(by_tool.get(name, Result("skipped"))) for name in names)]
        for file, by_tool in results.items()
    )
    return table([f"{family} (seconds; ~ is an estimate)", *names], rows)


def _summary(family: str, name: str, runs: Sequence[dict[str, Result]]) -> list[object]:
    pairs = [(run["Quadrat"], run[name]) for run in runs if name in run and run[name].solved]
    row: list[object] = [f"`{family}`", name, f"{len(pairs)} of {len(runs)}"]
    row.append(sum(theirs.is_exact for _, theirs in pairs))
    row.append(f"{max((theirs.seconds for _, theirs in pairs), default=0):.2f}")
    if name == "Quadrat":
        return [*row, "-", "-", "-"]
    # A peer's call can take microseconds, and Quadrat's process cannot.
    ratios = [
        ours.seconds / theirs.seconds
        for ours, theirs in pairs
        if ours.solved and max(ours.seconds, theirs.seconds) >= SUBSTANTIAL_SECONDS
    ]
    worst = f"{max(ratios):.2f}" if ratios else "-"
    return [*row, sum(not ours.solved for ours, _ in pairs), mean_ratio(ratios), worst]


@dataclass
class Models:
    settings: tools.Settings
    peers: Sequence[str]
    parallel: int
    faults: list[str] = field(default_factory=list)
    checked: set[str] = field(default_factory=set)

    def run(self, paths: Sequence[Path], conditions: Sequence[str]) -> Iterator[str]:
        files = instances.collect(paths, conditions, SUFFIXES)
        if "scram" in self.peers and shutil.which("scram") is None:
            raise SystemExit("SCRAM is missing; install Debian's scram, or give other --peers")
        if set(self.peers) - {"scram"} and any(".opb" in each.path.suffixes for each in files):
            tools.install_environment()
        with ThreadPoolExecutor(self.parallel) as pool:
            runs = list(zip(files, pool.map(self._run_all, files), strict=True))
        rows: list[list[object]] = []
        for family, group in groupby(runs, lambda run: run[0].family):
            results = {each.path.name: by_tool for each, by_tool in group}
            names = list(dict.fromkeys(name for by_tool in results.values() for name in by_tool))
            yield Details(_times(family, names, results))
            rows += (_summary(family, name, list(results.values())) for name in names)
        header = ["Folder", "Tool", "Finished", "Exactly", "Longest (s)", "Only it finishes"]
        yield table([*header, "Quadrat's time over its", "At worst"], rows)
        yield f"Quadrat's count was checked against an exact one on {len(self.checked)} files."

    def _run_all(self, instance: Instance) -> dict[str, Result]:
        with tempfile.TemporaryDirectory() as folder:
            # A UVL model may import others from its own folder.
            path = instance.path
            if path.suffix == ".xz":
                path = tools.unpacked(path, folder)
            results = {"Quadrat": tools.count(self.settings, path)}
            if "scram" in self.peers and b"<opsa-mef" in path.read_bytes():
                results["scram"] = run_scram(path, self.settings.limit)
            if path.suffix == ".opb":
                results |= self._run_on_clauses(path, Path(folder, "encoded.cnf"))
        ours = results["Quadrat"]
        if ours.status == "error":
            self.faults.append(f"{instance.name}: {ours.note}")
        for name, other in {**results, "INDEX.tsv": known_answer(instance)}.items():
            if other is ours or ours.log10 is None or other.log10 is None or not other.is_exact:
                continue
            self.checked.add(instance.name)
            tolerance = EXACT_ERROR if ours.is_exact else self.settings.epsilon
            if observed_error(ours.log10, other.log10) > tolerance:
                self.faults.append(f"{instance.name}: the count differs from that of {name}")
        progress([instance.name, *map(seconds_text, results.values())])
        return results

    def _run_on_clauses(self, path: Path, encoded: Path) -> dict[str, Result]:
        """The time of the encoding is not counted."""
        peers = [peer for peer in self.peers if peer != "scram"]
        try:
            if peers:
                tools.in_environment(opb.encode, path, encoded, self.settings.limit)
        except subprocess.CalledProcessError as error:
            progress([path.name, "not encoded", error.output.strip().rpartition("\n")[2]])
            return {peer: Result("skipped") for peer in peers}
        return {peer: run_peer(self.settings, encoded, peer) for peer in peers}
