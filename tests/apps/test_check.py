"""`quadrat check`, on samples that are fair and on samples that are not."""

import gzip
import json
import random
import unittest
from itertools import product

from program import ProgramTest

# 3 solutions on 1 and 2. Variable 3 follows 1, and 4 is free.
FEW = "p cnf 4 3\nc p show 1 2 0\n1 2 0\n-3 1 0\n3 -1 0\n"
FEW_SOLUTIONS = [[1, 2], [1, -2], [-1, 2]]
MANY = "p cnf 12 1\n1 2 0\n"
MANY_SOLUTIONS = [
    [sign * variable for variable, sign in enumerate(signs, start=1)]
    for signs in product((1, -1), repeat=12)
    if 1 in signs[:2]
]


def as_text(samples):
    return "".join(" ".join(map(str, [*sample, 0])) + "\n" for sample in samples)


class Check(ProgramTest):
    def setUp(self):
        super().setUp()
        self.random = random.Random(1)

    def check(self, formula, samples, *options, status=0):
        names = self.file(formula), self.file(samples, "samples.txt")
        return self.run_quadrat("check", *names, *options, status=status)

    def p_values(self, formula, samples, status):
        answer = json.loads(self.check(formula, as_text(samples), "--json", status=status).stdout)
        self.assertEqual(answer["status"], "BIASED" if status else "PASSED")
        self.assertEqual((answer["samples"], answer["invalid"]), (len(samples), 0))
        return answer["p_values"]

    def test_our_own_samples_pass_and_the_verdict_says_how_little_that_proves(self):
        for formula in (FEW, MANY, MANY + "c p weight 1 0.9 0\n"):
            samples = self.run_quadrat("sample", self.file(formula), "-n", "500", "--full").stdout
            text = self.check(formula, samples).stdout
            self.assertTrue(text.startswith("s PASSED\n"), text)
            self.assertIn("does not prove", text)

    def test_invalid_samples_are_counted_and_the_first_is_located(self):
        text = self.check(FEW, "c x\n1 2 0\n-1 -2 0\n1 2 -3 0\n", status=5).stdout
        self.assertTrue(text.startswith("s INVALID\n"))
        self.assertIn("2 of 3. The first is on line 3", text)
        self.check("p cnf 2 1\nx 1 2 0\n", "1 2 0\n", status=5)
        self.assertIn("s INVALID", self.check(FEW + "w 1 0\n", "1 2 0\n", status=5).stdout)
        self.check("p cnf 1 2\n1 0\n-1 0\n", "1 0\n", status=5)

    def test_few_solutions_get_pearsons_test(self):
        uneven = [FEW_SOLUTIONS[0]] * 20 + FEW_SOLUTIONS[1:] * 5
        # The statistic is 15, with two degrees of freedom.
        for options in ([], ["--engine", "hashing"]):
            text = self.check(FEW + "c MUST MULTIPLY BY 5 0\n", as_text(uneven), *options, status=5)
            self.assertIn("goodness of fit, against all 3 solutions: p = 0.00055.", text.stdout)
        self.assertEqual(self.p_values(FEW, FEW_SOLUTIONS * 10, 0), {"goodness of fit": 1})
        self.p_values(FEW, FEW_SOLUTIONS[:2] * 20, 5)

    def test_a_favoured_literal_fails_the_frequencies(self):
        self.p_values(MANY, self.random.choices(MANY_SOLUTIONS, k=1000), 0)
        for literal in (12, -12):
            weights = [1.6 if literal in each else 1 for each in MANY_SOLUTIONS]
            samples = self.random.choices(MANY_SOLUTIONS, weights, k=1000)
            self.assertLess(self.p_values(MANY, samples, 5)["variable frequencies"], 1e-5)

    def test_fields_that_depend_on_each_other_fail_the_pairs(self):
        fields = "(declare-const a (_ BitVec 400)) (declare-const b (_ BitVec 400))"
        for dependence, status in (0, 0), (1, 5):
            words = [self.random.getrandbits(400) for _ in range(101)]
            rows = [f"{words[i]},{words[i + 1 - dependence]}" for i in range(100)]
            text = self.check(fields, "\n".join(["a,b", *rows]), "--json", status=status).stdout
            p_values = json.loads(text)["p_values"]
            failed = [name for name in p_values if p_values[name] < 1e-4]
            self.assertEqual(failed, ["pairs of variables"] * dependence)
        text = self.check(fields, "\n".join(["a,b", *rows]), status=5).stdout
        self.assertRegex(text, r"The variables a(\[\d+\]) and b\1 are equal too often")

    def test_an_invalid_row_of_a_model_gets_its_conflict(self):
        script = "(declare-const a (_ BitVec 4))\n(assert (bvugt a #x1))\n(assert (bvult a #x9))"
        text = self.check(script, "a\n3\n9\n0\n", status=5).stdout
        self.assertRegex(text, r"line 3.\n.*conflict: a=9; .*bvult a #x9.* \(line 3\)\n$")

    def test_the_favoured_literal_is_named(self):
        # With the larger numbers Pearson's test decides, and the p-values round to 0.
        for size in (1000, 40_000):
            weights = [
                (9 if -7 in each else 1) * (2 if 3 in each else 1) for each in MANY_SOLUTIONS
            ]
            samples = as_text(self.random.choices(MANY_SOLUTIONS, weights, k=size))
            text = self.check("c 7 wifi\n" + MANY, samples, status=5).stdout
            self.assertIn("The variable wifi is false too often.", text)
        answer = json.loads(self.check(MANY, samples, "--json", status=5).stdout)
        self.assertEqual(answer["favoured_literals"], [-7])
        repeated = as_text(self.random.sample(MANY_SOLUTIONS, 2000) * 2)
        self.assertNotIn("too often", self.check(MANY, repeated, status=5).stdout)

    def test_too_many_or_too_few_repeats_fail_the_collisions(self):
        distinct = self.random.sample(MANY_SOLUTIONS, 700)
        for samples in (distinct, distinct[:100] * 2):
            p_values = self.p_values(MANY, samples, 5)
            self.assertLess(p_values["collisions"], 5e-4)

    def test_uniform_samples_of_a_weighted_formula_fail(self):
        self.p_values(FEW + "c p weight 1 0.1 0\n", FEW_SOLUTIONS * 50, 5)

    def test_other_samplers_forms_are_read(self):
        forms = b"s SATISFIABLE\r\nv 1\nv -2 0\n2 -1\nv1 2 0:3\n1 2 0 -1 2 4 0\n\n"
        for samples in (forms, gzip.compress(forms)):
            self.assertEqual(json.loads(self.check(FEW, samples, "--json").stdout)["samples"], 7)
        self.assertEqual(self.lines("check", self.file(FEW), "-", stdin="1 2 0"), ["s PASSED"])

    def test_numbered_samples_and_json_are_read(self):
        nested = {"about": {"samples": [[9]]}, "samples": FEW_SOLUTIONS, "seeds": [[7]]}
        for samples in (
            "0,1 2\n1,1 -2 0\n12, -1 2\n",
            json.dumps(nested, indent=2).encode("utf-16"),
            gzip.compress(f"\n{FEW_SOLUTIONS}".encode("utf-8-sig")),
            self.run_quadrat("sample", self.file(FEW), "-n", "3", "--json").stdout,
        ):
            answer = json.loads(self.check(FEW, samples, "--json").stdout)
            self.assertEqual((answer["samples"], answer["invalid"]), (3, 0))
        self.assertIn("line 2", self.check(FEW, "[[1, 2],\n[-1, -2]\n]", status=5).stdout)

    def test_unreadable_samples_are_refused_with_line_and_cause(self):
        for samples, message in [
            ("c nothing\n", "samples.txt: the file holds no samples"),
            ("1 2 0\n1 0\n", "samples.txt:2: the sample gives variable 2 no value"),
            ("1 2 5 0\n", "samples.txt:1: '5' is beyond the formula's 4 variables"),
            ("1 2 -1 0\n", "samples.txt:1: the sample gives a variable both values"),
            ("1,2,3\n", "samples.txt:1: no row follows what is taken as a table's header"),
            ('{"samples": [\n[1,2],\n[1', "samples.txt:3: the JSON is faulty or cut off"),
            ('{"samples": [\n[1,2],\n[1]]}', "samples.txt:3: the sample gives variable 2 no"),
            ("[[1, 2.5]]", "samples.txt:1: expected a list of samples, each a list of literals"),
            ("[[1, [2]]]", "samples.txt:1: expected a list of samples"),
            ("[1, 2]", "samples.txt:1: expected a list of samples"),
            ('{"support": [[1, 2]]}', "samples.txt: the file holds no samples"),
        ]:
            self.assertIn(message, self.check(FEW, samples, status=1).stderr)


if __name__ == "__main__":
    unittest.main()
