"""The interface of pyunigen 2.5."""

from collections.abc import Iterable

from quadrat._native import NoSolutions
from quadrat.compat._clauses import EstimatedClauses, checked_variables

__all__ = ["VERSION", "Sampler"]
VERSION = __version__ = "2.5.8"


class Sampler(EstimatedClauses):
    """Samples almost uniformly. Epsilon and delta are for the count that comes with the samples.

    The samples have the default guarantee of Session.sample, which is tighter than any kappa's.
    """

    def __init__(
        self,
        verbosity: int = 0,
        seed: int = 1,
        delta: float = 0.2,
        epsilon: float = 0.8,
        kappa: float = 0.638,
    ) -> None:
        if not 0 < kappa < 1:
            raise ValueError("kappa must be above 0, and below 1")
        super().__init__(verbosity, seed, epsilon, delta)

    def sample(
        self,
        num: int = 5,
        sampling_set: Iterable[int] | None = None,
        cell_hash_count: tuple[int, int] | None = None,
    ) -> tuple[int, int, list[list[int]]]:
        """Gives cells, hashes and samples, whose literals are in the order of the sampling set.

        A `cell_hash_count` is given back in place of a count. The samples do not rely on it.
        """
        variables = None if sampling_set is None else checked_variables(sampling_set)
        session = self._estimating_session(variables)
        try:
            samples = session.sample(num, delta=min(self._delta or 0.01, 0.01))
        except NoSolutions:
            return 0, 0, []
        if variables is not None:
            places = {variable: place for place, variable in enumerate(session.projection)}
            samples = [[sample[places[variable]] for variable in variables] for sample in samples]
        cells, hashes = cell_hash_count or self._cells_and_hashes(session)
        return cells, hashes, samples
