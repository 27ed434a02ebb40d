"""Fault trees in Open-PSA, beside adding up every combination of events."""

import math
import unittest
from fractions import Fraction

from models import ModelTest, subsets
from program import ROOT

COOLING = (ROOT / "examples/cooling.xml").read_text()
EVENTS = [f"e{number}" for number in range(6)]
GATES = {
    "and": all,
    "or": any,
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
    "xor": lambda values: sum(values) % 2 == 1,
    'atleast min="2"': lambda values: sum(values) >= 2,
    'cardinality min="1" max="2"': lambda values: 1 <= sum(values) <= 2,
    "iff": lambda values: values[0] == values[1],
    "imply": lambda values: values[0] <= values[1],
    "not": lambda values: not values[0],
}


def tree(gates, events):
    lines = [f'<define-gate name="{name}">{formula}</define-gate>' for name, formula in gates]
    lines += [f'<define-basic-event name="{e}">{p}</define-basic-event>' for e, p in events]
    body = "\n".join(lines)
    return f'<opsa-mef><define-fault-tree name="t">\n{body}\n</define-fault-tree></opsa-mef>'


def number(value):
    return f'<float value="{value}"/>'


def single(probability, formula='<event name="a"/>', more=""):
    text = tree([("top", formula)], [("a", probability)])
    return text.replace("</opsa-mef>", f"<model-data>{more}</model-data></opsa-mef>")


class FaultTrees(ModelTest):
    def test_random_trees(self):
        for numbers in self.trials(40):
            chances = {name: Fraction(numbers.randint(0, 10), 10) for name in EVENTS}
            gates = {}
            for place in range(5):
                kind = numbers.choice(list(GATES))
                size = {"not": 1, "iff": 2, "imply": 2}.get(kind, numbers.randint(2, 4))
                others = numbers.choices([*EVENTS, *gates], k=size - 1)
                gates[f"g{place}"] = kind, [f"g{place - 1}" if place else "e0", *others]
            states = []
            for failed in subsets(EVENTS):
                weight = math.prod(p if e in failed else 1 - p for e, p in chances.items())
                true = set(failed)
                for name, (kind, inputs) in gates.items():
                    true |= {name} if GATES[kind]([x in true for x in inputs]) else set()
                states.append((true, weight))

            def chance(*names, states=states):
                return sum(weight for true, weight in states if true.issuperset(names))

            formulas = []
            for name, (kind, inputs) in reversed(gates.items()):
                references = "".join(f'<event name="{each}"/>' for each in inputs)
                formulas.append((name, f"<{kind}>{references}</{kind.split()[0]}>"))
            text = tree(formulas, [(name, number(float(p))) for name, p in chances.items()])
            self.assertEqual(self.count(text), chance("g4"))
            self.assertEqual(self.count(self.simplified(text)), chance("g4"))
            self.assertEqual(self.count(text, "--assume=e1"), chance("g4", "e1"))
            self.assertEqual(self.count(text, "--assume=g2,e1"), chance("g2", "e1"))
            self.assertEqual(self.count(text, "--assume=-g4"), 1 - chance("g4"))
            for name, share in self.shares(text).items() if chance("g4") else ():
                self.assertAlmostEqual(share, chance("g4", name) / chance("g4"))

    def test_every_command_is_about_the_top_event(self):
        probability = self.count(COOLING)
        self.assertEqual(self.count(COOLING, "--unweighted"), 28)
        self.assertIn("top event no_cooling", self.run_quadrat("model").stdout)
        self.assertEqual(len(self.lines("list", "model")), 28)
        samples = self.run_quadrat("sample", "model", "-n", "500").stdout
        self.assertEqual(self.lines("check", "model", "-", stdin=samples), ["s PASSED"])
        working = "-pump1 -pump2 -pump3 -mains -valve 0\n"
        self.assertEqual(self.lines("check", "model", "-", stdin=working, status=5), ["s INVALID"])
        self.assertNotIn(working.strip(), self.lines("cover", "model"))
        self.run_quadrat("support", "model", "-o", "out.cnf")
        self.assertEqual(self.count((self.folder / "out.cnf").read_text()), probability)

    def test_no_probability_is_dropped_or_mislabelled(self):
        self.assert_refused(COOLING, None, "drop their probabilities", "--project", "pump1,mains")
        self.assertEqual(self.count(COOLING, "--project=pump1,mains", "--unweighted"), 4)
        self.assertEqual(self.shares(COOLING, "--project=all")["no_cooling"], 1)
        output = self.run_quadrat("model", "--require", "!mains").stdout
        self.assertIn("no_cooling and what is required together", output)
        in_years = self.file(COOLING.replace('r name="pump"><f', 'r name="pump" unit="years-1"><f'))
        self.assertIn("units are not converted", self.run_quadrat(in_years).stderr)

    def test_a_reference_may_be_a_path(self):
        self.assertEqual(self.count(single(number(0.5), '<event name="t.a"/>')), 0.5)

    def test_of_several_top_events_one_must_be_assumed(self):
        gates = [("one", '<event name="a"/>'), ("other", '<not><event name="a"/></not>')]
        text = tree(gates, [("a", number(0.25))])
        self.assert_refused(text, None, "2 top events, such as 'one' and 'other'")
        self.assertEqual(self.count(text, "--assume", "other"), Fraction(3, 4))
        self.assertEqual(self.lines("sample", "model", "--assume", "one", "-n1"), ["a 0"])

    def test_expressions(self):
        def call(name, *values):
            return f"<{name}>{''.join(map(number, values))}</{name}>"

        exact = f"<div>{call('sub', 1, 0.25, 0.25)}{call('max', 2, 3, 1)}</div>"
        self.assertEqual(self.count(single(exact)), Fraction(1, 6))
        for expression, expected in [
            (call("exponential", 1e-3, 100), 1 - math.exp(-0.1)),
            (call("GLM", 0.1, 0.01, 0.04, 10), 0.2 - 0.1 * math.exp(-0.5)),
            (call("Weibull", 100, 2, 10, 60), 1 - math.exp(-0.25)),
            (call("lognormal-deviate", 0.01, 3, 0.95), 0.01),
            (call("min", 0.5, 0.2, 0.3), 0.2),
            (f"<mul>{number(1e-5)}<system-mission-time/></mul>", 0.0876),
        ]:
            self.assertAlmostEqual(self.count(single(expression)), expected, places=14)
        self.assertIn("taken to be 8760 hours", self.run_quadrat("model").stderr)

    def test_house_events_are_constants(self):
        formula = '<or><house-event name="h"/><basic-event name="a"/></or>'
        for value, expected in [("", 0.5), ('<constant value="true"/>', 1)]:
            house = f'<define-house-event name="h"><label>x</label>{value}</define-house-event>'
            self.assertEqual(self.count(single(number(0.5), formula, house)), expected)

    def test_depth_is_no_limit(self):
        formula = "<not>" * 50_001 + '<event name="a"/>' + "</not>" * 50_001
        self.assertEqual(self.count(single(number(0.25), formula)), Fraction(3, 4))

    def test_refusals(self):
        half = number(0.5)
        loop = '<define-parameter name="p"><parameter name="p"/></define-parameter>'
        for text, line, cause in [
            (single(half, '<event name="b"/>'), 2, "no event is named 'b'"),
            (single(half, '<gate name="a"/>'), 2, "no gate is named 'a'"),
            (single(half, '<not><gate name="top"/></not>'), 2, "'top' depends on itself"),
            (single(half, '<pand><event name="a"/></pand>'), 2, "'pand' is not supported"),
            (single(half, "<and/>"), 2, "at least 1 element"),
            (single(half, more='<define-CCF-group name="c"/>'), 4, "'define-CCF-group' is not"),
            (single(half, more='<define-gate name="a"/>'), 4, "defined on line 3 too"),
            (single(""), 3, "'a' has no probability"),
            (single(number(1.5)), 3, "not from 0 to 1"),
            (single(number("0,5")), 3, "found '0,5'"),
            (single("<histogram/>"), 3, "'histogram' is not supported"),
            (single('<parameter name="p"/>', more=loop), 4, "depends on itself"),
        ]:
            self.assert_refused(text, line, cause)
        self.assertEqual(self.count(single(""), "--unweighted"), 1)


if __name__ == "__main__":
    unittest.main()
