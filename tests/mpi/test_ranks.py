"""Runs quadrat-mpi on real ranks of this machine."""

import os
import re
import signal
import subprocess
import time
import unittest
from itertools import combinations
from pathlib import Path
from unittest import mock

from program import QUADRAT, ROOT, ProgramTest, pigeonhole, results

from benchmarks.generate import circuit, random_cnf
from benchmarks.instances import Instance
from benchmarks.networks import write_ising_model
from benchmarks.ranks import Ranks
from benchmarks.tools import Settings

NETWORK = str(ROOT / "examples" / "network.cnf")
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # the same, for Open MPI 5
    # Shared memory alone, and no looking for other transports.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_plm": "isolated",
}
ENDLESS_COUNT = ("count", NETWORK, "--engine", "hashing", "-e", "1e-6", "-v")

if "(Open MPI) 4." in subprocess.check_output(["mpirun", "--version"], text=True):
    MPIRUN = ["mpirun"]
    CARRY_ON = ["--enable-recovery"]
else:
    # Otherwise a write to standard error can take part of a line of standard output with it.
    MPIRUN = ["mpirun", "--output", ":raw"]
    CARRY_ON = ["--runtime-options", "recoverable,error-nonzero-status=false"]


def command(ranks, *arguments, launcher=()):
    return [*MPIRUN, *launcher, "-n", str(ranks), f"{QUADRAT}-mpi", *arguments]


def processes_of(launcher):
    """By rank."""
    ranks = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if f"PPid:\t{launcher.pid}\n" in (folder / "status").read_text():
                rank = re.search(rb"COMM_WORLD_RANK=(\d+)", (folder / "environ").read_bytes())
                ranks[int(rank[1])] = int(folder.name)
        except OSError:
            continue  # it has just ended
    return ranks


class RanksTest(ProgramTest):
    def run_ranks(self, ranks, *arguments, status=0, stdin=""):
        process = subprocess.run(
            command(ranks, *arguments),
            cwd=self.folder,
            env=ENVIRONMENT,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=120,
        )
        self.assertEqual(process.returncode, status, process.stderr)
        return process

    def start_until(self, text, *arguments, launcher=()):
        process = subprocess.Popen(
            command(3, *arguments, launcher=launcher),
            cwd=self.folder,
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.enterContext(process)
        self.addCleanup(process.terminate)
        self.assertTrue(any(text in line for line in process.stdout))
        return process


class Answers(RanksTest):
    def assert_shared_and_unchanged(self, rank_counts, *arguments):
        expected = self.lines(*arguments, "--engine", "hashing", "-t", "1")
        for ranks in rank_counts:
            process = self.run_ranks(ranks, *arguments, "--engine", "hashing", "-v")
            self.assertEqual(results(process.stdout), expected)
            if ranks > 1:
                tasks = re.search(r"by each worker: (.*)", process.stderr)[1].split()
                self.assertGreater(sum(map(int, tasks[len(tasks) // ranks :])), 0, arguments)

    def test_one_round_is_cut_into_parts(self):
        self.assert_shared_and_unchanged((1, 2, 5), NETWORK, "--cells", "solver", "-e", "0.2")

    def test_rounds_are_dealt_to_the_threads_of_each_rank(self):
        random_cnf(50, 120, 30, seed=1).write(self.folder / "formula.cnf")
        arguments = ("formula.cnf", "--cells", "solver", "-d", "1e-6", "-s", "5", "-t", "2")
        self.assert_shared_and_unchanged((3,), *arguments)

    def test_samples_by_slots_and_by_whole_cells(self):
        random_cnf(50, 120, 30, seed=1).write(self.folder / "formula.cnf")
        arguments = ("sample", "formula.cnf", "--cells", "solver", "-n", "200")
        self.assert_shared_and_unchanged((2, 3), *arguments)
        self.assert_shared_and_unchanged((3,), *arguments, "--batch", "-n", "2000")

    def test_samples_by_rejection_of_a_formula_that_takes_many_messages(self):
        formula = circuit(10_000, 200, seed=1)
        formula.projection = list(range(1, 201))
        formula.write(self.folder / "formula.cnf")
        arguments = ("sample", "formula.cnf", "-n", "3000", "--support", "none", "--cells", "scan")
        self.assert_shared_and_unchanged((3,), *arguments)

    def test_the_envelope_is_drawn_from_on_every_rank(self):
        options = ["--engine", "envelope", "-e", "0.01", "-d", "0.001", "-v"]
        shared, alone = self.run_ranks(2, NETWORK, *options), self.run_quadrat(NETWORK, *options)
        ours, theirs = (float(re.search(r"-estimate (.*)", p.stdout)[1]) for p in (shared, alone))
        self.assertAlmostEqual(ours, theirs, delta=0.01)
        self.assertRegex(shared.stderr, r"by each worker: \d+ [1-9]")

    def test_the_exact_search_is_shared(self):
        random_cnf(62, 130, 62, seed=1).write(self.folder / "formula.cnf")
        arguments = ("formula.cnf", "--engine", "exact")
        shared = self.run_ranks(3, *arguments, "-v")
        self.assertEqual(results(shared.stdout), self.lines(*arguments, "-t", "1"))
        self.assertRegex(shared.stderr, r"exact search by each remote worker: [1-9]\d* [1-9]")

    def test_slices_of_tables_are_shared(self):
        write_ising_model(self.folder / "dense.uai", 28, list(combinations(range(28), 2)))
        for command, pattern in ("count", r"-estimate (.*)"), ("marginals", r"27=1 (.*)"):
            shared = self.run_ranks(3, command, "dense.uai", "-v")
            alone = self.run_quadrat(command, "dense.uai")
            ours, theirs = (float(re.search(pattern, p.stdout)[1]) for p in (shared, alone))
            self.assertAlmostEqual(ours, theirs, delta=1e-10)
            self.assertRegex(shared.stderr, r"by each worker: \d+ [1-9]")

    def test_standard_input_and_an_exact_answer(self):
        process = self.run_ranks(3, "-", "-q", stdin="p cnf 3 1\n1 2 0\n")
        self.assertEqual(process.stdout.splitlines()[3:], ["c s exact arb int 6"])

    def test_help_and_errors_come_once(self):
        self.assertEqual(self.run_ranks(3, "count", "-h").stdout.count("--rank-timeout"), 1)
        for status, cause, *arguments in (
            (2, "--epsilon must be", NETWORK, "-e", "0"),
            (1, "missing.cnf: cannot read", "missing.cnf"),
            (4, "no solutions", "sample", self.file("1 0 -1 0")),
        ):
            self.assertEqual(self.run_ranks(3, *arguments, status=status).stderr.count(cause), 1)


class Benchmark(RanksTest):
    def test_it_compares_the_answers(self):
        self.enterContext(mock.patch.dict(os.environ, ENVIRONMENT))
        (self.folder / "quadrat").symlink_to(QUADRAT)
        twin = self.folder / "quadrat-mpi"
        for options, faults in (("", 0), ("--seed 2", 2)):
            twin.write_text(f'#!/bin/sh\nexec "{QUADRAT}-mpi" "$@" {options}\n')
            twin.chmod(0o755)
            job = Ranks(
                Settings(self.folder / "quadrat", 60, 1, 1, 0.3, 0.2, 5), 2, least_seconds=0
            )
            is_timed = "| `sample -n 5` | 1 |" in job.run([Instance(Path(NETWORK))])
            self.assertEqual(is_timed, faults == 0)
            self.assertEqual(len(job.faults), faults)


class Losses(RanksTest):
    def signal_rank(self, rank, number, launcher=()):
        arguments = (*ENDLESS_COUNT, "--rank-timeout", "2")
        process = self.start_until("] counting", *arguments, launcher=launcher)
        os.kill(processes_of(process)[rank], number)
        output, errors = process.communicate(timeout=100)
        self.assertLessEqual(set(results(output)), {"s UNKNOWN"})
        return process.returncode, errors

    def test_a_killed_rank_is_an_error(self):
        status, errors = self.signal_rank(2, signal.SIGKILL)
        self.assertNotEqual(status, 0)
        self.assertIn("rank 2", errors)

    def test_so_it_is_if_the_launcher_carries_on(self):
        _, errors = self.signal_rank(1, signal.SIGKILL, launcher=CARRY_ON)
        self.assertIn("stopped by the loss of rank 1 while counting", errors)
        self.assertIn("rank 2 was stopped by the loss of rank 0", errors)

    def test_a_frozen_rank_is_an_error(self):
        for rank in (0, 2):
            status, errors = self.signal_rank(rank, signal.SIGSTOP)
            self.assertEqual(status, 6)
            self.assertIn(f"the loss of rank {rank}", errors)

    def test_a_rank_that_is_idle_or_suspended_with_all_others_is_not_lost(self):
        limits = ("--rank-timeout", "2", "--timeout", "7")
        process = self.start_until("] simplifying", self.file(pigeonhole(20)), "-v", *limits)
        for number in (signal.SIGSTOP, signal.SIGCONT):
            for pid in processes_of(process).values():
                os.kill(pid, number)
            time.sleep(3)
        output, errors = process.communicate(timeout=100)
        self.assertEqual((process.returncode, results(output)), (3, ["s UNKNOWN"]), errors)

    def test_a_stopped_run_keeps_its_samples(self):
        arguments = ("sample", NETWORK, "-n", "1000000000", "-o", "out", "-v")
        process = self.start_until("] sampling", *arguments)
        self.wait_for_output_draft(process)
        os.kill(processes_of(process)[0], signal.SIGTERM)
        process.communicate(timeout=100)
        self.assertEqual(process.returncode, 3)
        samples = (self.folder / "out").read_text().splitlines(keepends=True)
        self.assertEqual({(len(line.split()), line[-2:]) for line in samples}, {(113, "0\n")})


if __name__ == "__main__":
    unittest.main()
