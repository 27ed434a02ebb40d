"""The stand-ins for pyapproxmc, pyunigen and pyganak."""

import array
import math
import random
import unittest
from itertools import product

from quadrat.compat import pyapproxmc, pyganak, pyunigen


def filled(kind, clauses, **options):
    made = kind(**options)
    for clause in clauses:
        made.add_clause(clause)
    return made


def solutions(clauses, variables, projection):
    rows = product(*((each, -each) for each in range(1, variables + 1)))
    models = (row for row in rows if all(set(clause) & set(row) for clause in clauses))
    return {tuple(row[each - 1] for each in projection) for row in models}


class AgainstBruteForce(unittest.TestCase):
    def test_each_call_has_its_own_projection(self):
        for seed in range(30):
            draw = random.Random(seed)
            literals = [*range(-7, 0), *range(1, 8)]
            clauses = [[7, -7]] + [draw.sample(literals, 2) for _ in range(draw.randint(0, 14))]
            weights = {literal: draw.uniform(-1, 2) for literal in literals}
            kinds = pyapproxmc.Counter, pyunigen.Sampler, pyganak.Counter, pyganak.WeightedCounter
            counter, sampler, exact, weighted = (filled(kind, clauses) for kind in kinds)
            for literal, weight in weights.items():
                weighted.set_lit_weight(literal, weight)
            for size in 7, 3, 0:
                projection = draw.sample(range(1, 8), size)
                expected = solutions(clauses, 7, projection)
                cells, hashes = counter.count(projection)
                self.assertEqual(cells << hashes, len(expected))
                cells, hashes, samples = sampler.sample(4, projection)
                self.assertEqual(cells << hashes, len(expected))
                self.assertEqual(len(samples), 4 if expected else 0)
                self.assertLessEqual(set(map(tuple, samples)), expected)
                exact.set_sampling_set(projection)
                self.assertEqual(exact.count(), len(expected))
                weighted.set_sampling_set(projection)
                total = sum(math.prod(map(weights.get, row)) for row in expected)
                self.assertAlmostEqual(weighted.count(), total)


class Interfaces(unittest.TestCase):
    def test_cells_and_hashes_lose_no_digit(self):
        self.assertEqual(filled(pyapproxmc.Counter, [[1, 40]]).count(), (96, 33))
        self.assertEqual(
            filled(pyapproxmc.Counter, [range(1, 71)], delta=0).count(), (2**70 - 1, 0)
        )

    def test_a_flat_array_of_clauses(self):
        counter = pyapproxmc.Counter()
        counter.add_clauses(array.array("i", [1, 2, 0, -1, 0]))
        for flat in array.array("i", [-2, 0, 1]), array.array("d", [-2, 0]):
            self.assertRaises(ValueError, counter.add_clauses, flat)
        self.assertEqual(counter.count(), (1, 0))

    def test_later_samples_are_new_ones_and_a_given_count_comes_back(self):
        sampler = filled(pyunigen.Sampler, [[1, 60]])
        self.assertNotEqual(sampler.sample()[2], sampler.sample()[2])
        self.assertEqual(sampler.sample(0, cell_hash_count=(7, 1)), (7, 1, []))

    def test_variables_and_weights_of_pyganak(self):
        counter = filled(pyganak.WeightedCounter, [[1, 2]])
        counter.set_lit_weight(1, 0.25)
        self.assertEqual(counter.count(), 1.25)
        counter.new_vars(2000)
        self.assertEqual((counter.nof_vars(), counter.nof_clauses()), (2002, 1))
        self.assertEqual(counter.count(), math.inf)

    def test_bad_arguments(self):
        for kind in pyapproxmc.Counter, pyunigen.Sampler, pyganak.Counter:
            for clause, error in ([1, 0], ValueError), ([1.0], TypeError), (3, TypeError):
                self.assertRaises(error, kind().add_clause, clause)
        for options in {"epsilon": 0}, {"delta": 1}, {"verbosity": -1}:
            self.assertRaises(ValueError, pyapproxmc.Counter, **options)
        self.assertRaises(ValueError, pyunigen.Sampler, kappa=1)
        self.assertRaises(ValueError, filled(pyapproxmc.Counter, [[1, 2]]).count, [3])
        self.assertRaises(ValueError, filled(pyunigen.Sampler, [[1, 2]]).sample, 1, [-1])


if __name__ == "__main__":
    unittest.main()
