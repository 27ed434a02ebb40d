"""SMT-LIB files on the command line."""

import gzip
import json
import unittest
from math import comb

from program import ProgramTest

X = "(declare-const x (_ BitVec 4))\n"
BYTES = "(declare-fun a () (Array (_ BitVec 4) (_ BitVec 8)))"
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
            "(pop)": "more levels",
            "(push)(check-sat)(pop)(push)(check-sat)": "second query",
            "(check-sat (= x #x0))(check-sat)": "second query",
            "(check-sat)(push)(assert (= x #x0))(check-sat)": "second query",
            "(check-sat)(reset)(check-sat-assuming ())": "second query",
            "(check-sat x)": "expected the sort Bool",
            "(push)(declare-const p Bool)(pop)(assert p)": "unknown constant p",
            "(minimize x)": "'minimize'",
            '(include "other")': "'include'",
            f"{BYTES}(assert (= #x00 (select a x)))": "constant index",
            f"{BYTES}(assert (= a a))": "can only be read",
            f"{BYTES}(assert (= #x00 (select (store a x #x01) #x0)))": "'store'",
            "(define-sort S (T) (S T))(declare-const s (S Bool))": "limit of 1000",
            "(define-fun f ((p Bool)) Bool p)(assert (f x))": "does not take",
            "(define-fun f ((p Bool)) Bool p)(declare-projvar f)": "is a function",
            "(assert (= x ((_ extract 4 1) x)))": "do not fit",
            "(assert (= x (bvsub x)))": "number of arguments",
            "(assert (= x 5))": "outside QF_BV",
            "(assert x x)": "expected",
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
            "(assert (< x x))": "write bvult or bvslt",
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
            "(assert " + "(not " * 200_000: "cut off",
        }.items():
            self.assertRegex(self.refusal(f"{X}; note\n{line}"), f"^f:3: .*{cause}")

    def test_the_one_query_is_the_formula(self):
        low, odd = "(assert (bvult x #x6))", "(= ((_ extract 0 0) x) #b1)"
        unused = "(declare-const p Bool)"
        for text, count, warning in (
            (f"{low}(check-sat {odd} (distinct x #x1))", 2, ""),
            (f"{low}(check-sat-assuming ((not {odd})))(check-sat-assuming ((not {odd})))", 3, ""),
            (f"(push 2){unused}{low}(check-sat)(pop 2)(declare-projvar x)(exit) ; end", 6, ""),
            (f"{low}(check-sat)(reset)", 6, ""),
            (f"(push){unused}(pop){low}", 6, ""),
            (f"(set-option :global-declarations true)(push){unused}(pop){low}", 12, ""),
            (f"(push 2)(assert {odd})(pop){low}(push)(pop)(check-sat)", 6, "takes back"),
            (f"{unused}(assert {odd})(reset){X}{low}", 6, "takes back"),
            (f"(push){low}(check-sat)(push)(assert {odd})(pop 2)", 6, "takes back"),
            (f"(push){low}(check-sat){unused}(assert {odd})(pop)", 6, "takes back"),
            (f"(push){low}(check-sat)(pop)(assert {odd})", 6, "no part of the query"),
            (f"{low}(check-sat)(assert {odd})", 3, "all assertions count"),
            (f"{low}(check-sat)(assert {odd})(check-sat)", 3, "all assertions count"),
            (f"{low}(exit)(assert {odd})", 6, "all that follows is skipped"),
        ):
            process = self.run_quadrat("count", self.file(X + text))
            self.assertIn(f"c s exact arb int {count}\n", process.stdout, text)
            self.assertIn(warning, process.stderr, text)
            self.assertEqual(bool(process.stderr), bool(warning), text)

    def test_a_constant_with_an_asserted_value_keeps_its_bits(self):
        text = f"{X}(declare-const y (_ BitVec 4))(assert (= #x5 y))(assert (= (bvadd x y) #x7))"
        self.assertEqual(self.lines("list", self.file(text)), ["((x #x2) (y #x5))"])
        self.assertEqual(self.count(text, "--assume=y=4"), "0")
        self.assertEqual(self.count(text + "(assert (= y #x4))"), "0")

    def test_sorts(self):
        text = "(define-sort Int () (_ BitVec 2))(define-sort Second (A B) B)"
        text += "(define-sort Set (T) (Array T Bool))(declare-const s (Set Int))"
        text += "(declare-const n (Second Real Int))(declare-fun p () (_ Bool))"
        self.assertEqual(self.count(text + "(assert (or p (= n #b00) (select s #b01)))"), "13")

    def test_what_no_assertion_uses_may_be_of_any_theory_or_size(self):
        text = "(define-fun half ((r Real)) Real (/ r 2.0))(define-fun mode () RoundingMode RNE)"
        text += "(define-fun big () (_ BitVec 9000) (bvmul (_ bv3 9000) ((_ repeat 2250) x)))"
        self.assertEqual(self.count(f"(set-info :source |C:\\|){X}{text}"), "16")

    def test_the_elements_that_are_read_count(self):
        text = f"{BYTES}{X}(define-fun at ((i (_ BitVec 4))) (_ BitVec 8) (select a i))"
        text += "(define-fun unread () (_ BitVec 8) (at #x5))(assert (= x #x0))"
        text += "(assert (bvult (at #xa) #x03))(assert (= (select a (bvadd #x9 #x1)) (at #x2)))"
        self.assertEqual(self.count(text), "3")
        lines = self.lines("sample", self.file(text), "-n", "1", "--assume=a[2]=1")
        self.assertEqual(lines, ["((|a[2]| #x01) (|a[10]| #x01) (x #x0))"])

    def test_a_definition_can_be_projected_on_and_have_a_weight(self):
        text = (
            f"{X}(define-fun square () (_ BitVec 4) (bvmul x x))(define-const same (_ BitVec 4) x)"
        )
        listed = self.lines("list", self.file(text + "(declare-projvar square)"))
        self.assertCountEqual(listed, [f"((square #x{value}))" for value in (0, 1, 4, 9)])
        self.assertEqual(self.count(text + "(declare-projvar square same)"), "16")
        text += "(define-const low Bool (bvult x #x3))(declare-weight low 0.9)"
        self.assertEqual(self.count(text), "4/1")

    def test_names_with_bars_and_backslashes_are_written_as_they_are_read(self):
        path = self.file(r"(declare-const |a\|b\\| Bool)(declare-const x' Bool)(assert x')")
        lines = self.lines("sample", path, "-n", "1", "--assume=a|b\\")
        self.assertEqual(lines, [r"((|a\|b\\| true) (|x'| true))"])
        text = self.run_quadrat("sample", path, "-n", "200").stdout
        self.assertEqual(self.lines("check", path, "-", stdin=text), ["s PASSED"])

    def test_depth_is_no_obstacle(self):
        depth = 100_000
        word = "(_ BitVec 4)"
        for step, first, last in (
            ("(define-fun t{1} () W (bvadd t{0} x))", "(define-const t0 W x)", f"t{depth}"),
            (
                "(define-fun t{1} ((a W)) W (t{0} (bvnot a)))",
                "(define-fun t0 ((a W)) W a)",
                f"(t{depth} x)",
            ),
        ):
            chain = "\n".join(step.format(n, n + 1) for n in range(depth))
            text = f"{X}(define-sort W () {word}){first}{chain}(assert (bvult {last} #x3))"
            self.assertEqual(self.count(text), "3")
        for opening in ("(let ((x (bvnot x))) ", "(not "):
            text = f"{X}(assert {opening * depth}(bvult x #x3){')' * depth})"
            self.assertEqual(self.count(text), "3")

    def test_equal_calls_are_expanded_once_and_too_many_are_refused(self):
        def doubling(body):
            head = "(define-fun f{} ((a (_ BitVec 4))) (_ BitVec 4) {})"
            functions = [head.format(n + 1, body.replace("f", f"f{n}")) for n in range(40)]
            first = head.format(0, "(bvmul a a)")
            return "".join([X, first, *functions, "(assert (= (f40 x) #x1))"])

        self.assertEqual(self.count(doubling("(bvor (f a) (f a))")), "4")
        self.assertIn("beyond the limit of 1000000", self.refusal(doubling("(f (f a))")))

    def test_a_number_of_set_bits_is_counted_exactly_however_it_is_summed(self):
        def tree(low, level):
            if level == 0:
                return f"((_ extract {low} {low}) w)"
            halves = (tree(start, level - 1) for start in (low, low + 2 ** (level - 1)))
            return f"(bvadd {' '.join(f'((_ zero_extend 1) {half})' for half in halves)})"

        flat = " ".join(f"(concat #b000000 {tree(n, 0)})" for n in range(64))
        step = "(let ((s (ite (= #b1 {}) (bvadd s (_ bv1 7)) s)))"
        steps = "".join(step.format(tree(n, 0)) for n in range(64))
        for total in (tree(0, 6), f"(bvadd {flat})", f"(let ((s (_ bv0 7))) {steps} s{')' * 65}"):
            for wanted in (5, 60):
                text = f"(declare-const w (_ BitVec 64))(assert (= {total} (_ bv{wanted} 7)))"
                self.assertEqual(self.count(text, "--engine=exact"), str(comb(64, wanted)))


if __name__ == "__main__":
    unittest.main()
