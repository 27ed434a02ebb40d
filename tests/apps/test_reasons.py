"""What is forced, and why there is no solution, in each format's own words."""

import json
import unittest

from program import ROOT, ProgramTest, pigeonhole

SERVER = str(ROOT / "examples/server.uvl")
COOLING = str(ROOT / "examples/cooling.xml")
PUMP = str(ROOT / "examples/pump.bif")
PACKET = """(declare-const len (_ BitVec 8)) (declare-const kind (_ BitVec 8))
(declare-const urgent Bool)
(assert (= kind #x03))
(assert (bvult len   ; short
               #x10))
(assert (=> urgent (bvugt len kind)))
"""


class Backbone(ProgramTest):
    def test_numbers_names_and_a_choice_of_variables(self):
        path = self.file("c 1 a\nc 3 c\np cnf 4 3\n1 2 0\n1 -2 0\n-1 -3 0\n")
        self.assertEqual(self.lines("backbone", path), ["1 -3 0"])
        self.assertEqual(self.lines("backbone", path, "--names", "--assume=4"), ["a", '-"c"', "4"])
        self.assertEqual(self.lines("backbone", path, "--show", "2-3"), ["-3 0"])
        self.assertEqual(self.lines("backbone", path, "--project=2"), ["0"])
        self.assertEqual(json.loads(self.lines("backbone", path, "--json")[0])["backbone"], [1, -3])
        self.run_quadrat("backbone", path, "--assume=3", status=4)

    def test_models(self):
        forced = self.lines("backbone", SERVER, "--assume=certificate")
        self.assertEqual(forced, ["server", "tls", "openssl", "-mbedtls", "login", "certificate"])
        forced = self.lines("backbone", COOLING, "--assume=-mains,-valve,-pump1")
        self.assertEqual(forced, ["-pump1", "pump2", "pump3", "-mains", "-valve"])
        self.assertIn("-flow=low", self.lines("backbone", PUMP, "--assume=power=off"))
        circuit = self.file("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\no0 both\n")
        self.assertEqual(self.lines("backbone", circuit, "--assume=-i0"), ["-i0", "-both"])


class Explain(ProgramTest):
    def conflict(self, *arguments):
        status, *causes = self.lines("explain", *arguments)
        self.assertEqual(status, "s UNSATISFIABLE")
        return causes

    def conflict_in(self, text, *options):
        return self.conflict(self.file(text, "f"), *options)

    def test_a_formula_with_a_solution_has_no_conflict(self):
        self.assertEqual(self.lines("explain", SERVER), ["s SATISFIABLE"])
        found = json.loads(self.lines("explain", SERVER, "--json")[0])
        self.assertEqual(found, {"status": "SATISFIABLE", "conflict": []})

    def test_dimacs_has_the_line_on_which_a_clause_begins(self):
        text = "c 1 a\r\np cnf 5 6\r\n4 5 0 1 0\r\n\r\n-1\r\n2 0\r\n"
        text += "x 2 3 0\r\n-4 5 0\r\nk 1 3 -1 0\r\n"
        expected = ["f:3: a 0", "f:5: -a 2 0", "f:7: x 2 3 0", "f:9: k 1 3 -1 0"]
        self.assertEqual(self.conflict_in(text), expected)
        text = "p cnf 2 1\nc p weight 2 0 0\nc p weight -2 1 0\n1 2 0\n"
        expected = ["assumed: -1", "required: 2 weighs 0", "f:4: 1 2 0"]
        self.assertEqual(self.conflict_in(text, "--assume=-1"), expected)
        self.assertEqual(
            self.conflict_in("p dnf 2 1\n1 2 0\n", "--assume=-1")[1:],
            ["f:1: one of the cubes holds"],
        )

    def test_uvl_has_its_tree_and_its_constraints(self):
        found = self.conflict(SERVER, "--assume=mbedtls,gzip,certificate")
        self.assertEqual(
            [line.removeprefix(SERVER) for line in found],
            [
                "assumed: mbedtls",
                "assumed: certificate",
                ":7: alternative: tls allows at most 1 of openssl, mbedtls",
                ":30: certificate => openssl",
            ],
        )
        found = self.conflict(SERVER, "--require", "sum(size)  < 300")
        self.assertEqual(found, ["required: sum(size) < 300", f"{SERVER}:4: server is the root"])

    def test_an_imported_model_is_named(self):
        self.file("features\n B\n  mandatory\n   C\n", "part.uvl")
        text = "imports\n part\nfeatures\n A\n  optional\n   part.B\n"
        text += "constraints\n part.B & !part.C // so\n"
        own, imported = sorted(self.conflict_in(text), key=len)
        self.assertEqual(own, "f:8: part.B & !part.C")
        self.assertTrue(imported.endswith("part.uvl:4: part.C is mandatory under part.B"))

    def test_other_models(self):
        text = "* #variable= 3 #constraint= 2\n+1 x1\n +1 x2 >= 2; +2 x1 +3 x2 +1 x3 <= 4 ;\n"
        self.assertEqual(
            self.conflict_in(text), ["f:2: +1 x1 +1 x2 >= 2;", "f:3: +2 x1 +3 x2 +1 x3 <= 4 ;"]
        )
        text = """<featureModel><struct><and name="A"><feature name="B"/></and></struct>
            <constraints><rule><imp><var>B</var><not><var>B</var></not></imp></rule>
            </constraints></featureModel>"""
        self.assertEqual(
            self.conflict_in(text, "--assume=B"), ["assumed: B", "f:2: imp(B, not(B))"]
        )
        found = self.conflict(COOLING, "--assume=-mains,-valve,-pump1,-pump2")
        self.assertEqual(len(found), 5)
        self.assertRegex(found[-1], "required: the top event .* occurs")
        found = self.conflict(PUMP, "--assume=power=off,flow=low,age=old")
        self.assertEqual(found[:2], ["assumed: power=off", "assumed: flow=low"])
        self.assertRegex(found[2], r"pump.bif:\d+: the zeros of the table over .*flow$")

    def test_smt_lib_has_its_assertions_and_typed_values(self):
        self.assertEqual(
            self.conflict_in(PACKET, "--assume=urgent,len<3"),
            [
                "assumed: urgent",
                "assumed: len<3",
                "f:3: (assert (= kind #x03))",
                "f:6: (assert (=> urgent (bvugt len kind)))",
            ],
        )
        found = json.loads(self.lines("explain", "f", "--assume=len=0x20,urgent", "--json")[0])
        self.assertEqual(
            found["conflict"],
            [
                {"text": "len=0x20", "assumptions": [-1, -2, -3, -4, -5, 6, -7, -8]},
                {"text": "(assert (bvult len ; short #x10))", "file": "f", "line": 4},
            ],
        )

    def test_a_long_chain_is_needed_whole(self):
        chain = "".join(f"-{v} {v + 1} 0\n" for v in range(1, 20_000))
        self.assertEqual(len(self.conflict_in(chain, "--assume=1,-20000")), 20_001)

    def test_a_stopped_run_says_so(self):
        lines = self.lines("explain", self.file(pigeonhole(15)), "--timeout=0.2", status=3)
        self.assertEqual(lines, ["s UNKNOWN"])


if __name__ == "__main__":
    unittest.main()
