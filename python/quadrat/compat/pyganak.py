"""The interface of pyganak 2.9."""

import math
import operator
from collections.abc import Iterable

from quadrat.compat._clauses import Clauses, checked_literals, checked_variables

__all__ = ["VERSION", "Counter", "WeightedCounter"]
VERSION = __version__ = "2.9.0"


class _ExactCounter(Clauses):
    def __init__(self, verbose: int = 0, seed: int = 0) -> None:
        operator.index(verbose)
        super().__init__(seed)
        self._projection: list[int] | None = None

    def add_clauses(self, clauses: Iterable[Iterable[int]]) -> None:
        for clause in clauses:
            self.add_clause(clause)

    def new_vars(self, n: int) -> None:
        """Adds so many variables, which no clause has to mention."""
        self._variables += max(operator.index(n), 0)

    def nof_vars(self) -> int:
        return self._variables

    def nof_clauses(self) -> int:
        return len(self._clauses)

    def set_sampling_set(self, vars: Iterable[int]) -> None:
        """Projects later counts on these variables, and adds those that are new."""
        self._projection = checked_variables(vars)
        self._admit(self._projection)


class Counter(_ExactCounter):
    """Counts exactly."""

    def count(self) -> int:
        return int(self._session(self._projection, is_exact=True).count())


class WeightedCounter(_ExactCounter):
    """Adds up weights exactly, whatever `prec` is, and rounds only the result."""

    def __init__(self, verbose: int = 0, seed: int = 0, prec: int = 128) -> None:
        if operator.index(prec) < 2:
            raise ValueError("prec must be 2 or more")
        super().__init__(verbose, seed)
        self._weights: dict[int, float] = {}

    def set_lit_weight(self, lit: int, weight: float) -> None:
        """The opposite literal weighs 1 - weight, unless it is given a weight of its own."""
        if not math.isfinite(weight):
            raise ValueError(f"a weight must be finite, not {weight}")
        (literal,) = checked_literals([lit])
        self._admit([literal])
        self._weights[literal] = float(weight)
        self._weights.setdefault(-literal, 1 - float(weight))

    def count(self) -> float:
        """Weights outside the sampling set have no effect."""
        weighted = set(map(abs, self._weights))
        if self._projection is not None:
            weighted.intersection_update(self._projection)
        pairs = {each: (self._weights[each], self._weights[-each]) for each in weighted}
        value = self._session(self._projection, is_exact=True, weights=pairs or None).count().value
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf
