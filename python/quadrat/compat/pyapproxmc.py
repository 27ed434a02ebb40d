"""The interface of pyapproxmc 4.4."""

from collections.abc import Iterable
from typing import Any

from quadrat.compat._clauses import EstimatedClauses, checked_literals

__all__ = ["VERSION", "Counter"]
VERSION = __version__ = "4.4.0"


def _clauses_in(flat: memoryview) -> list[list[int]]:
    if flat.format not in ("i", "l", "q"):
        raise ValueError(f"an array of clauses must have the format i, l or q, not {flat.format}")
    clauses: list[list[int]] = [[]]
    for literal in flat.tolist():
        if literal == 0:
            clauses.append([])
        else:
            clauses[-1].append(literal)
    if clauses.pop():
        raise ValueError("the last clause does not end with 0")
    return clauses


class Counter(EstimatedClauses):
    """Counts within a factor 1 + epsilon, with probability at least 1 - delta."""

    def __init__(
        self, verbosity: int = 0, seed: int = 1, epsilon: float = 0.8, delta: float = 0.2
    ) -> None:
        super().__init__(verbosity, seed, epsilon, delta)

    def add_clauses(self, clauses: Any) -> None:
        """Adds several clauses, or those of a flat array in which each ends with 0."""
        try:
            flat = memoryview(clauses)
        except TypeError:
            flat = None
        for clause in _clauses_in(flat) if flat is not None and flat.ndim == 1 else clauses:
            self.add_clause(clause)

    def count(self, projection: Iterable[int] | None = None) -> tuple[int, int]:
        """Gives cells and hashes. The count is cells * 2**hashes."""
        variables = None if projection is None else list(map(abs, checked_literals(projection)))
        return self._cells_and_hashes(self._estimating_session(variables))
