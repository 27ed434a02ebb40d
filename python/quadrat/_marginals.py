"""Each variable's share of the solutions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, overload

from quadrat._tables import Discrete


class Marginals(Mapping[int | str, float]):
    """For each projected variable, the share of the solutions, or of their weight, with it true.

    The keys are the variables' numbers. A name finds its variable's share too. As a NumPy array
    it has the shares, in the order of the variables.

    In a network, "smoke=yes" finds the probability of that value, and "smoke" a dict of them all.
    """

    is_exact: bool
    """Exact shares are only rounded, and are 0 or 1 only for a variable that is fixed."""
    samples: int
    """Shares that are not exact were estimated from so many samples."""
    tiny_shares: dict[int, Decimal]
    """The exact shares below 2.3e-308, which as floats have few digits or none, but are never 0."""

    def __init__(
        self,
        shares: dict[int, float],
        names: dict[int, str],
        is_exact: bool,
        samples: int,
        discrete: Iterable[Discrete] = (),
    ) -> None:
        self._shares = shares
        uses = Counter(names.values())
        self._named = {name: v for v, name in names.items() if uses[name] == 1 and v in shares}
        self._values = {
            name: {value: v for value, v in zip(values, indicators, strict=True) if v in shares}
            for name, values, indicators in discrete
        }
        self.is_exact = is_exact
        self.samples = samples
        self.tiny_shares = {}

    @overload
    def __getitem__(self, variable: int) -> float: ...
    @overload
    def __getitem__(self, variable: str) -> Any: ...
    def __getitem__(self, variable: int | str) -> float | dict[str, float]:
        if isinstance(variable, str) and (values := self._values.get(variable)):
            return {value: self._shares[indicator] for value, indicator in values.items()}
        return self._shares[self._named[variable] if isinstance(variable, str) else variable]

    def __iter__(self) -> Iterator[int]:
        return iter(self._shares)

    def __len__(self) -> int:
        return len(self._shares)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        return np.array(list(self._shares.values()), dtype=dtype)

    def __repr__(self) -> str:
        basis = "exact" if self.is_exact else f"from {self.samples} samples"
        indicators = {v for values in self._values.values() for v in values.values()}
        shown: dict[int | str, object] = {v: self[v] for v in self if v not in indicators}
        shown.update({name: self[name] for name, values in self._values.items() if values})
        return f"Marginals({shown}, {basis})"
