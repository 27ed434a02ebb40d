"""Checks of arguments that pybind11 would refuse without naming the cause."""

from operator import index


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
