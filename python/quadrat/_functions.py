"""One question about a formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack, overload

from quadrat._count import Count
from quadrat._formula import Assumptions, Names, Path, Projection, Source, Weights
from quadrat._marginals import Marginals
from quadrat._results import Best, Cause, SampleCheck, Simplified
from quadrat._session import (
    CellMethod,
    CircuitFormat,
    Engine,
    SampleOptions,
    Session,
    SupportMethod,
)
from quadrat._tables import Domains, Tables
from quadrat._watch import Progress
from quadrat._z3 import Z3Object

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class SessionOptions(TypedDict, total=False):
    projection: Projection | None
    variables: int
    weights: Weights | None
    unweighted: bool
    seed: int
    threads: int | None
    engine: Engine
    progress: Progress | None
    timeout: float | None
    support: SupportMethod
    cells: CellMethod
    names: Names | None
    domains: Domains | None
    tables: Tables | None
    require: str | Iterable[str]
    file_format: str | None


class _Sampling(SessionOptions, SampleOptions):
    pass


class _CountingSession(Session):
    _expects_sampling = False


def count(
    formula: Source,
    *,
    assumptions: Assumptions = (),
    epsilon: float = 0.8,
    delta: float = 0.2,
    estimate: bool = False,
    **options: Unpack[SessionOptions],
) -> Count:
    """Counts the solutions of a formula, or gives the probability of evidence in a network.

    The count is exact, or else within a factor 1 + epsilon of the truth with probability at least
    1 - delta. Session.count says when a weighted one is exact. The options are those of Session,
    such as projection= and seed=.
    """
    session = _CountingSession(formula, **options)
    return session.count(assumptions=assumptions, epsilon=epsilon, delta=delta, estimate=estimate)


@overload
def sample(
    formula: Source, n: int, *, as_array: Literal[False] = False, **options: Unpack[_Sampling]
) -> list[list[int]]: ...
@overload
def sample(
    formula: Source, n: int, *, as_array: Literal[True], **options: Unpack[_Sampling]
) -> NDArray[np.int32]: ...
@overload
def sample(
    formula: Source, n: int, *, as_array: bool, **options: Unpack[_Sampling]
) -> list[list[int]] | NDArray[np.int32]: ...
def sample(
    formula: Source,
    n: int,
    *,
    assumptions: Assumptions = (),
    epsilon: float = 0.3,
    delta: float = 0.01,
    full: bool = False,
    batch: bool = False,
    distinct: bool = False,
    as_array: bool = False,
    **options: Unpack[SessionOptions],
) -> list[list[int]] | NDArray[np.int32]:
    """Draws n independent and almost uniform solutions, as Session.sample does.

    The options are those of Session, such as projection= and seed=. The same seed gives the same
    samples, so for further ones change it or use a Session.
    """
    return Session(formula, **options).sample(
        n,
        assumptions=assumptions,
        epsilon=epsilon,
        delta=delta,
        full=full,
        batch=batch,
        distinct=distinct,
        as_array=as_array,
    )


def support(
    formula: Source, *, minimal: bool = False, **options: Unpack[SessionOptions]
) -> list[int]:
    """Finds projected variables that determine all the others, as Session.support does.

    The options are those of Session, such as projection=.
    """
    return _CountingSession(formula, **options).support(minimal=minimal)


def simplify(formula: Source, **options: Unpack[SessionOptions]) -> Simplified:
    """Gives a smaller formula with the same count, as Session.simplify does."""
    return _CountingSession(formula, **options).simplify()


def check(
    formula: Source,
    samples: Iterable[Assumptions],
    *,
    assumptions: Assumptions = (),
    coverage: int = 0,
    **options: Unpack[SessionOptions],
) -> SampleCheck:
    """Tests whether samples are solutions and look uniform, as Session.check does."""
    return Session(formula, **options).check(samples, assumptions=assumptions, coverage=coverage)


def marginals(
    formula: Source,
    *,
    assumptions: Assumptions = (),
    epsilon: float = 0.05,
    delta: float = 0.05,
    show: Projection | None = None,
    values: int | None = None,
    sensitivity: bool = False,
    **options: Unpack[SessionOptions],
) -> Marginals:
    """Gives each variable's share of the solutions, as Session.marginals does."""
    session = Session(formula, **options)
    return session.marginals(
        assumptions=assumptions,
        epsilon=epsilon,
        delta=delta,
        show=show,
        values=values,
        sensitivity=sensitivity,
    )


def backbone(
    formula: Source,
    *,
    assumptions: Assumptions = (),
    show: Projection | None = None,
    **options: Unpack[SessionOptions],
) -> list[int]:
    """Gives the literals that hold in every solution, as Session.backbone does."""
    return Session(formula, **options).backbone(assumptions=assumptions, show=show)


def explain(
    formula: Source, *, assumptions: Assumptions = (), **options: Unpack[SessionOptions]
) -> list[Cause]:
    """Says which assumptions and constraints leave no solution, as Session.explain does."""
    return Session(formula, **options).explain(assumptions=assumptions)


def best(
    formula: Source,
    n: int = 1,
    *,
    minimize: str | Z3Object | None = None,
    maximize: str | Z3Object | None = None,
    assumptions: Assumptions = (),
    **options: Unpack[SessionOptions],
) -> Best:
    """Finds the n solutions of greatest weight or least cost, as Session.best does."""
    session = Session(formula, **options)
    return session.best(n, minimize=minimize, maximize=maximize, assumptions=assumptions)


def solutions(
    formula: Source, *, assumptions: Assumptions = (), **options: Unpack[SessionOptions]
) -> Iterator[list[int]]:
    """Yields every projected solution once, as Session.solutions does."""
    return Session(formula, **options).solutions(assumptions=assumptions)


def cover(
    formula: Source,
    n: int | None = None,
    *,
    strength: int = 2,
    assumptions: Assumptions = (),
    keep: Iterable[Assumptions] = (),
    values: int = 0,
    drop_stale: bool = False,
    **options: Unpack[SessionOptions],
) -> list[list[int]]:
    """Finds few solutions that hold every possible pair of literals, as Session.cover does."""
    session = Session(formula, **options)
    return session.cover(
        n,
        strength=strength,
        assumptions=assumptions,
        keep=keep,
        values=values,
        drop_stale=drop_stale,
    )


def compile(
    formula: Source,
    *,
    format: CircuitFormat = "d4",
    assumptions: Assumptions = (),
    output: Path | None = None,
    **options: Unpack[SessionOptions],
) -> str:
    """Gives the text of a d-DNNF of the projected solutions, as Session.compile does."""
    session = Session(formula, **options)
    return session.compile(format=format, assumptions=assumptions, output=output)
