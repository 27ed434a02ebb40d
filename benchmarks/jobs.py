"""The jobs that run several tools on each file, and can resume."""

import hashlib
import json
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from benchmarks import dimacs, plots, tools
from benchmarks.instances import Instance
from benchmarks.peer import run_peer
from benchmarks.report import Details, Report, is_peer, mean_ratio, progress, table
from benchmarks.tools import Result, Settings

SUPPORT_METHODS = ("arjun", "gates", "padoa", "simple", "none")
# Checking more would take this script far longer than drawing them.
SAMPLES_CHECKED = 100
LOSSES_NAMED = 3


def checked_sample(settings: Settings, path: Path, options: Sequence[str] = ()) -> Result:
    """A second run, not timed, extends the same samples to all variables so they can be checked."""
    result = tools.sample(settings, path, options)
    samples = full = result.solutions(SAMPLES_CHECKED) if result.solved else []
    if not samples:
        return result
    formula = dimacs.read(path)
    if formula.projection is not None:
        full = tools.sample(settings, path, [*options, "--full"]).solutions(SAMPLES_CHECKED)
    projection = formula.projected()
    is_valid = formula.is_satisfied_by_all(full) and all(
        sample == [extended[variable - 1] for variable in projection]
        for sample, extended in zip(samples, full, strict=False)
    )
    if not is_valid or len(result.answer()) < settings.samples:
        result.status = "invalid"
    return result


@dataclass
class Jobs:
    """Each job yields the paragraphs of its report."""

    arguments: Namespace
    settings: Settings
    instances: list[Instance]
    faults: list[str]

    def _resume(self, path: Path) -> dict[tuple[str, str], Result]:
        """The file's first line has the settings, and each later one a run."""
        settings = dict(vars(self.settings))
        for name in ("quadrat", "baseline"):
            if program := getattr(self.arguments, name):
                settings[name] = hashlib.sha256(program.read_bytes()).hexdigest()
        # A last line with no end was cut off by an interruption.
        resumes = path.exists() and not self.arguments.fresh
        lines = path.read_text().split("\n")[:-1] if resumes else []
        if lines and json.loads(lines[0]) != settings:
            raise SystemExit(f"{path} was made with other settings or another build; add --fresh")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(line + "\n" for line in lines or [json.dumps(settings)]))
        return {(file, tool): Result(**run) for file, tool, run in map(json.loads, lines[1:])}

    def _run(self, runs: dict[str, Callable[[Path], Result]]) -> Report:
        """All tools take their turn at a file before the next, so a slow spell hits them alike."""
        path = self.arguments.results / f"{self.arguments.job}.jsonl"
        results, lock = self._resume(path), threading.Lock()
        if self.arguments.plot or "padoa" in runs or any(map(is_peer, runs)):
            tools.install_environment()

        def run_all_tools(instance: Instance) -> None:
            instance.path.read_bytes()  # or the first tool alone would wait for the disk
            for tool in (tool for tool in runs if (instance.name, tool) not in results):
                result = replace(runs[tool](instance.path), output="")
                if "SIGINT" in result.note or "Interrupt" in result.note:
                    return
                with lock, path.open("a") as file:
                    results[instance.name, tool] = result
                    print(json.dumps([instance.name, tool, vars(result)]), file=file)
                progress([instance.name, tool, result.status, f"{result.seconds:.3f} s"])

        with ThreadPoolExecutor(self.arguments.parallel) as pool:
            list(pool.map(run_all_tools, self.instances))
        report = Report(self.instances, list(runs), results, self.settings)
        if self.arguments.plot:
            times = {tool: [report.seconds(each, tool) for each in self.instances] for tool in runs}
            file = self.arguments.plot.resolve()
            tools.in_environment(plots.draw, times, report.peers, self.settings.limit, file)
        for finding, is_fault in report.findings():
            if is_fault:
                self.faults.append(finding)
            else:
                progress([finding])
        return report

    def side_by_side(self) -> Iterator[str]:
        run = tools.count if self.arguments.job == "count" else checked_sample
        ours = {
            f"quadrat {variant}".strip(): partial(run, self.settings, options=variant.split())
            for variant in ["", *self.arguments.variant][self.arguments.only_variants :]
        }
        if self.arguments.baseline:
            ours["baseline"] = partial(run, replace(self.settings, quadrat=self.arguments.baseline))
        peers = {peer: partial(run_peer, self.settings, peer=peer) for peer in self.arguments.peers}
        report = self._run({**ours, **peers})
        yield report.comparison()
        # With a few files each, the families would show mostly noise.
        yield (str if self.arguments.every == 1 else Details)(report.families())
        if peers:
            yield report.losses(LOSSES_NAMED if self.arguments.brief else None)
        if len(peers) > 1:
            solved = {each.name for peer in peers for each in report.solved(peer)}
            yield f"The peers together finish {len(solved)} files."
        if "pyapproxmc" in peers:
            yield report.closeness_beside("pyapproxmc")
            yield Details(report.preprocessing_ratio("pyapproxmc"))
        yield Details(report.small_files())
        yield from (Details(report.beside(tool)) for tool in list(ours)[1:])
        yield from (Details(report.memory_beside(tool, peer)) for peer in peers for tool in ours)

    def support(self) -> Iterator[str]:
        check = partial(run_peer, self.settings, peer="padoa")
        report = self._run({"quadrat": partial(tools.support, self.settings), "padoa": check})
        found = report.solved("quadrat")
        checks = [report.result(each, "padoa").status for each in found]
        # One is added to both sizes because either can be 0.
        sizes = mean_ratio(
            (report.result(each, "quadrat").hashed_variables + 1) / (int(size) + 1)
            for each in found
            if (size := each.facts.get("arjun_vars", "")).isdigit()
        )
        header = ["Supports found", "Proved", "Undecided", "Refuted", "Size over Arjun's"]
        outcomes = (checks.count(status) for status in ("solved", "timeout", "invalid"))
        yield table(header, [[f"{len(found)} of {len(self.instances)}", *outcomes, sizes]])

    def ablation(self) -> Iterator[str]:
        steps = {"support": tools.support, "count": tools.count, "sample": checked_sample}
        runs: dict[str, Callable[[Path], Result]] = {}
        for method in SUPPORT_METHODS:
            for step, run in steps.items():
                options = ["--support", method, "--engine=hashing"]
                runs[f"{step} {method}"] = partial(run, self.settings, options=options)
        report = self._run(runs)
        everywhere = report.solved(*(f"support {method}" for method in SUPPORT_METHODS))

        def cell(tool: str) -> str:
            seconds = geometric_mean(report.seconds(each, tool) for each in self.instances)
            return f"{len(report.solved(tool))} in {1000 * seconds:.0f} ms"

        def row(method: str) -> list[str]:
            sizes = (report.result(e, f"support {method}").hashed_variables + 1 for e in everywhere)
            cells = (cell(f"{step} {method}") for step in steps)
            return [f"`{method}`", f"{geometric_mean(sizes) - 1:.1f}", *cells]

        header = ["`--support`", "Hashed variables", "Supports found", "Counted", "Sampled"]
        yield table(header, map(row, SUPPORT_METHODS))
