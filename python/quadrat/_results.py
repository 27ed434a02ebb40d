"""What calls give besides counts and samples."""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Bounds:
    """What is known of a count before it is finished."""

    lower: int | Fraction
    """The count is certain to be at least this."""
    likely_lower: int | Fraction
    """With probability at least 99%, the count is at least this."""
    upper: int | Fraction
    """The count is certain to be at most this."""
    estimate: int | Fraction | None = None
    """While a weighted count has to be exact: what estimate=True would have allowed."""
    likely_upper: int | Fraction | None = None
    """If there is one, it is below `upper`, and those 99% cover it too."""


@dataclass(frozen=True)
class SampleQuality:
    """What holds for the projected part of one call's samples, beyond its epsilon and delta."""

    is_exact: bool
    """Exactly uniform, or with weights in exact proportion to them."""
    is_independent: bool
    """No sample depends on another. With `batch` or `distinct` they may."""


@dataclass(frozen=True)
class Simplified:
    """A smaller formula with the same count. It can be given wherever a formula is asked for."""

    dimacs: str = field(repr=False)
    """Its text."""
    original: list[int]
    """For its variables 1, 2, ..., the original's variable, or 0 for one that was added."""
    free_variables: list[int]
    """The original's projected variables that were factored out as unconstrained."""


@dataclass(frozen=True)
class Cause:
    """One member of a conflict."""

    text: str
    """In the words of the file or the call, as far as those are known."""
    file: str | None = None
    """The file that it is from, if there is one."""
    line: int | None = None
    """Its line in that file."""
    assumptions: tuple[int, ...] = ()
    """Of an assumption: its literal, or all that are assumed of one bit-vector."""

    def __str__(self) -> str:
        place = "assumed" if self.assumptions else "required"
        return f"{self.file}:{self.line}: {self.text}" if self.line else f"{place}: {self.text}"


@dataclass(frozen=True)
class Best:
    """The solutions of greatest weight, or with the best value of an objective."""

    solutions: list[list[int]]
    """The best comes first."""
    values: list[int | Fraction]
    """The exact weight of each, or its value of the objective."""
    is_optimal: bool
    """No other solution is better than the last. That holds unless the time has run out."""
    bound: int | Fraction = field(repr=False)
    """No other solution is better than this."""
    rounding_error: float = field(repr=False)
    """A weight that is left out may be above the last by this share of it."""


@dataclass(frozen=True)
class Coverage:
    """How many combinations the rows of a cover hold, and how many all solutions do."""

    covered: int
    """Those that the rows hold."""
    coverable: int
    """Those that any solution holds."""


@dataclass(frozen=True)
class SampleCheck:
    """Whether samples are solutions, and look uniform or in proportion to their weights.

    It is true if they passed.
    """

    passed: bool
    """Fair samples fail about once in 1,000 checks. Passing does not prove that they are fair."""
    samples: int
    """How many were checked."""
    invalid: int
    """How many extend to no model, or weigh 0."""
    first_invalid: int | None
    """The index of the first of those."""
    p_values: dict[str, float]
    """The keys are the names of the tests. There are none if a sample is invalid."""
    covered: int = 0
    """With coverage=: how many combinations of literals the samples hold."""
    coverable: int = 0
    """With coverage=: how many all solutions hold."""
    favoured_literals: tuple[int, ...] = ()
    """If they fail a test, perhaps a literal that is true too often, or two equal too often."""

    def __bool__(self) -> bool:
        return self.passed
