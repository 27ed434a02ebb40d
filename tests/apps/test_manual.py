"""The manual page and the completion know what the program knows."""

import re
import subprocess
import unittest

from program import QUADRAT, ROOT, ProgramTest

COMMANDS = [
    "count",
    "sample",
    "marginals",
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
        return set(re.findall(r"--[a-z]+", self.run_quadrat(*command, "--help").stdout))

    def test_the_page_has_every_command_and_option(self):
        self.assertEqual(re.findall(r"^  ([a-z]+) ", self.run_quadrat("-h").stdout, re.M), COMMANDS)
        page = (ROOT / "packaging/quadrat.1").read_text().replace("\\-", "-")
        options = self.options().union(*map(self.options, COMMANDS), ["--rank-timeout"])
        self.assertEqual(set(re.findall(r"--[-a-z]+", page)), options)
        for command in COMMANDS:
            self.assertIn(f".TP\n.B {command}\n", page)

    def test_completion(self):
        self.assertEqual(completions(""), COMMANDS)
        for command in COMMANDS:
            self.assertEqual(set(completions(command, "f.cnf", "--")), self.options(command))
        self.assertEqual(completions("f.cnf", "--eps"), ["--epsilon"])
        self.assertEqual(
            completions("sample", "--engine", ""), ["auto", "hashing", "exact", "envelope"]
        )
        self.assertEqual(completions("sample", "--full", "--ba"), ["--batch"])
        for words in (("count", ""), ("sample", "-o", ""), ("sample", "-n", "")):
            self.assertEqual(completions(*words), [])


if __name__ == "__main__":
    unittest.main()
