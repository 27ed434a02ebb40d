"""The benchmark's command line. docs/benchmark.md explains it."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import (
    backbones,
    batches,
    cases,
    generate,
    instances,
    networks,
    optima,
    provenance,
    tools,
)
from benchmarks.audit import Audit
from benchmarks.fairness import ENGINES, compare_engines
from benchmarks.jobs import Jobs
from benchmarks.models import Models
from benchmarks.pages import Pages
from benchmarks.peer import PEERS
from benchmarks.questions import Questions
from benchmarks.ranks import Ranks
from benchmarks.report import Details, table
from benchmarks.tools import ROOT

# Each job, with the defaults in which it differs from the others.
JOBS: dict[str, dict[str, object]] = {
    "all": {},
    "machine": {},
    "files": {},
    "count": {"peers": ["pyapproxmc", "pyganak"]},
    "sample": {"peers": ["pyunigen"]},
    "support": {},
    "ablation": {},
    "scaling": {"variables": [10**3, 10**4, 10**5]},
    "cases": {"variables": [10**4, 10**5], "options": "--memory 4000"},
    "fairness": {},
    "audit": {"limit": 0.1, "samples": 5000},
    "ranks": {},
    "questions": {},
    "networks": {"peers": ["pyagrum"], "limit": 60, "repeats": 3, "options": "--memory 4000"},
    "backbone": {"repeats": 3},
    "best": {"limit": 60, "peers": ["pytoulbar2"], "options": "--memory 4000"},
    "circuits": {"repeats": 5, "limit": 60},
    "models": {
        "peers": ["pyapproxmc", "pyganak", "scram"],
        "limit": 20,
        "options": "--memory 4000",
    },
}
JOBS_ON_CNF_FILES = {
    "count",
    "sample",
    "support",
    "ablation",
    "scaling",
    "fairness",
    "audit",
    "ranks",
    "questions",
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m benchmarks")
    add = parser.add_argument
    add("job", choices=JOBS)
    add("paths", nargs="*", type=Path, help="folders, files or lists; default: generated ones")
    add("--where", action="append", default=[], metavar="COLUMN=VALUE", help="filter by INDEX.tsv")
    add("--every", type=int, default=1, metavar="N", help="take only every Nth CNF file")
    add("--limit", type=float, default=10, help="seconds for each run (10, or 0.1 in an audit)")
    add("--repeats", type=int, default=1, help="take the quickest of so many runs of Quadrat")
    add("--options", default="", help="give these to every run of Quadrat")
    add("--variant", action="append", default=[], metavar="OPTIONS", help="also run with these")
    add("--only-variants", action="store_true", help="leave out the run with no variant")
    add("--peers", nargs="*", choices=[*PEERS, "pyagrum", "pytoulbar2", "scram"])
    add("--epsilon", type=float, default=0.8, help="for counting")
    add("--delta", type=float, default=0.2, help="for counting")
    add("--samples", type=int, default=100, help="for each file (100, or 5000 in an audit)")
    add("--seeds", type=int, default=200, help="for each file in an audit (default 200)")
    add("--engine", choices=["exact", "hashing", "envelope"], help="audit only this one")
    add("--seed", type=int, default=1)
    add("--threads", type=int, default=1, help="Quadrat's threads (default 1)")
    add("--ranks", type=int, default=2, help="for the job of that name (default 2)")
    add("--parallel", type=int, default=1, help="files to work on at once (default 1)")
    add("--gates", type=int, nargs="*", default=[10**5, 10**6], help="circuit sizes for scaling")
    add("--variables", type=int, nargs="*", help="sizes for scaling and cases")
    add("--only", nargs="+", default=[""], metavar="NAME", help="the cases whose names begin so")
    add("--engines", nargs="+", choices=ENGINES, default=ENGINES, help="to hold the default to")
    add("--quadrat", type=Path, default=ROOT / "build/quadrat")
    add("--baseline", type=Path, help="another Quadrat to run beside it in count, sample and cases")
    add("--results", type=Path, default=ROOT / "benchmark-results", help="where to keep and resume")
    add("--plot", type=Path, metavar="FILE", help="draw the times there, as SVG or PNG")
    add("--brief", action="store_true", help="leave out the details, as the manual does")
    add("--fresh", action="store_true", help="forget the job's earlier results")
    parser.set_defaults(**JOBS[parser.parse_intermixed_args().job])
    return parser.parse_intermixed_args()


def support_of_circuit(settings: tools.Settings, gates: int) -> list[object]:
    """It has one input for every hundred gates."""
    with tempfile.NamedTemporaryFile(suffix=".cnf") as file:
        generate.circuit(gates, max(3, gates // 100), settings.seed).write(Path(file.name))
        run = tools.support(settings, Path(file.name))
    if not run.solved:
        raise SystemExit(f"{gates} gates: {run.note}")
    return [f"{gates:,}", f"{run.seconds:.2f}", f"{run.mebibytes:.0f}", f"{run.hashed_variables:,}"]


def choose_files(arguments: argparse.Namespace) -> list[instances.Instance]:
    paths = arguments.paths
    if arguments.job == "scaling":
        folder = arguments.results / "large"
        paths = [
            path for size in arguments.variables for path in generate.write_large(folder, size)
        ]
        return instances.collect(paths, [])
    if not paths:
        paths = [arguments.results / "generated"]
        generate.write_suite(paths[0])
    if chosen := instances.collect(paths, arguments.where):
        return chosen[:: arguments.every]
    raise SystemExit("no CNF file matches")


def run_job(arguments: argparse.Namespace, faults: list[str]) -> Iterator[str]:
    """Yields the paragraphs of the report, and adds to `faults`."""
    settings = tools.Settings(*(getattr(arguments, name) for name in tools.Settings.__match_args__))
    examples = arguments.paths or [ROOT / "examples"]
    files = choose_files(arguments) if arguments.job in JOBS_ON_CNF_FILES else []
    match arguments.job:
        case "machine":
            yield provenance.machine(settings.quadrat)
        case "files":
            yield provenance.files(arguments.paths)
        case "count" | "sample":
            yield from Jobs(arguments, settings, files, faults).side_by_side()
        case "support":
            yield from Jobs(arguments, settings, files, faults).support()
        case "ablation":
            yield from Jobs(arguments, settings, files, faults).ablation()
        case "scaling" | "fairness":
            if arguments.job == "scaling" and arguments.gates:
                rows = (support_of_circuit(settings, gates) for gates in arguments.gates)
                yield table(["Gates", "Seconds", "MiB", "Hashed variables"], rows)
            if files:
                yield compare_engines(settings, files, arguments.engines, arguments.parallel)
        case "cases":
            yield cases.run(settings, arguments, faults)
        case "audit":
            audit = Audit(settings, arguments.seeds, arguments.parallel, arguments.engine, faults)
            yield audit.run(files)
        case "ranks":
            yield Ranks(settings, arguments.ranks, faults=faults).run(files, arguments.variant)
        case "questions":
            yield Questions(settings, faults).run(files)
        case "networks":
            if not (paths := arguments.paths):
                paths = [arguments.results / "networks"]
                networks.write_suite(paths[0])
            job = networks.Networks(settings, bool(arguments.peers), faults)
            yield from job.run(paths, arguments.where)
        case "models":
            models = Models(settings, arguments.peers, arguments.parallel, faults)
            yield from models.run(examples, arguments.where)
        case "backbone":
            yield from backbones.run(settings, examples, arguments.where, faults)
        case "best":
            yield optima.run(settings, examples, arguments.where, bool(arguments.peers), faults)
        case "circuits":
            yield from batches.run(settings, examples, arguments.where, faults)


def main() -> int:
    arguments = parse_arguments()
    for program in filter(None, (arguments.quadrat, arguments.baseline)):
        if not program.is_file():
            raise SystemExit(f"{program} is missing; run ./build.sh first")
    faults: list[str] = []
    if arguments.job == "all":
        if len(arguments.paths) != 1:
            raise SystemExit("all takes one folder, which docs/benchmark.md describes")
        pages = Pages(arguments.quadrat, arguments.paths[0], arguments.results, faults)
        pages.rewrite(sorted(ROOT.glob("docs/*.md")), arguments.fresh)
    else:
        for paragraph in run_job(arguments, faults):
            if paragraph and not (arguments.brief and isinstance(paragraph, Details)):
                print(paragraph.rstrip(), end="\n\n", flush=True)
    if faults or not arguments.brief:
        print(*faults, f"{len(faults)} faults.", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
