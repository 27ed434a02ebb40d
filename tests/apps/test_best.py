"""The best solutions by weight, by a file's objective and by a typed one."""

import json
import random
import unittest
from itertools import product

from program import ROOT, ProgramTest

SERVER = str(ROOT / "examples/server.uvl")
PUMP = str(ROOT / "examples/pump.bif")


def knapsack(items, rows, seed=1):
    draw = random.Random(seed)
    values, *sizes = ([draw.randint(1, 99) for _ in range(items)] for _ in range(rows + 1))
    limits = [sum(row) // 2 for row in sizes]

    def terms(numbers):
        return " ".join(f"+{n} x{place}" for place, n in enumerate(numbers, 1))

    lines = [f"* #variable= {items} #constraint= {rows}", f"max: {terms(values)} ;"]
    lines += [f"{terms(row)} <= {limit} ;" for row, limit in zip(sizes, limits, strict=True)]
    return "\n".join(lines), values, sizes, limits


def dot(numbers, bits):
    return sum(number * bit for number, bit in zip(numbers, bits, strict=True))


class Best(ProgramTest):
    def json(self, *arguments, **keywords):
        return json.loads("".join(self.lines("best", *arguments, "--json", **keywords)))

    def test_weights_in_each_form(self):
        weights = {1: 0.3, -1: 0.7, 2: 0.2, -2: 0.8}
        path = self.file(
            "p cnf 2 1\n1 2 0\n" + "".join(f"c p weight {x} {w} 0\n" for x, w in weights.items())
        )
        self.assertEqual(
            self.lines("best", path, "-n", "2"),
            ["c weight 0.24", "1 -2 0", "c weight 0.14", "-1 2 0"],
        )
        self.assertEqual(self.lines("best", path, "--format=csv"), ['"1","2",weight', "1,0,0.24"])
        self.assertEqual(self.json(path, "-n", "9", "--assume=2")["weights"], ["0.14", "0.06"])
        self.assertIn("there are only 3", self.run_quadrat("best", path, "-n", "9").stderr)
        self.run_quadrat("best", path, "--assume=-1,-2", status=4)

    def test_a_weight_includes_the_multiplier(self):
        def scaled(by):
            weights = "c p weight 1 0.3 0\nc p weight -1 0.7 0\n"
            return self.file(f"p cnf 1 0\n{weights}c MUST MULTIPLY BY {by} 0\n")

        found = self.json(scaled(2))
        self.assertEqual(found["weights"], ["1.4"])
        self.assertAlmostEqual(float(found["bound"]), 1.4)
        self.run_quadrat("best", scaled(0), status=4)
        self.assertIn("negative", self.run_quadrat("best", scaled(-1), status=1).stderr)

    def test_all_solutions_under_an_objective_with_a_product(self):
        costs = [138, 583, 868, 822, 783, 65, 262, 121, 977]
        terms = " ".join(f"+{cost} x{place}" for place, cost in enumerate(costs, 1))
        found = self.json(self.file(f"min: {terms} +508 x1 x2 ;"), "-n", "512")
        values = (dot(costs, bits) + 508 * bits[0] * bits[1] for bits in product((0, 1), repeat=9))
        self.assertEqual([int(each) for each in found["values"]], sorted(values))

    def test_the_likeliest_state_of_a_network_has_the_probability_that_count_gives(self):
        weight, state = self.lines("best", PUMP, "--assume=flow=low")
        count = self.run_quadrat("count", PUMP, "--assume", state.replace(" ", ",")).stdout
        self.assertIn(f"to 15 digits: {weight.removeprefix('c weight ')}\n", count)
        self.assertIn(
            "no projection", self.run_quadrat("best", PUMP, "--project=age", status=1).stderr
        )

    def test_attributes_and_sums(self):
        self.assertEqual(
            self.json(SERVER, "--minimize=size", "-n", "3")["values"], ["300", "320", "330"]
        )
        self.assertEqual(
            self.json(SERVER, "--maximize", "size", "--assume=-tls")["values"], ["1350"]
        )
        self.assertEqual(
            self.json(SERVER, "--minimize", "sum(size)/8 - 100*gzip")["values"], ["-51.25"]
        )
        self.assertEqual(self.json(SERVER, "--maximize", "(tls & !openssl)/3")["values"], ["1/3"])
        words = self.file(
            "(declare-const x (_ BitVec 40))(assert (= (bvurem x (_ bv7 40)) (_ bv3 40)))"
        )
        self.assertEqual(
            self.lines("best", words, "--minimize=x", "--assume=x>100"),
            ["; value 101", "((x #x0000000065))"],
        )

    def test_refusals_name_their_cause(self):
        self.assertIn("say what to minimize", self.run_quadrat("best", SERVER, status=1).stderr)
        for text, cause in [
            ("sise", "no variable is named 'sise'"),
            ("1/tls", "divide"),
            ("3", "no variable"),
        ]:
            self.assertIn(
                cause, self.run_quadrat("best", SERVER, "--minimize", text, status=2).stderr
            )
        self.run_quadrat("best", SERVER, "--minimize=size", "--maximize=size", status=2)

    def test_an_objective_of_opb_agrees_with_all_choices(self):
        for seed in range(4):
            text, values, sizes, limits = knapsack(10, 1 + seed, seed)
            fitting = (
                dot(values, bits)
                for bits in product((0, 1), repeat=10)
                if all(dot(row, bits) <= limit for row, limit in zip(sizes, limits, strict=True))
            )
            found = self.json(self.file(text), "-n", "5")
            self.assertEqual([int(each) for each in found["values"]], sorted(fitting)[:-6:-1])
        self.assertEqual(self.json(self.file("min: -2 x1 x2 +1 ~x1 +1 x2;"))["values"], ["-1"])

    def test_a_stopped_run_has_a_solution_and_a_bound(self):
        text, values, sizes, limits = knapsack(120, 8)
        for seconds in (1, 5, 25):
            if (found := self.json(self.file(text), f"--timeout={seconds}", status=3))["samples"]:
                break
        bits = [literal > 0 for literal in found["samples"][0]]
        self.assertEqual((found["status"], found["optimal"]), ("UNKNOWN", False))
        self.assertEqual(dot(values, bits), int(found["values"][0]))
        self.assertTrue(
            all(dot(row, bits) <= most for row, most in zip(sizes, limits, strict=True))
        )
        self.assertGreater(int(found["bound"]), dot(values, bits))

    def test_a_stopped_run_tells_its_bound_beside_csv(self):
        path = self.file(knapsack(120, 8)[0])
        for seconds in (1, 5, 25):
            run = self.run_quadrat("best", path, "--format=csv", f"--timeout={seconds}", status=3)
            if run.stdout:
                break
        self.assertEqual(len(run.stdout.splitlines()), 2)
        self.assertRegex(run.stderr, r"time limit.*\nc o .*\d")


if __name__ == "__main__":
    unittest.main()
