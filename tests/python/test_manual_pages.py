"""The pages of the manual say what the program and the libraries do."""

import doctest
import os
import re
import runpy
import subprocess
import tempfile
import unittest
from contextlib import chdir
from pathlib import Path

import quadrat

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]

# These depend on random choices, which differ between releases of the solver.
VARYING = re.compile(r"quadrat (sample|cover)|^head|network\.cnf")


def without_values(text):
    return re.sub(r"#[bx][0-9a-f]+|[\d.]+(e\d+)?|true|false", "N", text)


def sessions_of(page):
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.S):
        yield from re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.M)


def anchors_of(page):
    text = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    headings = re.findall(r"^#+ (.*)", text, re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Pages(unittest.TestCase):
    def test_each_command_prints_what_is_shown(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "examples").symlink_to(ROOT / "examples")
        (folder / "quadrat").symlink_to(os.environ["QUADRAT"])
        environment = {**os.environ, "PATH": f"{folder}:{os.environ['PATH']}"}
        pages = [ROOT / "docs/tutorial.md", ROOT / "docs/questions.md", ROOT / "README.md"]
        sessions = [session for page in pages for session in sessions_of(page)]
        self.assertGreater(len(sessions), 20)
        for command, shown in sessions:
            with self.subTest(command):
                command = command.removeprefix("./build.sh && ").removeprefix("build/")
                process = subprocess.run(
                    command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
                )
                texts = [process.stdout + process.stderr, shown]
                self.assertEqual(
                    *(map(without_values, texts) if VARYING.search(command) else texts)
                )

    def test_the_python_of_the_tutorial(self):
        with chdir(ROOT):
            failed, tried = doctest.testfile("docs/tutorial.md", module_relative=False)
        self.assertEqual((failed, tried > 0), (0, True))

    def test_the_reference_is_current_and_whole(self):
        pages = runpy.run_path(ROOT / "packaging/write_reference.py")["PAGES"]
        for name, page in pages.items():
            text = (ROOT / "docs" / name).read_text()
            self.assertEqual(page(), text, "run packaging/write_reference.py")
        text = (ROOT / "docs/reference-python.md").read_text()
        for name in dir(quadrat.Session):
            if not name.startswith("_"):
                self.assertRegex(text, rf"`Session\.{name}`\n\n```python\n[^`]*```\n\n[A-Z]")

    def test_the_figures_of_the_readme_are_those_of_the_benchmark(self):
        def figures(text):
            return set(re.findall(r"\d+(?:[.,]\d+)*", text))

        speed = re.search(r"## Speed\n(.*?)\n## ", (ROOT / "README.md").read_text(), re.S)[1]
        page = (ROOT / "docs/performance.md").read_text()
        self.assertGreater(len(figures(speed)), 10)
        self.assertEqual(figures(speed) - figures(page), set())
        self.assertNotIn("<!-- output -->\n<!-- end -->", page)
        self.assertNotIn("This command failed", page)

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for path, anchor in re.findall(
                r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()
            ):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))


if __name__ == "__main__":
    unittest.main()
