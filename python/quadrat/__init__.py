"""Counts and samples the solutions of a CNF formula, projected on chosen variables.

>>> import quadrat
>>> int(quadrat.count([[1, 2], [-1, 3]]))
4
>>> quadrat.sample([[1], [-1, -2]], 2)
[[1, -2], [1, -2]]

A formula is a list of clauses, a PySAT CNF, a Z3 expression, or a file: CNF, DNF, OPB, SMT-LIB,
AIGER, a d-DNNF, a feature model, a fault tree or a network. To ask several questions about one, use
a Session. Long calls release the GIL, and Ctrl-C ends them.
"""

from quadrat import _native
from quadrat._count import Count
from quadrat._evaluation import Evaluation
from quadrat._formula import Formula
from quadrat._functions import (
    backbone,
    best,
    check,
    count,
    cover,
    explain,
    marginals,
    sample,
    simplify,
    solutions,
    support,
)
from quadrat._functions import compile as compile
from quadrat._marginals import Marginals
from quadrat._native import Error, FileError, NoSolutions, Unsupported
from quadrat._results import Best, Bounds, Cause, Coverage, SampleCheck, SampleQuality, Simplified
from quadrat._session import Session
from quadrat._tables import Table
from quadrat._words import Values, Words

__version__ = _native.version

# Without compile, which would hide the built-in one.
__all__ = [
    "Best",
    "Bounds",
    "Cause",
    "Count",
    "Coverage",
    "Error",
    "Evaluation",
    "FileError",
    "Formula",
    "Marginals",
    "NoSolutions",
    "SampleCheck",
    "SampleQuality",
    "Session",
    "Simplified",
    "Table",
    "Unsupported",
    "Values",
    "Words",
    "backbone",
    "best",
    "check",
    "count",
    "cover",
    "explain",
    "marginals",
    "sample",
    "simplify",
    "solutions",
    "support",
]
