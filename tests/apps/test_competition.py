"""The entries for the Model Counting Competition, as the organisers would clone them."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from math import comb
from pathlib import Path

from program import QUADRAT, ROOT, ProgramTest, pigeonhole, results

TRACKS = ROOT / "tests/apps/tracks"


class Settings(unittest.TestCase):
    def test_over_twenty_misses_in_a_hundred_are_rarer_than_one_in_a_million(self):
        script = (ROOT / "run.sh").read_text()
        self.assertIn("--epsilon 0.8 ", script)
        delta = float(re.search(r"\ndelta=(\S+)", script)[1])
        chance = sum(comb(100, k) * delta**k * (1 - delta) ** (100 - k) for k in range(21, 101))
        self.assertLess(chance, 1e-6)
        self.assertIn(f"{chance * 1e8:.1f} · 10⁻⁸", (ROOT / "docs/competition.md").read_text())

    def test_the_manual_has_that_chance_for_the_fast_entry(self):
        chance = sum(comb(100, k) * 0.1**k * 0.9 ** (100 - k) for k in range(21, 101))
        self.assertIn(f"{chance:.4f}", (ROOT / "docs/competition.md").read_text())


@unittest.skipIf(not shutil.which("dpkg-query"), "packing takes the licences from Debian")
@unittest.skipIf(
    (Path(QUADRAT).parent / "fetched/licences").exists(), "packing needs its libraries"
)
@unittest.skipIf("SANITIZED" in os.environ, "only the real build is packed")
class Entries(ProgramTest):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="with space ")))
        pack = ROOT / "packaging/competition/pack.sh"
        for command in (
            [pack, "entry.tar.gz", QUADRAT],
            ["tar", "--no-same-owner", "-xf", "entry.tar.gz"],
            ["git", "clone", "--branch=main", "quadrat", "approximate"],
            [pack, "--exact", "packed", QUADRAT],
            ["git", "clone", "--branch=main", "packed", "exact"],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        cls.entry, cls.exact = folder / "approximate", folder / "exact"

    def run_script(self, name, *arguments, **environment):
        return subprocess.run(
            [self.entry / name, *arguments],
            cwd=self.folder,
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
        )

    def test_every_track_is_answered_from_any_folder(self):
        for entry in (self.entry, self.exact):
            self.assertEqual(self.run_script(entry / "build.sh").returncode, 0)
            for path in TRACKS.glob("*.cnf"):
                process = self.run_script(
                    entry / "run.sh", self.file(path.read_text(), "-odd name")
                )
                self.assertEqual(process.returncode, 0, process.stderr)
                self.assertEqual(
                    results(process.stdout), path.with_suffix(".out").read_text().splitlines()
                )

    def test_only_the_approximate_entry_estimates(self):
        grid = (ROOT / "examples/network.cnf").read_text().replace("c t pmc", "")
        path = self.file(grid + "c p weight 1 0.3 0\n")
        self.assertIn("c s approx arb prec-sci", self.run_script("run.sh", path).stdout)
        self.assertIn("ranking=exact", (self.exact / "run.sh").read_text())
        self.assertNotIn("seed", self.run_script(self.exact / "run.sh", TRACKS / "mc.cnf").stdout)
        self.assertIn("exact ranking", (self.exact / "description.md").read_text())

    def test_the_fast_entry_says_what_it_promises(self):
        self.run_script(ROOT / "packaging/competition/pack.sh", "--fast", "fast", QUADRAT)
        process = self.run_script(self.folder / "fast/run.sh", ROOT / "examples/network.cnf")
        self.assertIn("With probability at least 90%", process.stdout)
        self.assertIn("at least 0.9.", (self.folder / "fast/description.md").read_text())

    def test_a_folder_is_never_overwritten(self):
        pack = ROOT / "packaging/competition/pack.sh"
        self.assertIn("exists already", self.run_script(pack, "--exact", ".", QUADRAT).stderr)

    def test_the_status_is_0_only_with_an_answer(self):
        self.assertEqual(self.run_script("run.sh").returncode, 2)
        self.assertEqual(self.run_script("run.sh", "missing.cnf").returncode, 1)
        process = self.run_script("run.sh", self.file(pigeonhole(14)), QUADRAT_MEMORY="1")
        self.assertEqual((process.returncode, results(process.stdout)), (3, ["s UNKNOWN"]))

    def test_each_run_has_its_own_seed_and_can_be_repeated(self):
        network = ROOT / "examples/network.cnf"
        first, second = (self.run_script("run.sh", network).stdout for _ in range(2))
        seed, other = (re.match(r"c o seed (\d+)\n", text)[1] for text in (first, second))
        self.assertNotEqual(seed, other)
        self.assertEqual(self.run_script("run.sh", network, QUADRAT_SEED=seed).stdout, first)

    def test_every_library_comes_from_the_archive_with_its_licence(self):
        log = self.run_script("build/quadrat", "--version", LD_DEBUG="libs").stderr
        loaded = re.findall(r"calling init: (.*)", log)
        self.assertTrue(any("cryptominisat" in path and str(self.entry) in path for path in loaded))
        self.assertTrue(
            any(path.endswith("libc.so.6") and str(self.entry) in path for path in loaded)
        )
        licences = " ".join(path.name for path in (self.entry / "licences").iterdir())
        shared = ("cryptominisat", "libfmt", "libgmp", "libc6", "common-licenses")
        compiled_in = ("liblzma", "libboost1", "libcereal", "libcli11", "nlohmann", "zlib")
        for name in shared + compiled_in:
            self.assertIn(name, licences)


if __name__ == "__main__":
    unittest.main()
