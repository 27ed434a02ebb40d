"""The clauses that each stand-in collects, and the checks that they share."""

import operator
from collections.abc import Iterable, Mapping

from quadrat._session import Session

_MOST_VARIABLES = 2**31 - 1


def checked_literals(literals: Iterable[int]) -> list[int]:
    numbers = [operator.index(literal) for literal in literals]
    for number in numbers:
        if not 0 < abs(number) <= _MOST_VARIABLES:
            raise ValueError(f"{number} is not a literal")
    return numbers


def checked_variables(variables: Iterable[int]) -> list[int]:
    numbers = checked_literals(variables)
    if min(numbers, default=1) < 0:
        raise ValueError(f"{min(numbers)} is not a variable")
    return numbers


class Clauses:
    def __init__(self, seed: int) -> None:
        self._seed = operator.index(seed)
        self._clauses: list[list[int]] = []
        self._variables = 0

    def add_clause(self, clause: Iterable[int]) -> None:
        """Adds a clause. The variables are 1 to the highest that occurs."""
        literals = checked_literals(clause)
        self._clauses.append(literals)
        self._admit(literals)

    def _admit(self, literals: list[int]) -> None:
        self._variables = max([self._variables, *map(abs, literals)])

    def _session(
        self,
        projection: list[int] | None,
        is_exact: bool,
        weights: Mapping[int, tuple[float, float]] | None = None,
    ) -> Session:
        if projection and max(projection) > self._variables:
            raise ValueError(
                f"variable {max(projection)} is projected, but there are only {self._variables}"
            )
        session = Session(
            self._clauses,
            projection=None if projection is None else sorted(set(projection)),
            variables=self._variables,
            weights=weights,
            seed=self._seed % 2**64,
            engine="exact" if is_exact else "auto",
        )
        # So that a second call does not repeat the first one's random choices.
        self._seed += 2**32
        return session


class EstimatedClauses(Clauses):
    """They come with the guarantee of a count."""

    def __init__(self, verbosity: int, seed: int, epsilon: float, delta: float) -> None:
        if operator.index(verbosity) < 0:
            raise ValueError("verbosity cannot be negative")
        if not epsilon > 0:
            raise ValueError("epsilon must be above 0")
        if not 0 <= delta < 1:
            raise ValueError("delta must be at least 0, and below 1")
        super().__init__(seed)
        self._epsilon = epsilon
        self._delta = delta

    def _estimating_session(self, projection: list[int] | None) -> Session:
        # No estimate can promise never to miss.
        return self._session(projection, is_exact=self._delta == 0)

    def _cells_and_hashes(self, session: Session) -> tuple[int, int]:
        """The count is cells * 2**hashes, with no digit lost."""
        count = int(session.count(epsilon=self._epsilon, delta=self._delta or 0.5))
        factors_of_two = (count & -count).bit_length() - 1
        hashes = max(0, min(factors_of_two, count.bit_length() - 7))
        return count >> hashes, hashes
