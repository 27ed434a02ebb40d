"""Tests of samples against the list of all solutions. Each gives a p-value for uniformity."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import NormalDist

# A solution is a line of literals, as `quadrat sample` prints it.
Solution = str

CLASSES = 100


def _both_tails(deviations: float) -> float:
    return 2 * NormalDist().cdf(-abs(deviations))


def goodness_of_fit(samples: Sequence[Solution], solutions: Sequence[Solution]) -> float:
    """Pearson's test on classes of solutions that are neighbours in sorted order."""
    classes = min(CLASSES, len(solutions))
    class_of = {
        each: rank * classes // len(solutions) for rank, each in enumerate(sorted(solutions))
    }
    observed = Counter(class_of[each] for each in samples)
    statistic = 0.0
    for number, size in Counter(class_of.values()).items():
        expected = len(samples) * size / len(solutions)
        statistic += (observed[number] - expected) ** 2 / expected
    # The cube root of a chi-squared variable is close to normal (Wilson and Hilferty).
    variance = 2 / (9 * (classes - 1))
    root = math.cbrt(statistic / (classes - 1))
    return NormalDist().cdf((1 - variance - root) / math.sqrt(variance))


def variable_frequencies(samples: Sequence[Solution], solutions: Sequence[Solution]) -> float:
    """For the variable that is furthest from its share, with Bonferroni's correction."""
    # Below this many expected hits or misses, the normal approximation fails.
    least_expected = 20
    observed = Counter(literal for each in samples for literal in each.split())
    p_values = []
    for literal, count in Counter(word for each in solutions for word in each.split()).items():
        share = count / len(solutions)
        expected = len(samples) * share
        if not literal.startswith("-") and min(expected, len(samples) - expected) >= least_expected:
            deviations = (observed[literal] - expected) / math.sqrt(expected * (1 - share))
            p_values.append(_both_tails(deviations))
    return min(1, len(p_values) * min(p_values)) if p_values else 1


def collisions(samples: Sequence[Solution], solutions: Sequence[Solution]) -> float:
    """Pairs of equal samples. Any bias gives too many, and shunning repeats too few."""
    pairs = math.comb(len(samples), 2)
    chance = 1 / len(solutions)
    equal = sum(math.comb(count, 2) for count in Counter(samples).values())
    return _both_tails((equal - pairs * chance) / math.sqrt(pairs * chance * (1 - chance)))


TESTS = {
    "Goodness of fit": goodness_of_fit,
    "Variable frequencies": variable_frequencies,
    "Collisions": collisions,
}
