"""Random QF_BV terms, each with its meaning as SMT-LIB 2.6 defines it, written without Z3."""

import operator
from functools import reduce
from itertools import combinations, pairwise


def signed(a, width):
    return a - (a >> (width - 1) << width)


def sdiv(a, b, width):
    a, b = signed(a, width), signed(b, width)
    size = abs(a) // abs(b) if b else -1
    return -size if (a < 0) != (b < 0) else size


def srem(a, b, width):
    a, b = signed(a, width), signed(b, width)
    size = abs(a) % abs(b) if b else abs(a)
    return -size if a < 0 else size


CHAINS = {
    "bvand": operator.and_,
    "bvor": operator.or_,
    "bvxor": operator.xor,
    "bvadd": operator.add,
    "bvmul": operator.mul,
}
BINARY = {
    "bvnand": lambda a, b, w: ~(a & b),
    "bvnor": lambda a, b, w: ~(a | b),
    "bvxnor": lambda a, b, w: ~(a ^ b),
    "bvsub": lambda a, b, w: a - b,
    "bvudiv": lambda a, b, w: a // b if b else -1,
    "bvurem": lambda a, b, w: a % b if b else a,
    "bvsdiv": sdiv,
    "bvsrem": srem,
    "bvsmod": lambda a, b, w: signed(a, w) % signed(b, w) if b else a,
    "bvshl": lambda a, b, w: a << b,
    "bvlshr": lambda a, b, w: a >> b,
    "bvashr": lambda a, b, w: signed(a, w) >> b,
}
ORDERS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge}
CONNECTIVES = {
    "and": all,
    "or": any,
    "xor": lambda values: sum(values) % 2,
    "=>": lambda values: not all(values[:-1]) or values[-1],
}
RELATIONS = {
    "=": lambda values: all(a == b for a, b in pairwise(values)),
    "distinct": lambda values: all(a != b for a, b in combinations(values, 2)),
}
OF_WORDS = [
    *(*CHAINS, *BINARY, "bvnot", "bvneg", "bvcomp", "concat", "extract", "repeat", "ite"),
    *("zero_extend", "sign_extend", "rotate_left", "rotate_right"),
]
OF_TRUTHS = [*CONNECTIVES, *RELATIONS, "not", "ite", *(f"bv{s}{o}" for s in "us" for o in ORDERS)]


def call(head, terms, meaning, width=1):
    """A term is its text, and a function from the constants' values to its own."""
    texts, functions = zip(*terms, strict=True)
    return (
        f"({head} {' '.join(texts)})",
        lambda values: int(meaning(*(each(values) for each in functions))) % (1 << width),
    )


class Terms:
    """Over constants with these widths, where 0 stands for Bool."""

    def __init__(self, draw, widths):
        self.draw, self.widths, self.used = draw, widths, set()

    def term(self, width, depth, head=None):
        if depth == 0:
            return self.leaf(width)
        head = head or self.draw.choice(OF_WORDS if width else OF_TRUTHS)
        self.used.add(head)

        def below(*widths):
            return [self.term(each, self.draw.randrange(depth)) for each in widths]

        if head == "ite":
            return call(head, below(0, width, width), lambda c, a, b: a if c else b, width or 1)
        return self.word(head, width, below) if width else self.truth(head, below)

    def leaf(self, width):
        names = [name for name, each in self.widths.items() if bool(each) == bool(width)]
        if not names or self.draw.random() < 0.25:
            value = self.draw.choice([0, self.draw.getrandbits(width or 1)])
            texts = [f"#b{value:0{width}b}", f"(_ bv{value} {width})"]
            return self.draw.choice(texts) if width else str(bool(value)).lower(), lambda _: value
        name = self.draw.choice(names)
        term, spare = (name, lambda values: values[name]), self.widths[name] - width
        if spare == 0:
            return term
        head = f"(_ extract {width - 1} 0)" if spare > 0 else f"(_ zero_extend {-spare})"
        return call(head, [term], lambda a: a, width)

    def truth(self, head, below):
        count, width = self.draw.choice([2, 2, 3]), self.draw.randint(1, 6)
        if head == "not":
            return call(head, below(0), operator.not_)
        if head in CONNECTIVES:
            return call(head, below(*[0] * count), lambda *all_of: CONNECTIVES[head](all_of))
        if head in RELATIONS:
            terms = below(*[self.draw.choice([0, width, width])] * count)
            return call(head, terms, lambda *all_of: RELATIONS[head](all_of))
        read = (lambda a: signed(a, width)) if head[2] == "s" else int
        return call(head, below(width, width), lambda a, b: ORDERS[head[3:]](read(a), read(b)))

    def word(self, head, w, below):
        n, part = self.draw.randint(0, 7), self.draw.randint(1, w)
        if head in CHAINS:
            return call(head, below(*[w] * (2 + n // 6)), lambda *a: reduce(CHAINS[head], a), w)
        if head in BINARY:
            return call(head, below(w, w), lambda a, b: BINARY[head](a, b, w), w)
        if head == "bvcomp":
            same = call(head, below(part, part), operator.eq)
            return call(f"(_ repeat {w})", [same], operator.neg, w)
        if head == "concat" and part < w:
            return call(head, below(w - part, part), lambda a, b: a << part | b, w)
        piece = self.draw.choice([each for each in range(1, w + 1) if w % each == 0])
        low = self.draw.randint(0, 6 - w)
        text, width, meaning = {
            "bvneg": (head, w, operator.neg),
            "extract": (f"(_ extract {low + w - 1} {low})", 6, lambda a: a >> low),
            "repeat": (
                f"(_ repeat {w // piece})",
                piece,
                lambda a: sum(a << place for place in range(0, w, piece)),
            ),
            "zero_extend": (f"(_ {head} {w - part})", part, int),
            "sign_extend": (f"(_ {head} {w - part})", part, lambda a: signed(a, part)),
            "rotate_left": (f"(_ {head} {n})", w, lambda a: a << n % w | a >> (w - n % w)),
            "rotate_right": (f"(_ {head} {n})", w, lambda a: a >> n % w | a << (w - n % w)),
        }.get(head, ("bvnot", w, operator.invert))
        return call(text, below(width), meaning, w)
