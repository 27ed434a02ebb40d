"""The result of counting."""

import math
import sys
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_UP, Context, Decimal
from fractions import Fraction
from functools import total_ordering


def _text(number: int | Fraction) -> str:
    # str() refuses an int of over 4300 digits.
    numerator, denominator = Decimal(number.numerator), Decimal(number.denominator)
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def _rounded_text(number: int | Fraction) -> str:
    if sys.float_info.min <= number <= sys.float_info.max:
        return f"{float(number):.15g}"
    context = Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{context.divide(number.numerator, number.denominator).normalize(context):g}"


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Count:
    """The number of solutions, or their total weight. It converts and compares as its value.

    For arithmetic, use `value` itself.
    """

    value: int | Fraction
    """A Fraction only if weights keep it from being whole."""
    lower: int | Fraction
    """With probability at least 1 - delta, the true count is from this up to `upper`."""
    upper: int | Fraction
    """For an exact count, both ends are its value."""
    is_exact: bool
    """It is neither estimated nor rounded."""
    is_satisfiable: bool
    """Weights can make the count 0 although there are solutions."""
    imaginary: int | Fraction = 0
    """With complex weights, `value` is the real part, and complex(count) has both."""
    rounding_error: float = 0.0
    """Above 0 if the count is only rounded. It is then certain up to this relative error."""

    @property
    def log10(self) -> float:
        """The logarithm of the magnitude, which may be far beyond a float. For 0 it is -inf."""
        if self.value == 0:
            return -math.inf
        return math.log10(abs(self.value.numerator)) - math.log10(self.value.denominator)

    def _real(self) -> int | Fraction:
        if self.imaginary:
            raise TypeError("this count is complex; use complex(count), or value and imaginary")
        return self.value

    def __complex__(self) -> complex:
        return complex(self.value, self.imaginary)

    def __int__(self) -> int:
        if self._real().denominator != 1:
            raise ValueError("this weighted count is not whole; use float(count) or count.value")
        return int(self.value)

    def __float__(self) -> float:
        return float(self._real())

    def __bool__(self) -> bool:
        return self.value != 0 or self.imaginary != 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Count):
            return (self.value, self.imaginary) == (other.value, other.imaginary)
        if isinstance(other, complex):
            return (self.value, self.imaginary) == (other.real, other.imag)
        return not self.imaginary and self.value == other

    def __lt__(self, other: "Count | float | Fraction") -> bool:
        return self._real() < (other._real() if isinstance(other, Count) else other)

    def __hash__(self) -> int:
        largest = sys.float_info.max
        if self.imaginary and all(-largest <= x <= largest for x in (self.value, self.imaginary)):
            return hash(complex(self))
        return hash(self.value)

    def __str__(self) -> str:
        if self.imaginary:
            return f"{_text(self.value)}{'+' * (self.imaginary > 0)}{_text(self.imaginary)}i"
        return _rounded_text(self.value) if self.rounding_error else _text(self.value)

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        if self.imaginary:
            return format(complex(self), spec)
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
        if self.rounding_error:
            bound = Context(prec=2, rounding=ROUND_UP).create_decimal(repr(self.rounding_error))
            return f"Count({self}, relative error at most {bound:e})"
        return f"Count({self}, between {_text(self.lower)} and {_text(self.upper)})"
