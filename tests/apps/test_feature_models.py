"""UVL, FeatureIDE and SXFM, beside an evaluator that tries every configuration."""

import codecs
import gzip
import operator
import unittest
from dataclasses import dataclass, field
from fractions import Fraction

from models import ModelTest, subsets
from program import ROOT

SERVER = (ROOT / "examples/server.uvl").read_text()
CONNECTIVES = {"&": operator.and_, "|": operator.or_, "=>": operator.le, "<=>": operator.eq}
RELATIONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
RELATIONS |= {">=": operator.ge, ">": operator.gt}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
RULES = {"&": "conj", "|": "disj", "=>": "imp", "<=>": "eq", "!": "not"}


@dataclass
class Feature:
    name: str
    is_abstract: bool
    cost: int
    groups: list = field(default_factory=list)

    def descent(self):
        return [self, *(x for _, members in self.groups for m in members for x in m.descent())]

    def allows(self, chosen):
        for kind, members in self.groups:
            n = len(members)
            sizes = {"mandatory": (n, n), "optional": (0, n), "or": (1, n), "alternative": (1, 1)}
            least, most = sizes.get(kind, kind) if self.name in chosen else (0, 0)
            if not least <= sum(member.name in chosen for member in members) <= most:
                return False
        return True


def random_tree(numbers, choose_kinds):
    def feature(number):
        return Feature(f"f{number}", numbers.random() < 0.3, numbers.randint(-3, 6))

    features = [feature(0)]
    for parent in features:
        for kind in choose_kinds() if len(features) < 7 else []:
            members = [feature(len(features) + k) for k in range(numbers.randint(1, 3))]
            parent.groups.append((kind, members))
            features += members
    return features[0]


def random_number(numbers, names, depth):
    if depth > 0 and numbers.random() < 0.6:
        operands = (random_number(numbers, names, depth - 1) for _ in range(2))
        return (numbers.choice(list(ARITHMETIC)), *operands)
    name = numbers.choice(names)
    return numbers.choice([("cost", name), ("sum", name), ("avg", name), ("1.5",), ("-2",)])


def random_condition(numbers, names, depth, has_numbers):
    if has_numbers and numbers.random() < 0.4:
        operands = (random_number(numbers, names, 2) for _ in range(2))
        return (numbers.choice(list(RELATIONS)), *operands)
    if depth == 0 or numbers.random() < 0.2:
        return ("name", numbers.choice(names))
    kind = numbers.choice([*CONNECTIVES, "|", "=>", "!"])
    count = 1 if kind == "!" else 2
    return (kind, *(random_condition(numbers, names, depth - 1, has_numbers) for _ in range(count)))


def value_of(term, chosen, features):
    kind, *parts = term
    if kind in ("name", "cost"):
        return (parts[0] in chosen) * (Fraction(features[parts[0]].cost) if kind == "cost" else 1)
    if kind in ("sum", "avg"):
        costs = [each.cost for each in features[parts[0]].descent() if each.name in chosen]
        return Fraction(sum(costs), len(costs) if kind == "avg" else 1)
    if not parts:
        return Fraction(kind)
    try:
        values = [value_of(part, chosen, features) for part in parts]
    except ZeroDivisionError:
        if kind in RELATIONS:
            return False
        raise
    return (CONNECTIVES | RELATIONS | ARITHMETIC | {"!": operator.not_})[kind](*values)


def configurations(root, constraints):
    features = {each.name: each for each in root.descent()}
    return {
        chosen
        for chosen in subsets(features)
        if root.name in chosen
        and all(each.allows(chosen) for each in features.values())
        and all(value_of(each, chosen, features) for each in constraints)
    }


def uvl_term(term):
    kind, *parts = term
    forms = {"name": "{}", "cost": "{}.cost", "sum": "sum({}, cost)", "avg": "avg({}, cost)"}
    if kind in forms:
        return forms[kind].format(*parts)
    if kind == "!":
        return f"(!{uvl_term(parts[0])})"
    return f"({uvl_term(parts[0])} {kind} {uvl_term(parts[1])})" if parts else kind


def uvl_lines(feature, depth=1):
    abstract = ", abstract" if feature.is_abstract else ""
    yield "\t" * depth + f"{feature.name} {{cost {feature.cost}{abstract}}}"
    for kind, members in feature.groups:
        yield "\t" * (depth + 1) + (kind if isinstance(kind, str) else f"[{kind[0]}..{kind[1]}]")
        for member in members:
            yield from uvl_lines(member, depth + 2)


def featureide_tree(feature, is_mandatory):
    kinds = [kind for kind, _ in feature.groups]
    tag = {"or": "or", "alternative": "alt"}.get(kinds[0], "and") if kinds else "feature"
    # FeatureIDE leaves the mark on the members of other groups too, where it means nothing.
    inner = "".join(
        featureide_tree(member, kind != "optional")
        for kind, members in feature.groups
        for member in members
    )
    flags = f'abstract="{feature.is_abstract}" mandatory="{is_mandatory}"'.lower()
    return f'<{tag} {flags} name="{feature.name}"><description>a</description>{inner}</{tag}>\n'


def featureide_term(term):
    if term[0] == "name":
        return f"<var>{term[1]}</var>"
    return f"<{RULES[term[0]]}>{''.join(map(featureide_term, term[1:]))}</{RULES[term[0]]}>"


def sxfm_lines(feature, mark=":r", depth=0):
    yield "\t" * depth + f"{mark} {feature.name} (_{feature.name})"
    for kind, members in feature.groups:
        if not isinstance(kind, str):
            yield "\t" * (depth + 1) + f":g (g) [{kind[0]},{kind[1]}]"
        for member in members:
            inner = (f":{kind[0]}", depth + 1) if isinstance(kind, str) else (":", depth + 2)
            yield from sxfm_lines(member, *inner)


def random_range(numbers):
    return tuple(sorted([numbers.randint(0, 2), numbers.randint(1, 3)]))


class RandomModels(ModelTest):
    def check(self, text, root, constraints, has_abstract=True):
        expected = configurations(root, constraints)
        self.assert_solutions(text, expected)
        if has_abstract:
            concrete = {each.name for each in root.descent() if not each.is_abstract}
            self.assert_solutions(text, {x & concrete for x in expected}, "--project", "concrete")
        return bool(expected)

    def test_uvl(self):
        satisfiable = []
        for numbers in self.trials(80):
            kinds = [
                "mandatory",
                "optional",
                "optional",
                "or",
                "alternative",
                random_range(numbers),
            ]
            root = random_tree(numbers, lambda n=numbers, k=kinds: n.sample(k, n.randint(1, 2)))
            names = [each.name for each in root.descent()]
            constraints = [random_condition(numbers, names, 2, True) for _ in range(2)]
            lines = ["features", *uvl_lines(root), "constraints"]
            lines += [f"\t{uvl_term(each)}" for each in constraints]
            satisfiable.append(self.check("\n".join(lines), root, constraints))
        self.assertGreater(sum(satisfiable) / len(satisfiable), 3 / 8)

    def test_featureide(self):
        kinds = [["mandatory", "optional"], ["optional"], ["or"], ["alternative"]]
        for numbers in self.trials(30):
            root = random_tree(numbers, lambda n=numbers: n.choice(kinds))
            names = [each.name for each in root.descent()]
            constraints = [random_condition(numbers, names, 3, False) for _ in range(2)]
            rules = "".join(f"<rule>{featureide_term(each)}</rule>" for each in constraints)
            tree = f"<struct>{featureide_tree(root, True)}</struct>"
            text = f"<featureModel>{tree}<constraints>{rules}</constraints></featureModel>"
            self.check(text, root, constraints)

    def test_sxfm(self):
        for numbers in self.trials(20):
            kinds = ["mandatory", "optional", random_range(numbers)]
            root = random_tree(numbers, lambda n=numbers, k=kinds: n.sample(k, 2))
            a, b = (each.name for each in numbers.sample(root.descent(), 2))
            lines = ["<feature_model><feature_tree>", *sxfm_lines(root), "</feature_tree>"]
            lines += [f"<constraints>\nC1: ~_{a} or _{b}\n</constraints></feature_model>"]
            self.check("\n".join(lines), root, [("=>", ("name", a), ("name", b))], False)


def flat(*constraints):
    tree = "features\n  r\n    optional\n      a {v 2}\n      b {v 3, s 'x'}\n      c\n"
    return tree + "constraints\n" + "".join(f"  {each}\n" for each in constraints)


class Uvl(ModelTest):
    def test_operators_bind_as_in_the_grammar(self):
        for plain, bracketed in [
            ("a | b & c", "a | (b & c)"),
            ("a => b => c", "(a => b) => c"),
            ("a <=> b => c", "a <=> (b => c)"),
            ("!a & b", "(!a) & b"),
            ("!a.v + b.v > 2", "!(a.v + b.v > 2)"),
            ("a.v - b.v - 1 == -2", "a & b"),
            ("a.v + b.v * 2 == 8", "a & b"),
        ]:
            self.assertEqual(self.solutions(flat(plain)), self.solutions(flat(bracketed)), plain)

    def test_however_it_was_saved_it_reads_alike(self):
        for text in [
            SERVER.replace("    ", "\t"),
            SERVER.replace("\n", "\r\n").encode("utf-16"),
            codecs.BOM_UTF8 + SERVER.replace("\n", "\r").rstrip().encode(),
            SERVER.replace("\n", " // remark\n\n").replace(" ", "\xa0"),
            "namespace a.b\n/* two\nlines */\ninclude\n  Arithmetic.*\n" + SERVER,
            SERVER.replace("tls\n", '"tls"\n').replace("gzip {", "Boolean gzip {\nx [1, {y}], "),
            gzip.compress(SERVER.encode()),
        ]:
            self.assertEqual(self.count(text), 440)

    def test_names_are_printed_and_checked(self):
        name = self.file('features\n  "Größe 1"\n    alternative\n      "7"\n      b\n', "m.uvl")
        self.assertEqual(self.lines("list", name, "--assume", "7"), ['"Größe 1" "7" -b 0'])
        self.assertEqual(self.lines("list", name, "--assume=b", "--format=literals"), ["1 -2 3 0"])
        samples = self.run_quadrat("sample", name, "-n", "200").stdout
        self.assertEqual(self.lines("check", name, "-", stdin=samples), ["s PASSED"])

    def test_constraints_may_be_attributes(self):
        text = flat().replace(" r\n", " r {constraint a => b, constraints [!b | c, c]}\n")
        self.assertEqual(self.count(text), 3)

    def test_helpers_are_never_shown(self):
        name = self.file(flat("(a & b) | (b & c) | (!a & !c)"))
        for line in self.lines("sample", name, "--full", "--engine", "hashing"):
            self.assertEqual([word.strip('-"') for word in line.split()], [*"rabc0"])
        self.assertIn("only 4", self.run_quadrat(name, "--assume", "5", status=2).stderr)

    def test_depth_is_no_limit(self):
        self.assertEqual(self.count(flat("(" * 50_000 + "a" + " | b)" * 50_000)), 6)

    def test_a_large_group_costs_little(self):
        members = "".join(f"   f{number}\n" for number in range(20_000))
        self.assertEqual(self.count(f"features\n r\n  alternative\n{members}"), 20_000)

    def test_each_instance_has_its_own_subtree(self):
        text = "features\n car\n  mandatory\n   wheel cardinality [1..2] {kg 5}\n"
        text += "    optional\n     tyre {kg 1}\n     cap\nconstraints\n cap => tyre\n"
        self.assertEqual(self.count(text), 3 + 3 * 3)
        self.assertEqual(self.count(text + " sum(kg) == 11"), 2 + 2)
        self.assertEqual(self.count(text + " tyre.kg > 0"), 2 + 2 * 2)
        found = self.solutions(text, "--require", "cap[2] & !tyre[1]")
        selected = {"car", "wheel", "wheel[1]", "wheel[2]", "tyre[2]", "cap[2]"}
        self.assertEqual(found, {frozenset(selected)})
        self.assert_refused(text.replace("..2", "..*"), 4, "needs an upper bound")

    def test_refusals_name_the_line_and_the_cause(self):
        for text, line, cause in [
            (flat("a | bb"), 8, "no variable is named 'bb'; did you mean 'b'"),
            (flat("a", "c.v > 1"), 9, "'c' has no attribute 'v'"),
            (flat("sum(w) > 1"), 8, "has no attribute 'w'"),
            (flat("b.s > 1"), 8, "is not a number"),
            (flat("b.s == 'x'"), 8, "strings are not supported"),
            (flat("len(a) > 1"), 8, "function 'len' is not supported"),
            (flat("a.v + 1"), 8, "a number stands where a condition"),
            (flat("a requires b"), 8, "found 'requires'"),
            (flat("(a | b"), 8, "the file ends"),
            (flat("1 < a.v < 3"), 8, "cannot be chained"),
            (flat().replace(" c\n", " Integer c\n"), 6, "type Integer"),
            (flat().replace(" c\n", " a\n"), 6, "two features are named 'a'"),
            (flat().replace(" c\n", " wi-fi\n"), 6, "double quotes"),
            (flat().replace(" c\n", "c\n"), 6, "indented like none"),
            (flat().replace("    optional\n", ""), 3, "expected a group"),
            (flat().replace("    optional\n", "    or\n    optional\n"), 3, "has no features"),
            (flat().replace("constraints", "  second"), 7, "one root"),
            (flat("v < 3"), 8, "write sum(v)"),
            (flat().replace("{v 2}", "{v: 2}"), 4, "without a colon"),
            (flat().replace("{v 2}", "{requires b}"), 4, "found 'b'"),
            (flat().replace("constraints", "  constraints"), 7, "must not be indented"),
            (flat() + "/* a", 8, "never closed"),
        ]:
            self.assert_refused(text, line, cause)


class Imports(ModelTest):
    MAIN = "imports\n parts.engine as e\nfeatures\n car\n  optional\n   e.motor\n   gps\n"
    ENGINE = "features\n motor\n  or\n   petrol {kw 60}\n   electric {kw 50}\n"

    def setUp(self):
        super().setUp()
        (self.folder / "parts").mkdir()

    def test_the_subtree_and_its_constraints_are_joined(self):
        self.file(self.ENGINE + "constraints\n sum(kw) < 100 & true\n", "parts/engine.uvl")
        self.assertEqual(self.count(self.MAIN), 3 * 2)
        found = self.solutions(self.MAIN + "constraints\n e.electric.kw > 0 & !gps")
        self.assertEqual(found, {frozenset({"car", "e.motor", "e.electric"})})
        twice = self.MAIN.replace("e.motor", "e.motor cardinality [2..2]")
        self.assertEqual(self.count(twice), (1 + 2 * 2) * 2)
        process = self.run_quadrat("simplify", "model", "-o", "parts/engine.uvl", status=2)
        self.assertIn("would be lost", process.stderr)

    def test_faults(self):
        self.assert_refused(self.MAIN, 2, "no file 'parts/engine.uvl'")
        self.file(self.ENGINE, "parts/engine.uvl")
        self.assert_refused(self.MAIN.replace("e.motor", "e.petrol"), 6, "only the root")
        unused = self.run_quadrat(self.file(self.MAIN.replace("e.motor", "en.motor")))
        self.assertIn(":2: warning: this import is left out", unused.stderr)
        process = self.run_quadrat("count", "-", stdin=self.MAIN, status=1)
        self.assertIn("read from a file", process.stderr)
        self.file("imports\n model\nfeatures\n r\n  or\n   model.r\n", "model.uvl")
        self.assertIn("imports itself", self.run_quadrat("model.uvl", status=1).stderr)

    def test_no_link_is_followed_out_of_the_folder(self):
        self.file(self.ENGINE, "outside.uvl")
        (self.folder / "parts/engine.uvl").symlink_to("../outside.uvl")
        for name in ("engine", f'"{self.folder}/outside"'):
            self.file(self.MAIN.replace("parts.engine", name), "parts/car.uvl")
            self.assertIn("has no file", self.run_quadrat("parts/car.uvl", status=1).stderr)


class FeatureIde(ModelTest):
    TREE = '<struct>\n<and name="r">\n<feature name="é"/><feature name="b"/></and></struct>'

    def model(self, rule="", start=""):
        rules = f"<constraints><rule>{rule}</rule></constraints>" if rule else ""
        return f"{start}<featureModel>{self.TREE}\n{rules}</featureModel>"

    def test_encodings_and_layout_make_no_difference(self):
        rule = "<description>x</description><atmost1><var>\n é\n</var><var>b</var></atmost1>"
        for encoding in ("utf-8-sig", "utf-16", "iso-8859-1"):
            text = self.model(rule, f'\n<?xml version="1.0" encoding="{encoding}"?><!-- <x> -->')
            self.assertEqual(self.solutions(text.encode(encoding), "--assume=é"), {frozenset("ré")})

    def test_choose1_is_exactly_one(self):
        self.assertEqual(self.count(self.model("<choose1><var>é</var><var>b</var></choose1>")), 2)

    def test_attributes_can_be_summed(self):
        attribute = '<attribute name="kg" type="double" value="1.5"/>'
        text = self.model().replace('"/>', f'">{attribute}</feature>')
        self.assertEqual(self.count(text, "--require", "sum(kg) < 2"), 3)

    def test_no_entity_or_link_is_followed(self):
        self.file("b", "secret")
        for doctype in ('[<!ENTITY x SYSTEM "secret">]', '[<!ENTITY x "b">]', 'SYSTEM "secret"'):
            text = self.model("<var>&x;</var>", f"<!DOCTYPE featureModel {doctype}>")
            self.assert_refused(text, 1, "DOCTYPE")

    def test_refusals(self):
        self.assert_refused(self.model("<atleast2/>"), 4, "'atleast2' is not supported in a rule")
        self.assert_refused(self.model("<imp><var>b</var></imp>"), 4, "must hold 2 elements")
        self.assert_refused(self.model("<var>c</var>"), 4, "no variable is named 'c'")
        self.assert_refused(self.model().replace("and", "xor"), 2, "'xor' is not supported")
        self.assert_refused(self.model().replace('"b"', '"b" mandatory="ja"'), 3, "true or false")
        self.assert_refused(self.model()[:-20], 3, "cut off")
        self.assert_refused("<svg/>", None, "looks like XML, but")


if __name__ == "__main__":
    unittest.main()
