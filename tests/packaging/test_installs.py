"""Each way of installing gives a Quadrat that works on its own, as the docs show it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
MANUAL = ROOT / "docs" / "libraries.md"
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if not name.startswith("PYTHON")},
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_plm": "isolated",
}

PYSAT_ALLIES = """
import quadrat.compat
quadrat.compat.install()
from pysat.allies import approxmc, unigen
with approxmc.Counter([[1, 2], [-3]]) as counter, unigen.Sampler([[1, 2], [-3]]) as sampler:
    print(counter.count(), counter.count(projection=[1]), sampler.sample(2, sample_over=[3]))
"""

PYSAT_AND_TYPES = """
import importlib.metadata, pysat.formula, quadrat
from typing import assert_type
assert importlib.metadata.version("quadrat") == quadrat.__version__
path = "examples/network.cnf"
assert quadrat.count(pysat.formula.CNF(from_file=path)) == quadrat.count(path)
assert_type(quadrat.sample(pysat.formula.CNF(from_clauses=[[1, 2]]), 1), list[list[int]])
print(int(quadrat.count(pysat.formula.CNFPlus(from_string="p cnf+ 2 1\\n1 2 <= 1\\n"))))
"""


def block_of_manual(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL.read_text(), re.S)[1]


class Installs(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "examples", self.folder / "examples")

    def run_here(self, *command):
        process = subprocess.run(
            command, cwd=self.folder, env=ENVIRONMENT, capture_output=True, text=True, input=""
        )
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        return process.stdout

    def assert_counts(self, *program):
        self.assertIn("exact arb int 288\n", self.run_here(*program, "examples/sudoku.cnf"))

    def assert_complete(self, prefix):
        self.assert_counts(prefix / "bin/quadrat")
        self.assert_counts("mpirun", "--oversubscribe", "-n", "2", prefix / "bin/quadrat-mpi")
        self.assertIn(".TH QUADRAT", self.run_here("zcat", prefix / "share/man/man1/quadrat.1.gz"))
        self.assertTrue((prefix / "share/bash-completion/completions/quadrat").is_file())
        self.assertIn("MIT", (prefix / "share/doc/quadrat/copyright").read_text())
        for path in [*prefix.glob("include/quadrat/*"), *prefix.glob("lib/**/*.cmake")]:
            self.assertNotRegex(path.read_text(), f"(?i)cmsat|cryptominisat|{ROOT}", path)

        project = self.folder / "project"
        project.mkdir()
        (project / "CMakeLists.txt").write_text(block_of_manual("cmake"))
        (project / "main.cpp").write_text(block_of_manual("cpp"))
        expected = "".join(re.findall(r"// Prints (.*\n)", block_of_manual("cpp")))
        self.assertEqual(self.run_here(self.built(project, prefix) / "demo"), expected)
        examples = self.built(prefix / "share/doc/quadrat/examples", prefix)
        self.assertIn("outage is 0.2596%", self.run_here(examples / "reliability"))

    def built(self, project, prefix):
        build = self.folder / f"{project.name}-build"
        self.run_here("cmake", "-S", project, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
        self.run_here("cmake", "--build", build)
        return build

    def copy_of_project(self):
        """With what is not committed yet, and nothing that git ignores."""
        copy = self.folder / "source"
        for name in self.run_here(
            "git", "-C", ROOT, "ls-files", "-co", "--exclude-standard"
        ).split():
            if (ROOT / name).exists():
                (copy / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, copy / name)
        return copy

    def pip_install(self, source):
        self.run_here(sys.executable, "-m", "venv", "venv")
        programs = self.folder / "venv/bin"
        self.run_here(programs / "pip", "install", f"{source}[numpy,smt]")
        shutil.rmtree(source)
        self.assert_counts(programs / "quadrat")
        self.assertIn("440 valid", self.run_here(programs / "python", "examples/configurations.py"))
        return programs


class Usual(Installs):
    def test_cmake_install(self):
        self.run_here("cmake", "--install", BUILD, "--prefix", "first")
        self.assert_complete((self.folder / "first").rename(self.folder / "moved"))

    def test_debian_packages(self):
        """They are unpacked in a folder, so that the test leaves the machine as it is."""
        self.run_here("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "debs")
        main, mpi = (next(self.folder.glob(f"debs/{name}_*.deb")) for name in ("quadrat", "*-mpi"))
        depends = self.run_here("dpkg-deb", "--field", main, "Depends")
        self.assertRegex(depends, "libgmp-dev.*libcryptominisat5|libcryptominisat5.*libgmp-dev")
        self.assertNotIn("mpi", depends)
        for package in (main, mpi):
            self.run_here("dpkg-deb", "--extract", package, "root")
        self.assert_complete(self.folder / "root/usr")

    def test_the_main_package_is_made_the_same_way_without_mpi(self):
        self.run_here("cmake", "-GNinja", "-S", ROOT, "-B", "alone", "-DQUADRAT_MPI=OFF")
        settings = (self.folder / "alone/CPackConfig.cmake").read_text()
        self.assertIn('set(CPACK_COMPONENTS_ALL "main")', settings)
        self.assertNotIn("MONOLITHIC", settings)

    def test_pip_from_a_folder(self):
        source = self.copy_of_project()
        programs = self.pip_install(source)
        self.run_here(programs / "pip", "install", "mypy", "python-sat")
        self.run_here(programs / "python", "-m", "doctest", MANUAL)
        self.run_here(programs / "python", "-m", "doctest", ROOT / "docs/migrating.md")
        self.assertEqual(
            self.run_here(programs / "python", "-c", PYSAT_ALLIES), "3 2 [[-3], [-3]]\n"
        )
        (self.folder / "use.py").write_text(PYSAT_AND_TYPES)
        self.assertEqual(self.run_here(programs / "python", "use.py").strip(), "3")
        self.run_here(
            programs / "mypy", "--strict", "--disable-error-code=import-untyped", "use.py"
        )


class Fetching(Installs):
    """What goes wrong before anything is built. tests/platforms/ has the builds."""

    def complaint_of_cmake(self, *settings):
        process = subprocess.run(
            ["cmake", "-GNinja", "-S", ROOT, "-B", "build", "-DQUADRAT_MPI=OFF", *settings],
            cwd=self.folder,
            env={**ENVIRONMENT, "QUADRAT_DOWNLOADS": self.folder},
            capture_output=True,
            text=True,
        )
        self.assertNotEqual(process.returncode, 0)
        return " ".join(process.stderr.split())

    def solver_of_version(self, version):
        folder = self.folder / version
        folder.mkdir()
        (folder / "cryptominisat5Config.cmake").touch()
        (folder / "cryptominisat5ConfigVersion.cmake").write_text(
            f"set(PACKAGE_VERSION {version})\nset(PACKAGE_VERSION_COMPATIBLE ON)\n"
        )
        return f"-Dcryptominisat5_DIR={folder}"

    def test_only_what_is_unusable_is_fetched_and_only_with_its_hash(self):
        (self.folder / "pycryptosat-5.11.21.tar.gz").write_text("something else")
        for version in "5.8.0", "5.13.0":
            complaint = self.complaint_of_cmake(self.solver_of_version(version))
            self.assertIn("built from their source: cryptominisat.", complaint)
            self.assertRegex(complaint, "pycryptosat-5.11.21.tar.gz has the SHA-256 .* not 8ddc5a")

    def test_all_that_is_missing_is_named_if_fetching_is_forbidden(self):
        missing = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("fmt", "cereal")]
        self.assertIn(
            "none: cereal, fmt.", self.complaint_of_cmake("-DQUADRAT_FETCH=none", *missing)
        )

    def test_an_old_compiler_is_named(self):
        complaint = self.complaint_of_cmake("-DCMAKE_CXX_FLAGS=-nostdinc++")
        self.assertIn("needs GCC 11 or Clang 16", complaint)


if __name__ == "__main__":
    unittest.main()
