"""pyAgrum's marginals, inside the peers' environment."""

import re
import resource
import signal
import tempfile
import time
from pathlib import Path

MOST_BYTES = 16 << 30


def _with_plain_states(text: str) -> str:
    """pyAgrum cannot read states such as <5 or 12+."""

    def rename(states: re.Match[str]) -> str:
        names = (f"s{name.strip().encode().hex()}" for name in states[2].split(","))
        return f"{states[1]}{', '.join(names)}"

    return re.sub(r"(\]\s*\{|^\s*\()([^})]*)", rename, text, flags=re.MULTILINE)


def marginals(
    path: Path, evidence: dict[str, int], limit: float
) -> tuple[float, dict[str, list[float]]]:
    """The seconds for loading and inference on one thread, and each variable's shares."""
    import pyagrum

    pyagrum.setNumberOfThreads(1)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    with tempfile.NamedTemporaryFile("w", suffix=".bif") as copy:
        text = path.read_text()
        copy.write(_with_plain_states(text) if re.search(r"[<>+]", text) else text)
        copy.flush()
        signal.setitimer(signal.ITIMER_REAL, limit)
        start = time.perf_counter()
        network = pyagrum.loadBN(copy.name)
        inference = pyagrum.LazyPropagation(network)
        inference.setEvidence(evidence)
        inference.makeInference()
        posteriors = {name: inference.posterior(name) for name in network.names()}
        seconds = time.perf_counter() - start
    return seconds, {name: posterior.tolist() for name, posterior in posteriors.items()}


def memory_bandwidth() -> float:
    """Bytes that one core reads and writes in a second, when it scales an array of 1 GiB."""
    import numpy as np

    numbers = np.ones(1 << 27)
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        numbers *= 1.5
        seconds.append(time.perf_counter() - start)
    return 2 * numbers.nbytes / min(seconds)
