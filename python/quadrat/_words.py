"""SMT formulas: Z3's expressions on the way in, and words on the way out."""

from collections.abc import Iterable, KeysView
from typing import Any, Protocol, SupportsIndex, TypeAlias, runtime_checkable

Constant: TypeAlias = tuple[str, list[int], bool]
"""A name, its variables from the lowest bit, and whether it is a Bool."""


@runtime_checkable
class Z3Object(Protocol):
    """An expression, a solver or a vector of Z3's."""

    ctx: Any

    def sexpr(self) -> str: ...


def z3_text(source: object, also_declared: Iterable[object]) -> str | None:
    """SMT-LIB, if the source is of Z3 or is a list of its expressions."""
    first = source[0] if isinstance(source, list | tuple) and source else source
    if not isinstance(first, Z3Object):
        return None
    import z3

    solver = z3.Solver(ctx=first.ctx)
    solver.add(source.assertions() if isinstance(source, z3.Solver) else source)
    solver.add([each == each for each in also_declared if isinstance(each, Z3Object)])
    return str(solver.to_smt2())


def name_of(item: Any) -> Any:
    """That of a constant of Z3's. Anything else stays as it is."""
    return item.decl().name() if isinstance(item, Z3Object) and hasattr(item, "decl") else item


class Words(list[int]):
    """A solution of an SMT formula. It is its list of literals, and has the words by name too.

    `solution["x"]` is an unsigned int or a bool, and `dict(solution)` has them all.
    """

    def __init__(self, literals: list[int], constants: list[Constant]) -> None:
        super().__init__(literals)
        truth = {abs(literal): literal > 0 for literal in literals}
        self._values: dict[str, int] = {}
        for name, bits, is_boolean in constants:
            if all(bit in truth for bit in bits):
                value = sum(truth[bit] << place for place, bit in enumerate(bits))
                self._values[name] = bool(value) if is_boolean else value

    def keys(self) -> KeysView[str]:
        return self._values.keys()

    def __getitem__(self, key: str | Z3Object | SupportsIndex | slice) -> Any:
        found = name_of(key)
        return self._values[found] if isinstance(found, str) else super().__getitem__(found)

    def __repr__(self) -> str:
        return f"Words({self._values})"
