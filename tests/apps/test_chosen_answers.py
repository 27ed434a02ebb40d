"""Marginals and covers as people use them: of chosen variables, by value and within a budget."""

import csv
import json
import operator
import unittest
from itertools import product

from program import ROOT, ProgramTest

SERVER = str(ROOT / "examples/server.uvl")
COOLING = str(ROOT / "examples/cooling.xml")
PUMP = str(ROOT / "examples/pump.bif")
PACKET = """(declare-const len (_ BitVec 32)) (declare-const kind (_ BitVec 2))
(declare-const urgent Bool)
(assert (bvult len #x00000005)) (assert (=> urgent (= kind #b11)))
"""


class Test(ProgramTest):
    def json(self, *arguments):
        return json.loads("".join(self.lines(*arguments, "--json")))

    def count(self, *arguments):
        return float(self.json("count", *arguments)["log10"])


class Marginals(Test):
    def test_show_keeps_the_weights_of_the_other_variables(self):
        lines = self.lines("marginals", COOLING)
        self.assertEqual(
            self.lines("marginals", COOLING, "--show=valve", "--show=pump1"), [lines[0], lines[4]]
        )
        self.assertEqual(
            *(
                self.lines("marginals", PUMP, "--assume=flow=low", option, "bearing")
                for option in ("--show", "--project")
            )
        )

    def test_a_gate_can_be_shown_but_a_hidden_variable_cannot(self):
        (found,) = self.json("marginals", COOLING, "--show=too_few_pumps")["marginals"]
        ratio = 10 ** (self.count(COOLING, "--assume=too_few_pumps") - self.count(COOLING))
        self.assertAlmostEqual(found["share"], ratio, places=12)
        errors = self.run_quadrat(
            "marginals", SERVER, "--project=tls", "--show=gzip", status=1
        ).stderr
        self.assertIn("gzip is outside the projection", errors)

    def test_sensitivity_is_birnbaums_importance(self):
        text = "p cnf 2 1\n1 2 0\nw 1 0.25\nw 2 0\n"
        path = self.file(text)
        self.assertEqual(self.lines("marginals", path, "--sensitivity"), ["1 1 1", "2 0 0.75"])
        table = self.lines("marginals", path, "--sensitivity", "--format=csv", "--show=2")
        self.assertEqual(table, ["variable,share,sensitivity,name", "2,0,0.75,"])
        self.assertIn(
            "in tables", self.run_quadrat("marginals", PUMP, "--sensitivity", status=1).stderr
        )

    def test_words_by_value(self):
        path = self.file(PACKET)
        self.assertEqual(
            self.lines("marginals", path, "--show=len"), [f"len={n} 0.2" for n in range(5)]
        )
        found = self.lines("marginals", path, "--values=4", "--project=kind,urgent", "--format=csv")
        self.assertEqual(
            found,
            [
                "variable,value,share",
                "kind,0,0.2",
                "kind,1,0.2",
                "kind,2,0.2",
                "kind,3,0.4",
                "urgent,1,0.2",
            ],
        )
        self.assertEqual(len(self.lines("marginals", path, "--values=4")), 32 + 4 + 1)
        self.assertEqual(
            self.lines("marginals", path, "--show=kind", "--assume=urgent"), ["kind=3 1"]
        )


class Assumptions(Test):
    def values(self, assumed):
        path = self.file("(declare-const x (_ BitVec 3))")
        if self.json("count", path, "--assume", assumed)["count"] == "0":
            return []
        return sorted(row["x"] for row in self.json("list", path, "--assume", assumed)["samples"])

    def test_every_comparison(self):
        relations = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
        for (sign, holds), number in product(relations.items(), (1, 2, 5, 7, 9)):
            self.assertEqual(
                self.values(f"x{sign}{number}"), [x for x in range(8) if holds(x, number)]
            )
        self.assertEqual(self.values("x>1,x != -3,x<0x7,x!=0b11"), [2, 4, 6])

    def test_spellings_of_a_value(self):
        for text, value in ("0x5", 5), ("0B10", 2), ("-3", 5), ("-4", 4), ("=6", 6), ("#b111", 7):
            self.assertEqual(self.values(f"x={text}"), [value])
        self.assertEqual(self.json("count", "formula.cnf", "--require", "x < 0x3")["count"], "3")
        for text, cause in (
            ("=-5", "3 bits"),
            ("=0x8", "3 bits"),
            ("<0", "unsigned"),
            (">-2", "unsigned"),
            ("<y", "a number"),
        ):
            self.assertIn(
                cause, self.run_quadrat("formula.cnf", f"--assume=x{text}", status=2).stderr
            )

    def test_what_could_be_meant_as_signed_is_refused(self):
        path = self.file("(declare-const x (_ BitVec 3))")
        for text in "x == -3", "x != -3", "-1 < x", "x < 0", "0 <= x", "x > 1 - 2":
            self.assertIn("unsigned", self.run_quadrat(path, f"--require={text}", status=2).stderr)
        for text, count in ("x > 0", "7"), ("0 >= x", "1"), ("x - 4 < 0", "4"), ("-x == -3", "1"):
            self.assertEqual(self.json("count", path, f"--require={text}")["count"], count)
        for text in "-x=4", "-x<3":
            self.assertIn("minus", self.run_quadrat(path, f"--assume={text}", status=2).stderr)

    def test_a_value_of_a_network_can_be_ruled_out(self):
        self.assertEqual(
            *(self.count(PUMP, f"--assume={text}") for text in ("flow!=low", "-flow=low"))
        )


class Covers(Test):
    def test_a_budget_is_kept_and_its_coverage_is_what_check_measures(self):
        for model, strength in product((SERVER, PUMP), "123"):
            reached = []
            for rows in 1, 2, 5, 200:
                found = self.json("cover", model, "-n", str(rows), "--strength", strength)
                self.assertLessEqual(len(found["samples"]), rows)
                self.file(json.dumps(found), "rows")
                checked = self.json("check", model, "rows", "--coverage", "--strength", strength)
                self.assertEqual(
                    (found["covered"], found["coverable"]),
                    (checked["covered"], checked["coverable"]),
                )
                reached.append(found["covered"])
            self.assertEqual(reached, sorted(reached))
            self.assertEqual(reached[-1], found["coverable"])

    def test_kept_rows_come_first_and_are_completed(self):
        self.file("tls,gzip\n1,0\n0,1\n", "tests.csv")
        self.run_quadrat("cover", SERVER, "--keep=tests.csv", "--format=csv", "-o", "tests.csv")
        rows = list(csv.DictReader((self.folder / "tests.csv").read_text().splitlines()))
        self.assertEqual([(row["tls"], row["gzip"]) for row in rows[:2]], [("1", "0"), ("0", "1")])
        found = self.json("check", SERVER, "tests.csv", "--coverage")
        self.assertEqual(found["covered"], found["coverable"])
        self.assertEqual(len(self.lines("cover", SERVER, "--keep=tests.csv")), len(rows))
        self.assertIn(
            "allows only 3",
            self.run_quadrat("cover", SERVER, "--keep=tests.csv", "-n", "3", status=2).stderr,
        )

    def test_a_row_that_the_model_no_longer_allows_is_refused_with_the_reason(self):
        self.file("tls disk\n-tls http2\n", "rows")
        errors = self.run_quadrat("cover", SERVER, "--keep=rows", status=1).stderr
        self.assertRegex(errors, r"^rows:2: .*-tls; http2; http2 \| password => tls \(line 29\)")

    def test_stale_rows_and_columns_are_dropped_on_request_and_named(self):
        table = "gone,tls,http2,lost,gzip\n1,0,1,0,0\n0,1,1,1,0\n0,1,1,1,0\n1,0,1,1,1\n1,0,0,0,1\n"
        self.file(table, "tests.csv")
        words = ["cover", SERVER, "--keep=tests.csv", "--format=csv", "-o", "tests.csv"]
        self.assertRegex(self.run_quadrat(*words, status=1).stderr, "'gone'.*--drop-stale")
        self.assertEqual((self.folder / "tests.csv").read_text(), table)
        process = self.run_quadrat(*words, "--drop-stale")
        self.assertIn(
            "kept: 3, with values for the variables that they lacked. Left out: 2.", process.stdout
        )
        columns, *dropped = process.stderr.splitlines()
        self.assertRegex(columns, "left out: 'gone', 'lost'$")
        self.assertEqual([each.split(": ")[0] for each in dropped], ["tests.csv:2", "tests.csv:5"])
        self.assertIn("=> tls (line 29)", dropped[0])
        rows = list(csv.DictReader((self.folder / "tests.csv").read_text().splitlines()))
        firsts = [row["tls"] + row["http2"] + row["gzip"] for row in rows[:3]]
        self.assertEqual(firsts, ["110", "110", "001"])
        found = self.json("check", SERVER, "tests.csv", "--coverage")
        self.assertEqual(found["covered"], found["coverable"])
        self.assertEqual(self.run_quadrat(*words, "--drop-stale").stderr, "")
        self.assertIn("csv:3: ", self.run_quadrat(*words, "--drop-stale", "--assume=gzip").stderr)
        self.run_quadrat("cover", SERVER, "--keep=tests.csv", "-o", "./tests.csv", status=2)
        self.run_quadrat(*words, "--drop-stale", "--assume=http2,-tls", status=4)
        self.run_quadrat("cover", SERVER, "--drop-stale", status=2)
        self.file("TLS,GZIP\n1,0\n", "tests.csv")
        self.assertIn("mean 'tls'", self.run_quadrat(*words, "--drop-stale", status=1).stderr)

    def test_a_word_with_too_many_values_for_its_shares_gets_a_warning(self):
        path = self.file(PACKET)
        errors = self.run_quadrat("marginals", path, "--values=4").stderr
        self.assertRegex(errors, "'len' has over 4 values, so it is shown by its bits")
        self.assertNotIn("kind", errors)
        self.assertEqual(self.run_quadrat("marginals", path).stderr, "")

    def test_pairs_of_values(self):
        rows = self.json("cover", self.file(PACKET), "--values=8")["samples"]
        self.assertEqual(
            {(row["len"], row["kind"]) for row in rows}, set(product(range(5), range(4)))
        )
        self.assertEqual(len({(row["len"], row["urgent"]) for row in rows}), 10)
        found = self.json("cover", "formula.cnf", "--values=8", "-n", "4")
        self.assertEqual((found["covered"], found["coverable"]), (12, 20 + 10 + 5))


if __name__ == "__main__":
    unittest.main()
