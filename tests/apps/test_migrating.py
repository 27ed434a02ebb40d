"""Command lines that were written for ApproxMC, UniGen or Arjun."""

import re
import unittest

from program import ROOT, ProgramTest

GATE = "p cnf 4 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\n"


class Migrating(ProgramTest):
    def test_approxmcs_lines(self):
        for text, lines in [
            (GATE, ["s SATISFIABLE", "s mc 8"]),
            ("1 0\n-1 0\n", ["s UNSATISFIABLE", "s mc 0"]),
        ]:
            self.assertEqual(self.lines("--format", "approxmc", self.file(text)), lines)
        weighted = self.file(GATE + "c p weight 1 0.5 0\n")
        process = self.run_quadrat(weighted, "--format", "approxmc", status=1)
        self.assertIn("no line for a weighted count", process.stderr)
        self.run_quadrat(weighted, "--format", "approxmc", "--json", status=2)

    def test_verb_sets_how_much_is_said(self):
        name = self.file(GATE)
        texts = [self.run_quadrat("--verb", level, name).stdout for level in "012"]
        self.assertEqual(texts[:2], [self.run_quadrat(*o, name).stdout for o in (["-q"], [])])
        self.assertIn("read 4 variables", texts[2])

    def test_arjun_switches_the_support(self):
        name = self.file(GATE)
        self.assertEqual(self.lines("support", "--arjun", "1", name), ["c p show 1 2 4 0"])
        self.assertEqual(self.lines("support", "--arjun", "0", name), ["c p show 1 2 3 4 0"])

    def test_unigens_options_ask_for_samples(self):
        name = self.file("p cnf 16 1\n" + " ".join(map(str, range(1, 17))) + " 0\n")
        slow_way = ["--engine", "hashing", "--cells", "solver"]
        for multisample, batch in [("0", []), ("1", ["--batch"])]:
            options = ["--samples", "3", "--multisample", multisample, "--sampleout", "out.txt"]
            self.run_quadrat(*options, *slow_way, name)
            samples = (self.folder / "out.txt").read_text().splitlines()
            self.assertEqual(samples, self.lines("sample", name, "-n", "3", *batch, *slow_way))
            self.assertEqual(len(samples) > 3, bool(batch))

    def test_a_file_may_be_named_like_a_command(self):
        self.run_quadrat("--sampleout", "count", self.file(GATE))
        self.assertEqual(len((self.folder / "count").read_text().splitlines()), 10)
        self.assertEqual(self.lines("--", self.file(GATE, "check"))[3], "c s exact arb int 8")

    def test_every_other_option_in_the_docs_gets_advice(self):
        page = (ROOT / "docs/migrating.md").read_text().partition("## Options that do not")[2]
        rows = [line.split("|")[1] for line in page.splitlines() if line.startswith("| `--")]
        options = re.findall(r"`(--\w+)`", " ".join(rows))
        self.assertLessEqual({"--fullsol", "--mode", "--allindep", "--appmc"}, set(options))
        name = self.file(GATE)
        for option in options:
            process = self.run_quadrat(option, "1", name, status=2)
            self.assertIn(f"{option} is an option of ApproxMC, UniGen or Arjun: ", process.stderr)
        self.assertIn("use --project all", self.run_quadrat(name, "--ignore=1", status=2).stderr)

    def test_a_level_of_verbosity(self):
        quiet = self.run_quadrat(self.file(GATE), "-q").stdout
        for words in ("-v", "0"), ("-v0",):
            self.assertEqual(self.run_quadrat(*words, "formula.cnf").stdout, quiet)
        self.assertIn("finished in", self.run_quadrat("-v", self.file(GATE, "0")).stdout)

    def test_the_value_of_an_option_is_no_level(self):
        self.run_quadrat("sample", self.file(GATE), "-o", "-v0")
        self.assertTrue((self.folder / "-v0").exists())

    def test_a_piped_formula_needs_no_dash(self):
        for words in (), ("--seed", "3"), ("sample", "-n", "2"), ("backbone",):
            self.assertEqual(self.lines(*words, stdin=GATE), self.lines(*words, "-", stdin=GATE))
        self.assertIn("required", self.run_quadrat("check", "-", stdin=GATE, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
