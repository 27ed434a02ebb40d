"""Limits, signals, progress, and output that cannot go on."""

import fcntl
import json
import os
import pty
import re
import resource
import signal
import struct
import subprocess
import termios
import unittest

from program import ProgramTest, pigeonhole, results

ENDLESS = ["-n", str(10**15)]
HASHING = ["--engine", "hashing"]
TOO_MANY_HOLES = 30


def long_clause(variables):
    return f"p cnf {variables} 1\n" + " ".join(map(str, [*range(1, variables + 1), 0])) + "\n"


def hard_unless_switched_off(holes):
    """Has solutions, but whether any has the last variable false is far too hard to tell."""
    switch = holes * (holes + 1) + 1
    clauses = [f"{switch} {line}" for line in pigeonhole(holes).splitlines()[1:]]
    return "\n".join([f"p cnf {switch} {len(clauses)}", *clauses, ""])


class Limits(ProgramTest):
    def test_a_count_that_runs_out_of_time_is_unknown(self):
        name = self.file(pigeonhole(TOO_MANY_HOLES))
        self.assertEqual(self.lines(name, "--timeout", "0.2", status=3), ["s UNKNOWN"])
        for command in ("count", "sample", "support"):
            process = self.run_quadrat(command, name, "--timeout", "0.2", "--json", status=3)
            self.assertEqual(json.loads(process.stdout)["status"], "UNKNOWN")
        self.assertIn("the time limit", process.stderr)

    def test_a_weighted_count_that_is_too_hard_is_unknown_and_has_no_bounds(self):
        name = self.file(pigeonhole(TOO_MANY_HOLES) + "c p weight 1 -3 0\nc p weight -1 5 0\n")
        self.assertEqual(self.run_quadrat(name, "--timeout", "0.5", status=3).stdout, "s UNKNOWN\n")

    def test_the_memory_limit(self):
        process = self.run_quadrat(self.file(pigeonhole(TOO_MANY_HOLES)), "--memory", "1", status=3)
        self.assertIn("the memory limit", process.stderr)

    @unittest.skipIf("SANITIZED" in os.environ, "the sanitizer needs the address space")
    def test_a_number_that_the_system_has_no_room_for_stops_the_run(self):
        name = self.file("p cnf 50000000 0\n")
        limit = (resource.RLIMIT_DATA, (40 << 20, 40 << 20))
        process = self.start(name, "-q", "-t", "1", preexec_fn=lambda: resource.setrlimit(*limit))
        self.assertEqual((process.wait(), process.stdout.read()), (3, "s UNKNOWN\n"))
        self.assertIn("a lack of memory", process.stderr.read())

    def test_a_stopped_run_leaves_the_old_file(self):
        self.file("precious", "out.cnf")
        arguments = [self.file(pigeonhole(TOO_MANY_HOLES)), "-o", "out.cnf", "--timeout", "0.2"]
        for command in ("support", "simplify", "sample"):
            self.run_quadrat(command, *arguments, status=3)
            self.assertEqual((self.folder / "out.cnf").read_text(), "precious")
            self.assertEqual(len(list(self.folder.iterdir())), 2)


class Phases(ProgramTest):
    def interrupt(self, phase, *arguments, number=signal.SIGTERM):
        """None of these runs can finish, though a brief phase may be over when the signal comes."""
        process = self.start(*arguments, "-v", "--timeout", "100")
        self.assertTrue(any(line.endswith(f"] {phase}\n") for line in process.stdout), phase)
        process.send_signal(number)
        output = process.stdout.read()
        self.assertEqual(process.wait(), 3)
        return output, process.stderr.read()

    def test_reading(self):
        process = self.start("-", "--timeout", "0.1", stdin=subprocess.PIPE)
        self.assertEqual((process.wait(), process.stdout.read()), (3, "s UNKNOWN\n"))
        self.assertIn("while reading", process.stderr.read())

    def test_the_brief_phases_of_preprocessing(self):
        name = self.file(hard_unless_switched_off(14))
        for phase in ("simplifying", "finding fixed variables", "finding the support"):
            output, _ = self.interrupt(phase, "support", name, "--minimal")
            self.assertEqual(results(output), [])

    def test_the_phases_that_can_last_for_ever(self):
        unsatisfiable = self.file(pigeonhole(TOO_MANY_HOLES), "unsatisfiable.cnf")
        wide = self.file(long_clause(60), "wide.cnf")
        samples = self.file("1 0\n", "samples.txt")
        for phase, *arguments in [
            ("finding a solution", "support", unsatisfiable),
            ("counting exactly", "count", unsatisfiable, "--engine", "exact"),
            ("surveying", "count", unsatisfiable, "--threads", "2"),
            ("counting", "count", wide, *HASHING, "--cells", "solver", "-e", "1e-5", "-t", "2"),
            ("sampling", "sample", wide, *ENDLESS),
        ]:
            for number in (signal.SIGINT, signal.SIGTERM):
                _, errors = self.interrupt(phase, *arguments, number=number)
                self.assertIn(f"stopped by {number.name} while {phase}\n", errors)
        arguments = ["check", unsatisfiable, samples, "--project", "1"]
        self.assertEqual(self.interrupt("checking the samples", *arguments)[0], "s UNKNOWN\n")

    def test_listing_the_solutions(self):
        arguments = ["sample", self.file(long_clause(14)), *ENDLESS, *HASHING, "--cells", "solver"]
        self.interrupt("listing the solutions", *arguments, number=signal.SIGHUP)

    def test_a_stopped_count_gives_bounds_that_hold(self):
        name = self.file(long_clause(30).replace("cnf 30", "cnf 32") + "c MUST MULTIPLY BY 3 0\n")
        truth = (2**30 - 1) * 4 * 3
        output, _ = self.interrupt("counting", name, *HASHING, "--cells", "solver", "-e", "1e-5")
        self.assertTrue(output.startswith("s UNKNOWN\n"))
        lower, upper = map(int, re.search(r"certainly between (\d+) and (\d+)", output).groups())
        likely = int(re.search(r"at least 99%, it is at least (\d+)", output)[1])
        self.assertTrue(0 < lower < truth / 2000 < likely <= truth <= upper == 2**32 * 3, output)

    def test_a_weighted_count_has_bounds_before_preprocessing_has_ended(self):
        weights = "c p weight 1 2 0\nc p weight -1 4 0\n"
        name = self.file(pigeonhole(TOO_MANY_HOLES) + weights)
        output, _ = self.interrupt("finding a solution", name, "--support", "padoa")
        self.assertIn("certainly between 0 and 2.723e280", output)

    def test_the_scan_gives_a_likely_bound_too_and_json_has_them_all(self):
        name = self.file(long_clause(60).replace("cnf 60", "cnf 4060"))
        truth = (2**60 - 1) * 2**4000
        process = self.start(name, *HASHING, "--cells", "scan", "-e", "1e-6", "--json", "-v")
        next(line for line in process.stderr if line.endswith("] counting\n"))
        process.terminate()
        answer = json.loads(process.stdout.read())
        lower, likely, upper = (int(answer[key]) for key in ("lower", "likely_lower", "upper"))
        self.assertEqual(answer["status"], "UNKNOWN")
        self.assertTrue(0 < lower < truth // 2000 < likely <= truth < upper < 2 * truth)


class KeptSamples(ProgramTest):
    def endless(self, *options, **keywords):
        return self.start("sample", self.file("p cnf 30 0\n"), *ENDLESS, *options, **keywords)

    def assert_whole(self, text):
        self.assertTrue(text.endswith(" 0\n"))
        self.assertEqual({len(line.split()) for line in results(text)}, {31})

    def test_a_signal_keeps_whole_samples(self):
        process = self.endless()
        first = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        self.assert_whole(first + process.stdout.read())
        self.assertEqual(process.wait(), 3)

    def test_a_reader_that_has_stopped_reading_still_gets_whole_samples(self):
        process = self.endless("--timeout", "0.5", preexec_fn=lambda: os.set_blocking(1, False))
        self.assertEqual(process.wait(), 3)
        self.assert_whole(process.stdout.read())

    def test_a_full_pipe_for_both_streams_does_not_keep_the_run_alive(self):
        arguments = ["sample", self.file("p cnf 1 0\n"), *ENDLESS, "--timeout", "0.5"]
        self.assertEqual(self.start(*arguments, stderr=subprocess.STDOUT).wait(timeout=60), 3)

    def test_a_closed_pipe_for_comments_does_not_cost_the_file(self):
        self.file("left by a killed run", ".quadrat-0.part")
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        process = self.start(
            "sample", self.file("1 0\n"), "-v", "-o", "out.txt", stdout=writer, stderr=writer
        )
        self.assertEqual(process.wait(), 0)
        self.assertEqual((self.folder / "out.txt").read_text(), "1 0\n" * 10)

    def test_a_file_that_the_shell_appends_to_is_not_replaced(self):
        with (self.folder / self.file("precious\n", "all.txt")).open("a") as log:
            arguments = ["sample", self.file("1 0\n"), "-q", "-n", "1", "-o", "/dev/stdout"]
            self.assertEqual(self.start(*arguments, stdout=log).wait(), 0)
        self.assertEqual((self.folder / "all.txt").read_text(), "precious\n1 0\n")

    def test_a_file_keeps_whole_samples(self):
        process = self.endless("-o", "out.txt")
        self.wait_for_output_draft(process)
        process.terminate()
        self.assertEqual(process.wait(), 3)
        self.assert_whole((self.folder / "out.txt").read_text()[-100_000:].partition("\n")[2])

    def test_stopped_json_is_still_json(self):
        process = self.endless("--json")
        first = process.stdout.readline()
        process.terminate()
        answer = json.loads(first + process.stdout.read())
        self.assertEqual((answer["status"], len(answer["samples"][0])), ("UNKNOWN", 30))

    def test_a_closed_pipe_ends_quietly(self):
        for restore_signals in (True, False):  # Python itself ignores SIGPIPE
            process = self.endless(restore_signals=restore_signals)
            process.stdout.readline()
            process.stdout.close()
            self.assertEqual(process.stderr.read(), "")
            self.assertEqual(process.wait(), -signal.SIGPIPE)

    def test_a_disk_that_fills_up_is_an_error_and_leaves_the_old_file(self):
        self.file("precious", "out.txt")
        limit = (resource.RLIMIT_FSIZE, (100_000, 100_000))
        process = self.endless("-o", "out.txt", preexec_fn=lambda: resource.setrlimit(*limit))
        self.assertIn("out.txt: cannot write", process.stderr.read())
        self.assertEqual(process.wait(), 1)
        self.assertEqual((self.folder / "out.txt").read_text(), "precious")
        self.assertEqual(len(list(self.folder.iterdir())), 2)

    def test_a_count_that_cannot_be_written_is_an_error(self):
        with open("/dev/full", "w") as full:
            process = self.start(self.file("p cnf 3 0\n"), stdout=full)
        self.assertIn("<stdout>: cannot write", process.stderr.read())
        self.assertEqual(process.wait(), 1)


class Progress(ProgramTest):
    def test_a_terminal_gets_a_live_line_that_fits_and_is_erased(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 45, 0, 0))
        process = self.start(self.file(pigeonhole(TOO_MANY_HOLES)), *HASHING, stderr=terminal)
        os.close(terminal)  # so that reading fails, rather than waits, if the run ends
        shown = b""
        while shown.count(b"surveying") < 2:
            shown += os.read(screen, 1000)
        process.terminate()
        while not shown.endswith(b"\n"):
            shown += os.read(screen, 1000)
        *live, last = shown.decode().split("\r\x1b[K")[1:]
        self.assertRegex(live[-1], r"^c o \d+ s: surveying; \d+ MiB; count 0 to$")
        self.assertLess(max(map(len, live)), 45)
        self.assertTrue(last.startswith("quadrat: stopped by SIGTERM"))


if __name__ == "__main__":
    unittest.main()
