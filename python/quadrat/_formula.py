"""Turns what the user has into a formula of the library's."""

import io
import os
import re
import sys
import traceback
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from numbers import Complex, Real
from typing import Any, Protocol, TypeAlias, cast, runtime_checkable

from quadrat import _arguments, _native
from quadrat._linear import add_atmosts
from quadrat._results import Simplified
from quadrat._tables import Domains, Tables, add_domains, add_tables
from quadrat._watch import Watch
from quadrat._z3 import Z3Object, name_of, z3_text

Literals: TypeAlias = Iterable[int | str]
"""Numbers such as 3 and -5, or names such as "USB" and "-WIFI"."""
Assumptions: TypeAlias = Literals | Mapping[Any, object] | os.PathLike[str]
"""A list such as [3, "-USB", "len<5"], a dict such as {"smoke": "yes"}, or a Path of evidence."""
Clauses: TypeAlias = Iterable[Literals]
"""Lists of literals, such as [[1, -2], ["USB", 3]], or a NumPy array with a row for each."""
Projection: TypeAlias = Iterable[int | str | Z3Object]
"""Variables by their numbers or names, or constants of Z3's."""
Names: TypeAlias = Mapping[int, str] | Iterable[str]
"""A list of the names of the variables 1, 2, ..., or a dict by their numbers."""
Weight: TypeAlias = complex | Fraction | Decimal | str
_Pair: TypeAlias = tuple[Weight, Weight]
Weights: TypeAlias = (
    Mapping[int, _Pair]
    | Mapping[str, _Pair]
    | Mapping[int | str, _Pair]
    | Iterable[Iterable[Weight]]
)
"""Pairs of what a variable weighs if true and if false: by variable, or one for each in order."""


@runtime_checkable
class PySatCnf(Protocol):
    """What is used of pysat.formula.CNF, and of CNFPlus besides its atmosts."""

    nv: int
    clauses: list[list[int]]
    comments: list[str]


@runtime_checkable
class OpenFile(Protocol):
    def read(self) -> str | bytes: ...


Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Formula:
    """A formula that has been read. It pickles, and can be given wherever a formula is asked for.

    It takes what a Session does as its first argument. Session.formula gives one with a projection,
    weights and further constraints.
    """

    def __init__(
        self, source: "Source" = (), *, unweighted: bool = False, file_format: str | None = None
    ) -> None:
        self._contents = make_formula(
            source, unweighted=unweighted, file_format=file_format, watch=Watch(None, None)
        )

    def __getstate__(self) -> bytes:
        return self._contents.save()

    def __setstate__(self, saved: bytes) -> None:
        self._contents = _native.Formula.parse(Watch(None, None), saved, False, "saved")


Source: TypeAlias = (
    Path | OpenFile | PySatCnf | Simplified | Formula | Clauses | Z3Object | Iterable[Z3Object]
)
"""Whatever a Session takes as its formula."""


def copy_of(contents: _native.Formula) -> Formula:
    formula = Formula()
    formula._contents = contents.copy()
    return formula


def as_lists(clauses: Clauses) -> Clauses:
    """An array is many times quicker to read this way. In slices, the garbage collector rests."""
    if getattr(clauses, "ndim", 0) != 2:
        return clauses
    array, step = cast(Any, clauses), 256
    slices = (array[start : start + step].tolist() for start in range(0, len(array), step))
    return chain.from_iterable(slices)


def make_formula(
    source: Source,
    *,
    projection: Projection | None = None,
    names: Names | None = None,
    variables: int = 0,
    weights: Weights | None = None,
    unweighted: bool,
    domains: Domains | None = None,
    tables: Tables | None = None,
    require: str | Iterable[str] = (),
    file_format: str | None,
    watch: Watch,
) -> _native.Formula:
    weighted = list(weights.keys()) if weights is not None and hasattr(weights, "keys") else []
    wants_concrete = isinstance(projection, str) and projection == "concrete"
    chosen = None if projection is None or wants_concrete else list(projection)
    if (text := z3_text(source, [*(chosen or ()), *weighted])) is not None:
        source = io.StringIO(text)
    formula, clauses = _read(source, unweighted, file_format or "", watch)
    if wants_concrete:
        chosen = list(formula.concrete_features())
    numbered = _numbered(names)
    variables = _arguments.whole_number("variables", variables, 2**31)
    if domains is not None:
        formula.declare(max(variables, 0, *map(_arguments.variable, numbered)))
        add_domains(formula, domains)
    if tables is not None:
        add_tables(formula, tables)
    projected = _projected(chosen or (), formula)
    mentioned = (*projected, *map(name_of, weighted), *numbered)
    numbers = [_arguments.variable(each) for each in mentioned if not isinstance(each, str)]
    # Only a file says how many variables there are.
    formula.declare(variables if _is_file(source) else max(variables, *numbers, 0))
    for variable, name in numbered.items():
        formula.set_name(variable, name)
    formula.add_clauses(clauses)
    if isinstance(source, PySatCnf):
        add_atmosts(formula, getattr(source, "atmosts", ()))
    for expression in [require] if isinstance(require, str) else require:
        formula.require(expression)
    if chosen is not None:
        formula.set_projection(projected)
    for entry in weight_entries({} if weights is None else weights, formula):
        formula.set_weights(*entry)
    for warning in formula.warnings():
        warnings.warn(warning, stacklevel=_frames_to_user())
    return formula


def weight_entries(
    weights: Weights, formula: _native.Formula
) -> list[tuple[int, tuple[str, str], tuple[str, str]]]:
    """Each variable with its two weights, as the library takes them."""
    if hasattr(weights, "keys"):
        given = dict(cast(Any, weights))
        variables, pairs = formula.literals(map(name_of, given)), list(given.values())
    elif isinstance(weights, Iterable) and getattr(weights, "ndim", 1) > 0:
        pairs = list(weights)
        variables = formula.projection() if pairs else []
    else:
        raise TypeError(f"weights must be a dict or a list of pairs, not {type(weights).__name__}")
    if len(pairs) != len(variables):
        raise ValueError(
            f"a list of weights needs a pair for each of the {len(variables)} projected variables, "
            f"but has {len(pairs)}; a dict can weigh only some"
        )
    entries = []
    for variable, pair in zip(variables, pairs, strict=True):
        if not (isinstance(pair, tuple | list) or getattr(pair, "ndim", 0) == 1) or len(pair) != 2:
            raise TypeError(f"the weights of variable {variable} must be a pair: if true, if false")
        entries.append((_arguments.variable(variable), _parts(pair[0]), _parts(pair[1])))
    return entries


def shown_variables(show: Projection | None, formula: _native.Formula) -> list[int] | None:
    if isinstance(show, str):
        raise TypeError("show must be a list of variables, not str")
    return None if show is None else formula.literals(_projected(show, formula))


def _projected(chosen: Projection, formula: _native.Formula) -> list[int | str]:
    """A word's or a discrete variable's name stands for all of its Boolean variables."""
    indicators = {name: variables for name, _, variables in formula.discrete_variables()}
    groups = {name: variables for name, variables, _ in formula.constants()} | indicators
    projected: list[int | str] = []
    for item in map(name_of, chosen):
        if not isinstance(item, str) and str(item) in indicators:
            raise ValueError(f'the projection must name the variable {item} as a string: "{item}"')
        projected += groups.get(item, [item]) if isinstance(item, str) else [item]
    return projected


def _numbered(names: Names | None) -> dict[int, str]:
    if names is None:
        return {}
    numbered = dict(names) if isinstance(names, Mapping) else dict(enumerate(names, 1))
    if isinstance(names, str) or not all(isinstance(name, str) for name in numbered.values()):
        raise TypeError("names must be a list of strings, or a dict from variables to strings")
    return numbered


def _is_file(source: Source) -> bool:
    return isinstance(source, str | bytes | os.PathLike | OpenFile | Simplified | Formula)


def _read(
    source: Source, unweighted: bool, file_format: str, watch: Watch
) -> tuple[_native.Formula, Clauses]:
    """Clauses that are not in a file come apart, since they may use names."""
    if isinstance(source, str | bytes | os.PathLike):
        if b"\n" in os.fsencode(source) and not os.path.exists(source):
            raise ValueError("a string is taken as a path; wrap the text in io.StringIO")
        os.stat(source)  # for the FileNotFoundError that Python programs expect
        return _native.Formula.load(watch, os.fsencode(source), unweighted, file_format), ()
    if isinstance(source, OpenFile):
        text = source.read()
        encoded = text.encode(errors="replace") if isinstance(text, str) else text
        return _native.Formula.parse(watch, encoded, unweighted, file_format), ()
    if isinstance(source, Formula):
        if not unweighted:
            return source._contents.copy(), ()
        return _native.Formula.parse(watch, source._contents.save(), unweighted, "saved"), ()
    if isinstance(source, Simplified):
        return _native.Formula.parse(watch, source.dimacs.encode(), unweighted, "dimacs"), ()
    if isinstance(source, PySatCnf):
        return _read_pysat(source, unweighted, watch), source.clauses
    return _native.Formula(), as_lists(cast(Clauses, source))


def _frames_to_user() -> int:
    frames = enumerate(frame for frame, _ in traceback.walk_stack(sys._getframe()))
    return next((n for n, frame in frames if frame.f_globals.get("__package__") != __package__), 1)


def _read_pysat(cnf: PySatCnf, unweighted: bool, watch: Watch) -> _native.Formula:
    # PySAT keeps what it does not know of a file among its comments, but not a "p cnf" line.
    meaningful = r"\s*(c|(vp|[xwaerk])[\s-]*\d)"
    lines = [line for line in cnf.comments if re.match(meaningful, line, re.I)]

    def parse(start: str) -> _native.Formula:
        text = "\n".join([start, *lines]).encode(errors="replace")
        return _native.Formula.parse(watch, text, unweighted, "dimacs")

    xors = sum(line.lstrip()[0] in "xXkK" for line in lines)
    for line in cnf.comments:
        if header := re.match(r"\s*p\s+[wp]cnf\s+\d+", line, re.I):
            return parse(f"{header[0]} {xors}")
    # Without a header, the comments may name further variables.
    variables = parse(f"{cnf.nv} 0").variable_count()
    return parse(f"p cnf {variables} {xors}")


def _parts(weight: Weight) -> tuple[str, str]:
    if isinstance(weight, Complex) and not isinstance(weight, Real):
        return _hexadecimal(weight.real), _hexadecimal(weight.imag)
    if isinstance(weight, str) and (
        match := re.fullmatch(r"(.*?[\d.](?=[-+]))?([-+]?[^ij]+)[ij]", weight.replace(" ", ""))
    ):
        return _hexadecimal(match[1] or 0), _hexadecimal(match[2])
    return _hexadecimal(weight), "0"


def _hexadecimal(weight: object) -> str:
    # By way of its text, 0.1 is a tenth, as it is in a file.
    exact = Fraction(weight if isinstance(weight, int | Fraction) else str(weight))
    return f"{exact.numerator:x}/{exact.denominator:x}"
