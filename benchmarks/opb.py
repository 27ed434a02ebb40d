"""Turns an OPB file into clauses as a user of PySAT would, inside the peers' environment."""

import re
import signal
from fractions import Fraction
from pathlib import Path

from benchmarks.dimacs import Formula


def encode(path: Path, target: Path, limit: float) -> None:
    """It fails on a product of literals, and on a coefficient of over 63 bits."""
    from pysat.pb import PBEnc

    signal.setitimer(signal.ITIMER_REAL, limit)
    text = path.read_text()
    declared = max(map(int, re.findall(r"(?:#variable= *|x)(\d+)", text)))
    formula = Formula(declared, projection=list(range(1, declared + 1)))
    for variable, weight in re.findall(r"^\* w (\d+) (\S+)", text, re.M):
        formula.weights |= {int(variable): Fraction(weight), -int(variable): 1 - Fraction(weight)}
    for statement in re.sub(r"^\*.*", "", text, flags=re.M).split(";")[:-1]:
        if statement.lstrip().startswith(("min:", "max:")):
            continue
        *terms, relation, right = statement.split()
        bound, literals, weights = int(right), [], []
        for number, name in zip(terms[::2], terms[1::2], strict=True):
            coefficient, literal = int(number), int(name.replace("x", "").replace("~", "-"))
            literals.append(literal if coefficient > 0 else -literal)
            weights.append(abs(coefficient))
            bound -= min(coefficient, 0)
        if sum(weights) >= 2**63:
            raise ValueError("a coefficient is too large")
        method = {">=": PBEnc.geq, "<=": PBEnc.leq, "=": PBEnc.equals}[relation]
        if relation == ">=" and bound <= 0:
            continue
        encoded = method(literals, weights, bound, top_id=formula.variables)
        formula.clauses += encoded.clauses
        formula.variables = max(formula.variables, encoded.nv)
    formula.write(target)
