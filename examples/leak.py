"""How many bits of a 16-bit secret can a program's output give away?

At most log2 of the number of outputs that it can have. With the program as a formula, that number
is the count of its solutions, projected on the output.
"""

from io import StringIO
from math import log2

import quadrat

PROGRAMS = {
    "secret == 1234": "(ite (= secret (_ bv1234 16)) #x0001 #x0000)",
    "secret & (secret >> 1)": "(bvand secret (bvlshr secret #x0001))",
    "secret * secret % 65536": "(bvmul secret secret)",
}


def report(program: str, term: str) -> None:
    formula = f"""
        (declare-const secret (_ BitVec 16))
        (declare-const output (_ BitVec 16))
        (assert (= output {term}))"""
    outputs = quadrat.count(StringIO(formula), projection=["output"], epsilon=0.3, delta=0.05)
    certainty = "exactly" if outputs.is_exact else "about"
    print(f"{program}: {certainty} {outputs} outputs, so up to {log2(outputs.value):.1f} bits")


if __name__ == "__main__":
    for each in PROGRAMS.items():
        report(*each)
