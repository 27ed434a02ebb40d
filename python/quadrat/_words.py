"""The solutions of SMT formulas and networks, as the values of what those declare."""

from collections.abc import KeysView, Mapping
from typing import Any, SupportsIndex, TypeAlias

from quadrat._z3 import Z3Object, name_of

Constant: TypeAlias = tuple[str, list[int], bool]
"""A name, its variables from the lowest bit, and whether it is a Bool."""


class _NamedSolution(list[int]):
    _values: dict[str, Any]

    def keys(self) -> KeysView[str]:
        return self._values.keys()

    def __getitem__(self, key: str | Z3Object | SupportsIndex | slice) -> Any:
        found = name_of(key)
        return self._values[found] if isinstance(found, str) else super().__getitem__(found)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._values})"


class Words(_NamedSolution):
    """A solution of an SMT formula. It is its list of literals, and has the words by name too.

    `solution["x"]` is an unsigned int or a bool, and `dict(solution)` has them all.
    """

    def __init__(self, literals: list[int], constants: list[Constant]) -> None:
        super().__init__(literals)
        truth = {abs(literal): literal > 0 for literal in literals}
        self._values = {}
        for name, bits, is_boolean in constants:
            if all(bit in truth for bit in bits):
                value = sum(truth[bit] << place for place, bit in enumerate(bits))
                self._values[name] = bool(value) if is_boolean else value


class Values(_NamedSolution):
    """A solution with discrete variables. It is its list of literals, and has their values too.

    `solution["smoke"]` is the name of a value, and `dict(solution)` has them all.
    """

    def __init__(self, literals: list[int], meanings: Mapping[int, tuple[str, str]]) -> None:
        super().__init__(literals)
        self._values = dict(meanings[literal] for literal in literals if literal in meanings)
