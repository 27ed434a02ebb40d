"""Discrete variables and tables, from files and from Python's own objects."""

import pickle
import tempfile
import unittest
from fractions import Fraction
from io import StringIO
from pathlib import Path

import numpy as np
import quadrat
from quadrat import Table

PUMP = Path(__file__).resolve().parents[2] / "examples" / "pump.bif"
DOMAINS = {"smoke": ["yes", "no"], "cough": ["none", "mild", "bad"]}
COUGH = [[0.33, 0.33, 0.33], [0.9, 0.1, 0]]


def smokers(*tables, **options):
    tables = tables or [(["smoke"], [0.3, 0.7]), Table(["smoke", "cough"], COUGH, conditional=True)]
    return quadrat.Session(**{"domains": DOMAINS, "tables": tables, "engine": "exact", **options})


class Networks(unittest.TestCase):
    def test_evidence_has_several_forms(self):
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "evidence"
        path.write_text("2 4 1 5 2\n")
        session = quadrat.Session(PUMP, engine="exact")
        forms = [["flow=low", "noise=rattle"], {"flow": "low", "noise": "rattle"}, path]
        for evidence in [*forms, session.load_evidence(str(path))]:
            self.assertEqual(session.count(assumptions=evidence), Fraction("0.059059308"))
            self.assertEqual(quadrat.sample(PUMP, 1, assumptions=evidence)[0]["flow"], "low")
        found = quadrat.count(PUMP, assumptions=path, engine="tables")
        self.assertAlmostEqual(float(found), 0.059059308, places=12)
        with self.assertRaisesRegex(ValueError, "no value 'lo'; it has 'none'"):
            session.count(assumptions={"flow": "lo"})
        with self.assertRaises(FileNotFoundError):
            session.load_evidence(path.with_name("missing"))
        with self.assertRaises(quadrat.NoSolutions):
            session.sample(1, assumptions={"power": "off", "flow": "low"})

    def test_uai_names_its_variables_by_number(self):
        text = "MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6"
        session = quadrat.Session(StringIO(text), projection=["1"], engine="exact")
        self.assertEqual(session.domains, {"0": ["0", "1"], "1": ["0", "1", "2"]})
        self.assertEqual((session.projection, session.count(assumptions={1: 2})), ([3, 4, 5], 9))
        with self.assertRaisesRegex(ValueError, 'as a string: "1"'):
            quadrat.Session(StringIO(text), projection=[1])

    def test_tables_are_nested_lists_or_arrays(self):
        rows = [np.array(row) for row in COUGH]
        for entries in COUGH, rows, np.array(COUGH), np.asfortranarray(COUGH):
            session = smokers(Table(["smoke", "cough"], entries, conditional=True))
            self.assertEqual(session.count(assumptions=["cough=mild"]), Fraction(13, 30))
        self.assertEqual(smokers((["cough", "smoke"], np.array(COUGH).T)).count(), Fraction("1.99"))
        self.assertEqual(smokers(([], 0.5), (["smoke"], np.array([True, False]))).count(), 1.5)

    def test_clauses_and_weights_may_use_values(self):
        session = smokers(
            formula=[["-cough=bad", "ill"]], names=["ill"], weights={"smoke=yes": (2, 1)}
        )
        self.assertEqual(session.names[2], "smoke=yes")
        self.assertEqual(session.count(assumptions=["-ill"]), Fraction(11, 10))
        self.assertEqual(quadrat.count([], domains={"die": range(1, 7)}), 6)

    def test_faulty_tables_are_refused(self):
        for table, error, cause in [
            ((["cough", "smoke"], np.array(COUGH)), ValueError, r"shape \(3, 2\), not \(2, 3\)"),
            ((["cough", "smoke"], COUGH), ValueError, r"shape \(3, 2\)"),
            ((["smoke"], COUGH), ValueError, "nested more deeply"),
            ((["age"], [1]), ValueError, "no discrete variable is named 'age'"),
            ((["smoke"], [1, -1]), ValueError, "not negative"),
            ((["smoke"], [1, "1"]), TypeError, "real numbers"),
            ((["smoke"], np.array([1, 1j])), TypeError, "real numbers"),
            (("smoke", [1, 1]), TypeError, "a list of names"),
            (Table(["smoke"], [1, 1], conditional=True), ValueError, "sums to 2"),
        ]:
            with self.assertRaisesRegex(error, f"the table at index 0.*{cause}"):
                smokers(table)
        for domains in ["smoke"], {"smoke": "yes"}, {"smoke": 2}, {"smoke": {"yes", "no"}}:
            self.assertRaises(TypeError, smokers, domains=domains)

    def test_marginals_are_found_by_variable_and_by_value(self):
        session = smokers(projection=["smoke"], engine="envelope")
        shares = session.marginals(assumptions={"cough": "none"}, epsilon=0.02, delta=1e-6)
        self.assertAlmostEqual(shares["smoke=yes"], 10 / 73, delta=0.02)
        self.assertEqual(shares["smoke"], {"yes": shares[1], "no": shares[2]})
        self.assertNotIn("cough", shares)
        self.assertIn("{'smoke': {'yes': 0.1", repr(shares))

    def test_solutions_give_values_by_name(self):
        session = smokers()
        (solution,) = session.solutions(assumptions=["cough=bad"])
        self.assertEqual(solution, [1, -2, -3, -4, 5])
        self.assertEqual(repr(solution), "Values({'smoke': 'yes', 'cough': 'bad'})")
        self.assertEqual(dict(pickle.loads(pickle.dumps(solution))), dict(solution))
        self.assertEqual(len({tuple(dict(row).values()) for row in session.cover()}), 5)
        self.assertTrue(session.check(session.sample(500)))

    def test_a_rounded_count_shows_as_a_decimal(self):
        for value, text in (Fraction(0.1), "0.1"), (3 * 10**4968 + 1, "3e+4968"):
            count = quadrat.Count(value, value, value, False, True, rounding_error=1.21e-13)
            self.assertEqual(str(count), text)
            self.assertEqual(repr(count), f"Count({text}, relative error at most 1.3e-13)")


if __name__ == "__main__":
    unittest.main()
