"""OPB, KNF, DNF and --require, beside trying every assignment."""

import math
import operator
import unittest
from fractions import Fraction

from models import ModelTest, subsets
from program import ROOT

NAMES = [f"x{number}" for number in range(1, 8)]
NAME_LINES = "".join(f"c {name[1:]} {name}\n" for name in NAMES)
RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, ">": operator.gt}
RELATIONS |= {"<": operator.lt, "!=": operator.ne}


def random_literals(numbers, count):
    return [numbers.choice((1, -1)) * numbers.randint(1, len(NAMES)) for _ in range(count)]


def holds(literal, chosen):
    return (f"x{abs(literal)}" in chosen) == (literal > 0)


def line(*numbers):
    return " ".join(map(str, numbers)) + "\n"


class RandomFormulas(ModelTest):
    def test_opb(self):
        for numbers in self.trials(80):
            text, expected = "* #variable= 7 #constraint= 2\n", set(subsets(NAMES))
            for _ in range(2):
                size = numbers.choice([1, 3, 1000, 2**130])
                terms = [
                    (numbers.randint(-size, size), random_literals(numbers, 1 + (place == 0)))
                    for place in range(numbers.randint(1, 9))
                ]
                totals = {
                    chosen: sum(c * all(holds(x, chosen) for x in product) for c, product in terms)
                    for chosen in subsets(NAMES)
                }
                relation = numbers.choice(list(RELATIONS))
                bound = numbers.choice(sorted(totals.values())) + (numbers.random() < 0.1)
                for coefficient, product in terms:
                    words = (f"{'~' * (x < 0)}x{abs(x)}" for x in product)
                    text += f"{coefficient:+} {' '.join(words)} "
                text += f"{relation} {bound};\n"
                expected = {x for x in expected if RELATIONS[relation](totals[x], bound)}
            self.assert_solutions(text, expected)

    def test_knf_and_cnf_plus(self):
        for numbers in self.trials(25):
            first, second, clause = (random_literals(numbers, size) for size in (6, 5, 3))
            least, most = numbers.randint(0, 4), numbers.randint(1, 4)
            text = f"p knf 7 3\n{NAME_LINES}" + line("k", least, *first, 0) + line(*clause, 0)
            expected = {
                chosen
                for chosen in subsets(NAMES)
                if sum(holds(x, chosen) for x in first) >= least
                and sum(holds(x, chosen) for x in second) <= most
                and any(holds(x, chosen) for x in clause)
            }
            self.assert_solutions(text + line(*second, "<=", most), expected)

    def test_dnf(self):
        for numbers in self.trials(25):
            cubes = [random_literals(numbers, numbers.randint(1, 4)) for _ in range(4)]
            text = f"p dnf 7 4\n{NAME_LINES}" + "".join(line(*cube, 0) for cube in cubes)
            expected = {
                chosen
                for chosen in subsets(NAMES)
                if any(all(holds(x, chosen) for x in cube) for cube in cubes)
            }
            self.assert_solutions(text, expected)
            weight = sum(Fraction(3 if "x1" in chosen else 7, 10) for chosen in expected)
            self.assertEqual(self.count(text + "c p weight 1 0.3 0\n"), weight)


class Opb(ModelTest):
    HEADER = "* #variable= 3 #constraint= 1\n"

    def test_spellings(self):
        for text in [
            "@c1 +2 x1 +1 x2 -1 ~x3 >= 1 ;",
            "2x1+x2-~x3>=+1;",
            "2*x1 + 1 x2\r\n- 1 ~x3 > 0; * a",
        ]:
            self.assertEqual(self.count(self.HEADER + text), 5)
            self.assertEqual(self.count(text.replace("\r\n", " ")), 5)

    def test_an_objective_is_noted_and_its_variables_count(self):
        process = self.run_quadrat(self.file("min: +1 x1 -2 x3 ;\n+1 x1 +1 x2 >= 1 ;\n"))
        self.assertIn("c s exact arb int 6", process.stdout)
        self.assertIn("warning: the objective is left aside", process.stderr)

    def test_weights_and_projection_are_those_of_pbcount(self):
        text = self.HEADER + "+1 x1 +1 x2 >= 1;\n"
        self.assertEqual(self.count(text + "* w 1 0.25\n* w -3 4\n"), Fraction(5, 4) * 5)
        self.assertEqual(self.count(text + "* w x1 2\n* w ~x1 3\n"), (2 * 2 + 3) * 2)
        self.assertEqual(self.count(text + "* w 1 0.25\n", "--unweighted"), 6)
        for comment in ("* p show 1 3 0", "* ind 1 3 0", "* ind x1 x3", "* c p show 1 3 0"):
            self.assertEqual(self.count(text + comment), 4)

    def test_sums_cost_what_their_dynamic_programme_does(self):
        half = " ".join(f"+1 x{number}" for number in range(1, 1001))
        self.assertEqual(self.count(f"{half} = 500;"), math.comb(1000, 500))
        many = " ".join(f"+1 x{number}" for number in range(1, 4001))
        self.assertEqual(self.count(f"{many} = 2000;", "--assume=x1,-x2"), math.comb(3998, 1999))
        sizes = [37 * number**2 % 401 + 1 for number in range(100)]
        ways = [1] + [0] * 5000
        for size in sizes:
            ways = [way + (ways[k - size] if k >= size else 0) for k, way in enumerate(ways)]
        terms = " ".join(f"+{size} x{number}" for number, size in enumerate(sizes, 1))
        self.assertEqual(self.count(f"{terms} <= 5000;"), sum(ways))

    def test_refusals(self):
        for text, cause in [
            ("+1 x1 >= 1", "cut off"),
            ("+1 x4 >= 1;", "beyond the 3 variables"),
            ("+1.5 x1 >= 1;", "whole coefficient, but found '1.5'"),
            ("+1 y >= 1;", "found 'y'"),
            ("+1 x1;", "no >="),
            ("+1 x1 >= x2;", "whole number"),
            ("+1 x1 >= 1 +1 x2 >= 1;", "found '+'"),
            ("[2] +1 x1 >= 1;", "soft constraints"),
            ("* xor x1 x2 0", "XOR constraints are not supported"),
            ("* w 1 half", "expected a weight"),
        ]:
            self.assert_refused(self.HEADER + text, 2, cause)


class Recognition(ModelTest):
    def test_other_formats_are_named(self):
        for text, name in [
            ("# a circuit\n.model top\n.inputs a\n", "BLIF"),
            ("INPUT(a)\n", "BENCH"),
            ("module top(a);\n", "Verilog"),
            ("\\ a program\nMinimize\n obj: x\n", "LP"),
            ("Maximize\n obj: x\n", "LP"),
            ("max: 3x + 2y;\nc1: x + y <= 1;\nint x, y;\n", "LP"),
            ("* made by a tool\nNAME a\nROWS\n N obj\nCOLUMNS\n", "MPS"),
            ('toplevel "a";\n', "Galileo"),
        ]:
            self.assert_refused(text, None, name)

    def test_from_overrules_the_content(self):
        self.assertEqual(self.count("1 2 0\n"), 3)
        self.assertEqual(self.count("1 2 0\n", "--from", "dnf"), 1)
        self.assert_refused("p cnf 1 0\n", 1, "expected 'p dnf", "--from", "dnf")
        self.assert_refused("p cnf 1 0\n", 1, "a section such as", "--from", "uvl")
        self.assertIn("open-psa", self.run_quadrat("model", "--from", "blif", status=2).stderr)

    def test_cnf_plus_may_have_coefficients(self):
        self.assertEqual(self.count("p cnf+ 3 1\nw 2*1 1*2 3*-3 <= 2\n"), 3)
        self.assert_refused("p cnf+ 3 1\nw 2*1 1*2\n", 2, "expected terms")

    def test_faults_of_knf_and_dnf(self):
        self.assert_refused("p knf 2 1\nk 1 1 2\n", 2, "expected 'k BOUND")
        self.assert_refused("p cnf+ 2 1\n1\n2 <= 1\n", 3, "on one line")
        self.assert_refused("p dnf 2 1\nx 1 2 0\n", 2, "cannot have XORs")
        self.assertEqual([self.count(f"p dnf 2 {cubes}") for cubes in ("0", "1\n0")], [0, 4])

    def test_only_plain_dimacs_is_rewritten_in_place(self):
        for text, options in [
            ("p dnf 2 1\n1 2 0\n", []),
            ("p knf 2 1\nk 1 1 2 0\n", []),
            ("p cnf 2 0\n", ["--require", "1 | 2"]),
        ]:
            self.run_quadrat("simplify", self.file(text), "-o", "formula.cnf", *options, status=2)


class Require(ModelTest):
    FREE = "p cnf 3 0\nc 1 gps\nc 2 screen\nc 3 basic\n"

    def test_expressions(self):
        for expression, count in [
            ("gps => (screen & !basic)", 5),
            ("gps -> screen && ~basic", 5),
            ('"gps" <-> -screen || 3', 4),
            ("gps ^ screen ^ x3 ^ true", 4),
            ("gps + screen + basic <= 1", 4),
            ("2*gps - (screen | basic) == 1", 3),
            ("(!gps) + x2 / 2 > 0.5", 4),
        ]:
            self.assertEqual(self.count(self.FREE, "--require", expression), count, expression)
        self.assertEqual(self.count(self.FREE, "--require=gps", "--require=!basic"), 2)

    def test_it_works_on_every_format(self):
        word = "(declare-const x (_ BitVec 4))"
        self.assertEqual(self.count(word, "--require", "x=9 | x < 6 & x[0]"), 4)
        pump = (ROOT / "examples/pump.bif").read_text()
        both = self.count(pump, "--engine=exact", "--assume=flow=low,noise=rattle")
        none = self.count(pump, "--engine=exact", "--assume=flow=none,power=off")
        either = "flow=low & noise=rattle | flow=none & power=off"
        self.assertEqual(self.count(pump, "--engine=exact", "--require", either), both + none)
        server = (ROOT / "examples/server.uvl").read_text()
        self.assertEqual(self.count(server, "--require", "sum(size) < 330"), 2)
        process = self.run_quadrat("model", "--require", "gzip => 2", status=2)
        self.assertIn("compare numbers with", process.stderr)
        process = self.run_quadrat("model", "--assume", "!tls", status=2)
        self.assertIn("as in -tls", process.stderr)

    def test_what_could_be_misread_is_refused(self):
        for expression, cause in [
            ("gps & scren", "did you mean 'screen'"),
            ("gps => screen => basic", "needs brackets"),
            ("!gps + screen <= 1", "needs brackets"),
            ("1 + 2 <= 1", "variable 3 is x3"),
            ("gps + screen = 1", "write =="),
            ("gps + screen=1", "a number stands where"),
            ("gps screen", "found 'screen'"),
            ("gps & 4", "no variable '4'"),
            ("gps &", "it ends"),
            ("", "must be a constraint"),
            ("sum(cost) < 1", "feature model"),
        ]:
            process = self.run_quadrat(self.file(self.FREE), "--require", expression, status=2)
            self.assertIn(cause, process.stderr)


if __name__ == "__main__":
    unittest.main()
