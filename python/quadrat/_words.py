"""The solutions of SMT formulas, feature models and networks, as values by name."""

from collections.abc import KeysView, Mapping
from functools import cached_property
from typing import Any, SupportsIndex, TypeAlias

from quadrat import _native
from quadrat._z3 import Z3Object, name_of

Constant: TypeAlias = tuple[str, list[int], bool]
"""A name, its variables from the lowest bit, and whether it is a Bool."""


def features_of(formula: _native.Formula) -> list[Constant]:
    """There are none unless it is a feature model."""
    try:
        formula.concrete_features()
    except ValueError:
        return []
    return [(name, [variable], True) for variable, name in formula.names().items()]


class _NamedSolution(list[int]):
    def __init__(self, literals: list[int]) -> None:
        super().__init__(literals)
        # The caller may change the list itself.
        self._literals = tuple(literals)

    def _decode(self) -> dict[str, Any]:
        raise NotImplementedError

    # Most samples of a large model are never asked by name.
    @cached_property
    def _values(self) -> dict[str, Any]:
        return self._decode()

    def keys(self) -> KeysView[str]:
        return self._values.keys()

    def __getitem__(self, key: str | Z3Object | SupportsIndex | slice) -> Any:
        found = name_of(key)
        return self._values[found] if isinstance(found, str) else super().__getitem__(found)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._values})"


class Words(_NamedSolution):
    """A solution of an SMT formula or a feature model: a list of literals, with values by name.

    `solution["x"]` is an unsigned int or a bool, and `dict(solution)` has them all.
    """

    def __init__(self, literals: list[int], constants: list[Constant]) -> None:
        super().__init__(literals)
        self._constants = constants

    def _decode(self) -> dict[str, Any]:
        truth = {abs(literal): literal > 0 for literal in self._literals}
        values: dict[str, Any] = {}
        for name, bits, is_boolean in self._constants:
            if all(bit in truth for bit in bits):
                value = sum(truth[bit] << place for place, bit in enumerate(bits))
                values[name] = bool(value) if is_boolean else value
        return values


class Values(_NamedSolution):
    """A solution with discrete variables. It is its list of literals, and has their values too.

    `solution["smoke"]` is the name of a value, and `dict(solution)` has them all.
    """

    def __init__(self, literals: list[int], meanings: Mapping[int, tuple[str, str]]) -> None:
        super().__init__(literals)
        self._meanings = meanings

    def _decode(self) -> dict[str, Any]:
        return dict(self._meanings[each] for each in self._literals if each in self._meanings)
