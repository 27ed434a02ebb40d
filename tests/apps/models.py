"""What the tests of the readers of models share."""

import json
import math
import os
import random
from fractions import Fraction
from itertools import combinations

from program import ProgramTest


def subsets(items):
    return (frozenset(chosen) for k in range(len(items) + 1) for chosen in combinations(items, k))


class ModelTest(ProgramTest):
    def trials(self, count):
        scale = float(os.environ.get("QUADRAT_TEST_SCALE", 1))
        return map(random.Random, range(math.ceil(count * scale)))

    def count(self, text, *options):
        answer = json.loads(self.lines("count", self.file(text, "model"), "--json", *options)[0])
        self.assertTrue(answer["exact"])
        return Fraction(answer["count"])

    def solutions(self, text, *options):
        """Each as the set of the names that are true."""
        if self.count(text, "--unweighted", *options) == 0:
            return set()
        answer = json.loads("".join(self.lines("list", "model", "--json", "--names", *options)))
        names = answer["names"]
        found = [frozenset(names[str(x)] for x in row if x > 0) for row in answer["samples"]]
        self.assertEqual(len(set(found)), len(found))
        return set(found)

    def shares(self, text, *options):
        lines = self.lines("marginals", self.file(text, "model"), "--json", *options)
        return {each["name"]: each["share"] for each in json.loads("".join(lines))["marginals"]}

    def assert_solutions(self, text, expected, *options):
        """By the decision diagram or whatever wins, and by way of the clauses of `simplify`."""
        self.assertEqual(self.solutions(text, *options), expected, text)
        self.assertEqual(self.count(text, *options), len(expected), text)
        self.assertEqual(self.count(self.simplified(text, *options)), len(expected), text)

    def simplified(self, text, *options):
        return self.run_quadrat("simplify", self.file(text, "model"), "-q", *options).stdout

    def assert_refused(self, text, line, cause, *options):
        errors = self.run_quadrat("count", self.file(text, "model"), *options, status=1).stderr
        self.assertIn(f"model:{line}: " if line else "model: ", errors)
        self.assertIn(cause, errors)
