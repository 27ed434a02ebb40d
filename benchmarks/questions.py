"""Marginals, circuits, counts under assumptions and covers, each beside an independent check."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from benchmarks import tools
from benchmarks.instances import Instance
from benchmarks.report import table

# Some take a millisecond, so the quickest of several runs counts.
REPEATS = 3


@dataclass
class Questions:
    settings: tools.Settings
    faults: list[str] = field(default_factory=list)

    def run(self, instances: Sequence[Instance]) -> str:
        tools.install_environment()
        header = ["File", "Exact count (s)", "Marginals, over that", "Circuits read back"]
        header += ["1,000 counts (s)", "Cover", "Cover (s)"]
        return table(header, map(self._row, instances))

    def _row(self, instance: Instance) -> list[object]:
        row: list[object] = [instance.name, *self._exact_answers(instance), *self._cover(instance)]
        print(*row, sep=" | ", file=sys.stderr, flush=True)
        return row

    def _quickest(self, instance: Instance, *arguments: str) -> tuple[float | None, str]:
        result, text = tools.run_quadrat(self.settings, instance.path, arguments)
        if not result.solved:
            return None, text
        again = (
            tools.run_quadrat(self.settings, instance.path, arguments) for _ in range(REPEATS - 1)
        )
        return min(result.seconds, *(each.seconds for each, _ in again)), text

    def _exact_answers(self, instance: Instance) -> list[str]:
        options = ["--engine", "exact", "--unweighted"]
        counting, text = self._quickest(instance, "count", *options)
        if counting is None:
            return ["-"] * 4
        marginals, _ = self._quickest(instance, "marginals", *options)
        if marginals is None:
            return [f"{counting:.3f}", "-", "-", "-"]
        count = int(text.partition("c s exact arb int ")[2].split()[0])
        return [
            f"{counting:.3f}",
            f"{marginals / counting:.2f}",
            self._read_back(instance, count),
            self._counts_under_assumptions(instance),
        ]

    def _read_back(self, instance: Instance, count: int) -> str:
        with tempfile.TemporaryDirectory() as folder:
            circuits = {format: f"{folder}/{format}.nnf" for format in ("d4", "c2d")}
            for format, path in circuits.items():
                arguments = ["compile", "--format", format, "-o", path]
                tools.run_quadrat(self.settings, instance.path, arguments)
            counts = self._check(instance, {"circuits": circuits}) or {}
        wrong = [reader for reader, found in counts.items() if int(found, 16) != count]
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
        arguments = ["cover", "--unweighted"]
        result, text = tools.run_quadrat(self.settings, instance.path, arguments)
        if not result.solved:
            return ["-", "-"]
        cover = [[int(word) for word in line.split()[:-1]] for line in tools.sample_lines(text)]
        if fault := self._check(instance, {"cover": cover}):
            self.faults.append(f"{instance.name}: {fault}")
        return [str(len(cover)), f"{result.seconds:.1f}"]

    def _check(self, instance: Instance, task: dict[str, Any]) -> Any:
        process = tools.run_in_environment("question_checks", {"file": str(instance.path), **task})
        if process.stdout:
            return json.loads(process.stdout.splitlines()[-1])
        self.faults.append(f"{instance.name}: the check failed: {process.stderr[-200:]}")
        return None
