"""Chooses configurations to test from the feature model of a small web server.

Nobody can test every valid configuration, but most faults show with some pair of settings.
"""

from itertools import combinations

import quadrat

# A feature can be chosen only along with its parent.
CHILDREN = {
    "server": ["tls", "http2", "compression", "logging", "cache", "login"],
    "tls": ["openssl", "mbedtls"],
    "compression": ["gzip", "brotli"],
    "logging": ["file", "syslog"],
    "cache": ["memory", "disk"],
    "login": ["password", "certificate"],
}
EXACTLY_ONE_CHILD = ["tls", "cache"]
AT_LEAST_ONE_CHILD = ["compression", "logging", "login"]
REQUIRES = [("http2", "tls"), ("password", "tls"), ("certificate", "openssl"), ("disk", "file")]
EXCLUDES = [("mbedtls", "brotli")]

FEATURES = ["server", *(child for children in CHILDREN.values() for child in children)]


def feature_model() -> list[list[str]]:
    clauses = [["server"]]
    for parent, children in CHILDREN.items():
        clauses += [[f"-{child}", parent] for child in children]
        if parent in EXACTLY_ONE_CHILD + AT_LEAST_ONE_CHILD:
            clauses.append([f"-{parent}", *children])
        if parent in EXACTLY_ONE_CHILD:
            clauses += [[f"-{a}", f"-{b}"] for a, b in combinations(children, 2)]
    clauses += [[f"-{a}", b] for a, b in REQUIRES]
    return clauses + [[f"-{a}", f"-{b}"] for a, b in EXCLUDES]


def show(solutions: list[list[int]]) -> None:
    for solution in solutions:
        print("  " + " ".join(FEATURES[literal - 1] for literal in solution if literal > 0))


def main() -> None:
    session = quadrat.Session(feature_model(), names=FEATURES)
    print(f"There are {session.count()} valid configurations.")
    shares = session.marginals()
    rarest = min(FEATURES, key=shares.__getitem__)
    print(f"The rarest feature is {rarest}, in {shares[rarest]:.1%} of them.")
    print("These have every valid pair of settings:")
    show(session.cover())

    changed = ["mbedtls", "http2"]
    print(f"{session.count(assumptions=changed)} have mbedtls and http2. Three at random:")
    show(session.sample(3, assumptions=changed, distinct=True))


if __name__ == "__main__":
    main()
