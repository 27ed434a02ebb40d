"""A reader of UAI files that shares nothing with Quadrat or with a peer."""

import math
from collections.abc import Sequence
from pathlib import Path


def _log10(entry: float) -> float:
    return math.log10(entry) if entry else -math.inf


class Network:
    def __init__(self, path: Path) -> None:
        words = iter(path.read_text().split()[1:])

        def numbers() -> list[float]:
            return [float(next(words)) for _ in range(int(next(words)))]

        self._sizes = list(map(int, numbers()))
        self._scopes = [list(map(int, numbers())) for _ in range(int(next(words)))]
        self._tables = [numbers() for _ in self._scopes]

    def log10_weight(self, state: Sequence[int]) -> float:
        total = 0.0
        for scope, entries in zip(self._scopes, self._tables, strict=True):
            index = 0
            for variable in scope:
                index = index * self._sizes[variable] + state[variable]
            total += _log10(entries[index])
        return total

    def log10_bound_on_sum(self) -> float:
        """The number of states, times the largest entry of every table."""
        return sum(map(_log10, [*self._sizes, *map(max, self._tables)]))
