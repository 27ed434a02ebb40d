"""SMT-LIB files on the command line."""

import gzip
import json
import os
import subprocess
import unittest

from program import QUADRAT, ProgramTest

X = "(declare-const x (_ BitVec 4))\n"
SUM = f"""; Five solutions.
(set-logic QF_BV)
(set-info :source |two
lines; (push)|)
(define-sort Small () (_ BitVec 3))
{X}(declare-fun |y z| () Small)
(declare-const odd Bool)
(define-fun low ((w (_ BitVec 4))) Bool (= ((_ extract 0 0) w) #b1))
(assert (! (bvult x #x5) :named small))
(assert (let ((y |y z|)) (and (= (concat #b0 y) (bvadd x #x1)) (= odd (low x)))))
(check-sat)
(get-value (x))
(exit)
(assert false)
"""


class Smt(ProgramTest):
    def count(self, content, *options):
        return self.lines("count", self.file(content), *options)[-1].split()[-1]

    def refusal(self, content):
        return self.run_quadrat("count", self.file(content, "f"), status=1).stderr

    def test_it_reads_alike_however_it_was_saved(self):
        for content in (
            SUM,
            gzip.compress(SUM.encode()),
            SUM.encode("utf-16"),
            "\ufeff\n\n" + SUM.replace("\n", "\r\n"),
            SUM.replace("\n", "\r").replace(" (", "\u00a0("),
        ):
            self.assertEqual(self.count(content), "5")

    def test_every_constant_counts_unless_there_is_a_projection(self):
        unused = "(declare-const wide (_ BitVec 70))"
        self.assertEqual(self.count(unused + SUM), str(5 * 2**70))
        projected = SUM.replace("(check-sat)", "(declare-projvar odd)(declare-projvar odd)")
        self.assertEqual(self.count(projected), "2")
        self.assertEqual(self.count(projected, "--project=all"), "5")
        self.assertEqual(self.count(SUM, "--project=y z", "--assume=odd,-x[1]"), "1")

    def test_weights(self):
        text = f"{X}(declare-const p Bool)(declare-const q Bool)(assert (or p q))"
        text += "(declare-weight p 0.8)"
        self.assertEqual(self.count(text), "144/5")
        self.assertEqual(self.count(text + "(declare-weight -p 1.0)(declare-projvar p q)"), "13/10")
        self.assertEqual(self.count(text, "--unweighted"), "48")

    def test_samples_are_words_and_can_be_checked(self):
        words = ["sample", self.file(SUM), "-n", "1", "--assume=x=#x3"]
        self.assertEqual(self.run_quadrat(*words).stdout, "((x #x3) (|y z| #b100) (odd true))\n")
        self.assertEqual(self.run_quadrat(*words, "--format=csv").stdout, "x,y z,odd\n3,4,1\n")
        found = json.loads(self.run_quadrat(*words, "--json").stdout)
        self.assertEqual(found["samples"], [{"x": 3, "y z": 4, "odd": True}])
        self.assertEqual(self.lines(*words, "--project=x[1],odd"), ["((|x[1]| true) (odd true))"])
        self.assertEqual(self.lines(*words, "--project=odd", "--full"), self.lines(*words))

        for content in (SUM, X, "(declare-const wide (_ BitVec 70))"):
            path = self.file(content)
            for form in ("--seed=1", "--format=csv", "--format=literals", "--json"):
                text = self.run_quadrat("sample", path, "-n", "200", form).stdout
                self.assertEqual(self.lines("check", path, "-", stdin=text), ["s PASSED"])
        for sample in ("((x #x10))", "((y 1))", "((x 1)", '[{"x": -1}]', "x\n16"):
            self.run_quadrat("check", self.file(X), "-", stdin=sample, status=1)

    def test_marginals_and_simplify_name_the_bits(self):
        self.assertEqual(self.lines("marginals", self.file(SUM))[2], "3 0.2 x[2]")
        text = self.run_quadrat("simplify", self.file(X + "(assert (distinct x #x0))")).stdout
        self.assertIn("c 4 x[3]\n", text)
        self.assertEqual(self.count(text), "15")

    def test_refusals_name_the_line_and_the_cause(self):
        for line, cause in {
            "(push 1)": "'push'",
            "(pop)": "'pop'",
            "(check-sat-assuming ())": "'check-sat-assuming'",
            "(declare-const n Int)": "'Int'",
            "(declare-const a (Array Bool Bool))": "'Array'",
            "(declare-const r (_ FloatingPoint 8 24))": "'FloatingPoint'",
            "(declare-fun f (Bool) Bool)": "uninterpreted",
            "(declare-const x Bool)": "twice",
            "(define-fun x () Bool true)": "twice",
            "(declare-const true Bool)": "twice",
            "(declare-const || Bool)": "empty",
            "(assert (let ((w ((_ repeat 65536) ((_ repeat 16384) x)))) (= w w)))": "from 1 to",
            "(assert (let ((w ((_ repeat 16385) x))) (= w w)))": "from 1 to",
            "(assert (forall ((y Bool)) y))": "quantifiers",
            "(assert (< (bv2nat x) 3))": "outside QF_BV",
            "(assert (= x y))": "unknown constant y",
            "(assert (= x #b1))": "incompatible",
            "(assert (= x": "cut off",
            ")": "expected '\\('",
            "()": "not supported",
            "(declare-projvar y)": "not been declared",
            "(declare-weight x 0.5)": "no Bool",
            "(declare-const p Bool)(declare-weight p 2)": "negation needs one",
            "(declare-const y (_ BitVec 0))": "from 1 to",
            "(assert (= (_ bv0 4000000000) (_ bv0 4000000000)))": "from 1 to",
            "(declare-const w (_ BitVec 9000))(assert (= w (bvmul w w)))": "limit of about",
            "(assert " + "(not " * 200_000: "nested",
        }.items():
            self.assertRegex(self.refusal(f"{X}; note\n{line}"), f"^f:3: .*{cause}")

    def test_deep_nesting_within_the_limit_is_read(self):
        depth = 20_000
        lets = "(let ((x (bvnot x))) " * depth
        self.assertEqual(self.count(f"{X}(assert {lets}(bvult x #x3){')' * depth})"), "3")

    def test_a_file_cannot_make_z3_touch_another(self):
        self.file("(assert false)", "other")
        options = '(set-option :regular-output-channel "written")(echo "x")'
        self.assertEqual(self.count(options + X), "16")
        for text in (
            '(include "other")',
            '(assert (include "other"))',
            r'(assert |\| |) (include "other") (assert |)',
            '(assert #| ) |# true) (include "other")',
        ):
            self.refusal(X + text)
        self.assertEqual(
            {path.name for path in self.folder.iterdir()}, {"f", "formula.cnf", "other"}
        )

    def test_only_smt_loads_z3(self):
        for content, is_loaded in ((SUM, True), ("p cnf 1 0", False)):
            log = subprocess.run(
                [QUADRAT, self.folder / self.file(content)],
                env={**os.environ, "LD_DEBUG": "libs"},
                capture_output=True,
                text=True,
            ).stderr
            self.assertEqual("libz3" in log, is_loaded)


if __name__ == "__main__":
    unittest.main()
