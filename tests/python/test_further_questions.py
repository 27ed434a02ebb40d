"""Backbones, explanations, best solutions, batches of weights and pickles."""

import logging
import pickle
import tempfile
import unittest
from fractions import Fraction
from io import StringIO
from pathlib import Path

import numpy as np
import quadrat
from test_best import knapsack

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
WORDS = "(declare-const x (_ BitVec 4))(declare-const p Bool)(assert (=> p (bvult x #x3)))"


class Questions(unittest.TestCase):
    def test_a_gate_that_leaves_a_variable_no_value_is_blamed(self):
        session = quadrat.Session(domains={"a": ["x", "y"]})
        session.add_gate(2, "or", [1])
        self.assertEqual([cause.text for cause in session.explain()], ["2 <=> or(1)"])

    def test_the_variable_of_a_comparison_is_not_taken_for_a_new_one(self):
        session = quadrat.Session(StringIO("(declare-const x (_ BitVec 3))"))
        self.assertEqual(session.count(assumptions=["x<3"]), 3)
        for each in session, pickle.loads(pickle.dumps(session)), quadrat.Session(session.formula):
            with self.assertRaisesRegex(ValueError, "4 stands for the assumption x<3.* begin at 5"):
                each.add_clause([-4, 1])
        session.add_clause([5, 1])
        self.assertEqual(session.count(), 8)

    def test_arguments_in_the_forms_that_people_try(self):
        server = quadrat.Session(EXAMPLES / "server.uvl")
        self.assertEqual(
            *(server.count(assumptions=each) for each in ({"tls": False, 1: True}, ["-tls"]))
        )
        with self.assertRaisesRegex(TypeError, "minimize must be a name"):
            server.best(minimize={"tls": 3})
        self.assertEqual(len(quadrat.marginals(StringIO(WORDS), show=["x"])["x"]), 16)

    def test_backbone_and_explanation_of_what_calls_have_added(self):
        session = quadrat.Session([["-a", "b"]], names=["a", "b", "c", "d"])
        session.add_linear(["b", "c"], "<=", 4, coefficients=[2, 3])
        session.require("d => c")
        self.assertEqual(session.backbone(assumptions=["a"]), [1, 2, -3, -4])
        self.assertEqual(session.backbone(assumptions=["a"], show=["d"]), [-4])
        self.assertEqual(session.explain(), [])
        found = session.explain(assumptions=["a", "d"])
        self.assertEqual(
            [str(cause) for cause in found],
            [
                "assumed: a",
                "assumed: d",
                "required: -a b 0",
                "required: 2*2 3*3 <= 4",
                "required: d => c",
            ],
        )
        self.assertEqual(found[0], quadrat.Cause("a", assumptions=(1,)))
        self.assertEqual(len(quadrat.explain([], variables=1, assumptions=[1, -1])), 2)
        last = quadrat.explain(EXAMPLES / "server.uvl", assumptions=["disk", "-file"])[-1]
        self.assertEqual(
            (last.text, last.file, last.line), ("disk => file", str(EXAMPLES / "server.uvl"), 31)
        )

    def test_best(self):
        found = quadrat.best([[1, 2]], 2, weights={1: (0.3, 0.7), 2: (0.2, 0.8)})
        self.assertEqual(
            (found.solutions, found.values),
            ([[1, -2], [-1, 2]], [Fraction(6, 25), Fraction(7, 50)]),
        )
        self.assertTrue(found.is_optimal)
        self.assertEqual(
            dict(quadrat.best(StringIO(WORDS), maximize="x + 20*p").solutions[0]),
            {"x": 2, "p": True},
        )
        with self.assertRaisesRegex(quadrat.Unsupported, "no weights and no objective"):
            quadrat.best([[1]])

    def test_best_returns_what_it_has_when_the_time_runs_out(self):
        found = quadrat.best(StringIO(knapsack(120, 8)[0]), timeout=3)
        self.assertFalse(found.is_optimal)
        self.assertLess(found.values[0], found.bound)

    def test_values_of_words(self):
        session = quadrat.Session(StringIO(WORDS))
        for assumptions, count in (
            (["x<5"], 8),
            (["x<5", "x!=1"], 6),
            (["x<=15"], 19),
            ({"x": -1}, 1),
        ):
            self.assertEqual(session.count(assumptions=assumptions), count)
        self.assertEqual(session.count(), 19)
        shares = session.marginals(assumptions=["x<2"], values=4)
        self.assertEqual((shares["x"], dict(shares)), ({0: 0.5, 1: 0.5}, {5: 0.5}))
        self.assertEqual(len(session.cover(values=16, strength=1, keep=[{"x": 9}])), 16)

    def test_sensitivities_and_budgets(self):
        found = quadrat.marginals(EXAMPLES / "cooling.xml", sensitivity=True, show=["valve"])
        self.assertEqual(found.sensitivities["valve"], Fraction("0.997817184"))
        session = quadrat.Session(variables=3)
        self.assertEqual(session.cover(2, keep=[[1, 2, -3]])[0], [1, 2, -3])
        self.assertEqual(session.coverage, quadrat.Coverage(6, 12))
        with self.assertRaisesRegex(ValueError, "index 1 is no solution"):
            session.cover(keep=[[1], [-2]], assumptions=[2])


class Evaluate(unittest.TestCase):
    def test_gradients_agree_with_finite_differences_also_at_0(self):
        for name, assumptions in (
            ("pump.bif", ["flow=low"]),
            ("cooling.xml", []),
            ("server.uvl", ["tls"]),
        ):
            session = quadrat.Session(EXAMPLES / name)
            weights = np.random.default_rng(1).uniform(0.5, 1.5, (len(session.projection), 2))
            weights[2, 0] = 0
            log_count, gradients = session.evaluate(weights, assumptions=assumptions)
            steps = 1e-7 * np.eye(weights.size).reshape(*weights.shape, *weights.shape)
            moved, none = session.evaluate(
                weights + steps, assumptions=assumptions, gradients=False
            )
            self.assertIsNone(none)
            np.testing.assert_allclose((moved - log_count) / 1e-7, gradients, atol=1e-5)
            session.set_weights(weights)
            self.assertAlmostEqual(
                log_count / np.log(10), session.count(assumptions=assumptions).log10
            )

    def test_any_real_array_does_and_faults_are_named(self):
        session = quadrat.Session([[1, 2]])
        weights = np.ones((3, 2, 4), dtype=np.float32)[..., ::2]
        np.testing.assert_allclose(np.exp(session.evaluate(weights).log_counts), [3, 3, 3])
        self.assertEqual(session.evaluate(np.ones((0, 2, 2))).gradients.shape, (0, 2, 2))
        self.assertEqual(session.evaluate([[0, 1], [0, 1]]).log_counts, -np.inf)
        for faulty, cause in ([[1, 1]], r"\(..., 2, 2\)"), ([[1, 1], [np.nan, 1]], "finite"):
            with self.assertRaisesRegex(ValueError, cause):
                session.evaluate(faulty)


class Keeping(unittest.TestCase):
    def test_a_pickled_session_has_its_changes_and_its_circuit(self):
        session = quadrat.Session(
            EXAMPLES / "server.uvl", weights={"tls": (3, 1)}, progress=lambda *_: None
        )
        session.require("sum(size) < 2000")
        session.compile()
        copy = pickle.loads(pickle.dumps(session))
        self.assertEqual((copy.names, copy.projection), (session.names, session.projection))
        with self.assertNoLogs("quadrat", logging.DEBUG):
            self.assertEqual(copy.count(assumptions=["gzip"]), session.count(assumptions=["gzip"]))
        self.assertEqual(copy.best(maximize="size").values, session.best(maximize="size").values)
        self.assertEqual(
            copy.explain(assumptions=["openssl"]), session.explain(assumptions=["openssl"])
        )

    def test_a_copy_repeats_no_samples_that_were_drawn_before(self):
        session = quadrat.Session(variables=60, seed=5)
        fresh = pickle.loads(pickle.dumps(session))
        first = session.sample(2)
        self.assertEqual(fresh.sample(2), first)
        self.assertNotEqual(pickle.loads(pickle.dumps(session)).sample(2), first)

    def test_formulas_pickle(self):
        for source in EXAMPLES / "pump.bif", EXAMPLES / "cooling.xml", [[1, 2]]:
            formula = pickle.loads(pickle.dumps(quadrat.Formula(source)))
            for unweighted in False, True:
                self.assertEqual(
                    *(quadrat.count(each, unweighted=unweighted) for each in (formula, source))
                )
        session = quadrat.Session([[1, 2]], weights={1: (1j, 2)})
        self.assertEqual(
            complex(quadrat.count(pickle.loads(pickle.dumps(session.formula)))), 2 + 2j
        )

    def test_a_compiled_file_has_its_weights(self):
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "tree.nnf"
        text = quadrat.compile(EXAMPLES / "cooling.xml", output=path)
        self.assertEqual(path.read_text(), text)
        self.assertEqual(
            *(
                quadrat.count(each, assumptions=["mains"])
                for each in (path, EXAMPLES / "cooling.xml")
            )
        )


if __name__ == "__main__":
    unittest.main()
