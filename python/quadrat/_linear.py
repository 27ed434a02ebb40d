"""Linear constraints, as the library takes them."""

import operator
from collections.abc import Iterable
from typing import Any

from quadrat import _native


def hexadecimal(subject: str, number: int) -> str:
    try:
        return f"{operator.index(number):x}"
    except TypeError:
        raise TypeError(f"{subject} must be a whole number, not {number!r}") from None


def coefficient_texts(coefficients: Iterable[int] | None, literals: list[int]) -> list[str]:
    if coefficients is None:
        return []
    if hasattr(coefficients, "keys"):
        raise TypeError("coefficients must be a list, in the order of the literals")
    texts = [hexadecimal("a coefficient", each) for each in coefficients]
    if len(texts) != len(literals):
        raise ValueError(f"there are {len(literals)} literals, but {len(texts)} coefficients")
    return texts


def add_atmosts(formula: _native.Formula, atmosts: Iterable[Any]) -> None:
    """Each of PySAT's has literals and a bound, and perhaps weights."""
    at_most = _native.Comparison.__members__["<="]
    for given, bound, *rest in atmosts:
        literals = formula.literals(given)
        weights = coefficient_texts(rest[0] if rest and len(rest[0]) else None, literals)
        formula.add_linear(literals, at_most, hexadecimal("a bound", bound), weights)
