"""Rows that a caller gives by name, as samples to check or as solutions to keep."""

import os
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, cast

from quadrat._arguments import signed
from quadrat._formula import Assumptions, Clauses, Literals, as_lists
from quadrat._words import Constant
from quadrat._z3 import name_of

Discrete: TypeAlias = tuple[str, list[str], list[int]]
"""A name, its values, and their indicators."""


def rows_of(subject: str, given: Iterable[Assumptions]) -> Iterable[Assumptions]:
    if isinstance(given, str | os.PathLike):
        raise TypeError(
            f"{subject} must be a list of rows, not a file's name; csv.DictReader reads a table"
        )
    return as_lists(cast(Clauses, given))


def _bits(name: str, variables: list[int], value: Any) -> Iterator[int]:
    number = int(value)
    if not 0 <= number < 1 << len(variables) or not (isinstance(value, str) or number == value):
        raise ValueError(f"{name} can be from 0 to {(1 << len(variables)) - 1}, not {value!r}")
    return (bit if number >> place & 1 else -bit for place, bit in enumerate(variables))


def _indicators(name: str, indicators: dict[str, int], value: object) -> Iterator[int]:
    if str(value) not in indicators:
        raise ValueError(f"{name} has no value {value!r}; it has {', '.join(indicators)}")
    return (each if own == str(value) else -each for own, each in indicators.items())


def as_literals(
    rows: Iterable[Assumptions], constants: list[Constant], discrete: list[Discrete]
) -> Clauses:
    """A dict becomes a literal for each of its bits and indicators, and any other row stays."""
    bits = {name: variables for name, variables, _ in constants}
    domains = {name: dict(zip(values, own, strict=True)) for name, values, own in discrete}

    def literals(row: Mapping[Any, object]) -> Iterator[int | str]:
        for key, value in row.items():
            name = name_of(key)
            if name in bits:
                yield from _bits(name, bits[name], value)
            elif name in domains:
                yield from _indicators(name, domains[name], value)
            else:
                yield signed(name, value)

    return (literals(row) if isinstance(row, Mapping) else cast(Literals, row) for row in rows)


def without_unknown_names(rows: Iterable[Assumptions], known: Collection[str]) -> list[Assumptions]:
    """Leaves the keys out of dicts that name no variable, with a warning."""
    listed = list(rows)
    keys = dict.fromkeys(key for row in listed if isinstance(row, Mapping) for key in row)
    unknown = [key for key in keys if isinstance(key, str) and key not in known]
    if unknown:
        warnings.warn(f"these keys name no variable, and are left out: {unknown}", stacklevel=3)
    return [
        {key: row[key] for key in row if key not in unknown} if isinstance(row, Mapping) else row
        for row in listed
    ]
