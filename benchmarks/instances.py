"""Finds the files to run on, and what is known about them."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Instance:
    path: Path
    # The file's row in its folder's INDEX.tsv, if there is one.
    facts: dict[str, str] = field(default_factory=dict)

    @property
    def family(self) -> str:
        return self.path.parent.name

    @property
    def name(self) -> str:
        return f"{self.family}/{self.path.name}"

    @property
    def stem(self) -> str:
        return Path(self.path.name.removesuffix(".xz")).stem

    def fact(self, column: str) -> str | None:
        if column == "weighted" and column not in self.facts:
            return "1" if re.search(rb"^(c p weight|w) ", self.path.read_bytes(), re.M) else "0"
        return self.facts.get(column)

    @property
    def exact_log10(self) -> float | None:
        return float(self.facts["log10"]) if self.facts.get("reference") == "exact" else None


def collect(
    paths: Iterable[Path], conditions: Iterable[str], suffixes: tuple[str, ...] = (".cnf",)
) -> list[Instance]:
    """A path is a folder, a file with one of the suffixes, or a list of those.

    A condition is COLUMN=VALUE.
    """
    wanted = dict(condition.split("=", 1) for condition in conditions)
    found = [instance for path in paths for instance in _instances_at(path, suffixes)]
    names = [instance.name for instance in found]
    if len(set(names)) < len(names):
        raise SystemExit(f"two files go by the name {max(names, key=names.count)}")
    return [each for each in found if all(each.fact(key) == wanted[key] for key in wanted)]


def _instances_at(path: Path, suffixes: tuple[str, ...]) -> list[Instance]:
    if not path.exists():
        raise SystemExit(f"{path}: no such file or folder")
    if path.is_dir():
        index = _read_index(path / "INDEX.tsv")
        return [
            Instance(file.resolve(), index.get(str(file.relative_to(path)), {}))
            for file in sorted(path.rglob("*"))
            if file.name.endswith(suffixes)
        ]
    if path.name.endswith(suffixes):
        return [Instance(path.resolve())]
    listed = [path.parent / line for line in path.read_text().splitlines() if line.strip()]
    return [instance for entry in listed for instance in _instances_at(entry, suffixes)]


def _read_index(path: Path) -> dict[str, dict[str, str]]:
    if not path.exists():
        return {}
    with path.open() as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}
