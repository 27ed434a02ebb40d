"""Times 1,000 counts in one session, each under three random literals.

It prints the seconds and a digest of the counts. It works with any release of the module.
"""

import hashlib
import random
import sys
import time

import quadrat


def main() -> None:
    start = time.perf_counter()
    session = quadrat.Session(sys.argv[1], unweighted=True, threads=1, engine="exact")
    variables = session.projection
    draw = random.Random(1)
    digest = hashlib.sha256()
    for _ in range(1000):
        assumptions = [draw.choice((-each, each)) for each in draw.choices(variables, k=3)]
        digest.update(f"{session.count(assumptions=assumptions):x} ".encode())
    print(f"{time.perf_counter() - start:.2f} {digest.hexdigest()[:12]}")


if __name__ == "__main__":
    main()
