"""Says what a run of the benchmark was made on, and with which files."""

import os
import platform
import re
import shutil
import subprocess
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from pathlib import Path

from benchmarks import instances, models, networks
from benchmarks.peer import PEERS
from benchmarks.report import table
from benchmarks.tools import PACKAGE, ROOT

PEER_PACKAGES = (*PEERS, "pyagrum", "pytoulbar2", "python-sat", "ddnnife", "nnf")
SUFFIXES = (".cnf", *models.SUFFIXES, *networks.SUFFIXES)


def _first_line(*command: str | Path) -> str:
    if shutil.which(command[0]) is None:
        return "unknown"
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    return output.partition("\n")[0] or "unknown"


def machine(quadrat: Path) -> str:
    processors = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", processors)
    vectors = next(
        (name for flag, name in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in processors),
        "no AVX2",
    )
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    pins = (line.split("==") for line in (PACKAGE / "requirements.txt").read_text().split())
    peers = [f"{name} {version}" for name, version in pins if name in PEER_PACKAGES]
    commit = _first_line("git", "rev-parse", "--short", "HEAD")
    rows = {
        "Date": date.today(),
        "Program": f"{_first_line(quadrat.resolve(), '--version')}, commit {commit}",
        "Machine": f"{len(os.sched_getaffinity(0))} cores of "
        f"{model[1] if model else platform.machine()} with {vectors}, and {memory:.0f} GiB",
        "System": platform.freedesktop_os_release()["PRETTY_NAME"],
        "Peers": ", ".join([*peers, _first_line("scram", "--version").partition(" (")[0]]),
    }
    return table(["The run", ""], rows.items())


def files(paths: Sequence[Path]) -> str:
    """A row for each folder and for each repository that its INDEX.tsv names."""

    if not paths:
        raise SystemExit("files takes one or more folders")
    top = os.path.commonpath([path.resolve().parent for path in paths])

    def origin(instance: instances.Instance) -> tuple[Path, str]:
        return instance.path.parent.relative_to(top), instance.facts.get("source", "-")

    found = sorted(
        (each for path in paths for each in instances.collect([path], [], SUFFIXES)), key=origin
    )
    rows = (
        [f"`{folder}`", source, ", ".join(f"`{each.stem}`" for each in group)]
        for (folder, source), group in groupby(found, origin)
    )
    return table(["Folder", "Repository", "Files"], rows)
