"""The commands' output, which users' programs are written against."""

import json
import sys
import unittest

from program import ROOT, ProgramTest

PROJECTED = "p cnf 5 3\nc p show 1 2 4 0\n1 2 0\n-3 1 0\n3 -1 0\n"
GATE = "p cnf 4 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\n"
UNSATISFIABLE = "p cnf 2 2\n1 0\n-1 0\n"
MANY = "p cnf 12 3\n1 2 3 4 0\n4 5 6 7 8 0\n8 9 10 11 12 0\n"


class Count(ProgramTest):
    def test_prints_the_competitions_lines(self):
        expected = ["s SATISFIABLE", "c s type pmc", "c s log10-estimate 0.778151250383644"]
        expected.append("c s exact arb int 6")
        name = self.file(PROJECTED)
        self.assertEqual(self.lines("count", name), expected)
        self.assertEqual(self.lines(name, "-s", "7"), expected)
        self.assertEqual(self.lines("-s", "7", "count", "-", stdin=PROJECTED), expected)
        self.assertEqual(self.run_quadrat("-q", name).stdout.splitlines(), expected)

    def test_zero_is_an_answer(self):
        self.assertEqual(
            self.lines(self.file(UNSATISFIABLE)),
            ["s UNSATISFIABLE", "c s type mc", "c s log10-estimate -inf", "c s exact arb int 0"],
        )

    def test_a_huge_count_is_printed_in_full(self):
        sys.set_int_max_str_digits(0)
        self.assertEqual(
            self.lines(self.file("p cnf 5000 0\n"))[2:],
            ["c s log10-estimate 1505.14997831991", f"c s exact arb int {2**5000}"],
        )

    def test_an_estimate_says_so_and_gives_its_interval(self):
        arguments = [self.file(MANY), "--engine", "hashing", "-e", "0.25", "-d", "0.001"]
        answer = json.loads(self.run_quadrat(*arguments, "--json", "-v").stdout)
        count, lower, upper = (int(answer[key]) for key in ("count", "lower", "upper"))
        self.assertFalse(answer["exact"])
        self.assertEqual((lower, upper), (count * 4 // 5, min(count * 5 // 4, 2**12)))
        self.assertTrue(lower <= 3615 <= upper)
        text = self.run_quadrat(*arguments).stdout
        self.assertIn(f"c s approx arb int {count}\n", text)
        self.assertIn(f"at least 99.9%, the true count is between {lower} and {upper}.", text)

    def test_project_replaces_the_projection(self):
        name = self.file(PROJECTED)
        self.assertEqual(self.lines(name, "--project", "3,4-5,1")[3], "c s exact arb int 8")
        everything = self.lines(name, "--project", "all")
        self.assertEqual(everything[1::2], ["c s type mc", "c s exact arb int 12"])


class Weights(ProgramTest):
    def weighted(self, positive, negative):
        weights = f"c p weight 1 {positive} 0\nc p weight -1 {negative} 0\n"
        return self.file(f"p cnf 2 1\n{weights}1 2 0\n")

    def test_the_count_is_an_exact_fraction(self):
        for weights, logarithm, fraction in [
            (("0.1", "7/20"), "log10-estimate -0.259637310505756", "11/20"),
            (("-1", "0"), "neglog10-estimate 0.301029995663981", "-2/1"),
            (("-1", "2"), "log10-estimate -inf", "0/1"),
            (("0.5", "-1e-30"), "log10-estimate -4.34294481903252e-31", f"{10**30 - 1}/{10**30}"),
            (("0", "1e-5000"), "log10-estimate -5000", "1/1" + "0" * 5000),
        ]:
            expected = ["s SATISFIABLE", "c s type wmc", f"c s {logarithm}"]
            expected.append(f"c s exact arb frac {fraction}")
            self.assertEqual(self.lines(self.weighted(*weights)), expected)
        answer = json.loads(self.run_quadrat(self.weighted("0.1", "7/20"), "--json").stdout)
        self.assertEqual((answer["count"], answer["exact"]), ("11/20", True))

    def test_weights_are_dropped_only_on_request_or_with_a_warning(self):
        name = self.weighted("0.1", "0.9")
        self.assertEqual(self.lines(name, "--unweighted")[3], "c s exact arb int 3")
        process = self.run_quadrat(name, "--project", "2")
        self.assertIn("outside the projection are ignored: variable 1", process.stderr)
        self.assertIn("c s type pwmc", process.stdout)

    def test_hashing_takes_weights_unless_they_are_negative(self):
        hashing = ("--engine", "hashing")
        self.assertIn("c s exact arb frac 5/4", self.lines(self.weighted(0.5, 0.25), *hashing))
        self.assertEqual(set(self.lines("sample", self.weighted(0, 1), *hashing)), {"-1 2 0"})
        process = self.run_quadrat(self.weighted(-1, 3), *hashing, "-v", status=1)
        self.assertIn("formula.cnf: hashing cannot use negative weights", process.stderr)
        self.assertNotIn("preprocessed", process.stdout)
        process = self.run_quadrat("sample", self.weighted(-1, 3), *hashing, status=1)
        self.assertIn("formula.cnf: hashing cannot use negative weights", process.stderr)

    def test_samples_need_weights_that_can_be_chances(self):
        self.assertEqual(set(self.lines("sample", self.weighted(0, 1))), {"-1 2 0"})
        self.run_quadrat("sample", self.weighted(0, 0), status=4)
        process = self.run_quadrat("sample", self.weighted(-1, 3), status=1)
        self.assertIn("variable 1 has a negative weight", process.stderr)


class Sample(ProgramTest):
    def test_prints_every_projected_variable_in_order(self):
        lines = self.lines("sample", self.file(PROJECTED), "-n", "300")
        self.assertEqual(len(lines), 300)
        pairs = ("1 2", "1 -2", "-1 2")
        self.assertEqual(set(lines), {f"{pair} {free} 0" for pair in pairs for free in (4, -4)})

    def test_full_extends_the_same_samples(self):
        name = self.file(PROJECTED)
        full = [line.split() for line in self.lines("sample", name, "--full")]
        self.assertEqual([f"{s[0]} {s[1]} {s[3]} 0" for s in full], self.lines("sample", name))
        self.assertTrue(all((s[0] == "1") == (s[2] == "3") and len(s) == 6 for s in full))

    def test_full_says_that_the_guarantee_covers_only_the_projection(self):
        caveat = "That covers only the projected variables."
        name = self.file(PROJECTED)
        self.assertIn(caveat, self.run_quadrat("sample", name, "--full").stdout)
        self.assertNotIn(caveat, self.run_quadrat("sample", name).stdout)
        self.assertNotIn(caveat, self.run_quadrat("sample", name, "--full", "--project=all").stdout)

    def test_json_and_files_hold_the_same_samples(self):
        name = self.file(PROJECTED)
        lines = self.lines("sample", name)
        answer = json.loads(self.run_quadrat("sample", name, "--json").stdout)
        self.assertEqual([" ".join(map(str, [*s, 0])) for s in answer["samples"]], lines)
        self.assertEqual(self.lines("sample", name, "-o", "out.txt"), [])
        self.assertEqual((self.folder / "out.txt").read_text().splitlines(), lines)
        nothing = json.loads(self.run_quadrat("sample", name, "--json", "-n", "0").stdout)
        self.assertEqual(nothing["samples"], [])

    def test_no_solutions_is_status_4_and_keeps_the_old_file(self):
        self.file("precious", "out.txt")
        self.run_quadrat("sample", self.file(UNSATISFIABLE), "-o", "out.txt", status=4)
        self.assertEqual((self.folder / "out.txt").read_text(), "precious")
        self.assertEqual(len(list(self.folder.iterdir())), 2)


class Json(ProgramTest):
    def test_the_layout_stays_as_it_was_released(self):
        name = self.file('c 1 a, "b": \\\np cnf 2 2\n1 0\n-2 0\n')
        for words, text in (
            (
                ["count", "-e", "2"],
                '{"status": "SATISFIABLE", "type": "mc", "count": "1", "log10": 0, "exact": true, '
                '"lower": "1", "upper": "1", "epsilon": 2, "delta": 0.2}\n',
            ),
            (
                ["list", "--names"],
                '{"names": {"1": "a, \\"b\\": \\\\"}, "samples": [\n[1,-2]\n], '
                '"status": "SATISFIABLE", "complete": true}\n',
            ),
        ):
            self.assertEqual(self.run_quadrat(*words, name, "--json").stdout, text)


class Support(ProgramTest):
    def test_keeps_inputs_and_unused_variables(self):
        self.assertEqual(self.lines("support", self.file(GATE)), ["c p show 1 2 4 0"])
        answer = self.run_quadrat("support", self.file(GATE), "--minimal", "--json")
        self.assertEqual(json.loads(answer.stdout), {"support": [1, 2, 4]})
        self.assertEqual(self.lines("support", self.file(UNSATISFIABLE)), ["c p show 0"])

    def test_can_rewrite_the_file_it_read(self):
        name = self.file(GATE)
        self.assertEqual(self.lines("support", name, "-o", name), ["c p show 1 2 4 0"])
        self.assertEqual(
            (self.folder / name).read_text(),
            "c t pmc\np cnf 4 3\nc p show 1 2 4 0\n-3 1 0\n-3 2 0\n3 -1 -2 0\n",
        )


class Simplify(ProgramTest):
    def test_writes_projection_multiplier_and_map(self):
        name = self.file("p cnf 6 5\n-1 2 0\n-1 3 0\n1 -2 -3 0\n4 5 0\n6 0\n")
        self.run_quadrat("simplify", name, "-o", "small.cnf")
        self.assertEqual(
            (self.folder / "small.cnf").read_text(),
            "c t pmc\np cnf 2 1\nc p show 1 2 0\nc MUST MULTIPLY BY 4 0\n1 2 0\n"
            "c map 1 4\nc map 2 5\nc free 2 3 0\n",
        )
        self.assertEqual(self.lines("small.cnf")[3], "c s exact arb int 12")


class Mistakes(ProgramTest):
    def test_a_bad_option_is_named(self):
        name = self.file(PROJECTED)
        for option, value in [
            ("--epsilon", "0"),
            ("--epsilon", "nan"),
            ("--epsilon", "inf"),
            ("--delta", "1"),
            ("--seed", "-1"),
            ("--seed", str(2**64)),
            ("--threads", "0"),
            ("--timeout", "soon"),
            ("--cells", "guess"),
            ("--project", "3-1"),
            ("--project", "6"),
            ("--project", ""),
            ("--frobnicate", "1"),
        ]:
            with self.subTest(option=option, value=value):
                process = self.run_quadrat("count", name, option, value, status=2)
                self.assertIn(option, process.stderr)
                self.assertEqual(process.stdout, "")

    def test_a_flag_takes_no_word(self):
        self.assertIn("--json", self.run_quadrat(self.file(GATE), "--json=x", status=2).stderr)

    def test_a_stray_word_is_explained(self):
        name = self.file(PROJECTED)
        for advice, *words in (
            (
                "-n is an option of `sample`, `best`, `list`, `cover`, not of `count`",
                name,
                "-n",
                "3",
            ),
            ("'cuont' is neither a command nor a file", "cuont", name),
            ("`sample` does not expect '5'", "sample", name, "5"),
            ("`count` does not expect 'x'", "--", name, "x"),
        ):
            self.assertIn(advice, self.run_quadrat(*words, status=2).stderr)
        self.assertIn("--samples", self.run_quadrat("help", "sample").stdout)

    def test_bad_input_is_status_1_with_file_and_line(self):
        process = self.run_quadrat(self.file("p cnf 1 1\n1 oops 0\n"), status=1)
        self.assertEqual(process.stderr, "formula.cnf:2: expected an integer, but found 'oops'\n")
        self.assertIn("missing.cnf: cannot read", self.run_quadrat("missing.cnf", status=1).stderr)
        self.assertIn("Is a directory", self.run_quadrat(".", status=1).stderr)

    def test_no_result_replaces_the_formula(self):
        name = self.file(GATE)
        (self.folder / "link").symlink_to(name)
        (self.folder / "twin").hardlink_to(self.folder / name)
        commands = ("sample", "marginals", "list", "cover", "compile")
        lines = [[command, name, "-o", name] for command in commands]
        for path in (f"./{name}", self.folder / name, "link", "twin"):
            lines += [[name, "--sampleout", path], ["list", path, "--output", name]]
        for words in lines:
            self.assertIn("formula's own file", self.run_quadrat(*words, status=2).stderr)
        with (self.folder / name).open() as formula:
            self.assertEqual(self.start("sample", "-", "-o", name, stdin=formula).wait(), 2)
        self.assertEqual((self.folder / name).read_text(), GATE)

    def test_an_unwritable_output_is_an_error(self):
        for path in ("/dev/full", "nowhere/out.txt"):
            process = self.run_quadrat("sample", self.file(GATE), "-o", path, status=1)
            self.assertIn(f"{path}: cannot write", process.stderr)


class Examples(ProgramTest):
    def test_the_readmes_example(self):
        answer = json.loads(self.run_quadrat(ROOT / "examples/sudoku.cnf", "--json").stdout)
        self.assertEqual((answer["count"], answer["exact"]), ("288", True))


if __name__ == "__main__":
    unittest.main()
