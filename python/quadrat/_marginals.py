"""Each variable's share of the solutions."""

from collections import Counter
from collections.abc import Iterator, Mapping


class Marginals(Mapping[int | str, float]):
    """For each projected variable, the share of the solutions, or of their weight, with it true.

    The keys are the variables' numbers. A name finds its variable's share too.
    """

    is_exact: bool
    """Then the shares are only rounded, and are 0 or 1 only for a variable that is fixed."""
    samples: int
    """From which they were estimated otherwise."""

    def __init__(
        self, shares: dict[int, float], names: dict[int, str], is_exact: bool, samples: int
    ) -> None:
        self._shares = shares
        uses = Counter(names.values())
        self._named = {name: v for v, name in names.items() if uses[name] == 1 and v in shares}
        self.is_exact = is_exact
        self.samples = samples

    def __getitem__(self, variable: int | str) -> float:
        return self._shares[self._named[variable] if isinstance(variable, str) else variable]

    def __iter__(self) -> Iterator[int]:
        return iter(self._shares)

    def __len__(self) -> int:
        return len(self._shares)

    def __repr__(self) -> str:
        basis = "exact" if self.is_exact else f"from {self.samples} samples"
        return f"Marginals({self._shares}, {basis})"
