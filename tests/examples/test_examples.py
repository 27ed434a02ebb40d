"""Runs the examples, and works their answers out again by trying every case."""

import functools
import importlib.util
import itertools
import math
import os
import random
import re
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np

from examples import amplitude

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# What server.uvl says.
CHILDREN = {
    "server": ["tls", "http2", "compression", "logging", "cache", "login"],
    "tls": ["openssl", "mbedtls"],
    "compression": ["gzip", "brotli"],
    "logging": ["file", "syslog"],
    "cache": ["memory", "disk"],
    "login": ["password", "certificate"],
}
EXACTLY_ONE_CHILD = ["tls", "cache"]
AT_LEAST_ONE_CHILD = ["compression", "logging", "login"]
REQUIRES = [("http2", "tls"), ("password", "tls"), ("certificate", "openssl"), ("disk", "file")]
EXCLUDES = [("mbedtls", "brotli")]

FEATURES = ["server", *(child for children in CHILDREN.values() for child in children)]


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def chance_of_outage(links):
    total = 0
    for up in itertools.product((True, False), repeat=len(links)):
        reached = {"office"}
        for _ in links:
            for ends, _ in itertools.compress(links, up):
                reached |= ends if reached & ends else set()
        if "data_centre" not in reached:
            total += math.prod(1 - p if u else p for u, (_, p) in zip(up, links, strict=True))
    return total


def is_valid(chosen):
    for parent, children in CHILDREN.items():
        taken = len(chosen.intersection(children))
        least = int(parent in EXACTLY_ONE_CHILD + AT_LEAST_ONE_CHILD)
        most = 1 if parent in EXACTLY_ONE_CHILD else len(children)
        if not (least <= taken <= most if parent in chosen else taken == 0):
            return False
    return (
        "server" in chosen
        and all(b in chosen for a, b in REQUIRES if a in chosen)
        and not any({a, b} <= chosen for a, b in EXCLUDES)
    )


def matrix_of(name, *qubits):
    def on(matrices):
        factors = (matrices.get(qubit, np.eye(2)) for qubit in reversed(range(amplitude.QUBITS)))
        return functools.reduce(np.kron, factors)

    if name == "CX":
        control, target = qubits
        flip = np.array([[0, 1], [1, 0]])
        return on({control: np.diag([1, 0])}) + on({control: np.diag([0, 1]), target: flip})
    single = {
        "H": np.array([[1, 1], [1, -1]]) / np.sqrt(2),
        "S": np.diag([1, 1j]),
        "T": np.diag([1, np.exp(1j * np.pi / 4)]),
    }
    return on({qubits[0]: single[name]})


def final_state(gates):
    return functools.reduce(np.matmul, (matrix_of(*gate) for gate in reversed(gates)))[:, 0]


class Examples(unittest.TestCase):
    def test_reliability(self):
        source = (EXAMPLES / "reliability.cpp").read_text()
        links = [({a, b}, int(p) / 100) for a, b, p in re.findall(r"{(\w+), (\w+), (\d+)}", source)]
        outage = chance_of_outage(links)
        blamed = [
            link[1] * chance_of_outage([other for other in links if other != link]) / outage
            for link in links
        ]
        printed = re.findall(r"([\d.]+)%", output_of(os.environ["RELIABILITY"]))
        self.assertEqual(printed, [f"{100 * chance:.4f}" for chance in (outage, *blamed)])

    def test_configurations(self):
        features = FEATURES
        choices = itertools.product((0, 1), repeat=len(features))
        valid = list(filter(is_valid, (set(itertools.compress(features, c)) for c in choices)))
        changed = [each for each in valid if {"mbedtls", "http2"} <= each]

        lines = output_of(sys.executable, "-B", EXAMPLES / "configurations.py").splitlines()
        self.assertIn(f"There are {len(valid)} valid", lines[0])
        uses, rarest = min((sum(name in each for each in valid), name) for name in features)
        self.assertIn(f"{rarest}, in {uses / len(valid):.1%}", lines[1])
        cover = [set(line.split()) for line in lines[3:-4]]
        self.assertTrue(all(each in valid for each in cover))
        for pair in map(set, itertools.combinations(features, 2)):
            settings = [{frozenset(each & pair) for each in some} for some in (cover, valid)]
            self.assertEqual(*settings)
        self.assertTrue(lines[-4].startswith(f"{len(changed)} have"))
        self.assertTrue(all(set(line.split()) in changed for line in lines[-3:]))

    def test_amplitude(self):
        lines = output_of(sys.executable, "-B", EXAMPLES / "amplitude.py").splitlines()
        printed = [complex(line.split()[1]) for line in lines]
        np.testing.assert_allclose(printed, final_state(amplitude.GATES), atol=1e-6)
        draw = random.Random(1)
        for _ in range(10):
            names = draw.choices(["H", "S", "T", "CX"], k=60)
            gates = [(name, *draw.sample(range(3), 1 + (name == "CX"))) for name in names]
            found = list(amplitude.amplitudes(gates))
            np.testing.assert_allclose(found, final_state(gates), atol=1e-12)

    @unittest.skipUnless(importlib.util.find_spec("torch"), "Debian's python3-torch is missing")
    def test_training(self):
        lines = output_of(sys.executable, "-B", EXAMPLES / "train.py").splitlines()
        first, last = (int(re.search(r"(\d+)%", lines[place])[1]) for place in (0, -1))
        self.assertTrue(first < 60 and last > 95, lines)

    def test_leak(self):
        programs = (lambda s: s == 1234, lambda s: s & (s >> 1), lambda s: s * s % 65536)
        text = output_of(sys.executable, "-B", EXAMPLES / "leak.py")
        printed = re.findall(r"(exactly|about) (\d+) outputs", text)
        for program, (certainty, count) in zip(programs, printed, strict=True):
            truth = len(set(map(program, range(65536))))
            tolerance = 1 if certainty == "exactly" else 1.3
            self.assertTrue(truth / tolerance <= int(count) <= truth * tolerance, text)


if __name__ == "__main__":
    unittest.main()
