"""Limits and signals."""

import json
import signal
import unittest

from program import ProgramTest, pigeonhole, results

ENDLESS = ["-n", str(10**15)]


class Stopping(ProgramTest):
    def test_a_count_that_runs_out_of_time_is_unknown(self):
        name = self.file(pigeonhole(14))
        self.assertEqual(self.lines(name, "--timeout", "0.2", status=3), ["s UNKNOWN"])
        process = self.run_quadrat(name, "--timeout", "0.2", "--json", status=3)
        self.assertEqual(json.loads(process.stdout)["status"], "UNKNOWN")
        self.assertIn("the time limit", process.stderr)

    def test_a_weighted_count_that_is_too_hard_is_unknown(self):
        name = self.file(pigeonhole(14) + "c p weight 1 0.3 0\n")
        self.assertEqual(self.lines(name, "--timeout", "0.5", status=3), ["s UNKNOWN"])

    def test_the_memory_limit(self):
        process = self.run_quadrat(self.file(pigeonhole(14)), "--memory", "1", status=3)
        self.assertIn("the memory limit", process.stderr)

    def test_a_signal_keeps_whole_samples(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("sample", self.file("p cnf 3 0\n"), *ENDLESS)
            first = process.stdout.readline()
            process.send_signal(number)
            lines = results(first + process.stdout.read())
            self.assertEqual(process.wait(), 3)
            self.assertEqual({len(line.split()) for line in lines}, {4})

    def test_stopped_json_is_still_json(self):
        process = self.start("sample", self.file("p cnf 3 0\n"), *ENDLESS, "--json")
        first = process.stdout.readline()
        process.terminate()
        answer = json.loads(first + process.stdout.read())
        self.assertEqual((answer["status"], len(answer["samples"][0])), ("UNKNOWN", 3))

    def test_a_stopped_run_leaves_the_old_file(self):
        self.file("precious", "out.cnf")
        arguments = [self.file(pigeonhole(14)), "-o", "out.cnf", "--timeout", "0.2"]
        for command in ("support", "simplify", "sample"):
            self.run_quadrat(command, *arguments, status=3)
            self.assertEqual((self.folder / "out.cnf").read_text(), "precious")
            self.assertEqual(len(list(self.folder.iterdir())), 2)

    def test_a_closed_pipe_ends_quietly(self):
        process = self.start("sample", self.file("p cnf 3 0\n"), *ENDLESS)
        process.stdout.readline()
        process.stdout.close()
        self.assertEqual(process.stderr.read(), "")
        self.assertEqual(process.wait(), -signal.SIGPIPE)


if __name__ == "__main__":
    unittest.main()
