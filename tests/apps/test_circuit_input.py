"""Circuits as input, alone and with the model that `compile -o` keeps beside them."""

import gzip
import json
import unittest

from program import ROOT, ProgramTest

EXAMPLES = ROOT / "examples"
WRITTEN = ROOT / "tests/released/79a6d47/written"
# x1, or else x3. It is not smooth, and x2 is free.
D4 = "o 1 0\nt 2 0\n1 2 1 0\no 3 0\n3 2 3 0\n1 3 -1 0\n"


class CircuitInput(ProgramTest):
    def count(self, *arguments):
        return json.loads(self.lines("count", *arguments, "--json")[0])["count"]

    def test_every_question_gets_the_answer_of_the_model(self):
        words = self.file("(declare-const x (_ BitVec 4))(assert (bvult (bvmul x x) x))", "w.smt2")
        for model, assumed, denied, circuit_format in [
            (EXAMPLES / "server.uvl", "http2", "disk,-file", "d4"),
            (EXAMPLES / "cooling.xml", "-mains", "-mains,-valve,-pump1,-pump2", "c2d"),
            (EXAMPLES / "pump.bif", "flow=low", "power=off,flow=low", "d4"),
            (words, "x>8", "x=3", "c2d"),
        ]:
            self.run_quadrat("compile", model, "-o", "out", "--format", circuit_format)
            for command in "count", "marginals", "backbone", "list":
                own, kept = (
                    self.lines(command, each, "--assume", assumed) for each in (model, "out")
                )
                self.assertEqual(sorted(own), sorted(kept), (model, command))
            self.assertEqual(self.lines("explain", "out", "--assume", denied)[0], "s UNSATISFIABLE")
            self.run_quadrat("cover", "out", "-o", "rows")
            self.run_quadrat("check", model, "rows", "--coverage")
            self.run_quadrat("sample", "out", "-n", "200", "-o", "rows")
            self.run_quadrat("check", model, "rows")

    def test_attributes_assumptions_and_further_constraints_hold(self):
        server = EXAMPLES / "server.uvl"
        self.run_quadrat("compile", server, "--assume=http2", "-o", "out")
        self.assertEqual(self.lines("best", "out", "--minimize=size")[0], "c value 830")
        for more in [], ["--require", "gzip | disk"], ["--project", "tls,gzip"]:
            self.assertEqual(self.count("out", *more), self.count(server, "--assume=http2", *more))
        self.run_quadrat("compile", "out", "--assume=gzip", "--format=c2d", "-o", "again")
        self.assertEqual(self.count("again"), self.count(server, "--assume=http2,gzip"))
        self.run_quadrat("compile", EXAMPLES / "cooling.xml", "--assume=too_few_pumps", "-o", "out")
        self.assertEqual(
            self.count("out"), self.count(EXAMPLES / "cooling.xml", "--assume=too_few_pumps")
        )
        self.assertEqual(self.count("out", "--unweighted"), "24")

    def test_the_model_must_belong_to_the_circuit_however_that_is_saved(self):
        self.run_quadrat("compile", EXAMPLES / "server.uvl", "-o", "out")
        expected = self.count("out", "--assume=http2")
        text = (self.folder / "out").read_text()
        self.file(gzip.compress(text.replace("\n", " \r\n").encode("utf-16")), "out.gz")
        self.assertEqual(self.count("out.gz", "--assume=http2"), expected)
        self.file(D4, "out")
        self.assertIn("not the model of the circuit", self.run_quadrat("out", status=1).stderr)
        self.run_quadrat("compile", self.file("p cnf 2 1\n1 2 0\n"), "-o", "out")
        self.assertEqual(self.count("out"), "3")
        model = self.folder / "out.quadrat.json"
        model.write_text(model.read_text().replace('"variables":2', '"variables":1'))
        self.assertIn("damaged", self.run_quadrat("out", status=1).stderr)

    def test_a_variable_that_a_circuit_lacks(self):
        path = self.file(D4)
        self.assertEqual(self.count(path), "6")
        self.assertIn("taken to be 1 to 3", self.run_quadrat(path).stderr)
        self.assertEqual(self.count(path, "--variables=5", "--assume=-1"), "8")
        self.assertEqual(self.count(self.file("c made by hand\nnnf 1 0 3\nL 1\n")), "4")
        self.assertEqual(self.count(WRITTEN / "named.d4"), "42")
        self.assertEqual(self.count(WRITTEN / "named.c2d"), "42")
        self.assertIn("outside the projection", self.run_quadrat(WRITTEN / "named.c2d").stderr)
        self.assertEqual(self.count(WRITTEN / "named.c2d", "--project=all"), "84")

    def test_our_circuit_without_its_model_is_warned_of(self):
        self.assertIn("no weights", self.run_quadrat(WRITTEN / "named.c2d").stderr)

    def test_overlapping_inputs_are_counted_once(self):
        self.assertEqual(self.count(self.file("o 1 0\nt 2 0\n1 2 1 0\n1 2 1 0\n")), "1")
        self.assertEqual(self.count(self.file("nnf 3 2 2\nL 1\nL 2\nO 0 2 0 1\n")), "3")

    def test_faults_have_their_lines(self):
        for text, line, cause in [
            ("o 1 0\nt 2 0\n1 2 1", 3, "cut off"),
            ("o 1 0\nt 2 0\n", 1, "cut off"),
            ("o 1 0\n1 3 0\n", 2, "not declared"),
            ("o 1 0\na 2 0\n1 2 0\n2 1 0\n", 1, "leads back"),
            ("o 1 0\nt 1 0\n", 2, "on line 1 too"),
            ("o 1 0\nt 2 0\n1 2 0 5\n", 3, "goes on"),
            ("nnf 3 2 2\nL 1\nL 2\n", 1, "cut off"),
            ("nnf 1 0 2\nL 3\n", 2, "within the header"),
            ("nnf 2 1 2\nL 1\nA 1 1\n", 3, "earlier node"),
        ]:
            errors = self.run_quadrat(self.file(text, "f"), status=1).stderr
            self.assertRegex(errors, f"^f:{line}: .*{cause}")


if __name__ == "__main__":
    unittest.main()
