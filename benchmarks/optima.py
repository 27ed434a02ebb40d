"""The best states of networks beside pytoulbar2 and published ones, and the optima of OPB files."""

import json
import math
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks import instances, tools, uai
from benchmarks.report import progress, table

SUFFIXES = (".uai", ".uai.xz", ".opb", ".opb.xz")
# pytoulbar2 rounds each logarithm to seven digits.
TOLERANCE = 1e-4


def best_by_toulbar2(network: Path, limit: float) -> tuple[list[int] | None, bool, float]:
    """Its best state, whether it has proved that, and the seconds. It finds the evidence itself."""
    import pytoulbar2

    start = time.perf_counter()
    problem = pytoulbar2.CFN(resolution=7)
    problem.Read(str(network))
    found = problem.Solve(timeLimit=math.ceil(limit))
    seconds = time.perf_counter() - start
    return found and list(found[0]), seconds < limit, seconds


def best_of(
    settings: tools.Settings, path: Path, options: Sequence[str]
) -> tuple[dict[str, list[object]], str]:
    """The answer, and its seconds if it is proved."""
    result = tools.run_quadrat(settings, path, ["best", "--json", *options])
    return json.loads(result.output or "{}"), f"{result.seconds:.2f}" if result.solved else "-"


def network_row(
    settings: tools.Settings, path: Path, has_peer: bool, faults: list[str]
) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        network = tools.unpacked(path, folder)
        log10_weight = uai.Network(network).log10_weight
        beside = {
            kind: tools.unpacked(file, folder)
            for kind in ("evid", "MAP")
            if (file := path.with_name(path.name.replace(".uai", f".uai.{kind}"))).exists()
        }
        evidence = ["--evidence", str(beside["evid"])] if "evid" in beside else []
        answer, seconds = best_of(settings, network, evidence)
        ours = -math.inf
        for state in answer.get("samples", ()):
            assert isinstance(state, dict)
            ours = log10_weight([int(value) for value in state.values()])
        row = [f"{ours:.4f}", seconds, "-", "-", "-"]
        if "MAP" in beside:
            published = [int(word) for word in beside["MAP"].read_text().split()[2:]]
            row[2] = f"{log10_weight(published):.4f}"
        if has_peer:
            found, is_proved, time_taken = tools.in_environment(
                best_by_toulbar2, network, settings.limit
            )[0]
            theirs = log10_weight(found) if found else -math.inf
            row[3:] = f"{theirs:.4f}", f"{time_taken:.2f}" if is_proved else "-"
            if (seconds != "-" and theirs > ours + TOLERANCE) or (
                is_proved and ours > theirs + TOLERANCE
            ):
                faults.append(f"{path.name}: a proved optimum is beaten")
    return row


def run(
    settings: tools.Settings,
    paths: Sequence[Path],
    conditions: Sequence[str],
    has_peer: bool,
    faults: list[str],
) -> str:
    if has_peer:
        tools.install_environment()
    rows = []
    for instance in instances.collect(paths, conditions, SUFFIXES):
        if ".uai" in instance.path.suffixes:
            rows.append(
                progress(
                    [f"`{instance.stem}`", *network_row(settings, instance.path, has_peer, faults)]
                )
            )
        elif answer := (found := best_of(settings, instance.path, []))[0]:
            rows.append(
                progress(
                    [f"`{instance.stem}`", answer.get("values", ["-"])[0], found[1], "-", "-", "-"]
                )
            )
    header = ["File", "Quadrat's best", "Its proof (s)", "Published best"]
    header += ["pytoulbar2's best", "Its proof (s)"]
    return table(header, rows)
