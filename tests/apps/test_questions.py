"""marginals, list, cover and compile, and the options that came with them."""

import json
import random
import unittest

from program import ROOT, ProgramTest, pigeonhole

# Rain makes the grass wet, and so does the sprinkler.
GARDEN = """c 1 rain\nc 2 sprinkler\nc 3 wet\np cnf 3 3\n-1 3 0\n-2 3 0\n1 2 -3 0
c p weight 1 0.2 0\nc p weight 2 0.5 0\n"""
EITHER = "p cnf 2 1\n1 2 0\n"
QUESTIONS = ("marginals", "list", "cover", "compile")


def beyond_counting():
    draw = random.Random(1)
    clauses = (
        [draw.choice((-v, v)) for v in draw.sample(range(1, 401), 3)] + [0] for _ in range(1000)
    )
    return "p cnf 400 1000\n" + "".join(" ".join(map(str, each)) + "\n" for each in clauses)


class Questions(ProgramTest):
    def json(self, *words, **keywords):
        return json.loads(self.run_quadrat(*words, "--json", **keywords).stdout)

    def test_marginals_are_posterior_probabilities(self):
        words = ["marginals", self.file(GARDEN), "--assume=wet"]
        expected = ["1 0.333333333333333 rain", "2 0.833333333333333 sprinkler", "3 1 wet"]
        self.assertEqual(self.lines(*words), expected)
        self.assertEqual(self.lines(*words, "--project=sprinkler"), ["2 0.5 sprinkler"])
        found = self.json(*words)
        self.assertEqual(found["marginals"][2], {"variable": 3, "share": 1, "name": "wet"})
        self.assertTrue(found["exact"])

    def test_estimated_marginals_state_their_error(self):
        words = ["marginals", self.file(EITHER), "--engine=hashing", "-e", "0.1"]
        self.assertIn("none is off by more than 0.1", self.run_quadrat(*words).stdout)
        found = self.json(*words)
        self.assertEqual((found["exact"], found["samples"]), (False, 452))
        self.assertAlmostEqual(found["marginals"][0]["share"], 2 / 3, delta=0.1)

    def test_a_share_just_below_one_is_not_printed_as_one(self):
        clauses = "".join(f"1 {other} 0\n" for other in range(2, 101))
        lines = self.lines("marginals", self.file(f"p cnf 100 99\n{clauses}"))
        self.assertEqual(lines[0], "1 0.999999999999999")

    def test_a_share_below_the_range_of_a_double_is_printed_in_full(self):
        shares = ["1.5e-400", "1.23456789012345e-320", "2e-9000", "1e-307"]
        weights = "".join(f"c p weight {v} {share} 0\n" for v, share in enumerate(shares, 1))
        path = self.file(f"p cnf 4 0\n{weights}")
        self.assertEqual([line.split()[1] for line in self.lines("marginals", path)], shares)
        found = self.json("marginals", path)["marginals"]
        self.assertEqual([each.get("tiny_share") for each in found], [*shares[:3], None])
        self.assertEqual(
            [each["share"] for each in found], [5e-324, float(shares[1]), 5e-324, 1e-307]
        )

    def test_the_most_extreme_tolerances_are_answered_or_explained(self):
        path = self.file("p cnf 14 2\n1 2 3 4 0\n4 5 6 7 8 9 10 11 -12 13 14 0\n")
        few = self.file(EITHER, "few.cnf")
        for engine in ("auto", "exact", "hashing", "envelope"):
            words = ["--engine", engine]
            count = int(self.json("count", path, *words, "-d", "5e-324")["count"])
            self.assertTrue(15352 / 1.8 <= count <= 15352 * 1.8)
            for option in ("-e", "-d"):
                self.assertEqual(
                    len(self.lines("sample", few, *words, "--distinct", option, "5e-324")), 3
                )
            found = self.json("marginals", few, *words, "-e", "0.3", "-d", "5e-324")
            self.assertAlmostEqual(found["marginals"][0]["share"], 2 / 3, delta=0.3)
            is_exact = engine in ("auto", "exact")
            process = self.run_quadrat(
                "marginals", few, *words, "-e", "5e-324", status=0 if is_exact else 1
            )
            self.assertEqual("needs the exact engine" in process.stderr, not is_exact)

    def test_a_complex_count(self):
        path = self.file("p cnf 1 0\nc p weight 1 1/2-1/4i 0\nc p weight -1 1+0i 0\n")
        self.assertEqual(
            self.lines("count", path)[1:],
            [
                "c s type amc-complex",
                "c s log10-estimate-real 0.176091259055681",
                "c s neglog10-estimate-imag -0.602059991327962",
                "c s exact arb frac 3/2-1/4i",
            ],
        )
        found = self.json("count", path)
        self.assertEqual((found["count"], found["imaginary"]), ("3/2", "-1/4"))
        for command in ("sample", "marginals"):
            self.assertIn("complex weights", self.run_quadrat(command, path, status=1).stderr)

    def test_list(self):
        sudoku = ROOT / "examples/sudoku.cnf"
        self.assertEqual(len(set(self.lines("list", sudoku))), 288)
        for options, size, is_complete in (([], 288, True), (["-n", "5"], 5, False)):
            found = self.json("list", sudoku, *options)
            self.assertEqual((len(found["samples"]), found["complete"]), (size, is_complete))

    def test_list_and_cover_work_where_counting_does_not(self):
        path = self.file(beyond_counting())
        for words in (["list", "-n", "20"], ["cover", "--strength=1"]):
            text = self.run_quadrat(*words, path).stdout
            found = self.json("check", path, "-", "--coverage", "--strength=1", stdin=text)
            self.assertEqual(found["invalid"], 0)
        self.assertEqual(found["covered"], found["coverable"])

    def test_too_few_distinct_samples_are_told(self):
        process = self.run_quadrat("sample", self.file(EITHER), "--distinct", "-q")
        self.assertEqual(sorted(process.stdout.splitlines()), ["-1 2 0", "1 -2 0", "1 2 0"])
        self.assertIn("there are only 3", process.stderr)

    def test_coverage(self):
        words = ["check", self.file(EITHER), self.file("1 2 0\n", "samples"), "--coverage"]
        self.assertEqual(self.lines(*words), ["s PASSED", "c s coverage 1 3"])
        self.assertEqual(self.lines(*words, "--strength=1")[1], "c s coverage 2 4")
        self.assertEqual(self.lines(*words, "--assume=-1", status=5), ["s INVALID"])

    def test_compile(self):
        path = self.file("p cnf 3 1\nc p show 3 0\n-3 0\n")
        self.assertEqual(self.lines("compile", path, "-v"), ["o 1 0", "t 2 0", "1 2 -3 0"])
        found = self.json("compile", path, "--format=c2d", "-o", "out.nnf")
        self.assertEqual((self.folder / "out.nnf").read_text(), "nnf 2 1 3\nL -3\nA 1 0\n")
        self.assertEqual(found, {"status": "SATISFIABLE", "nodes": 2, "edges": 1})
        self.assertEqual(self.lines("compile", self.file("p cnf 1 1\n0\n")), ["f 1 0"])
        self.assertIn("no weights", self.run_quadrat("compile", self.file(GARDEN)).stderr)

    def test_assumptions_that_leave_no_solution(self):
        words = [self.file(GARDEN), "--assume=rain,-wet"]
        for command in ("sample", *QUESTIONS):
            self.assertIn(
                "under the assumptions", self.run_quadrat(command, *words, status=4).stderr
            )
        self.assertEqual(self.lines("count", *words)[0], "s UNSATISFIABLE")

    def test_each_stops_at_a_limit_and_keeps_an_old_file(self):
        words = [self.file(pigeonhole(14)), "--timeout", "0.1"]
        for command in QUESTIONS:
            self.run_quadrat(command, *words, "-o", self.file("old", "out"), status=3)
            self.assertEqual((self.folder / "out").read_text(), "old")
        for command in QUESTIONS[:3]:
            self.assertEqual(self.json(command, *words, status=3)["status"], "UNKNOWN")

    def test_a_stopped_search_for_a_smaller_cover_gives_the_best_so_far(self):
        path = self.file("p cnf 2000 0\n")
        process = self.start("cover", path, "-v", "-o", "out")
        self.assertTrue(any("shrinking" in line for line in process.stdout))
        process.terminate()
        self.assertEqual(process.wait(), 3)
        self.assertIn("rows so far are a complete cover", process.stderr.read())
        self.assertEqual(
            self.lines("check", path, "out", "--coverage")[1], "c s coverage 7996000 7996000"
        )

    def test_a_stopped_cover_of_few_rows_keeps_them(self):
        path = self.file("p cnf 2000 0\n")
        process = self.start("cover", path, "-n", "8", "-v", "-o", "out")
        self.assertTrue(any("covering more" in line for line in process.stdout))
        process.terminate()
        self.assertEqual(process.wait(), 3)
        self.assertIn("The 8 rows so far are kept", process.stderr.read())
        self.assertEqual(self.lines("check", path, "out", "--coverage")[0], "s PASSED")

    def test_advice_on_likely_slips(self):
        pump, transfer = ROOT / "examples/pump.bif", ROOT / "examples/transfer.smt2"
        for words, status, advice in (
            (
                [self.file("car\r\n\toptional \r\n\t\tradio\r\n", "a")],
                1,
                "lacks the line 'features'",
            ),
            ([self.file("c 1 0-3d\n1 0", "c"), "--require=!0-3d"], 2, 'quotes, as in "0-3d"'),
            ([pump, "--require=flow!=low"], 2, "ruled out as in !age=new"),
            ([transfer, "--assume=size=5"], 2, "the values of 'size' end at 3"),
            (["sample", transfer, "--assume=size=3"], 4, "`quadrat explain` says why"),
            (["check", transfer, self.file("write,size\n1,0\n", "b")], 1, "cover --keep"),
            (["sample", pump, "-o", "table.csv"], 0, "only --format csv"),
            ([pump, "--evidence", "flow=low"], 1, "did you mean --assume 'flow=low'"),
            ([pump, "--memory", "2G"], 2, "in MiB"),
            ([pump, "--timeout", "1m"], 2, "in seconds"),
        ):
            self.assertIn(advice, self.run_quadrat(*words, status=status).stderr)
        self.assertNotIn(
            "only", self.run_quadrat("list", pump, "--format=csv", "-o", "a.csv").stderr
        )

    def test_a_network_says_that_its_count_is_that_of_a_requirement(self):
        output = self.run_quadrat(ROOT / "examples/pump.bif", "--require=!age=new").stdout
        self.assertIn("It is the probability of what is required.", output)

    def test_options_that_exclude_each_other(self):
        path = self.file(EITHER)
        for words in (
            ["sample", "--distinct", "--batch"],
            ["list", "--format=csv", "--json"],
            ["compile", "--json"],
            ["check", "samples", "--strength=2"],
            ["cover", "--strength=4"],
            ["support", "--assume=1"],
        ):
            self.run_quadrat(words[0], path, *words[1:], status=2)

    def test_help_shows_only_what_a_command_uses(self):
        for command, absent in (("support", "--engine"), ("list", "--seed"), ("cover", "--cells")):
            self.assertNotIn(absent, self.run_quadrat(command, "--help").stdout)

    def test_a_file_may_have_the_name_of_a_command(self):
        path = self.file(EITHER, "list")
        self.assertEqual(self.lines(path, "-s", "3")[-1], "c s exact arb int 3")
        self.assertEqual(self.lines(path, "count")[-1], "c s exact arb int 3")
        self.assertEqual(len(self.lines("list", path)), 3)
        named = self.file("c 1 count\n" + EITHER)
        self.assertEqual(len(self.lines("list", "--assume", "count", named)), 2)


if __name__ == "__main__":
    unittest.main()
