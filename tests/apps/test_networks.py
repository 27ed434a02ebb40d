"""Asks each command about a network."""

import csv
import io
import json
import unittest
from fractions import Fraction

from networks import PUMP, NetworkTest

LOW_AND_RATTLING = Fraction("0.059059308")
ODD_NAMES = """variable state { type discrete [4] { ">=7.5", "a, b", "=1+1", True }; }
variable "c x" { type discrete [4] { 007, 12, -1, "it's" }; }
variable v1 { type discrete [1] { 1-2 }; }
probability (state) { table 0.1 0.2 0.3 0.4; }
probability ("c x" | state) { (True) 1 0 0 0; default 0.25 0.25 0.25 0.25; }
probability (v1) { table 1; }
"""
NUMBERED = "MARKOV 3 2 3 2 1 2 0 1 6 1 2 3 4 5 0"
FORMS = [[], ["--json"], ["--format=csv"], ["--format=literals"], ["--format=literals", "--names"]]


class Evidence(NetworkTest):
    def test_count_is_the_probability_of_the_evidence(self):
        self.assertEqual(self.exact(PUMP, "--assume=flow=low,noise=rattle"), LOW_AND_RATTLING)
        self.assertEqual(self.exact(PUMP, "--assume", "-age=new, -age = old"), Fraction(1, 2))
        both = ["--evidence", self.file("1 4 1", "e"), "--assume=noise=rattle", "--project=age"]
        self.assertEqual(self.exact(PUMP, *both), LOW_AND_RATTLING)
        self.assertIn("probability of the evidence", self.run_quadrat(PUMP, *both).stdout)
        self.assertIn("partition function", self.run_quadrat(self.file(NUMBERED)).stdout)
        odd = self.file(ODD_NAMES)
        self.assertEqual(self.exact(odd, '--assume=state="a, b",c x=-1'), Fraction(1, 20))

    def test_a_count_is_exact_or_states_its_rounding_error(self):
        question = [PUMP, "--assume=flow=low,noise=rattle"]
        found = json.loads(self.run_quadrat(*question, "--json").stdout)
        text = self.run_quadrat(*question).stdout
        self.assertEqual("rounding_error" in found, not found["exact"])
        self.assertEqual("certain up to a relative error" in text, not found["exact"])
        self.assertLessEqual(Fraction(found["lower"]), LOW_AND_RATTLING)
        self.assertLessEqual(LOW_AND_RATTLING, Fraction(found["upper"]))
        printed = Fraction(self.lines(*question)[-1].split()[-1])
        self.assertLessEqual(abs(printed / LOW_AND_RATTLING - 1), found.get("rounding_error", 0))

    def test_a_number_names_a_variable_and_never_an_indicator(self):
        name = self.file(NUMBERED)
        self.assertEqual(self.exact(name, "--assume=1=0,-0=0"), 8)
        self.assertIn("'1' needs a value, as in 1=0", self.refusal(name, "--assume=1", status=2))
        self.assertIn("no variable is named '3'", self.refusal(name, "--project=1-3", status=2))
        self.assertIn("no variable is named '1'", self.refusal(PUMP, "--project=1", status=2))
        listed = self.lines("list", name, "--project=1-2", "--assume=0=1,2=0")
        self.assertCountEqual(listed, ["1=0 2=0", "1=1 2=0"])

    def test_faulty_assumptions_get_advice(self):
        evidence = self.file("1 0 0", "e")
        for options, advice in [
            (["--assume=flow=lo"], "no value 'lo'; it has 'none', 'low', 'full'"),
            (["--assume=-flw=low"], "did you mean 'flow'?"),
            (["--assume=age=new,age=old"], "both age=new and age=old"),
            (["--assume=age=old", "--evidence", evidence], "has age=new and --assume has age=old"),
            (["--evidence", evidence, "--evidence", evidence], "takes one file"),
            (["--evidence", evidence, "-o", evidence], "the evidence's own file"),
        ]:
            self.assertIn(advice, self.refusal("sample", PUMP, *options, status=2))
        self.assertEqual((self.folder / evidence).read_text(), "1 0 0")
        cnf = self.file("p cnf 1 0\n")
        self.assertIn("needs a network", self.refusal(cnf, "--evidence", evidence, status=2))
        self.assertIn("standard input", self.refusal("-", "--evidence=-", status=2))

    def test_every_command_says_that_evidence_is_impossible(self):
        self.run_quadrat("sample", PUMP, "-o", "samples")
        statuses = {"count": 0, "check samples": 5}
        statuses |= dict.fromkeys(["sample", "marginals", "list", "cover", "compile"], 4)
        for words, status in statuses.items():
            command, *files = words.split()
            run = self.run_quadrat(
                command, PUMP, *files, "--assume=power=off,flow=low", status=status
            )
            self.assertIn("the evidence is impossible", run.stderr, command)


class Answers(NetworkTest):
    def test_marginals_are_exact_by_default(self):
        shares = ["age=new 0.2", "age=used 0.5", "age=old 0.3"]
        self.assertEqual(self.lines("marginals", PUMP, "--project=age"), shares)

    def test_marginals_have_a_share_for_each_value(self):
        question = ["marginals", PUMP, "--project=age", "--engine=envelope", "-e0.02", "-d1e-6"]
        lines = [line.split() for line in self.lines(*question)]
        self.assertEqual([name for name, _ in lines], ["age=new", "age=used", "age=old"])
        for (_, share), expected in zip(lines, [0.2, 0.5, 0.3], strict=True):
            self.assertAlmostEqual(float(share), expected, delta=0.02)

        question = ["marginals", self.file(NUMBERED), "--project=0", "--unweighted"]
        self.assertEqual(self.lines(*question), ["0=0 0.5", "0=1 0.5"])
        table = self.lines(*question, "--format=csv")
        self.assertEqual(table, ["variable,value,share", "0,0,0.5", "0,1,0.5"])
        entry = json.loads(self.run_quadrat(*question, "--json").stdout)["marginals"][1]
        self.assertEqual(entry, {"variable": "0", "value": "1", "share": 0.5, "name": "0=1"})

    def test_solutions_show_values_by_name(self):
        question = ["list", PUMP, "--assume=power=off", "--project=power,flow,noise=hum"]
        self.assertEqual(self.lines(*question), ["power=off flow=none -noise=hum"])
        self.assertEqual(self.lines(*question, "--format=literals"), ["-8 9 10 -11 -12 -14 0"])
        self.assertEqual(
            self.lines(*question, "--format=csv"), ["power,flow,noise=hum", "off,none,0"]
        )
        samples = json.loads(self.run_quadrat(*question, "--json").stdout)["samples"]
        self.assertEqual(samples, [{"power": "off", "flow": "none", "noise=hum": False}])

    def test_a_table_keeps_values_as_text(self):
        text = self.run_quadrat("list", self.file(ODD_NAMES), "--format=csv").stdout
        columns = [set(column) for column in zip(*csv.reader(io.StringIO(text)), strict=True)]
        self.assertEqual(columns[0], {"state", ">=7.5", "a, b", "'=1+1", "'True"})
        self.assertEqual(columns[1:], [{"c x", "'007", "12", "'-1", "it's"}, {"v1", "'1-2"}])

    def test_check_reads_back_every_form(self):
        odd, numbered = self.file(ODD_NAMES, "odd"), self.file(NUMBERED, "numbered")
        projections = [[odd, f"--project={name}"] for name in ("c x", "v1", "state=True")]
        for network in [PUMP], [odd], [numbered], [numbered, "--project=1"], *projections:
            for form in FORMS:
                with self.subTest(network=network, form=form):
                    samples = self.run_quadrat("sample", *network, "-n200", *form).stdout
                    run = self.run_quadrat("check", *network, "-", "--json", stdin=samples)
                    self.assertEqual(json.loads(run.stdout)["samples"], 200)

    def test_check_finds_faulty_samples(self):
        question = ["check", self.file(ODD_NAMES), "samples", "--project=state,v1"]
        for text, fault in [
            ("state=True v1=1-2\nstate=Tru v1=1-2", "2: the variable 'state' has no value 'Tru'"),
            ("state,v1\nTrue,1-2\nTrue,2", "3: the variable 'v1' has no value '2'"),
            ('[{"state": "x"}]', "1: the variable 'state' has no value 'x'"),
            ("state=True", "1: the sample gives variable 'v1' no value"),
        ]:
            self.file(text, "samples")
            self.assertIn(f"samples:{fault}", self.refusal(*question, status=1))
        self.file("state=True state=>=7.5 v1=1-2", "samples")
        self.assertEqual(self.lines(*question, status=5), ["s INVALID"])

    def test_a_cover_holds_every_possible_pair_of_values(self):
        def pairs(command):
            rows = [line.split() for line in self.lines(command, PUMP)]
            return {(first, second) for row in rows for first in row for second in row}

        self.assertEqual(pairs("cover"), pairs("list"))

    def test_support_and_simplify_write_dimacs_with_the_same_count(self):
        name = self.file(NUMBERED)
        for command in "support", "simplify":
            for options, count in ([], 30), (["--project=1"], 30), (["--unweighted"], 10):
                self.run_quadrat(command, name, *options, "-o", "written")
                self.assertEqual(self.exact("written"), count)
            self.assertIn("own file", self.refusal(command, name, "-o", name, status=2))
        support = self.lines("support", PUMP, "--project=power")
        self.assertEqual(support, ["c p show 8 9 0", "c 8 power=on", "c 9 power=off"])


if __name__ == "__main__":
    unittest.main()
