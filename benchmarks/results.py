"""One record for each run, kept on disk so that a benchmark can resume."""

import json
import threading
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

Status = Literal["solved", "timeout", "error", "invalid", "skipped"]


@dataclass
class Result:
    status: Status
    seconds: float = 0
    mebibytes: float | None = None
    log10: float | None = None
    is_exact: bool = False
    preprocessing_seconds: float | None = None
    hashed_variables: int | None = None
    note: str = ""
    variables: int | None = None

    @property
    def solved(self) -> bool:
        return self.status == "solved"


class Results:
    """Keyed by file and tool. A file of results belongs to one choice of settings."""

    def __init__(self, path: Path, settings: dict[str, object]) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._records: dict[tuple[str, str], Result] = {}
        # A last line with no end was cut off by an interruption.
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        if lines and json.loads(lines[0]) != settings:
            raise SystemExit(f"{path} was made with other settings or another build; add --fresh")
        for record in map(json.loads, lines[1:]):
            key = record.pop("file"), record.pop("tool")
            self._records[key] = Result(**record)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(line + "\n" for line in lines or [json.dumps(settings)]))

    def __contains__(self, key: tuple[str, str]) -> bool:
        return key in self._records

    def __getitem__(self, key: tuple[str, str]) -> Result:
        return self._records[key]

    def add(self, file: str, tool: str, result: Result) -> None:
        with self._lock, self._path.open("a") as output:
            self._records[file, tool] = result
            output.write(json.dumps({"file": file, "tool": tool, **asdict(result)}) + "\n")
