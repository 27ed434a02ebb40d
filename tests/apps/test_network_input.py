"""Reads BIF, UAI and evidence."""

import gzip
import lzma
import unittest
from fractions import Fraction
from random import Random

from networks import Network, NetworkTest

BIF = """network n {
}
variable a {
  type discrete [ 2 ] { yes, no };
}
variable b {
  type discrete [ 3 ] { low, mid, high };
}
probability ( a ) {
  table 0.25, 0.75;
}
probability ( b | a ) {
  (yes) 0.1, 0.2, 0.7;
  (no) 0.5, 0.5, 0;
}
"""
OLDER_BIF = """/* The same network,
   as older tools write it. */
network "A name" { // two variables
  property "author; http://example.org" ;
}
VARIABLE "a" { property size = 5" ;
  type discrete[2] { "yes""no" }; }
variable "b" { type discrete[3] { "low" "mid" "high" } property position = (1, 2) ; };
probability ( "b" "a" ) { table .1 5e-1 0.2 +0.5 7/10 -0.0 ; property note; }
probability("a"){default 0.25 0.75;}"""
UAI = """BAYES
2
2 3
2
1 0
2 0 1

2
0.25 0.75
6
0.1 0.2 0.7
0.5 0.5 0
"""


def saved_forms(text):
    yield from (text.replace("\n", end).encode() for end in ("\r\n", "\r", " ", "\xa0\n\n"))
    yield from (text.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32"))
    yield from (f"{comment}\n{text}".encode() for comment in ("// a", "/* a\n b */", "# a"))
    yield from (gzip.compress(text.encode()), lzma.compress(text.encode()))


class Reading(NetworkTest):
    def test_random_networks_agree_with_brute_force(self):
        random = Random(1)
        for turn in range(60):
            network = Network(random, is_bayesian=turn % 3 > 0)
            observed = [v for v in range(len(network.values)) if random.random() < 0.5]
            evidence = {v: random.randrange(len(network.values[v])) for v in observed}
            pairs = " ".join(f"{variable} {value}" for variable, value in evidence.items())
            from_file = ["--evidence", self.file(f"{len(evidence)} {pairs}", "evidence")]
            expected = network.total(evidence)
            with self.subTest(network.uai(), evidence=evidence):
                self.assertEqual(self.exact(self.file(network.uai()), *from_file), expected)
                self.assertEqual(self.exact("formula.cnf", "--project=0", *from_file), expected)
                if network.is_bayesian:
                    named = [f"--assume=v{v}={network.values[v][x]}" for v, x in evidence.items()]
                    self.assertEqual(self.exact(self.file(network.bif(random)), *named), expected)
                    self.assertEqual(self.exact("formula.cnf", *from_file), expected)

    def test_any_saved_form_reads_like_the_clean_file(self):
        for text, value in (BIF, "b=low"), (UAI, "1=0"):
            for form in saved_forms(text):
                self.assertEqual(self.exact(self.file(form), "--assume", value), Fraction(2, 5))
        self.assertEqual(self.exact(self.file(OLDER_BIF), "--assume=b=low"), Fraction(2, 5))
        self.file(UAI)
        for form in [*saved_forms("1\n1 0\n"), "1\n1 1 0", "2 1 0 1 0"]:
            evidence = self.file(form, "evidence")
            self.assertEqual(self.exact("formula.cnf", "--evidence", evidence), Fraction(2, 5))
        for none in "0", "1\n0\n":
            self.assertEqual(self.exact("formula.cnf", "--evidence", self.file(none, "e")), 1)

    def test_entries_are_exact(self):
        entries = "0.1 5. 123456789012345 0.30000000000000004 0.10000000000000001 9007199254740993"
        entries += " 1e23 0.500000000000000000 1e-320 4.9e-324 1e-400 1E+400 0.0000000000003 2/7"
        for entry in entries.split():
            with self.subTest(entry):
                self.assertEqual(
                    self.exact(self.file(f"MARKOV 1 1 1 0 1 {entry}")), Fraction(entry)
                )

    def test_rows_that_nearly_sum_to_1_are_scaled(self):
        for row, warnings in ("0.3333, 0.3333, 0.3333", 0), ("0.33, 0.33, 0.33", 1):
            name = self.file(BIF.replace("0.1, 0.2, 0.7", row).replace("0.5, 0.5, 0", row))
            self.assertEqual(self.exact(name, "--assume=b=low"), Fraction(1, 3))
            lines = self.run_quadrat(name).stderr.splitlines()
            self.assertEqual([line[:24] for line in lines], ["formula.cnf:13: warning:"] * warnings)
        as_given = UAI.replace("BAYES", "MARKOV").replace("0.75", "0.74")
        self.assertEqual(self.exact(self.file(as_given)), Fraction(99, 100))

    def test_what_could_change_the_answer_gets_a_warning(self):
        for text, warning in [
            (BIF.replace("no };", "no }; property observed yes;"), ":4: warning: 'observed'"),
            ("BAYES 2 2 2\n1 1 0 2 0.5 0.5", ":2: warning: variable 1 is in no table"),
            ("BAYES 3 1 1 1 3 1 0 1 1\n3 0 1 2 # c\n1 1 1 1 1 1", ":2: warning: pyAgrum"),
        ]:
            self.assertIn(warning, self.run_quadrat(self.file(text)).stderr)

    def test_unweighted_counts_the_possible_states(self):
        for text in BIF, UAI, UAI.replace("0.75", "9"):
            self.assertIn("c s exact arb int 5", self.lines(self.file(text), "--unweighted"))


class Faults(NetworkTest):
    def assert_faults(self, text, faults):
        for old, new, line, cause in faults:
            with self.subTest(cause):
                self.assertIn(old, text)
                message = self.refusal(self.file(text.replace(old, new, 1)), status=1)
                self.assertTrue(message.startswith(f"formula.cnf:{line}: "), message)
                self.assertIn(cause, message)

    def test_in_bif(self):
        root = "probability ( a ) {\n  table 0.25, 0.75;\n}\n"
        faults = [
            ("0.1, 0.2, 0.7", "0.3, 0.7", 13, "needs 3 entries, but has 2"),
            ("0.25, 0.75", "0.25, 0.25, 0.5", 10, "needs 2 entries, but has 3"),
            ("  (no) 0.5, 0.5, 0;\n", "", 12, "the row of 'b' for a=no is missing"),
            ("(no)", "(yes)", 14, "given before, on line 13"),
            ("(no)", "default 1 0 0;\ndefault", 15, "a default already, on line 14"),
            ("(no)", "(maybe)", 14, "no value 'maybe'; it has 'yes', 'no'"),
            ("(no)", "(no, no)", 14, "a value for each parent"),
            ("(no)", "()", 14, "a value of 'a'"),
            ("b | a", "b | c", 12, "no variable 'c'"),
            ("b | a", "b | a, a", 12, "the variable 'a' twice"),
            ("b | a", "b, a | a", 12, "found '|'"),
            (root, "", 3, "'a' has no table"),
            (root, root * 2, 12, "a table already, on line 9"),
            (root, "probability (a | b) {\ndefault 1 0;\n}\n", 12, "cycle: 'a' -> 'b' -> 'a'"),
            ("0.2, 0.7", "0.2, 0.68", 13, "the row of 'b' for a=yes sums to 0.98, not 1"),
            ("0.25, 0.75", "-0.25, 1.25", 10, "'-0.25' is negative"),
            ("0.75", "nan", 10, "found 'nan'"),
            ("0.75", "inf", 10, "found 'inf'"),
            ("0.7;", "0.7", 14, "expected a number or ';'"),
            ("(yes)", "default 1 0 0; property note\n(yes)", 13, "no ';' ends this property"),
            ("[ 3 ]", "[ 4 ]", 7, "3 values are listed"),
            ("mid", "low", 6, "the value 'low' twice"),
            ("discrete", "continuous", 4, "the type 'discrete'"),
            ("variable b", "variable a", 6, "declared before"),
            ("0;\n}\n", "0;\n}\nthe end\n", 16, "found 'the'"),
            ("0;\n}\n", "0;\n}\n" + BIF, 16, "a second network"),
            ("0;\n}\n", "0;\n\n", 14, "the file ends"),
            ("variable b", "/* variable b", 6, "never closed"),
        ]
        self.assert_faults(BIF, faults)

    def test_in_uai(self):
        faults = [
            ("\n6\n", "\n5\n", 10, "expected 6, the number of entries"),
            ("0.5 0.5 0\n", "0.5 0.5\n", 12, "the file ends"),
            ("0.5 0.5 0\n", "0.5 0.5 0\n1\n", 13, "nothing after the last table"),
            ("2 0 1", "2 0 2", 6, "one of the 2 variables"),
            ("2 0 1", "2 1 1", 6, "the variable '1' twice"),
            ("2 3", "2 0", 3, "has no values"),
            ("2 3", "2 x", 3, "found 'x'"),
            ("0.5 0.5 0", "0 0 0", 12, "for 0=1 sums to 0, not 1; write MARKOV"),
            ("0.25", "-1", 9, "is negative"),
            (UAI, "BAYES 2 1 1 2\n2 0 1\n2 1 0\n1 1 1 1", 2, "a cycle"),
            (UAI, "BAYES 1 1 2\n1 0\n1 0\n1 1 1 1", 3, "a table already, on line 2"),
            (UAI, "BAYES 2\n1 1\n1 2 0 1 1 1", 2, "'0' has no table of its own"),
        ]
        self.assert_faults(UAI, faults)

    def test_a_small_file_cannot_ask_for_much_memory(self):
        variables = [f"variable v{v} {{ type discrete [2] {{ a b }}; }}" for v in range(70)]
        many = " ".join(variables) + "\nprobability (v0 | "
        parents = [f"v{v}" for v in range(1, 70)]
        values = " ".join(map(str, range(3000)))
        for text, cause in [
            ("MARKOV 1\n99999999999999999999 0", "limit of 4000000 values"),
            ("MARKOV 1 2\n9999999999", "limit of 2000000 tables"),
            ("MARKOV 3 999 999 999 1\n3 0 1 2", "limit of 100000000 entries"),
            ("MARKOV 2 9999 9999 1 2 0 1\n99980001 1 1", "the file ends before"),
            (many + " ".join(parents) + ") { default 1 0; }", "limit of 100000000 entries"),
            (many + " ".join(parents[:25]) + ") { }", "is missing"),
            (f"\nvariable {'n' * 99999} {{ type discrete {{ {values} }} }}", "names of values"),
        ]:
            message = self.refusal(self.file(text), "--memory=300", status=1)
            self.assertRegex(message, f"^formula.cnf:2: .*{cause}")

    def test_in_evidence(self):
        for text, fault in [
            ("", "1: expected a number"),
            ("1\na yes", "2: expected a number"),
            ("2 0 1", "1: 2 observations need 4 numbers, but 2 follow"),
            ("2\n1 0 1\n1 0 0", "1: .* if this counts samples, it must be 1"),
            ("1\n2 0", "2: '2' is not among the 2 discrete variables"),
            ("1\n1 3", "2: the variable 'b' has the values 0 to 2"),
            ("2\n1 0\n1 1", "3: .* another value, on line 2"),
        ]:
            message = self.refusal(self.file(BIF), "--evidence", self.file(text, "e"), status=1)
            self.assertRegex(message, f"^e:{fault}")

    def test_other_formats_of_networks_are_named(self):
        for text, name in [
            ('<?xml version="1.0"?>\n<BIF VERSION="0.3">', "XMLBIF"),
            ('<?xml version="1.0"?>\n<smile version="1.0">', "XDSL"),
            ("% a comment\nnet\n{\n}\nnode a {}", "Hugin"),
        ]:
            self.assertIn(name, self.refusal(self.file(text), status=1))


if __name__ == "__main__":
    unittest.main()
