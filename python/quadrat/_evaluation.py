"""Counts under many vectors of weights, as NumPy arrays."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Evaluation(NamedTuple):
    """What Session.evaluate gives."""

    log_counts: NDArray[np.float64]
    """The natural logarithm of the weighted count, for each vector of weights."""
    gradients: NDArray[np.float64] | None
    """The derivatives of those by the weights, in their shape. They are NaN for a count of 0."""


def evaluation_of(
    weights: ArrayLike, variables: int, gradients: bool, run: Callable[[Any], tuple[Any, Any]]
) -> Evaluation:
    """`run` is given the weights as contiguous doubles, and returns two buffers."""
    import numpy as np

    given = np.asarray(weights)
    if given.dtype.kind not in "biufO":
        raise TypeError(f"the weights must be real numbers, not {given.dtype}")
    if given.shape[-2:] != (variables, 2):
        raise ValueError(
            f"the weights must have the shape (..., {variables}, 2), with a pair for each "
            f"projected variable, not {given.shape}"
        )
    log_counts, derivatives = run(np.ascontiguousarray(given, dtype=np.float64))
    return Evaluation(
        np.asarray(log_counts).reshape(given.shape[:-2]),
        np.asarray(derivatives).reshape(given.shape) if gradients else None,
    )
