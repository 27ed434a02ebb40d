"""Marginals, circuits, counts under assumptions and covers, each beside an independent check."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from benchmarks import checks, dimacs, tools
from benchmarks.instances import Instance
from benchmarks.report import progress, table


@dataclass
class Questions:
    settings: tools.Settings
    faults: list[str] = field(default_factory=list)

    def run(self, instances: Sequence[Instance]) -> str:
        tools.install_environment()
        header = ["File", "Exact count (s)", "Marginals, over that", "Circuits read back"]
        header += ["1,000 counts (s)", "Rows of a cover", "Cover (s)"]
        rows = (
            [f"`{each.stem}`", *self._exact_answers(each), *self._cover(each)] for each in instances
        )
        return table(header, map(progress, rows))

    def _exact_answers(self, instance: Instance) -> list[str]:
        # Some take a millisecond, so the quickest of several runs counts.
        settings = replace(self.settings, repeats=3, options="--engine exact --unweighted")
        counting = tools.count(settings, instance.path)
        if not counting.solved:
            return ["-"] * 4
        marginals = tools.run_quadrat(settings, instance.path, ["marginals"])
        if not marginals.solved:
            return [f"{counting.seconds:.3f}", "-", "-", "-"]
        return [
            f"{counting.seconds:.3f}",
            f"{marginals.seconds / counting.seconds:.2f}",
            self._read_back(instance, int(counting.answer()[-1].split()[-1])),
            self._counts_under_assumptions(instance),
        ]

    def _read_back(self, instance: Instance, count: int) -> str:
        with tempfile.TemporaryDirectory() as folder:
            circuits = {format: f"{folder}/{format}.nnf" for format in ("d4", "c2d")}
            for format, path in circuits.items():
                arguments = ["compile", "--format", format, "-o", path]
                tools.run_quadrat(self.settings, instance.path, arguments)
            counts = self._check(instance, checks.counts_of_circuits, circuits) or {}
        wrong = [reader for reader, found in counts.items() if found != count]
        self.faults += [f"{instance.name}: {reader} gives another count" for reader in wrong]
        return f"{len(counts) - len(wrong)} of 3"

    def _counts_under_assumptions(self, instance: Instance) -> str:
        """By the Python module that was built with the program, if one was."""
        module = self.settings.quadrat.parent / "python"
        script = [tools.PACKAGE / "assumptions.py", instance.path]
        process = subprocess.run(
            [sys.executable, *script], env={"PYTHONPATH": module}, capture_output=True, text=True
        )
        return process.stdout.split()[0] if process.returncode == 0 else "-"

    def _cover(self, instance: Instance) -> list[str]:
        result = tools.run_quadrat(self.settings, instance.path, ["cover", "--unweighted"])
        if not result.solved:
            return ["-", "-"]
        if fault := self._check(instance, checks.fault_of_cover, result.solutions()):
            self.faults.append(f"{instance.name}: {fault}")
        return [str(len(result.answer())), f"{result.seconds:.1f}"]

    def _check(
        self, instance: Instance, check: Callable[..., tools.T], answer: object
    ) -> tools.T | None:
        try:
            return tools.in_environment(check, dimacs.read(instance.path), answer)[0]
        except subprocess.CalledProcessError as error:
            self.faults.append(f"{instance.name}: the check failed: {error.output[-200:]}")
            return None
