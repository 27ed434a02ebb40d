"""Circuits in both forms of AIGER, beside simulation."""

import json
import unittest
from dataclasses import dataclass

from models import ModelTest, subsets

HALF_ADDER = "aag 5 2 0 2 3\n2\n4\n10\n6\n6 2 4\n8 3 5\n10 7 9\ni0 a\ni1 b\no0 sum\no1 carry\n"


def packed(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)


@dataclass
class Circuit:
    """It has inputs and one latch, outputs and one bad state, and one constraint."""

    inputs: int
    ands: list
    outputs: list
    constraint: int

    @classmethod
    def random(cls, numbers, inputs, gates):
        def literal(below):
            return numbers.randrange(2 * below)

        first = inputs + 2
        ands = [sorted((literal(k), literal(k)), reverse=True) for k in range(first, first + gates)]
        outputs = [2 * (first + gates) - 1 - literal(gates // 2) for _ in range(3)]
        return cls(inputs, ands, outputs, literal(first + gates) | 1)

    def free_names(self):
        return [*(f"i{k}" for k in range(self.inputs)), "l0"]

    def states(self):
        """For each allowed assignment, all the names that are true."""
        for chosen in subsets(self.free_names()):
            values = [False, *(name in chosen for name in self.free_names())]
            for a, b in self.ands:
                values.append(values[a // 2] != a % 2 and values[b // 2] != b % 2)
            named = zip(("o0", "o1", "b0"), self.outputs, strict=True)
            if values[self.constraint // 2] != self.constraint % 2:
                yield chosen | {name for name, x in named if values[x // 2] != x % 2}

    def start(self, word, latch):
        header = f"{word} {self.inputs + 1 + len(self.ands)} {self.inputs} 1 2 {len(self.ands)} 1 1"
        return "".join(f"{x}\n" for x in [header, *latch, *self.outputs, self.constraint])

    def numbered_ands(self):
        return [(2 * k, a, b) for k, (a, b) in enumerate(self.ands, self.inputs + 2)]

    def ascii(self):
        lines = [*range(2, 2 * self.inputs + 1, 2), f"{2 * self.inputs + 2} 3 1"]
        ands = (f"{x} {a} {b}\n" for x, a, b in reversed(self.numbered_ands()))
        return self.start("aag", lines) + "".join(ands)

    def binary(self):
        ands = (packed(x - a) + packed(a - b) for x, a, b in self.numbered_ands())
        return self.start("aig", [3]).encode() + b"".join(ands) + b"c\n\0 any bytes"


class Aiger(ModelTest):
    def test_random_circuits(self):
        for numbers in self.trials(30):
            circuit = Circuit.random(numbers, 5, numbers.choice([6, 15, 150]))
            text = numbers.choice([circuit.ascii, circuit.binary])()
            states, free = list(circuit.states()), set(circuit.free_names())
            self.assert_solutions(text, {x & free for x in states})
            self.assert_solutions(text, {x - free for x in states}, "--project", "o0,o1,b0")
            kept = [x for x in states if "o0" in x and "b0" not in x]
            self.assertEqual(self.solutions(text, "--assume=o0,-b0"), {x & free for x in kept})
            for name, share in self.shares(text).items() if states else ():
                self.assertAlmostEqual(share, sum(name in x for x in states) / len(states))

    def test_outputs_have_shares_but_are_not_sampled(self):
        expected = {"a": 1, "b": 0.5, "sum": 0.5, "carry": 0.5}
        self.assertEqual(self.shares(HALF_ADDER, "--assume=a"), expected)
        self.assertEqual(self.lines("sample", "model", "-n1", "--assume=carry"), ["a b 0"])
        full = self.lines("sample", "model", "-n1", "--assume=carry", "--full")
        self.assertEqual(full, ["a b -sum carry 0"])
        self.assertEqual(self.shares(HALF_ADDER, "--project=a"), {"a": 0.5})

    def test_the_shares_of_outputs_may_come_from_samples(self):
        shares = self.shares(HALF_ADDER, "--engine", "hashing", "-d", "1e-6")
        self.assertAlmostEqual(shares["carry"], 0.25, delta=0.05)
        lines = self.lines("marginals", "model", "--json", "--engine", "hashing")
        self.assertEqual(self.shares(HALF_ADDER, "--engine=exact", "--assume=-sum")["carry"], 0.5)
        self.assertFalse(json.loads("".join(lines))["exact"])

    def test_a_name_that_is_a_number_goes_before_the_variable_of_that_number(self):
        text = HALF_ADDER.replace("carry", "1")
        self.assertEqual(self.count(text, "--assume", "1"), 1)
        self.assertEqual(self.count(text, "--require", "!1"), 3)
        self.assertEqual(self.shares(text, "--project", "1", "--assume=a,b"), {"1": 1})

    def test_refusals(self):
        for text, line, cause in [
            ("aag 1 1 0 0 0 0 0 1\n2\n1\n2\n", 1, "justice"),
            (HALF_ADDER.replace("6 2 4", "6 2 10"), 6, "depends on itself"),
            (HALF_ADDER.replace("8 3 5", "6 3 5"), 7, "defined twice"),
            (HALF_ADDER.replace("8 3 5", "8 3 12"), 7, "12 is not defined"),
            (HALF_ADDER.replace("0 2 3", "0 2 2"), 8, "are the header's numbers right"),
            (HALF_ADDER.replace("o1", "o2"), 12, "expected a symbol"),
            (HALF_ADDER[:28], 7, "cut off"),
            (b"aig 3 2 0 1 1\n6\n\x02", 2, "cut off"),
            (b"aig 3 2 0 1 1\n6\n\x07\x01", 2, "damaged"),
            (b"aig 3 2 0 1 1\r\n6\r\n\x02\x02", 1, "line ends"),
            ("aig 99999999999 99999999999 0 0 0\n", 1, "limit"),
        ]:
            self.assert_refused(text, line, cause)


if __name__ == "__main__":
    unittest.main()
