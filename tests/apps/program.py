"""Runs the real program in a scratch folder."""

import os
import subprocess
import tempfile
import time
import unittest
from itertools import combinations
from pathlib import Path

QUADRAT = os.environ["QUADRAT"]
ROOT = Path(__file__).resolve().parents[2]


def pigeonhole(holes):
    """Unsatisfiable, and from 14 holes on far too hard to finish."""
    rows = [range(p * holes + 1, (p + 1) * holes + 1) for p in range(holes + 1)]
    clauses = [list(row) for row in rows]
    clauses += [[-a[h], -b[h]] for h in range(holes) for a, b in combinations(rows, 2)]
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {holes * (holes + 1)} {len(clauses)}", *lines, ""])


def results(text):
    return [line for line in text.splitlines() if not line.startswith("c o ")]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def file(self, content, name="formula.cnf"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run_quadrat(self, *arguments, status=0, stdin=None):
        process = subprocess.run(
            [QUADRAT, *arguments],
            cwd=self.folder,
            input=stdin,
            stdin=subprocess.DEVNULL if stdin is None else None,
            capture_output=True,
            text=True,
            timeout=120,
        )
        self.assertEqual(process.returncode, status, process.stderr)
        return process

    def wait_for_output_draft(self, process):
        while not any(draft.stat().st_size for draft in self.folder.glob(".quadrat-*.part")):
            self.assertIsNone(process.poll())
            time.sleep(0.01)

    def lines(self, *arguments, **keywords):
        return results(self.run_quadrat(*arguments, **keywords).stdout)

    def start(self, *arguments, **keywords):
        keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keywords}
        process = subprocess.Popen([QUADRAT, *arguments], cwd=self.folder, text=True, **keywords)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process
