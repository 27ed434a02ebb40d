"""Each variable's share of the solutions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, overload

from quadrat._tables import Discrete

_Value = TypeVar("_Value")


class ByVariable(Mapping[int | str, _Value]):
    """The keys are the variables' numbers. A name finds its variable's entry too."""

    def __init__(self, entries: dict[int, _Value], names: dict[int, str]) -> None:
        self._entries = entries
        uses = Counter(names.values())
        self._named = {name: v for v, name in names.items() if uses[name] == 1 and v in entries}

    def __getitem__(self, variable: int | str) -> _Value:
        return self._entries[self._named[variable] if isinstance(variable, str) else variable]

    def __iter__(self) -> Iterator[int]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return repr(self._entries)


class Marginals(ByVariable[float]):
    """For each projected variable, the share of the solutions, or of their weight, with it true.

    The keys are the variables' numbers. A name finds its variable's share too. As a NumPy array
    it has the shares, in the order of the variables. Only a forced variable has the share 0 or 1.

    In a network, "smoke=yes" finds the probability of that value, and "smoke" a dict of them all.
    With `values`, the name of a bit-vector finds such a dict too.
    """

    is_exact: bool
    """Exact shares are only rounded."""
    samples: int
    """Shares that are not exact were estimated from so many samples."""
    tiny_shares: dict[int, Decimal]
    """The exact shares below 2.3e-308, which as floats have few digits or none, but are never 0."""
    sensitivities: Mapping[int | str, int | Fraction]
    """If they were asked for: the exact derivative of the count by each variable's probability."""

    def __init__(
        self,
        shares: dict[int, float],
        names: dict[int, str],
        is_exact: bool,
        samples: int,
        discrete: Sequence[Discrete] = (),
        word_values: Iterable[tuple[str, int, float]] = (),
    ) -> None:
        super().__init__(shares, names)
        self._indicators = {v for _, _, indicators in discrete for v in indicators}
        self._values: dict[str, dict[Any, float]] = {
            name: {value: shares[v] for value, v in zip(values, own, strict=True) if v in shares}
            for name, values, own in discrete
        }
        for name, number, share in word_values:
            self._values.setdefault(name, {})[number] = share
        self.is_exact = is_exact
        self.samples = samples
        self.tiny_shares = {}
        self.sensitivities = {}

    @overload
    def __getitem__(self, variable: int) -> float: ...
    @overload
    def __getitem__(self, variable: str) -> Any: ...
    def __getitem__(self, variable: int | str) -> float | dict[Any, float]:
        if isinstance(variable, str) and (values := self._values.get(variable)):
            return dict(values)
        return super().__getitem__(variable)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        return np.array(list(self._entries.values()), dtype=dtype)

    def __repr__(self) -> str:
        basis = "exact" if self.is_exact else f"from {self.samples} samples"
        shown: dict[int | str, object] = {v: self[v] for v in self if v not in self._indicators}
        shown.update({name: self[name] for name, values in self._values.items() if values})
        return f"Marginals({shown}, {basis})"
