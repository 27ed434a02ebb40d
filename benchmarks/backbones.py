"""Backbones of feature models, beside the usual loop over a SAT solver of PySAT's."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import dimacs, instances, tools
from benchmarks.report import progress, ratio_phrase, table_of_files


def backbone_by_pysat(clauses: list[list[int]], variables: int) -> list[int]:
    """Tests each literal of a first model, unless a later model has ruled it out."""
    from pysat.solvers import Cadical153

    forced = []
    with Cadical153(bootstrap_with=[*clauses, [variables, -variables]]) as solver:
        solver.solve()
        candidates = set(solver.get_model()[:variables])
        while candidates:
            literal = candidates.pop()
            if solver.solve([-literal]):
                candidates.intersection_update(solver.get_model())
            else:
                forced.append(literal)
                solver.add_clause([literal])
    return sorted(forced, key=abs)


def compare(settings: tools.Settings, model: Path, cnf: Path) -> tuple[float, float, int, bool]:
    """Each starts from what it has read: Quadrat from the model, and PySAT from its clauses."""
    quadrat = tools.module_of(settings)
    session = quadrat.Session(model)
    variables = len(session.projection)
    clauses = dimacs.read(cnf).plain_clauses()[1]
    # A session keeps nothing from one backbone for the next.
    ours, forced = tools.quickest(settings.repeats, session.backbone)
    theirs, expected = tools.quickest(
        settings.repeats if ours < 0.01 else 1, lambda: backbone_by_pysat(clauses, variables)
    )
    return ours, theirs, len(forced), forced == expected


def run(
    settings: tools.Settings, paths: Sequence[Path], conditions: Sequence[str], faults: list[str]
) -> Iterator[str]:
    tools.install_environment()
    rows, ratios = [], []
    for instance in instances.collect(paths, conditions, (".uvl", ".uvl.xz")):
        whole = tools.run_quadrat(settings, instance.path, ["backbone"])
        with tempfile.NamedTemporaryFile(suffix=".cnf") as cnf:
            tools.support(settings, instance.path, ["--support=none", "-o", cnf.name])
            ours, theirs, size, agree = tools.in_environment(
                compare, settings, instance.path, Path(cnf.name)
            )[0]
        if not agree:
            faults.append(f"{instance.name}: PySAT finds another backbone")
        ratios.append(ours / theirs)
        times = (f"{1000 * each:.2f}" for each in (whole.seconds, ours, theirs))
        rows.append(progress([instance.name, size, *times]))
    yield table_of_files(
        ["Model", "Forced", "The program (ms)", "The call (ms)", "PySAT (ms)"], rows
    )
    yield f"The time of `Session.backbone` over that of PySAT is {ratio_phrase(ratios)}."
