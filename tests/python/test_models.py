"""Sums, gates, expressions and files of models."""

import math
import pickle
import unittest
from io import StringIO
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import quadrat

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


class Models(unittest.TestCase):
    def test_sums_add_no_variable_that_the_user_could_meet(self):
        session = quadrat.Session()
        session.add_linear(range(1, 41), "==", 20)
        self.assertEqual(session.count(), math.comb(40, 20))
        session.add_clause([41, 42])
        self.assertEqual(session.count(), 3 * math.comb(40, 20))
        self.assertEqual(len(session.sample(1, full=True)[0]), 42)

    def test_coefficients_have_any_size_and_sign(self):
        session = quadrat.Session(names=["a", "b", "c"])
        session.add_linear(["a", "-b", "c"], ">=", 10**40, [10**40, -1, np.int64(1)])
        self.assertEqual(sorted(session.solutions()), [[1, -2, 3], [1, 2, -3], [1, 2, 3]])

    def test_the_solutions_of_a_feature_model_take_names(self):
        server = quadrat.Session(EXAMPLES / "server.uvl")
        for solution in server.sample(20, assumptions=["http2", "-cache"]) + server.cover():
            self.assertEqual(dict(solution), {server.names[abs(x)]: x > 0 for x in solution})
            self.assertTrue(solution["tls"] or not solution["http2"])
        self.assertEqual(dict(pickle.loads(pickle.dumps(solution))), dict(solution))
        self.assertIs(type(quadrat.sample([["a"]], 1, names=["a"])[0]), list)

    def test_a_stale_row_of_a_cover_is_refused_or_dropped(self):
        server, rows = EXAMPLES / "server.uvl", [["http2", "-tls"], ["gzip", "-cache"]]
        self.assertRaisesRegex(ValueError, "index 0.*drop_stale", quadrat.cover, server, keep=rows)
        with self.assertWarnsRegex(UserWarning, r"no solutions: \[0\]"):
            first, *_ = quadrat.cover(server, keep=rows, drop_stale=True)
        self.assertEqual((first["gzip"], first["cache"]), (True, False))

    def test_the_rows_of_an_older_model_are_kept_by_name(self):
        def model(*features):
            return StringIO("features\n r\n  optional\n" + "".join(f"   {f}\n" for f in features))

        old = quadrat.cover(model("gone", "a", "b"))
        self.assertRaisesRegex(ValueError, "'gone'", quadrat.cover, model("b", "a"), keep=old)
        with self.assertWarnsRegex(UserWarning, r"\['gone'\]"):
            new = quadrat.cover(model("b", "a"), keep=old, drop_stale=True)
        self.assertEqual([(x["a"], x["b"]) for x in new], [(x["a"], x["b"]) for x in old])
        self.assertRaisesRegex(TypeError, "DictReader", quadrat.cover, model("a"), keep="t.csv")

    def test_check_takes_rows_by_name(self):
        for name, good, bad, faulty in (
            ("transfer.smt2", {"beats": "2"}, {"beats": 0}, {"beats": 32}),
            ("pump.bif", {"power": "off", "flow": "none"}, {"flow": "full"}, {"flow": "high"}),
            ("server.uvl", {"server": "1"}, {"server": "0"}, {"server": 2}),
        ):
            session = quadrat.Session(EXAMPLES / name)
            row = dict(session.sample(1, assumptions=good)[0]) | good
            found = session.check([row, row | bad, row])
            self.assertEqual((found.invalid, found.first_invalid), (1, 1), name)
            self.assertRaises(ValueError, session.check, [row | faulty])

    def test_one_assumption_needs_a_list_too(self):
        with self.assertRaisesRegex(TypeError, r"a list such as \['tls', '-gzip'\]"):
            quadrat.count(EXAMPLES / "server.uvl", assumptions="tls,-gzip")

    def test_check_names_a_favoured_literal(self):
        samples = [[1, 2], [1, -2]] * 90 + [[-1, 2], [-1, -2]] * 10
        self.assertEqual(quadrat.check([], samples, variables=2).favoured_literals, (1,))

    def test_gates(self):
        session = quadrat.Session(variables=3)
        session.add_gate(4, "and", [1, -2])
        session.add_gate(-5, "xor", [4, 3])
        self.assertEqual((session.count(), session.support()), (8, [1, 2, 3]))
        self.assertEqual(session.count(assumptions=[5, 3]), 1)
        session.add_gate(1, "or", [5])
        self.assertEqual(session.count(), 4)

    def test_a_faulty_constraint_changes_nothing(self):
        session = quadrat.Session([[1, 2]], names=["a", "b"])
        for error, call in [
            (ValueError, lambda: session.add_linear([1, 3], "<", 1)),
            (ValueError, lambda: session.add_linear([1, 3], "<=", 1, [])),
            (TypeError, lambda: session.add_linear([1, 3], "<=", 1.5)),
            (TypeError, lambda: session.add_linear([1, 3], "<=", 1, {1: 2, 3: 4})),
            (ValueError, lambda: session.add_gate(0, "and", [3])),
            (ValueError, lambda: session.add_gate(3, "nand", [1])),
            (ValueError, lambda: session.require("a & b & c")),
        ]:
            self.assertRaises(error, call)
        self.assertEqual(session.count(), 3)

    def test_the_cardinality_constraints_of_pysat(self):
        atmosts = [[[1, 2, 3, 4], 2], [[-1, 2], 2, [2, 1]]]
        cnf = SimpleNamespace(nv=4, clauses=[[1, 2]], comments=[], atmosts=atmosts)
        self.assertEqual(quadrat.count(cnf), 4)

    def test_a_feature_model(self):
        server = EXAMPLES / "server.uvl"
        self.assertEqual(quadrat.count(server), 440)
        self.assertEqual(quadrat.count(server, require=["sum(size) < 330", "logging"]), 1)
        text = "features\n r\n  optional\n   a {abstract}\n   b\n"
        self.assertEqual(quadrat.count(StringIO(text), projection="concrete"), 2)
        with self.assertRaisesRegex(ValueError, "feature model"):
            quadrat.count([[1]], projection="concrete")

    def test_a_format_can_be_named(self):
        self.assertEqual(quadrat.count(StringIO("p dnf 2 1\n1 2 0"), file_format="dnf"), 1)
        with self.assertRaisesRegex(ValueError, "open-psa"):
            quadrat.count(StringIO(""), file_format="blif")

    def test_a_circuit_has_the_shares_of_its_outputs(self):
        shares = quadrat.marginals(StringIO("aag 3 2 0 1 1\n2\n4\n7\n6 2 4\no0 nand\n"))
        self.assertEqual((dict(shares), shares["nand"]), ({1: 0.5, 2: 0.5, 3: 0.75}, 0.75))

    def test_a_gate_stands_in_for_the_top_event_in_any_order_of_calls(self):
        session = quadrat.Session(EXAMPLES / "cooling.xml")
        top, pumps = session.count().value, session.count(assumptions=["too_few_pumps"]).value
        self.assertEqual(1 - top, (1 - pumps) * 9999 / 10000)
        session.compile()
        self.assertEqual(session.count(assumptions=["-too_few_pumps"]), 1 - pumps)
        session.set_weights({"valve": (0, 1)})
        self.assertEqual(session.count(), pumps)


if __name__ == "__main__":
    unittest.main()
