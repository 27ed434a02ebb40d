"""Checks of arguments that pybind11 would refuse without naming the cause."""

from collections.abc import Mapping
from operator import index
from typing import Any, TypeVar, cast

from quadrat._z3 import Z3Object, name_of

_Value = TypeVar("_Value")


def whole_number(name: str, number: int, end: int) -> int:
    if isinstance(number, bool) or not hasattr(number, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(number).__name__}")
    if not 0 <= index(number) < end:
        raise ValueError(f"{name} is out of range: {number}")
    return index(number)


def variable(number: int) -> int:
    if hasattr(number, "__index__") and index(number) < 0:
        raise ValueError(f"a projection and weights name variables, but {number} is negative")
    return whole_number("a variable", number, 2**31)


def real_number(name: str, number: float) -> float:
    if not hasattr(number, "__float__"):
        raise TypeError(f"{name} must be a number, not {type(number).__name__}")
    return float(number)


def positive_number(name: str, number: float) -> float:
    if not real_number(name, number) > 0:
        raise ValueError(f"{name} must be above 0, not {number}")
    return float(number)


def guarantee(epsilon: float, delta: float) -> tuple[float, float]:
    """The library checks their ranges."""
    return real_number("epsilon", epsilon), real_number("delta", delta)


def choice(option: str, name: str, values: Mapping[str, _Value]) -> _Value:
    if name not in values:
        *others, last = (f'"{each}"' for each in values)
        raise ValueError(f"{option} must be {', '.join(others)} or {last}, not {name!r}")
    return values[name]


def objective(option: str, given: str | Z3Object | None) -> str:
    is_z3_term = isinstance(given, Z3Object) and cast(Any, given).num_args() > 0
    text = "" if given is None else given if is_z3_term else name_of(given)
    if not isinstance(text, str):
        kind = type(given).__name__
        raise TypeError(f'{option} must be a name, or a sum such as "2*a + b", not {kind}')
    return text


def signed(variable: int | str, value: object) -> int | str:
    """The cells of a table are strings."""
    if value not in (True, False, "1", "0"):
        raise ValueError(f"{variable} can be True or False, not {value!r}")
    if value in (True, "1"):
        return variable
    return f"-{variable}" if isinstance(variable, str) else -variable
