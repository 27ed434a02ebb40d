"""Reruns each command that the manual shows with its output, and puts the new output there."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.report import progress
from benchmarks.tools import ROOT

BLOCK = re.compile(
    r"(?P<head>```sh\npython3 -m benchmarks (?P<arguments>[^`]*)\n```\n\n<!-- output -->\n)"
    r"(?P<output>.*?)(?=<!-- end -->)",
    re.DOTALL,
)


@dataclass
class Pages:
    quadrat: Path
    # The commands know this folder as $FILES.
    files: Path
    results: Path
    faults: list[str]

    def rewrite(self, pages: Sequence[Path], is_fresh: bool) -> None:
        """No page changes before all commands have ended, so that none mixes two runs."""
        build = self.results / hashlib.sha256(self.quadrat.read_bytes()).hexdigest()[:12]
        if is_fresh and build.exists():
            shutil.rmtree(build)
        commands = [each["arguments"] for p in pages for each in BLOCK.finditer(p.read_text())]
        outputs = {arguments: self._output(arguments, build) for arguments in commands}
        for page in pages:
            old = page.read_text()
            new = BLOCK.sub(lambda each: f"{each['head']}\n{outputs[each['arguments']]}\n\n", old)
            if new != old:
                page.write_text(new)

    def _output(self, arguments: str, build: Path) -> str:
        """A command that has ended without a fault is not run again for the same build."""
        words = " ".join(arguments.replace("\\\n", " ").split())
        folder = build / f"{words.split()[0]}-{hashlib.sha256(words.encode()).hexdigest()[:8]}"
        kept = folder / "output.md"
        if kept.exists():
            return kept.read_text()
        progress([f"python3 -m benchmarks {words}"])
        program = [sys.executable, "-m", "benchmarks", "--brief"]
        program += [f"--quadrat={self.quadrat.resolve()}", f"--results={folder.resolve()}"]
        process = subprocess.run(
            ["bash", "-c", f"{shlex.join(program)} {words}"],
            cwd=ROOT,
            env={**os.environ, "FILES": str(self.files.resolve())},
            stdout=subprocess.PIPE,
            text=True,
        )
        output = process.stdout.strip()
        if process.returncode != 0:
            self.faults.append(f"`{words}` ended with status {process.returncode}")
            return f"{output}\n\n**This command failed.**".lstrip()
        folder.mkdir(parents=True, exist_ok=True)
        kept.write_text(output)
        return output
