"""What a circuit is kept for: batches of weights beside NumPy, and loading beside ddnnife."""

import io
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks import instances, tools
from benchmarks.report import progress, table

BATCH = 256


def time_batches(settings: tools.Settings, network: Path, cnf: Path) -> tuple[list[float], bool]:
    """Of the network as weighted clauses by Quadrat and by NumPy, and of its own tables."""
    import numpy as np

    from benchmarks.layered import LayeredCircuit

    quadrat = tools.module_of(settings)
    times = []
    for source in network, cnf:
        session = quadrat.Session(source, threads=settings.threads)
        weights = np.random.default_rng(1).uniform(0.7, 1.3, (BATCH, len(session.projection), 2))
        session.evaluate(weights)
        seconds, ours = tools.quickest(settings.repeats, partial(session.evaluate, weights))
        times.append(seconds)
    circuit = LayeredCircuit(session.compile(format="c2d"), session.projection)
    seconds, theirs = tools.quickest(settings.repeats, lambda: circuit.evaluate(weights))
    times += [seconds, tools.quickest(settings.repeats, lambda: circuit.values(weights))[0]]
    return times, all(
        np.allclose(a, b, rtol=1e-9, atol=0) for a, b in zip(ours, theirs, strict=True)
    )


def time_loading(settings: tools.Settings, circuit: str) -> tuple[list[float], bool]:
    """To load it and count under an assumption: with its model, without, and by ddnnife."""
    from ddnnife import Ddnnf

    quadrat = tools.module_of(settings)
    warnings.simplefilter("ignore")
    variables = len(quadrat.Session(circuit).projection)
    assumed = [-(variables // 2)]

    def alone() -> int:
        with open(circuit, "rb") as file:
            return int(quadrat.count(io.BytesIO(file.read()), assumptions=assumed))

    runs = [
        tools.quickest(settings.repeats, job)
        for job in (
            lambda: int(quadrat.count(circuit, assumptions=assumed)),
            alone,
            lambda: int(Ddnnf.from_file(circuit, variables).as_mut().count(assumed)),
        )
    ]
    return [seconds for seconds, _ in runs], len({count for _, count in runs}) == 1


def run(
    settings: tools.Settings, paths: Sequence[Path], conditions: Sequence[str], faults: list[str]
) -> Iterator[str]:
    tools.install_environment()
    batches: list[Sequence[object]] = []
    loadings: list[Sequence[object]] = []
    for instance in instances.collect(paths, conditions, (".bif", ".bif.xz", ".uvl", ".uvl.xz")):
        with tempfile.TemporaryDirectory() as folder:
            output = f"{folder}/output"
            if is_network := ".bif" in instance.path.suffixes:
                tools.support(settings, instance.path, ["--support=none", "-o", output])
                times, agree = tools.in_environment(
                    time_batches, settings, instance.path, Path(output)
                )[0]
            elif tools.run_quadrat(settings, instance.path, ["compile", "-o", output]).solved:
                times, agree = tools.in_environment(time_loading, settings, output)[0]
            else:
                continue
        row = progress([f"`{instance.stem}`", *(f"{1000 * each:.1f}" for each in times)])
        (batches if is_network else loadings).append(row)
        if not agree:
            faults.append(f"{instance.name}: the answers differ")
    if batches:
        header = [
            "Network",
            "Its tables (ms)",
            "Its clauses (ms)",
            "NumPy (ms)",
            "NumPy, without gradients (ms)",
        ]
        yield table(header, batches)
    if loadings:
        yield table(
            ["Model", "With the model (ms)", "Circuit alone (ms)", "ddnnife (ms)"], loadings
        )
