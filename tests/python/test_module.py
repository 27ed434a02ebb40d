"""The module's answers and its refusals."""

import gzip
import io
import json
import logging
import math
import pickle
import unittest
import warnings
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType, SimpleNamespace

import numpy as np
import quadrat
from program import ROOT, ProgramTest

from benchmarks.generate import random_cnf

NETWORK = ROOT / "examples" / "network.cnf"
CLAUSES = [[1, 2], [-1, 3]]
SOLUTIONS = [[-1, 2, -3], [-1, 2, 3], [1, -2, 3], [1, 2, 3]]


class Formulas(ProgramTest):
    def test_every_kind_reads_alike(self):
        text = b"p cnf 3 2\n1 2 0\n-1 3 0\n"
        path = self.folder / self.file(text, "förmula.cnf")
        packed = self.folder / self.file(gzip.compress(text), "formula.cnf.gz")
        lists = (CLAUSES, tuple(map(set, CLAUSES)), map(iter, CLAUSES), np.array(CLAUSES))
        opened = (io.StringIO(text.decode()), self.enterContext(packed.open("rb")))
        for formula in (
            path,
            str(path),
            bytes(path),
            packed,
            *opened,
            *lists,
            list(np.array(CLAUSES)),
        ):
            self.assertEqual(quadrat.count(formula), 4)
        self.assertEqual(quadrat.count(np.arange(1, 1001).reshape(-1, 1)), 1)

    def test_projection_and_variables(self):
        self.assertEqual(quadrat.count(CLAUSES, projection=iter([1, 2])), 3)
        self.assertEqual(quadrat.count(CLAUSES, projection=np.array([1, 7])), 4)
        self.assertEqual(quadrat.count(CLAUSES, projection=[]), 1)
        self.assertEqual(quadrat.count(CLAUSES, variables=5), 16)
        self.assertEqual((quadrat.count([]), quadrat.count([[]])), (1, 0))
        self.assertEqual(quadrat.count(NETWORK, projection=range(1, 4)), 8)
        self.assertEqual(quadrat.support([[1, -2], [-1, 2], [3]], projection=[2, 3]), [2])

    def test_weights_are_exact(self):
        for weight in (0.1, "1/10", Fraction(1, 10), Decimal("0.1"), np.float64(0.1)):
            count = quadrat.count([[1, 2]], weights={1: (weight, 3)})
            self.assertEqual(count.value, Fraction(16, 5))
        self.assertEqual(float(count), 3.2)
        self.assertRaisesRegex(ValueError, "not whole", int, count)
        path = self.folder / self.file("p cnf 1 0\nc p weight 1 0.25 0\n")
        self.assertEqual((quadrat.count(path), quadrat.count(path, unweighted=True)), (1, 2))
        faulty = self.folder / self.file("p cnf 1 0\nc p weight 1 heavy 0\n", "faulty.cnf")
        self.assertEqual(quadrat.count(faulty, unweighted=True), 2)
        with self.assertWarnsRegex(UserWarning, "outside the projection are ignored: variable 1"):
            self.assertEqual(quadrat.count([[1, 2]], weights={1: (5, 7)}, projection=[2]), 2)

    def test_what_pysat_keeps_in_comments_counts(self):
        cnf = SimpleNamespace(nv=3, clauses=CLAUSES, comments=["c ind 1 2 5 0", "c hello"])
        self.enterContext(warnings.catch_warnings(action="error"))
        self.assertEqual(quadrat.count(cnf), 6)
        cnf.comments = ["x1 -2 0", "a remark", "w 1 0.5"]
        self.assertEqual(quadrat.count(cnf, unweighted=True), 1)
        cnf.comments = ["p pcnf 3 2 1", "vp 1 0"]
        self.assertEqual(quadrat.count(cnf), 2)
        cnf.comments = ["p wcnf 3 2", "w 1 0.5 0"]
        self.assertEqual(quadrat.count(cnf), 3)
        for line, cause in (("a 1 0", "quantifier"), ("x 1 2", "does not end with 0")):
            cnf.comments = [line]
            self.assertRaisesRegex(quadrat.FileError, cause, quadrat.count, cnf)
        self.assertEqual(quadrat.count(SimpleNamespace(nv=4, clauses=CLAUSES, comments=[])), 8)
        self.assertEqual(quadrat.count(SimpleNamespace(nv=0, clauses=[], comments=[])), 1)

    def test_a_warning_points_at_the_caller(self):
        path = self.folder / self.file("p cnf 2 2\n1 2 0\n")
        for call in (quadrat.count, quadrat.Session):
            with self.assertWarnsRegex(UserWarning, "declares 2 clauses") as caught:
                call(path)
            self.assertEqual(caught.filename, __file__)

    def test_bad_input_is_refused_with_its_cause(self):
        broken = self.folder / self.file("p cnf 1 1\n1 x 0\n")
        for error, cause, formula, options in (
            (FileNotFoundError, "missing.cnf", "missing.cnf", {}),
            (quadrat.FileError, "formula.cnf:2: expected an integer", broken, {}),
            (TypeError, "list of clauses, not int", 5, {}),
            (TypeError, "index 0 must be a list of integers, not int", [1, 2], {}),
            (TypeError, "index 1 must hold integers, not float", [[1], [2.0]], {}),
            (TypeError, "not bool", [[True]], {}),
            (TypeError, "not str", ["1 2 0"], {}),
            (ValueError, "index 0 must not hold 0", [[1, 2, 0]], {}),
            (ValueError, "so large a number", [[2**64 + 1]], {}),
            (ValueError, "0 to 50000000 variables", [[-(2**30)]], {}),
            (ValueError, "names 177, which is not among", NETWORK, {"projection": [177]}),
            (ValueError, "-1 is negative", CLAUSES, {"projection": [-1]}),
            (ValueError, "4 is assumed", CLAUSES, {"assumptions": [4]}),
            (ValueError, "True or False", CLAUSES, {"assumptions": {1: "no"}}),
            (TypeError, "not mappingproxy", [MappingProxyType({1: False})], {}),
            (TypeError, "must be a pair", CLAUSES, {"weights": {1: 0.5}}),
            (ValueError, "epsilon must be", CLAUSES, {"epsilon": math.nan}),
            (TypeError, "epsilon must be a number, not str", CLAUSES, {"epsilon": "0.1"}),
            (ValueError, "timeout must be above 0", CLAUSES, {"timeout": 0}),
            (ValueError, "io.StringIO", "p cnf 1 1\n1 0\n", {}),
            (ValueError, "names 4, which is not", io.StringIO("p cnf 3 0"), {"projection": [4]}),
            (ValueError, "delta must be", CLAUSES, {"delta": 1}),
            (ValueError, "seed is out of range", CLAUSES, {"seed": -1}),
            (ValueError, "engine must be", CLAUSES, {"engine": "quick"}),
            (quadrat.Unsupported, "weights", [], {"weights": {1: (-1, 2)}, "engine": "hashing"}),
        ):
            with self.subTest(cause), self.assertRaisesRegex(error, cause):
                quadrat.count(formula, **options)


class Answers(ProgramTest):
    def test_they_are_the_command_lines(self):
        for options, flags in (
            ({}, ()),
            ({"seed": 9, "epsilon": 0.5, "delta": 0.1}, ("-s", "9", "-e", "0.5", "-d", "0.1")),
        ):
            printed = json.loads(self.run_quadrat("count", NETWORK, "--json", *flags).stdout)
            count = quadrat.count(NETWORK, **options)
            self.assertEqual(
                [str(count), str(count.lower), str(count.upper), count.is_exact],
                [printed[key] for key in ("count", "lower", "upper", "exact")],
            )
            self.assertAlmostEqual(count.log10, printed["log10"])
            printed = json.loads(self.run_quadrat("sample", NETWORK, "--json", *flags).stdout)
            self.assertEqual(quadrat.sample(NETWORK, 10, **options), printed["samples"])
        printed = json.loads(self.run_quadrat("support", NETWORK, "--json").stdout)
        self.assertEqual(quadrat.support(NETWORK), printed["support"])

    def test_a_count_behaves_as_its_value_at_any_size(self):
        count = quadrat.count(CLAUSES)
        self.assertEqual((int(count), repr(count), count.lower), (4, "Count(4, exact)", 4))
        self.assertTrue(3 < count <= 4.0 and count in {4} and not quadrat.count([[]]))
        self.assertEqual(pickle.loads(pickle.dumps(count)), count)
        huge = quadrat.count([], variables=100_000)
        self.assertEqual((int(huge), len(str(huge))), (2**100_000, 30103))
        self.assertAlmostEqual(huge.log10, 30102.9995664)
        third = quadrat.count([], weights={1: ("1/3", 0)})
        self.assertEqual(f"{count:3d} {huge:.2e} {third} {third:.1%}", "  4 9.99e+30102 1/3 33.3%")

    def test_samples_come_as_lists_or_an_array(self):
        samples = quadrat.sample(CLAUSES, 200)
        self.assertEqual(sorted(map(list, set(map(tuple, samples)))), SOLUTIONS)
        array = quadrat.sample(CLAUSES, 200, as_array=True)
        self.assertEqual(
            (array.tolist(), array.dtype, array.flags.writeable), (samples, "i4", True)
        )
        self.assertEqual(quadrat.sample(CLAUSES, 0, as_array=True).shape, (0, 3))
        self.assertEqual(quadrat.sample(CLAUSES, 2, projection=[]), [[], []])
        self.assertIn(quadrat.sample(CLAUSES, 1, projection=[1], full=True)[0], SOLUTIONS)
        self.assertRaises(quadrat.NoSolutions, quadrat.sample, [[1], [-1]], 1)
        self.assertRaisesRegex(ValueError, "n is out of range", quadrat.sample, CLAUSES, -1)

    def test_a_session_takes_clauses_and_assumptions(self):
        session = quadrat.Session()
        session.add_clauses(CLAUSES)
        self.assertEqual((session.count(), session.count(assumptions=[-3])), (4, 1))
        self.assertEqual(session.sample(1, assumptions=[-2]), [[1, -2, 3]])
        self.assertRaises(ValueError, session.add_clauses, [[-1], [0]])
        session.add_clause([2, 4])
        self.assertEqual((session.count(), session.projection), (7, [1, 2, 3, 4]))
        session.add_xor([3, 4])
        self.assertEqual((session.count(), len(session.support(minimal=True))), (3, 2))
        self.assertNotEqual(session.sample(30), session.sample(30))

    def test_a_simplified_formula_has_the_same_count(self):
        simplified = quadrat.simplify([[1, 2, 3], [-1, -2], [4]], variables=5, weights={1: (3, 1)})
        self.assertEqual(quadrat.count(simplified), 18)
        self.assertEqual(quadrat.count(io.StringIO(simplified.dimacs)), 18)
        self.assertEqual((simplified.original, simplified.free_variables), ([1, 2, 3, 0], [5]))

    def test_samples_are_checked(self):
        fair = quadrat.check(CLAUSES, np.array(SOLUTIONS * 10))
        self.assertEqual((bool(fair), fair.p_values), (True, {"goodness of fit": 1}))
        self.assertFalse(quadrat.check(CLAUSES, SOLUTIONS[:2] * 50))
        wrong = quadrat.check(CLAUSES, [*SOLUTIONS, [3, -2, -1]])
        self.assertEqual((wrong.passed, wrong.invalid, wrong.first_invalid), (False, 1, 4))
        self.assertRaisesRegex(ValueError, "variable 2 no value", quadrat.check, CLAUSES, [[1, 3]])
        self.assertRaisesRegex(TypeError, "sample at index 0", quadrat.check, CLAUSES, [1, 2])

    def test_a_session_says_how_good_its_samples_are(self):
        session = quadrat.Session([range(1, 17)], engine="hashing", cells="solver")
        self.assertIsNone(session.sample_quality)
        with self.assertLogs("quadrat", "DEBUG") as log:
            self.assertEqual(len(session.sample(3)), 3)
        self.assertIn("sampled by slots", log.output[-1])
        self.assertEqual(session.sample_quality, quadrat.SampleQuality(False, True))
        self.assertGreater(len(session.sample(1, batch=True, as_array=True)), 1)
        self.assertEqual(session.sample_quality, quadrat.SampleQuality(False, False))
        self.assertEqual(quadrat.support([[1, 2], [-1, -2]], support="none"), [1, 2])
        self.assertRaisesRegex(ValueError, '"solver" or "scan"', quadrat.Session, cells="all")

    def test_a_weighted_count_is_estimated_only_on_request(self):
        clauses, weights = random_cnf(130, 190, 130, seed=1).clauses, {1: (0.25, 0.5)}
        count = quadrat.count(clauses, weights=weights, estimate=True)
        self.assertFalse(count.is_exact)
        self.assertFalse(quadrat.count(clauses, weights=weights, engine="envelope").is_exact)

        def stop_at_the_estimate(record):
            if "has an estimate" in record.getMessage():
                raise InterruptedError
            return True

        session = quadrat.Session(clauses, weights=weights)
        with self.assertLogs("quadrat", "DEBUG"):
            logging.getLogger("quadrat").handlers[0].addFilter(stop_at_the_estimate)
            self.assertRaises(InterruptedError, session.count)
        self.assertTrue(0.7 < session.bounds.estimate / count.value < 1.4)

    def test_a_stopped_count_leaves_its_bounds(self):
        def stop(phase, *_):
            if phase == "counting":
                raise InterruptedError

        session = quadrat.Session([range(1, 61)], engine="hashing", progress=stop)
        self.assertIsNone(session.bounds)
        self.assertRaises(InterruptedError, session.count, epsilon=1e-6)
        bounds = session.bounds
        self.assertTrue(0 < bounds.lower < 2**45 < bounds.likely_lower < bounds.upper == 2**60)


if __name__ == "__main__":
    unittest.main()
