"""Small random networks, their files, and their answers by brute force."""

from fractions import Fraction
from itertools import product
from math import prod

from program import ROOT, ProgramTest

PUMP = str(ROOT / "examples" / "pump.bif")
ODD_VALUES = ["yes", "no", "<5", "5-12", "12+", ">=7.5", "Asy/Patch", "0", "1", "007", "True", "é"]


class Network:
    """Each table is a scope and a dict from the places of its values to a decimal."""

    def __init__(self, random, is_bayesian):
        self.is_bayesian = is_bayesian
        count = random.randint(1, 5)
        self.values = [random.sample(ODD_VALUES, random.randint(1, 3)) for _ in range(count)]
        order = random.sample(range(count), count)
        if is_bayesian:
            scopes = [
                [*random.sample(order[:place], min(place, random.randint(0, 3))), child]
                for place, child in enumerate(order)
            ]
        else:
            scopes = [random.sample(order, random.randint(0, min(count, 3))) for _ in range(3)]
        self.tables = [(scope, self._entries(random, scope)) for scope in scopes]
        random.shuffle(self.tables)

    def states(self, scope):
        return list(product(*(range(len(self.values[variable])) for variable in scope)))

    def _entries(self, random, scope):
        if not self.is_bayesian:
            choices = ["0", "1", "2.5", "1e-3", "0.1234567890123456789", "1/3", "7"]
            return {state: random.choice(choices) for state in self.states(scope)}
        entries = {}
        for row in self.states(scope[:-1]):
            parts = [random.choice([0, 1, 2, 7]) for _ in self.values[scope[-1]]]
            parts[random.randrange(len(parts))] += 1
            entries |= {(*row, at): f"{part / sum(parts):.3f}" for at, part in enumerate(parts)}
        return entries

    def total(self, evidence):
        def weight(scope, entries, state):
            own = tuple(state[variable] for variable in scope)
            row = [Fraction(text) for key, text in entries.items() if key[:-1] == own[:-1]]
            return Fraction(entries[own]) / (sum(row) if self.is_bayesian else 1)

        return sum(
            prod(weight(*table, state) for table in self.tables)
            for state in self.states(range(len(self.values)))
            if all(state[variable] == value for variable, value in evidence.items())
        )

    def uai(self):
        lines = [["BAYES" if self.is_bayesian else "MARKOV"], [len(self.values)]]
        lines += [map(len, self.values), [len(self.tables)]]
        lines += [[len(scope), *scope] for scope, _ in self.tables]
        lines += [[len(entries), *entries.values()] for _, entries in self.tables]
        return "\n".join(" ".join(map(str, line)) for line in lines)

    def bif(self, random):
        lines = ["network random {}"]
        for variable, values in enumerate(self.values):
            listed = ", ".join(values)
            lines.append(f"variable v{variable} {{ type discrete [{len(values)}] {{{listed}}}; }}")
        for scope, entries in self.tables:
            parents = ", ".join(f"v{parent}" for parent in scope[:-1])
            lines.append(f"probability (v{scope[-1]}{' | ' * bool(parents)}{parents}) {{")
            lines += [*self._statements(random, scope, entries), "}"]
        return "\n".join(lines)

    def _statements(self, random, scope, entries):
        rows, columns = self.states(scope[:-1]), range(len(self.values[scope[-1]]))
        if len(scope) == 1 or random.random() < 0.4:
            return [f"table {' '.join(entries[*row, at] for at in columns for row in rows)};"]
        statements = []
        default = random.choice([*rows, None])
        for row in random.sample(rows, len(rows)):
            names = [self.values[parent][at] for parent, at in zip(scope, row, strict=False)]
            opening = "default" if row == default else f"({', '.join(names)})"
            statements.append(f"{opening} {', '.join(entries[*row, at] for at in columns)};")
        return statements


class NetworkTest(ProgramTest):
    def exact(self, *arguments):
        return Fraction(self.lines("count", "--engine", "exact", *arguments)[-1].split()[-1])

    def refusal(self, *arguments, status):
        return self.run_quadrat(*arguments, status=status).stderr.splitlines()[0]
