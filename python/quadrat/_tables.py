"""Discrete variables, and tables over them."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from quadrat import _native


class Table(NamedTuple):
    """A factor of each solution's weight, over some discrete variables."""

    variables: Sequence[str]
    """Their names."""
    entries: Any
    """A NumPy array or nested lists, with an axis for each variable. None may be negative."""
    conditional: bool = False
    """It gives the probabilities of the last variable. Each row must sum to within 0.01 of 1."""


Domains: TypeAlias = Mapping[str, Iterable[str | int]]
Tables: TypeAlias = Iterable[Table | tuple[Sequence[str], Any]]
Discrete: TypeAlias = tuple[str, list[str], list[int]]
"""A name, its values, and their indicators."""


def add_domains(formula: _native.Formula, domains: Domains) -> None:
    if not isinstance(domains, Mapping):
        raise TypeError(f"domains must be a dict of lists of values, not {type(domains).__name__}")
    for name, values in domains.items():
        # A set has no order, which the axes of tables need.
        if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
            raise TypeError(f"the values of {name!r} must be a list, not {type(values).__name__}")
        formula.add_discrete_variable(str(name), [str(value) for value in values])


def add_tables(formula: _native.Formula, tables: Tables) -> None:
    sizes = {name: len(values) for name, values, _ in formula.discrete_variables()}
    for index, given in enumerate(tables):
        subject = f"the table at index {index}"
        if not isinstance(given, tuple | list) or len(given) not in (2, 3):
            raise TypeError(f"{subject} must be a Table, or a pair of variables and entries")
        variables, entries, conditional = Table(*given)
        if isinstance(variables, str | set) or not isinstance(variables, Iterable):
            raise TypeError(f"the variables of {subject} must be a list of names")
        names = [str(name) for name in variables]
        try:
            if unknown := [name for name in names if name not in sizes]:
                raise ValueError(f"no discrete variable is named {unknown[0]!r}")
            doubles = _doubles(entries, tuple(sizes[name] for name in names))
            formula.add_table(names, doubles, bool(conditional))
        except TypeError as error:
            raise TypeError(f"in {subject}, {error}") from None
        except (ValueError, OverflowError) as error:
            raise ValueError(f"in {subject}, {error}") from None


def _doubles(entries: Any, shape: tuple[int, ...]) -> bytes:
    """The last axis changes fastest."""
    if hasattr(entries, "__array__"):
        import numpy as np

        numbers = np.asarray(entries)
        if numbers.shape != shape:
            raise ValueError(f"the entries must have the shape {shape}, not {numbers.shape}")
        if numbers.dtype.kind not in "biufO":
            raise TypeError(f"the entries must be real numbers, not {numbers.dtype}")
        return numbers.astype(np.float64).tobytes()
    items = [entries]
    for size in shape:
        if not all(_is_list(item) and len(item) == size for item in items):
            raise ValueError(f"the entries must be nested lists of the shape {shape}")
        items = [each for item in items for each in item]
    if _is_list(items[0]):
        raise ValueError(f"the entries are nested more deeply than the shape {shape}")
    try:
        return array("d", items).tobytes()
    except TypeError:
        raise TypeError("the entries must be real numbers") from None


def _is_list(item: object) -> bool:
    return isinstance(item, list | tuple | range) or getattr(item, "ndim", 0) > 0
