"""SMT-LIB formulas against brute force, and Z3's expressions."""

import io
import os
import random
import unittest
from fractions import Fraction
from itertools import product

import quadrat
import z3
from bit_vectors import BINARY, CHAINS, OF_TRUTHS, OF_WORDS, Terms

SEED = int(os.environ.get("QUADRAT_TEST_SEED", 1))
SCALE = int(os.environ.get("QUADRAT_TEST_SCALE", 1))


def script(widths, *commands):
    sorts = {name: f"(_ BitVec {width})" if width else "Bool" for name, width in widths.items()}
    declarations = [f"(declare-const {name} {sort})" for name, sort in sorts.items()]
    return "\n".join([*declarations, *commands])


def listed(text):
    return sorted(tuple(dict(each).values()) for each in quadrat.solutions(io.StringIO(text)))


class AgainstBruteForce(unittest.TestCase):
    def test_the_whole_table_of_each_binary_operator(self):
        for width, head in product(range(1, 7), [*CHAINS, *BINARY]):
            meaning = BINARY.get(head, lambda a, b, _, head=head: CHAINS[head](a, b))
            text = script(dict.fromkeys("abc", width), f"(assert (= c ({head} a b)))")
            pairs = product(range(1 << width), repeat=2)
            table = [(a, b, meaning(a, b, width) % (1 << width)) for a, b in pairs]
            self.assertEqual(listed(text), table, text)

    def test_random_formulas_with_and_without_a_projection(self):
        draw = random.Random(SEED)
        used = set()
        for run in range(500 * SCALE):
            first = 1 + run % 6
            widths = {"x": first, "y": draw.randint(1, min(6, 9 - first)), "p": 0}
            terms = Terms(draw, widths)
            assertions = [terms.term(0, draw.randint(1, 5)) for _ in range(draw.randint(1, 2))]
            shown = [name for name in widths if run % 5 < 2 or draw.random() < 0.5]
            commands = [f"(assert {text})" for text, _ in assertions]
            commands += [f"(declare-projvar {' '.join(shown)})"] * (len(shown) < 3)
            text = script(widths, *commands)

            solutions = set()
            for numbers in product(*(range(1 << (width or 1)) for width in widths.values())):
                values = dict(zip(widths, numbers, strict=True))
                if all(holds(values) for _, holds in assertions):
                    solutions.add(tuple(values[name] for name in shown))
            session = quadrat.Session(io.StringIO(text), engine="exact")
            self.assertEqual(session.count(), len(solutions), text)
            found = [tuple(dict(each).values()) for each in session.solutions()]
            self.assertEqual(sorted(found), sorted(solutions), text)
            used |= terms.used
        self.assertEqual(used, {*OF_WORDS, *OF_TRUTHS})


class Expressions(unittest.TestCase):
    def test_an_expression_a_list_and_a_solver_are_formulas(self):
        x, y = z3.BitVecs("x y", 4)
        solver = z3.Solver()
        solver.add(x + y == 3, z3.ULT(x, 5))
        for formula in (z3.And(x + y == 3, z3.ULT(x, 5)), [x + y == 3, z3.ULT(x, 5)], solver):
            self.assertEqual(quadrat.count(formula), 5)
        (sample,) = quadrat.sample(solver, 1, assumptions=["x=4"])
        self.assertEqual((dict(sample), sample[y]), ({"x": 4, "y": 15}, 15))
        self.assertTrue(quadrat.check(solver, [sample], coverage=1))

    def test_a_projection_and_weights_may_name_what_the_formula_does_not(self):
        x, unused, p = z3.BitVec("x", 4), z3.BitVec("unused", 3), z3.Bool("p")
        self.assertEqual(quadrat.count(x != 0, projection=["x", unused]), 15 * 8)
        self.assertEqual(quadrat.count(p == (x == 0), weights={p: (0.5, 1)}), Fraction(31, 2))
        self.assertEqual(quadrat.marginals(z3.ULT(x, 3))["x[1]"], 1 / 3)

    def test_other_theories_are_refused(self):
        with self.assertRaisesRegex(quadrat.FileError, "'Int' is not supported"):
            quadrat.count(z3.Int("n") > 0)

    def test_the_timeout_holds_during_translation(self):
        doubling = [f"(define-fun f{n + 1} ((a W)) W (f{n} (f{n} a)))" for n in range(40)]
        opening = "(define-sort W () (_ BitVec 8)) (define-fun f0 ((a W)) W (bvmul a (bvnot a)))"
        wide = "(assert (= x (bvmul y (bvmul y x))))"
        for text in ("\n".join([opening, *doubling]), script({"x": 1200, "y": 1200}, wide)):
            # The first ones fall before Z3 has begun, or just as it does.
            for timeout in (0.0001, 0.001, 0.01, 0.2):
                self.assertRaises(TimeoutError, quadrat.Session, io.StringIO(text), timeout=timeout)


if __name__ == "__main__":
    unittest.main()
