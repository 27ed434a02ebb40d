"""Several questions about one formula."""

from __future__ import annotations

import io
import os
import random
import warnings
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import (
    TYPE_CHECKING,
    Any,
    Literal,
    TypeAlias,
    TypedDict,
    Unpack,
    overload,
)

from quadrat import _native
from quadrat._arguments import choice, guarantee, objective, positive_number, signed, whole_number
from quadrat._count import Count
from quadrat._evaluation import Evaluation, evaluation_of
from quadrat._formula import (
    Assumptions,
    Clauses,
    Formula,
    Literals,
    Names,
    Path,
    Projection,
    Source,
    Weights,
    as_lists,
    copy_of,
    make_formula,
    shown_variables,
    weight_entries,
)
from quadrat._linear import coefficient_texts, hexadecimal
from quadrat._marginals import ByVariable, Marginals
from quadrat._results import Best, Bounds, Cause, Coverage, SampleCheck, SampleQuality, Simplified
from quadrat._rows import as_literals, rows_of, without_unknown_names
from quadrat._tables import Domains, Tables
from quadrat._watch import Progress, Watch
from quadrat._words import Values, Words, features_of
from quadrat._z3 import Z3Object, name_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Engine: TypeAlias = Literal["auto", "hashing", "exact", "envelope", "tables"]
SupportMethod: TypeAlias = Literal["arjun", "gates", "padoa", "simple", "none"]
CellMethod: TypeAlias = Literal["auto", "solver", "scan"]
CircuitFormat: TypeAlias = Literal["d4", "c2d"]


class SampleOptions(TypedDict, total=False):
    assumptions: Assumptions
    epsilon: float
    delta: float
    full: bool
    batch: bool
    distinct: bool


def _rows(packed: bytearray, count: int) -> list[list[int]]:
    literals = memoryview(packed).cast("i")
    width = len(literals) // max(count, 1)
    return [literals[row * width : (row + 1) * width].tolist() for row in range(count)]


class Session:
    """Answers questions about a formula, in any order, and keeps the work that they share.

    It serves one call at a time, and can still be used after any exception. Separate sessions can
    work in separate threads at once. It pickles with its circuit, but without `progress`.

    Args:
        formula: A file in any format of the manual, by its path or open; a list of clauses such as
            [[1, -2], [2, 3]]; a PySAT CNF or CNFPlus; a Z3 expression, solver or list of
            expressions; a Formula; or the result of simplify. The solutions of SMT-LIB, Z3 and
            feature models come as Words, and those with discrete variables as Values.
        projection: The variables that count, in place of a file's own. Solutions that differ only
            in others are one. The variables of weighted tables are summed over all the same.
            "concrete" stands for the features of a feature model that are not abstract.
        variables: There are at least this many, even if no clause names them.
        weights: For some variables, what they weigh if true and if false: {1: (0.9, 0.1)}.
            A list or an array has such a pair for each projected variable, in rising order.
            A weight may be complex, as 0.5+0.25j or "1/2+1/4i" is.
        unweighted: Ignore a file's weights, and of its tables keep only the zeros.
        seed: The same seed, threads and calls give the same results.
        threads: By default, one for each core that the process may use.
        engine: "auto" answers exactly if that is quick enough, and otherwise by "hashing" or
            the "envelope". "tables" uses variable elimination on dense tables alone.
        progress: Called now and then on the caller's thread, with a phase, the steps done, and
            their total or 0. If it raises, the call ends.
        timeout: A call raises TimeoutError after this many seconds.
        support: How to find the independent support. The manual explains each under --support.
        cells: Whether hashing lists a cell with the "solver" or by a "scan".
        names: For the variables 1, 2, ... as a list, or by variable. A file has its own in lines
            such as "c 12 USB". Wherever a literal is asked for, "USB" or "-USB" then does too.
        domains: Discrete variables and their values: {"smoke": ["yes", "no"]}. Each value gets a
            variable named as in "smoke=yes", after those of a file, `variables` and `names`.
            Assumptions may then be a dict too, or the pathlib.Path of a file of evidence.
        tables: Factors of each solution's weight, as Tables or as pairs of variables and entries.
        require: One or more further constraints, such as "gps => (screen & !basic)".
        file_format: Such as "uvl" or "opb", if a file's content is not to decide.
    """

    _expects_sampling = True

    def __init__(
        self,
        formula: Source = (),
        *,
        projection: Projection | None = None,
        variables: int = 0,
        weights: Weights | None = None,
        unweighted: bool = False,
        seed: int = 1,
        threads: int | None = None,
        engine: Engine = "auto",
        progress: Progress | None = None,
        timeout: float | None = None,
        support: SupportMethod = "arjun",
        cells: CellMethod = "auto",
        names: Names | None = None,
        domains: Domains | None = None,
        tables: Tables | None = None,
        require: str | Iterable[str] = (),
        file_format: str | None = None,
    ) -> None:
        self._progress = progress
        self._calls = 0
        self._timeout = None if timeout is None else positive_number("timeout", timeout)
        contents = make_formula(
            formula,
            projection=projection,
            names=names,
            variables=variables,
            weights=weights,
            unweighted=unweighted,
            domains=domains,
            tables=tables,
            require=require,
            file_format=file_format,
            watch=self._watch(),
        )
        self._constants = contents.constants()
        self._features = features_of(contents)
        self._discrete = contents.discrete_variables()
        self._meanings = {
            indicator: (name, value)
            for name, values, indicators in self._discrete
            for value, indicator in zip(values, indicators, strict=True)
        }
        self._native = _native.Session(
            contents,
            whole_number("seed", seed, 2**64),
            whole_number("threads", threads or 0, 2**32),
            choice("engine", engine, _native.Engine.__members__),
            self._expects_sampling,
            choice("support", support, _native.SupportMethod.__members__),
            choice("cells", cells, _native.CellMethod.__members__),
        )
        self._calls = 0
        self._options = {
            "seed": int(seed),
            "threads": threads,
            "engine": engine,
            "timeout": timeout,
            "support": support,
            "cells": cells,
        }

    def __getstate__(self) -> tuple[bytes, dict[str, Any]]:
        options = dict(self._options)
        if self._calls:
            # With the same seed, the copy would repeat the samples that have been drawn.
            options["seed"] = random.Random(f"{options['seed']} {self._calls}").getrandbits(64)
        return self._native.save(), options

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        saved, options = state
        Session.__init__(self, io.BytesIO(saved), file_format="saved", **options)

    @property
    def formula(self) -> Formula:
        """A copy of the formula as it now stands."""
        return copy_of(self._native.formula)

    @property
    def projection(self) -> list[int]:
        """The variables that count, in rising order: those of a sample."""
        return self._native.formula.projection()

    @property
    def names(self) -> dict[int, str]:
        """The names of the variables that have one."""
        return self._native.formula.names()

    @property
    def domains(self) -> dict[str, list[str]]:
        """The discrete variables, each with its values."""
        return {name: list(values) for name, values, _ in self._discrete}

    @property
    def bounds(self) -> Bounds | None:
        """What the latest call of count has found, even if it was stopped.

        None with a negative weight.
        """
        known = self._native.bounds()
        return None if known is None else Bounds(*known)

    @property
    def sample_quality(self) -> SampleQuality | None:
        """What holds for the latest call of sample, if it has returned."""
        known = self._native.sample_quality()
        return None if known is None else SampleQuality(*known)

    @property
    def coverage(self) -> Coverage | None:
        """What the latest call of cover has reached, if it has returned and was given n."""
        known = self._native.coverage()
        return None if known is None else Coverage(*known)

    def load_evidence(self, path: Path) -> list[int]:
        """Reads a file of evidence in UAI's form, as literals to assume."""
        os.stat(path)  # for the FileNotFoundError that Python programs expect
        return self._native.formula.load_evidence(self._watch(), os.fsencode(path))

    def add_clause(self, clause: Literals) -> None:
        """At least one of the literals must be true. The next answer starts afresh.

        Naming a new variable adds it, and all below it. They count unless there is a projection.
        """
        self.add_clauses([clause])

    def add_clauses(self, clauses: Clauses) -> None:
        """Adds all of them, or none if one is faulty."""
        self._native.add_clauses(as_lists(clauses))

    def add_xor(self, literals: Literals) -> None:
        """An odd number of the literals must be true."""
        self._native.add_xor(literals)

    def add_linear(
        self,
        literals: Literals,
        comparison: Literal["<=", "==", ">="],
        bound: int,
        coefficients: Iterable[int] | None = None,
    ) -> None:
        """Compares the number of true literals with the bound, or the sum of their coefficients."""
        numbers = self._native.formula.literals(literals)
        self._native.add_linear(
            numbers,
            choice("comparison", comparison, _native.Comparison.__members__),
            hexadecimal("the bound", bound),
            coefficient_texts(coefficients, numbers),
        )

    def add_gate(
        self, output: int | str, kind: Literal["and", "or", "xor"], inputs: Literals
    ) -> None:
        """The literal `output` must be true just if the gate is."""
        (defined,), numbers = map(self._native.formula.literals, ([output], inputs))
        self._native.add_gate(defined, choice("kind", kind, _native.GateKind.__members__), numbers)

    def require(self, expression: str) -> None:
        """Adds a constraint such as "gps => (screen & !basic)" or "2*a + b <= 2"."""
        self._native.require(expression)

    def set_weights(self, weights: Weights) -> None:
        """Changes these variables' weights, or none if one is faulty. What is compiled stays."""
        entries = weight_entries(weights, self._native.formula)
        # From the highest, which is the first to be refused.
        for entry in sorted(entries, key=lambda entry: -entry[0]):
            self._native.set_weights(*entry)

    def support(self, *, minimal: bool = False) -> list[int]:
        """Projected variables that determine all the others; none if there are no solutions.

        With `minimal`, every variable is tested to the end, which can take far longer.
        """
        return self._native.support(self._watch(), minimal)

    def simplify(self) -> Simplified:
        """Gives a smaller formula with the same count, for any counter to read."""
        return Simplified(*self._native.simplify(self._watch()))

    def check(
        self, samples: Iterable[Assumptions], *, assumptions: Assumptions = (), coverage: int = 0
    ) -> SampleCheck:
        """Tests any sampler's samples. Each must give every projected variable a value.

        A sample is a list of literals, or a dict of values by name such as {"addr": 4, "write": 1}.
        With a `coverage` of 1, 2 or 3, it measures that of this strength, and looks for no bias.
        """
        strength = whole_number("coverage", coverage, 2**32)
        rows = as_literals(rows_of("the samples", samples), self._constants, self._discrete)
        found = self._native.check(self._watch(), rows, self._assumed(assumptions), strength)
        return SampleCheck(*found)

    def marginals(
        self,
        *,
        assumptions: Assumptions = (),
        epsilon: float = 0.05,
        delta: float = 0.05,
        show: Projection | None = None,
        values: int | None = None,
        sensitivity: bool = False,
    ) -> Marginals:
        """Gives each projected variable's share of the solutions, or of their weight.

        The shares are exact, or else with probability at least 1 - delta none is off by more than
        epsilon. A circuit's outputs have shares too. Raises NoSolutions.

        `show` picks the variables, and unlike a projection changes no share. A bit-vector that has
        at most `values` values gets a share for each; with `show` the default is 256. With
        `sensitivity` it compiles the formula, takes bit-vectors by their bits, and also gives the
        derivative of the count by each variable's probability.
        """
        if values is None:
            values = 256 if show is not None and not sensitivity else 0
        variables, shares, tiny, is_exact, samples, word_values, slopes = self._native.marginals(
            self._watch(),
            *guarantee(epsilon, delta),
            self._assumed(assumptions),
            shown_variables(show, self._native.formula),
            whole_number("values", values, 2**32),
            sensitivity,
        )
        names = self.names
        marginals = Marginals(
            dict(zip(variables, shares, strict=True)),
            names,
            is_exact,
            samples,
            self._discrete,
            word_values,
        )
        marginals.tiny_shares = {variables[place]: Decimal(text) for place, text in tiny.items()}
        if sensitivity:
            marginals.sensitivities = ByVariable(dict(zip(variables, slopes, strict=True)), names)
        return marginals

    def backbone(
        self, *, assumptions: Assumptions = (), show: Projection | None = None
    ) -> list[int]:
        """The literals that hold in every solution, of the variables that marginals would have.

        Raises NoSolutions.
        """
        shown = shown_variables(show, self._native.formula)
        return self._native.backbone(self._watch(), self._assumed(assumptions), shown)

    def explain(self, *, assumptions: Assumptions = ()) -> list[Cause]:
        """Assumptions and constraints that leave no solution, and of which none can be left out.

        The list is empty if there is a solution.
        """
        causes = self._native.explain(self._watch(), self._assumed(assumptions))
        return [
            Cause(text, os.fsdecode(file) or None, line or None, tuple(literals))
            for text, file, line, literals in causes
        ]

    def best(
        self,
        n: int = 1,
        *,
        minimize: str | Z3Object | None = None,
        maximize: str | Z3Object | None = None,
        assumptions: Assumptions = (),
    ) -> Best:
        """Finds the n best solutions, or all if there are fewer. Raises NoSolutions.

        The objective is an attribute such as "price", or a sum such as "2*a + b". Without one it is
        the file's own, or else the weight. If the time runs out after a solution has been found, it
        returns the best so far, with `is_optimal` false.
        """
        n = whole_number("n", n, 2**64)
        least, most = objective("minimize", minimize), objective("maximize", maximize)
        timeout = None
        try:
            self._native.find_best(self._watch(), n, least, most, self._assumed(assumptions))
        except TimeoutError as error:
            timeout = error
        if (found := self._native.best()) is None:
            raise timeout or AssertionError
        return Best(self._with_names(found[0]), *found[1:])

    def evaluate(
        self, weights: ArrayLike, *, gradients: bool = True, assumptions: Assumptions = ()
    ) -> Evaluation:
        """Gives log counts and their gradients in floats, for many vectors of weights at once.

        The weights have the shape (..., variables, 2): for each projected variable in rising order,
        what it weighs if true and if false. They replace the session's own, but not its tables, and
        none may be negative. The first call compiles the formula.
        """
        assumed = self._assumed(assumptions)
        return evaluation_of(
            weights,
            len(self.projection),
            gradients,
            lambda doubles: self._native.evaluate(self._watch(), doubles, gradients, assumed),
        )

    def solutions(self, *, assumptions: Assumptions = ()) -> Iterator[list[int]]:
        """Yields every projected solution once, but none that weighs 0.

        Later changes to the session do not reach it. The timeout holds for each wait on its own.
        """
        return self._stream(
            self._native.solutions(self._assumed(assumptions)), len(self.projection)
        )

    def cover(
        self,
        n: int | None = None,
        *,
        strength: int = 2,
        assumptions: Assumptions = (),
        keep: Iterable[Assumptions] = (),
        values: int = 0,
        drop_stale: bool = False,
    ) -> list[list[int]]:
        """Finds few solutions that hold every possible combination of `strength` literals.

        With n there are at most so many, and `coverage` then says how much they hold. The first
        are those in `keep`, completed where they lack a variable. Each is a list of literals or a
        dict by name. A row that is in no solution, or a key that names no variable, raises
        ValueError, or with `drop_stale` is left out with a warning. A bit-vector that has at most
        `values` values is combined by those, and not by its bits. Raises NoSolutions.
        """
        # The features of an earlier model may have had other numbers.
        kept: list[Assumptions] = [
            dict(row) if isinstance(row, Words) and self._features else row
            for row in rows_of("keep", keep)
        ]
        if drop_stale:
            known = {*self.names.values(), *self.domains, *(name for name, _, _ in self._constants)}
            kept = without_unknown_names(kept, known)
        rows, stale = self._native.cover(
            self._watch(),
            whole_number("strength", strength, 2**32),
            self._assumed(assumptions),
            None if n is None else whole_number("n", n, 2**63),
            [self._assumed(row) for row in kept],
            whole_number("values", values, 2**32),
            drop_stale,
        )
        if stale:
            message = f"the rows to keep at these indices are no solutions: {stale}"
            warnings.warn(message, stacklevel=2)
        return self._with_names(rows)

    def compile(
        self,
        *,
        format: CircuitFormat = "d4",
        assumptions: Assumptions = (),
        output: Path | None = None,
    ) -> str:
        """Gives the text of a d-DNNF of the projected solutions, and answers from it afterwards.

        It also writes that to the path `output`, and the rest of the model beside it. A Session
        that is given this path then has the circuit with its names and weights.
        """
        chosen = choice("format", format, _native.CircuitFormat.__members__)
        text, model = self._native.compile(
            self._watch(), chosen, self._assumed(assumptions), output is not None
        )
        if output is not None:
            for suffix, content in ("", text), (".quadrat.json", model):
                with open(os.fsdecode(output) + suffix, "w", encoding="utf-8") as file:
                    file.write(content)
        return text

    def count(
        self,
        *,
        assumptions: Assumptions = (),
        epsilon: float = 0.8,
        delta: float = 0.2,
        estimate: bool = False,
    ) -> Count:
        """Counts the solutions in which the assumed literals hold.

        The count is exact, or else within a factor 1 + epsilon of the truth with probability at
        least 1 - delta. A weighted count is exact, unless `estimate` or the engine "hashing" or
        "envelope" allows otherwise. With weighted tables it is rounded, or estimated if they are
        too wide for that, unless the engine is "exact".
        """
        terms = guarantee(epsilon, delta)
        return Count(
            *self._native.count(self._watch(), *terms, self._assumed(assumptions), estimate)
        )

    @overload
    def sample(
        self, n: int, *, as_array: Literal[False] = False, **options: Unpack[SampleOptions]
    ) -> list[list[int]]: ...
    @overload
    def sample(
        self, n: int, *, as_array: Literal[True], **options: Unpack[SampleOptions]
    ) -> NDArray[np.int32]: ...
    @overload
    def sample(
        self, n: int, *, as_array: bool, **options: Unpack[SampleOptions]
    ) -> list[list[int]] | NDArray[np.int32]: ...
    def sample(
        self,
        n: int,
        *,
        assumptions: Assumptions = (),
        epsilon: float = 0.3,
        delta: float = 0.01,
        full: bool = False,
        batch: bool = False,
        distinct: bool = False,
        as_array: bool = False,
    ) -> list[list[int]] | NDArray[np.int32]:
        """Draws n independent solutions in which the assumed literals hold. Each call gives more.

        With probability at least 1 - delta, each solution's chance is within a factor 1 + epsilon
        of uniform. With weights it is in exact proportion to the solution's weight, or with the
        engine "hashing" within the same factor of that.

        A sample has a literal for each projected variable, or with `full` for each variable, in
        rising order. With `as_array` the samples are the rows of a NumPy array. `batch` allows
        samples that are not independent, and more than n, which can be faster. With `distinct`
        no solution comes twice, so there may be fewer than n.

        Raises NoSolutions if there is nothing to draw.
        """
        if as_array:
            import numpy as np  # before the work, in case it is missing

        n = whole_number("n", n, 2**64)
        drawn, n = self._native.sample(
            self._watch(),
            n,
            *guarantee(epsilon, delta),
            self._assumed(assumptions),
            full,
            batch,
            distinct,
        )
        if as_array:
            width = self._native.formula.variable_count() if full else len(self.projection)
            return np.frombuffer(drawn, dtype=np.int32).reshape(n, width)
        return self._with_names(_rows(drawn, n))

    def _stream(self, solutions: _native.Solutions, width: int) -> Iterator[list[int]]:
        # The batches grow, so that the first few solutions never wait for many more.
        batch = 1
        while rows := _rows(*self._native.take(self._watch(), solutions, batch)):
            yield from self._with_names(rows)
            batch = min(2 * batch, 1 + 100_000 // (width + 1))

    def _with_names(self, rows: list[list[int]]) -> list[list[int]]:
        if named := self._constants or self._features:
            return [Words(row, named) for row in rows]
        return [Values(row, self._meanings) for row in rows] if self._discrete else rows

    def _assumed(self, assumptions: Assumptions) -> Literals:
        if isinstance(assumptions, os.PathLike):
            return self.load_evidence(assumptions)
        if isinstance(assumptions, str):
            raise TypeError(
                f"the assumptions must be a list such as {assumptions.split(',')}, not str; "
                "a file of evidence needs a pathlib.Path"
            )
        if isinstance(assumptions, Mapping) and (self._discrete or self._constants):
            return [f"{name_of(name)}={value}" for name, value in assumptions.items()]
        if isinstance(assumptions, Mapping):
            return [signed(name, value) for name, value in assumptions.items()]
        return assumptions

    def _watch(self) -> Watch:
        self._calls += 1
        return Watch(self._progress, self._timeout)
