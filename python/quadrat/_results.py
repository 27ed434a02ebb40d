"""What calls give besides counts and samples."""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Bounds:
    """What is known of a count before it is finished."""

    lower: int | Fraction
    likely_lower: int | Fraction
    """It holds with probability at least 99%. `lower` and `upper` are certain."""
    upper: int | Fraction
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


@dataclass(frozen=True)
class Simplified:
    """A smaller formula with the same count. It can be given wherever a formula is asked for."""

    dimacs: str = field(repr=False)
    original: list[int]
    """For its variables 1, 2, ..., the original's variable, or 0 for one that was added."""
    free_variables: list[int]
    """The original's projected variables that were factored out as unconstrained."""


@dataclass(frozen=True)
class SampleCheck:
    """Whether samples are solutions, and look uniform or in proportion to their weights.

    It is true if they passed.
    """

    passed: bool
    """Fair samples fail about once in 1,000 checks. Passing does not prove that they are fair."""
    samples: int
    invalid: int
    """How many extend to no model, or weigh 0."""
    first_invalid: int | None
    """The index of the first of those."""
    p_values: dict[str, float]
    """The keys are the names of the tests. There are none if a sample is invalid."""
    covered: int = 0
    coverable: int = 0
    """With coverage=: the combinations of literals that the samples hold, and all solutions."""

    def __bool__(self) -> bool:
        return self.passed
