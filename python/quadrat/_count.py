"""The result of counting."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import total_ordering


def _text(number: int | Fraction) -> str:
    # str() refuses an int of over 4300 digits.
    numerator, denominator = Decimal(number.numerator), Decimal(number.denominator)
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Count:
    """The number of solutions, or their total weight. It converts and compares as its value.

    For arithmetic, use `value` itself.
    """

    value: int | Fraction
    """A Fraction only if weights keep it from being whole."""
    lower: int | Fraction
    upper: int | Fraction
    """With probability at least 1 - delta, the true count is between these, both included."""
    is_exact: bool
    is_satisfiable: bool
    """Weights can make the count 0 although there are solutions."""

    @property
    def log10(self) -> float:
        """Of the value's magnitude, which may be far beyond a float. For 0 it is -inf."""
        if self.value == 0:
            return -math.inf
        return math.log10(abs(self.value.numerator)) - math.log10(self.value.denominator)

    def __int__(self) -> int:
        if self.value.denominator != 1:
            raise ValueError("this weighted count is not whole; use float(count) or count.value")
        return int(self.value)

    def __float__(self) -> float:
        return float(self.value)

    def __bool__(self) -> bool:
        return self.value != 0

    def __eq__(self, other: object) -> bool:
        return self.value == (other.value if isinstance(other, Count) else other)

    def __lt__(self, other: "Count | float | Fraction") -> bool:
        return self.value < (other.value if isinstance(other, Count) else other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __str__(self) -> str:
        return _text(self.value)

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        if spec.endswith(tuple("bdoxX")):
            return format(int(self), spec)
        # Unlike a float, a Decimal can be of any size.
        number = Decimal(self.value.numerator)
        if self.value.denominator != 1:
            number = Context(Emin=MIN_EMIN, Emax=MAX_EMAX).divide(number, self.value.denominator)
        return format(number, spec)

    def __repr__(self) -> str:
        if self.is_exact:
            return f"Count({self}, exact)"
        return f"Count({self}, between {_text(self.lower)} and {_text(self.upper)})"
