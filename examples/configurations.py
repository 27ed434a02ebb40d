"""Draws configurations to test from the feature model of a small web server.

Nobody can test every valid configuration. Uniform samples favour none of them.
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
VARIABLE = {feature: number for number, feature in enumerate(FEATURES, start=1)}


def feature_model() -> list[list[int]]:
    clauses = [[VARIABLE["server"]]]
    for parent, children in CHILDREN.items():
        options = [VARIABLE[child] for child in children]
        clauses += [[-option, VARIABLE[parent]] for option in options]
        if parent in EXACTLY_ONE_CHILD + AT_LEAST_ONE_CHILD:
            clauses.append([-VARIABLE[parent], *options])
        if parent in EXACTLY_ONE_CHILD:
            clauses += [[-a, -b] for a, b in combinations(options, 2)]
    clauses += [[-VARIABLE[a], VARIABLE[b]] for a, b in REQUIRES]
    return clauses + [[-VARIABLE[a], -VARIABLE[b]] for a, b in EXCLUDES]


def show(samples: list[list[int]]) -> None:
    for sample in samples:
        print("  " + " ".join(FEATURES[literal - 1] for literal in sample if literal > 0))


def main() -> None:
    session = quadrat.Session(feature_model())
    print(f"There are {session.count()} valid configurations. Five to test:")
    show(session.sample(5))

    changed = [VARIABLE["mbedtls"], VARIABLE["http2"]]
    print(f"{session.count(assumptions=changed)} have mbedtls and http2. Three to test:")
    show(session.sample(3, assumptions=changed))


if __name__ == "__main__":
    main()
