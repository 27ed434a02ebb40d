"""The benchmark's own logic. The peers are left out, so that this needs no network."""

import math
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from benchmarks import cases, dimacs, fairness, generate
from benchmarks.instances import Instance, collect
from benchmarks.pages import Pages
from benchmarks.peer import dropped_by_pyapproxmc
from benchmarks.report import Report
from benchmarks.tools import PACKAGE, Result, Settings


class Benchmark(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def benchmark(self, *arguments):
        command = [sys.executable, "-B", "-m", "benchmarks", *arguments, "--peers"]
        command += ["--quadrat", os.environ["QUADRAT"], "--results", self.folder / "results"]
        return subprocess.run(command, capture_output=True, text=True)

    def formulas(self, true_count):
        (self.folder / "set/tiny").mkdir(parents=True)
        (self.folder / "set/tiny/a.cnf").write_text("p cnf 4 2\nc ind 1 2 3 0\n1 2 0\nx 3 4 0\n")
        index = f"file\treference\tlog10\ntiny/a.cnf\texact\t{math.log10(true_count)}\n"
        (self.folder / "set/INDEX.tsv").write_text(index)
        return self.folder / "set"

    def test_runs_resumes_and_refuses_to_mix_settings(self):
        folder = self.formulas(6)
        first = self.benchmark("count", folder)
        self.assertEqual(first.returncode, 0, first.stderr)
        self.assertIn("| quadrat | 1 of 1 | 1 |", first.stdout)
        again = self.benchmark("count", folder)
        self.assertEqual((again.stdout, again.stderr), (first.stdout, ""))
        self.assertIn("--fresh", self.benchmark("count", folder, "--seed", "2").stderr)
        self.assertIn("| quadrat | 1 of 1 |", self.benchmark("sample", folder).stdout)
        self.assertIn("| `simple` |", self.benchmark("ablation", folder).stdout)

    def test_a_wrong_exact_count_fails_the_run(self):
        process = self.benchmark("count", self.formulas(7))
        self.assertEqual(process.returncode, 1)
        self.assertIn("tiny/a.cnf: wrong exact count", process.stdout)

    def test_a_network_whose_sum_differs_fails_the_run(self):
        (self.folder / "a.uai").write_text("MARKOV 1 3 1 1 0 3 1 10 100")
        (self.folder / "a.uai.evid").write_text("1 0 2")
        (self.folder / "b.bif").write_bytes((PACKAGE.parent / "examples/pump.bif").read_bytes())
        # No sum of three entries of at most 100 can be 1,000.
        for known, status in (2, 0), (2.045, 1), (3, 0):
            (self.folder / "INDEX.tsv").write_text(f"file\tanswer\na.uai\tlog10 PR = {known}\n")
            process = self.benchmark("networks", self.folder)
            self.assertEqual(process.returncode, status, process.stderr)
            self.assertIn("| b.bif | 1 | 0.", process.stdout)
            self.assertEqual("cannot be right" in process.stdout, known == 3)

    def test_a_model_whose_count_differs_fails_the_run(self):
        (self.folder / "a.opb").write_text("+2 x1 +1 x2 +1 x3 >= 2;")
        for answer, status in (("5 (of 8)", 0), ("4", 1)):
            (self.folder / "INDEX.tsv").write_text(f"file\tanswer\na.opb\t{answer}\n")
            process = self.benchmark("models", self.folder)
            self.assertIn("| Quadrat | 1 of 1 | 1 |", process.stdout)
            self.assertEqual(process.returncode, status, process.stdout)

    def test_the_textbook_problems_have_the_counts_that_they_claim(self):
        for formula, count in (
            generate.permutations(5),
            generate.queens(8),
            generate.independent_sets(7),
            generate.independent_sets(3, rows=8),
            generate.cube_union(12, length=4, variables=14),
            generate.products(3),
            generate.implications(20, children=3),
        ):
            formula.write(path := self.folder / "textbook.cnf")
            output = subprocess.check_output([os.environ["QUADRAT"], path, "--engine", "exact"])
            self.assertIn(f"c s exact arb int {count}\n", output.decode())

    def test_a_baseline_runs_beside_the_program(self):
        output = self.benchmark("count", self.formulas(6), "--baseline", os.environ["QUADRAT"])
        self.assertIn("| baseline | 1 of 1 | 1 |", output.stdout)

    def test_the_long_cases_have_the_answers_that_they_claim(self):
        names = ["clause", "xor", "tree", "chain", "or-group", "definitions"]
        process = self.benchmark("cases", "--variables", "20", "--limit", "100", "--only", *names)
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        self.assertEqual(process.stdout.count("| right |"), 15)

    def test_so_have_the_structured_cases_and_a_wrong_answer_is_noticed(self):
        settings = Settings(Path(os.environ["QUADRAT"]), 100, 1, 1, 0.8, 0.2, 1)
        for case in cases.structured(side=4, width=3, rows=5):
            self.assertEqual(cases.measure(case, "count", settings)[-1], "right", case.name)
        # The two variables are equal, so this is not the tree that the case describes.
        formula = dimacs.Formula(2, [[1, -2], [-1, 2]])
        case = cases.Case("wrong", [], formula, 3, lambda i: 1 - i / 3)
        for command in ("count", "marginals", "compile", "support", "simplify", "list -n 3"):
            self.assertEqual(cases.measure(case, command, settings)[-1], "WRONG", command)

    def test_an_invalid_sample_is_noticed(self):
        formula = dimacs.Formula(3, clauses=[[1, 2]], xors=[[2, -3]])
        self.assertTrue(formula.is_satisfied_by_all([[1, 2, 3], [1, -2, -3]]))
        for invalid in ([-1, -2, -3], [1, 2, -3], [1, 2]):
            self.assertFalse(formula.is_satisfied_by_all([[1, 2, 3], invalid]))

    def test_a_timeout_counts_as_the_limit_and_twice_that_in_par2(self):
        instances = [Instance(Path("f/a.cnf")), Instance(Path("f/b.cnf"))]
        results = {
            ("f/a.cnf", "ours"): Result("solved", 1, 0.5, log10=math.log10(110)),
            ("f/a.cnf", "peer"): Result("solved", 2, 2, log10=2, is_exact=True),
            ("f/b.cnf", "ours"): Result("solved", 1.25, log10=5),
            ("f/b.cnf", "peer"): Result("timeout", 10.5),
        }
        report = Report(
            instances, ["ours", "peer"], results, Settings(Path(), 10, 1, 1, 0.8, 0.2, 1)
        )
        self.assertIn("| peer | 1 of 2 | 1 | 11.00 |", report.comparison())
        self.assertEqual(report.lead("ours", "peer", instances), "4.00 (2)")
        self.assertIn("0.25 (1).\nOnly `ours` finishes: f/b.cnf.", report.beside("peer"))
        self.assertEqual(report.lost_files("ours", "peer"), [])
        self.assertEqual(report.lost_files("peer", "ours"), instances[::-1])
        self.assertEqual(report.summary("ours")["Mean error"], "10.0% (1)")
        self.assertRegex(report.closeness_beside("peer"), "On the 1 files .* 10.0%, .* 0.0%")

    def test_only_a_count_below_the_least_float_may_be_0_for_pyganak(self):
        files = [
            Instance(Path(f"f/{n}"), {"reference": "exact", "log10": n}) for n in ("-400", "-300")
        ]
        tools = ["quadrat", "pyganak"]
        zero = Result("solved", log10=-math.inf, is_exact=True)
        results = {(each.name, tool): zero for each in files for tool in tools}
        report = Report(files, tools, results, Settings(Path(), 10, 1, 1, 0.8, 0.2, 1))
        self.assertEqual([report.summary(tool)["Misses"] for tool in tools], [2, 1])

    def test_it_says_what_a_run_was_made_on_and_with(self):
        self.assertRegex(self.benchmark("machine").stdout, r"quadrat \d[\s\S]*pyapproxmc \d")
        self.assertIn("| `set/tiny` | - | `a` |", self.benchmark("files", self.formulas(6)).stdout)

    def test_files_with_weights_are_known_without_an_index(self):
        for name, line in ("a", "c p weight 1 0.5 0"), ("b", "w 1 0.5"), ("c", "c w 1"):
            (self.folder / f"{name}.cnf").write_text(f"p cnf 1 0\n{line}\n")
        self.assertEqual([each.stem for each in collect([self.folder], ["weighted=1"])], ["a", "b"])

    def test_a_page_gets_the_output_of_its_commands_and_a_failure_shows(self):
        def text(output):
            command = "python3 -m benchmarks count $FILES \\\n  --peers"
            return f"Before\n```sh\n{command}\n```\n\n<!-- output -->\n{output}<!-- end -->\nAfter"

        page, faults = self.folder / "page.md", []
        page.write_text(text("| stale |\n"))
        pages = Pages(Path(os.environ["QUADRAT"]), self.formulas(6), self.folder / "kept", faults)
        pages.rewrite([page], is_fresh=False)
        first = page.read_text()
        self.assertRegex(first, re.escape(text("@")).replace("@", "(?s:.*quadrat . 1 of 1.*)"))
        self.assertEqual(("stale" in first, faults), (False, []))
        (self.folder / "set/tiny/a.cnf").write_text("p cnf 1 0\n")
        pages.rewrite([page], is_fresh=False)
        self.assertEqual(page.read_text(), first)
        pages.rewrite([page], is_fresh=True)
        self.assertRegex(page.read_text(), "(?s)wrong exact count.*This command failed")
        self.assertEqual(len(faults), 1)

    def test_the_factor_that_pyapproxmc_drops_is_its_last_total(self):
        log = "".join(f"c o [arjun-simp] total empties now: {n} T: 0.00\n" for n in (0, 9, 13))
        self.assertAlmostEqual(10 ** dropped_by_pyapproxmc(log), 8192)
        self.assertEqual(dropped_by_pyapproxmc(""), 0)


class Fairness(unittest.TestCase):
    def test_a_default_is_held_to_three_times_the_best_engine(self):
        def compare(default):
            alone = Result("solved", seconds=1, mebibytes=10)
            comparison = fairness.Comparison("f", "count", default, "exact", alone)
            return comparison.is_slow, comparison.is_large

        self.assertEqual(compare(Result("solved", seconds=3.04, mebibytes=51)), (False, True))
        self.assertEqual(compare(Result("solved", seconds=3.06, mebibytes=49)), (True, False))
        self.assertEqual(compare(Result("timeout", seconds=1)), (True, False))


if __name__ == "__main__":
    unittest.main()
