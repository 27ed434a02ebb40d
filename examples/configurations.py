"""Chooses configurations to test from the feature model of a small web server.

Nobody can test every valid configuration, but most faults show with some pair of settings.
"""

from pathlib import Path

import quadrat


def main() -> None:
    session = quadrat.Session(Path(__file__).with_name("server.uvl"))
    names = session.names

    def show(solutions: list[list[int]]) -> None:
        for solution in solutions:
            print("  " + " ".join(names[literal] for literal in solution if literal > 0))

    print(f"There are {session.count()} valid configurations.")
    shares = session.marginals()
    rarest = min(names.values(), key=shares.__getitem__)
    print(f"The rarest feature is {rarest}, in {shares[rarest]:.1%} of them.")
    print("These have every valid pair of settings:")
    show(session.cover())

    changed = ["mbedtls", "http2"]
    print(f"{session.count(assumptions=changed)} have mbedtls and http2. Three at random:")
    show(session.sample(3, assumptions=changed, distinct=True))


if __name__ == "__main__":
    main()
