"""Each call gives the same result, or the same kind of error, as that of the real package.

docs/migrating.md lists where they differ on purpose, and those calls are not here.
"""

import array
import importlib
import unittest

import quadrat.compat


def outcome(module, kind, options, calls):
    try:
        target = getattr(module, kind)(**options)
        return [getattr(target, name)(*arguments) for name, *arguments in calls]
    except (TypeError, ValueError) as error:
        return type(error)


EITHER = ("add_clause", [1, 2])
COUNT = ("count",)
BAD_CLAUSES = [[("add_clause", clause)] for clause in ([1, 0], ["a"], 3)]


class BesidePeers(unittest.TestCase):
    def assert_agree(self, package, kind, scripts, settings=()):
        modules = importlib.import_module(package), getattr(quadrat.compat, package)
        self.assertIsNot(*modules)
        trials = [({}, calls) for calls in scripts] + [(options, []) for options in settings]
        for options, calls in trials:
            with self.subTest(options=options, calls=calls):
                self.assertEqual(*(outcome(module, kind, options, calls) for module in modules))

    def test_approxmc(self):
        projections = [1], [], [1, 1], [-1], [0], [1, 5], range(1, 3), 3, ["a"]
        arrays = ("i", [1, 2, 0, -1, 0]), ("i", [1, 2]), ("d", [1, 2, 0])
        scripts = [
            [COUNT],
            [EITHER, COUNT],
            [("add_clauses", [[1], [-1]]), COUNT],
            [("add_clause", [2**40])],
            *([EITHER, ("count", projection)] for projection in projections),
            *([("add_clauses", array.array(*each)), COUNT] for each in arrays),
            *BAD_CLAUSES,
        ]
        settings = {"epsilon": 0}, {"delta": 0}, {"delta": 1}, {"verbosity": -1}, {"seed": -1}
        self.assert_agree("pyapproxmc", "Counter", scripts, settings)

    def test_unigen(self):
        """With one solution, the samples are known."""
        forced = [("add_clause", [1]), ("add_clause", [-2]), ("add_clause", [3])]
        arguments = (), (0,), (2, [3, 1]), (2, [1, 5]), (2, [-1]), (2, [2], (1, 0))
        scripts = [[*forced, ("sample", *each)] for each in arguments]
        self.assert_agree("pyunigen", "Sampler", [[("sample", 2)], *scripts, *BAD_CLAUSES])

    def test_ganak(self):
        sizes = [("nof_vars",), ("nof_clauses",)]
        projections = [1, 5], [], [-1], [0]
        scripts = [
            [COUNT],
            [("add_clause", [1, 4]), *sizes, ("new_vars", 2), *sizes, COUNT],
            *([EITHER, ("set_sampling_set", each), *sizes, COUNT] for each in projections),
            *BAD_CLAUSES,
        ]
        self.assert_agree("pyganak", "Counter", scripts)

    def test_weighted_ganak(self):
        weights = (
            [(1, 0.25)],
            [(-1, 3)],
            [(1, 0.25), (-1, -2)],
            [(4, 0.25), (-4, 0.5)],
            [(1, 0.25), (1, 0.5)],
            [(0, 1)],
            [(1, "a")],
        )
        scripts = [[EITHER, *(("set_lit_weight", *one) for one in each), COUNT] for each in weights]
        self.assert_agree("pyganak", "WeightedCounter", scripts, [{"prec": 1}, {"prec": 2}])


if __name__ == "__main__":
    unittest.main()
