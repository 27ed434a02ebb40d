"""Runs Quadrat, or a peer, once on one file."""

import json
import math
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks import dimacs
from benchmarks.results import Result

PACKAGE = Path(__file__).resolve().parent
ENVIRONMENT = PACKAGE / ".venv"


@dataclass(frozen=True)
class Settings:
    quadrat: Path
    limit: float
    seed: int
    threads: int
    epsilon: float
    delta: float
    samples: int


def install_environment() -> None:
    if not (ENVIRONMENT / "bin/pip").exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    install = [f"{ENVIRONMENT}/bin/pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, "--requirement", PACKAGE / "requirements.txt"], check=True)


def run_in_environment(module: str, task: dict[str, Any]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [ENVIRONMENT / "bin/python", "-m", f"benchmarks.{module}"],
        cwd=PACKAGE.parent,
        input=json.dumps(task),
        capture_output=True,
        text=True,
        errors="replace",
    )


def _find(pattern: str, text: str) -> float | None:
    match = re.search(pattern, text)
    return float(match[1]) if match else None


def run_quadrat(
    settings: Settings, path: Path, arguments: Sequence[str], ranks: int = 0
) -> tuple[Result, str]:
    """Times the whole process, or with `ranks` the whole of mpirun. Also returns its output."""
    on_ranks = ["mpirun", "-n", str(ranks), f"{settings.quadrat}-mpi"]
    command = [
        *(on_ranks if ranks else [str(settings.quadrat)]),
        "-v",
        "--seed",
        str(settings.seed),
    ]
    command += ["--threads", str(settings.threads), "--timeout", str(settings.limit)]
    # Through a pipe, many samples would be timed at the pace of this script.
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.run(
            [*command, *arguments, path], stdout=output, stderr=subprocess.PIPE, text=True
        )
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()

    result = Result(
        "solved",
        seconds=seconds,
        mebibytes=_find(r"at most (\S+) MiB", text),
        log10=_find(r"log10-estimate (\S+)", text),
        is_exact="c s exact" in text,
    )
    if match := re.search(r"\[(\S+) s\] preprocessed to (\d+) support", text):
        result.preprocessing_seconds = float(match[1]) - (_find(r"\[(\S+) s\] read", text) or 0)
        result.hashed_variables = int(match[2])
    if match := re.search(r"read (\d+) variables", text):
        result.variables = int(match[1])
    if process.returncode not in (0, 4):  # 4 is the right answer when there is nothing to sample
        result.status = "timeout" if process.returncode == 3 else "error"
        result.note = process.stderr.strip().rpartition("\n")[2]
    return result, text


def count_with_quadrat(settings: Settings, path: Path, options: Sequence[str]) -> Result:
    guarantee = ["--epsilon", str(settings.epsilon), "--delta", str(settings.delta)]
    return run_quadrat(settings, path, ["count", *guarantee, *options])[0]


def sample_lines(text: str) -> list[str]:
    return [line for line in text.splitlines() if not line.startswith("c")]


def _first_samples(lines: Sequence[str]) -> list[list[int]]:
    """Checking more would take this script far longer than drawing them."""
    return [[int(word) for word in line.split()[:-1]] for line in lines[:100]]


def sample_with_quadrat(settings: Settings, path: Path, options: Sequence[str]) -> Result:
    """A second run, not timed, extends the same samples to all variables so they can be checked."""
    arguments = ["sample", "--samples", str(settings.samples), *options]
    result, text = run_quadrat(settings, path, arguments)
    lines = sample_lines(text)
    if not lines or not result.solved:
        return result
    formula = dimacs.read(path)
    samples = full = _first_samples(lines)
    if formula.projection is not None:
        full = _first_samples(sample_lines(run_quadrat(settings, path, [*arguments, "--full"])[1]))
    projection = formula.projected()
    is_valid = formula.is_satisfied_by_all(full) and all(
        sample == [extended[variable - 1] for variable in projection]
        for sample, extended in zip(samples, full, strict=False)
    )
    if not is_valid or len(lines) < settings.samples:
        result.status = "invalid"
    return result


def find_support(
    settings: Settings, path: Path, options: Sequence[str]
) -> tuple[Result, list[int]]:
    result, text = run_quadrat(settings, path, ["support", *options])
    line = re.search(r"^c p show (.*)0$", text, re.MULTILINE)
    return result, [int(word) for word in line[1].split()] if line else []


def dropped_by_pyapproxmc(log: str) -> float:
    """Release 4.4.0 leaves out a factor of 2 for each variable that Arjun finds unconstrained.

    This is the log10 of those factors, from its verbose output.
    """
    totals = re.findall(r"total empties now: (\d+)", log)
    return max(map(int, totals), default=0) * math.log10(2)


def run_peer(settings: Settings, path: Path, peer: str) -> Result:
    task = {**vars(settings), "quadrat": None, "file": str(path), "peer": peer}
    if peer in ("pyunigen", "padoa_check"):
        search, task["support"] = find_support(settings, path, [])
        if not search.solved:
            return Result("skipped", note="no support in time")
    process = run_in_environment("peer", task)
    if process.returncode == -signal.SIGALRM:
        result = Result("timeout", seconds=settings.limit)
    elif record := re.search(r"^result (\{.*\})", process.stdout, re.MULTILINE):
        result = Result(**json.loads(record[1]))
    else:
        note = (process.stdout + process.stderr).strip().rpartition("\n")[2]
        result = Result("error", note=note or f"status {process.returncode}")
    result.preprocessing_seconds = _find(r"run_minimize finished T: ([\d.]+)", process.stdout)
    if peer == "pyapproxmc" and result.log10 is not None:
        result.log10 += dropped_by_pyapproxmc(process.stdout)
    return result
