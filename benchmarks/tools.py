"""Runs Quadrat once on one file, or a function in the environment that has the peers."""

import importlib
import lzma
import os
import pickle
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE.parent
ENVIRONMENT = PACKAGE / ".venv"
T = TypeVar("T")


@dataclass(frozen=True)
class Settings:
    quadrat: Path
    limit: float
    seed: int
    threads: int
    epsilon: float
    delta: float
    samples: int
    repeats: int = 1
    options: str = ""


@dataclass
class Result:
    status: Literal["solved", "timeout", "error", "invalid", "skipped"]
    seconds: float = 0
    processor_seconds: float = 0
    mebibytes: float = 0
    log10: float | None = None
    is_exact: bool = False
    preprocessing_seconds: float | None = None
    hashed_variables: int = 0
    variables: float | None = None
    note: str = ""
    output: str = ""

    @property
    def solved(self) -> bool:
        return self.status == "solved"

    def answer(self) -> list[str]:
        """The lines of the output, without the remarks."""
        return [line for line in self.output.splitlines() if not line.startswith("c o ")]

    def solutions(self, most: int | None = None) -> list[list[int]]:
        return [[int(word) for word in line.split()[:-1]] for line in self.answer()[:most]]

    def support(self) -> list[int]:
        return [int(word) for word in self.answer()[-1].removeprefix("c p show").split()[:-1]]


def find_number(pattern: str, text: str) -> float | None:
    match = re.search(pattern, text)
    return float(match[1]) if match else None


def _run_once(command: Sequence[str]) -> Result:
    # Through a pipe, many samples would be timed at the pace of this script.
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        result = Result("solved", time.perf_counter() - start, usage.ru_utime + usage.ru_stime)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        result.output, messages = output.read(), errors.read()

    log = result.output + messages
    result.mebibytes = find_number(r"at most (\S+) MiB", log) or 0
    result.log10 = find_number(r"log10-estimate (\S+)", log)
    result.is_exact = "c s exact" in log
    result.variables = find_number(r"read (\d+) variables", log)
    if match := re.search(r"\[(\S+) s\] preprocessed to (\d+) support", log):
        reading_seconds = find_number(r"\[(\S+) s\] read", log) or 0
        result.preprocessing_seconds = float(match[1]) - reading_seconds
        result.hashed_variables = int(match[2])
    if process.returncode not in (0, 4):  # 4 is the right answer when there is nothing to sample
        result.status = "timeout" if process.returncode == 3 else "error"
        result.note = messages.strip().rpartition("\n")[2] or f"status {process.returncode}"
    return result


def run_quadrat(settings: Settings, path: Path, arguments: Sequence[str], ranks: int = 0) -> Result:
    """Times the whole process, or with `ranks` the whole of mpirun. The quickest repeat counts."""
    program = str(settings.quadrat)
    # In a container one is often root, whom Open MPI otherwise refuses.
    launcher = ["mpirun", "-n", str(ranks), *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
    command = [*launcher, f"{program}-mpi"] if ranks else [program]
    command += ["-v", f"--seed={settings.seed}", f"--threads={settings.threads}"]
    command += [f"--timeout={settings.limit}", *arguments, *shlex.split(settings.options)]
    runs = [_run_once([*command, str(path)])]
    while runs[-1].solved and len(runs) < settings.repeats:
        runs.append(_run_once([*command, str(path)]))
    return min(runs, key=lambda run: run.seconds)


def count(settings: Settings, path: Path, options: Sequence[str] = ()) -> Result:
    guarantee = [f"--epsilon={settings.epsilon}", f"--delta={settings.delta}"]
    return run_quadrat(settings, path, ["count", *guarantee, *options])


def sample(settings: Settings, path: Path, options: Sequence[str] = ()) -> Result:
    return run_quadrat(settings, path, ["sample", f"--samples={settings.samples}", *options])


def support(settings: Settings, path: Path, options: Sequence[str] = ()) -> Result:
    return run_quadrat(settings, path, ["support", *options])


def unpacked(path: Path, folder: str) -> Path:
    """A plain copy in the folder, for the peers."""
    plain = Path(folder, path.name.removesuffix(".xz"))
    content = path.read_bytes()
    plain.write_bytes(lzma.decompress(content) if path.suffix == ".xz" else content)
    return plain


def quickest(repeats: int, job: Callable[[], T]) -> tuple[float, T]:
    """The least of its times in seconds, and its value."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = job()
        times.append(time.perf_counter() - start)
    return min(times), value


def module_of(settings: Settings) -> Any:
    """The Python module that was built with the program."""
    sys.path.insert(0, str(settings.quadrat.parent / "python"))
    return importlib.import_module("quadrat")


def install_environment() -> None:
    if not (ENVIRONMENT / "bin/pip").exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    install = [f"{ENVIRONMENT}/bin/pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, "--requirement", PACKAGE / "requirements.txt"], check=True)


def in_environment(function: Callable[..., T], *arguments: object) -> tuple[T, str]:
    """The function's value and all that it printed. A failure raises CalledProcessError."""
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(pickle.dumps((function, arguments)))
        command = [f"{ENVIRONMENT}/bin/python", "-m", __name__, file.name]
        log = subprocess.check_output(command, cwd=ROOT, stderr=subprocess.STDOUT, errors="replace")
        return pickle.load(file), log


if __name__ == "__main__":  # the other end of in_environment
    function, arguments = pickle.loads(Path(sys.argv[1]).read_bytes())
    Path(sys.argv[1]).write_bytes(pickle.dumps(function(*arguments)))
