"""The manual page and the completion know what the program knows."""

import re
import runpy
import subprocess
import unittest

from program import QUADRAT, ROOT, ProgramTest

COMMANDS = [
    "count",
    "sample",
    "marginals",
    "backbone",
    "explain",
    "best",
    "list",
    "cover",
    "compile",
    "support",
    "simplify",
    "check",
]


def completions(*words):
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _quadrat "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
    arguments = ["bash", "-c", script, "bash", ROOT / "packaging/completion.bash", QUADRAT, *words]
    return subprocess.run(arguments, capture_output=True, text=True, check=True).stdout.split()


class Manual(ProgramTest):
    def options(self, *command):
        return set(re.findall(r"--[a-z][-a-z]+", self.run_quadrat(*command, "--help").stdout))

    def test_the_page_is_what_the_help_gives(self):
        page_for = runpy.run_path(ROOT / "packaging/write_manual.py")["page_for"]
        page = (ROOT / "packaging/quadrat.1").read_text()
        self.assertEqual(page_for(QUADRAT), page, "run packaging/write_manual.py")
        options = self.options().union(*map(self.options, COMMANDS), ["--rank-timeout"])
        mentioned = set(re.findall(r"--[-a-z]+", page.replace("\\-", "-")))
        self.assertEqual(mentioned, options)
        self.assertIn("competition|approxmc\nWith count: Which lines give the count", page)
        for command in COMMANDS:
            self.assertIn(f".TP\n.B {command}\n", page)

    def test_the_docs_have_every_option(self):
        docs = "".join(
            (ROOT / f"docs/{page}.md").read_text() for page in ("command-line", "migrating")
        )
        options = set().union(*map(self.options, COMMANDS))
        self.assertLessEqual(options, set(re.findall(r"--[a-z][-a-z]+", docs)))

    def test_completion(self):
        self.assertEqual(completions(""), COMMANDS)
        for command in COMMANDS:
            self.assertEqual(set(completions(command, "f.cnf", "--")), self.options(command))
        self.assertEqual(completions("f.cnf", "--eps"), ["--epsilon"])
        self.assertEqual(
            completions("sample", "--engine", ""),
            ["auto", "hashing", "exact", "envelope", "tables"],
        )
        self.assertEqual(completions("sample", "--full", "--ba"), ["--batch"])
        for words in (("count", ""), ("sample", "-o", ""), ("sample", "-n", "")):
            self.assertEqual(completions(*words), [])


if __name__ == "__main__":
    unittest.main()
