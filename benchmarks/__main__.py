"""The benchmark's command line. docs/performance.md explains the method."""

import argparse
import hashlib
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import generate, instances, jobs, large, textbook, tools
from benchmarks.audit import Audit
from benchmarks.fairness import ENGINES, compare_engines
from benchmarks.questions import Questions
from benchmarks.ranks import Ranks
from benchmarks.report import Report, is_peer
from benchmarks.results import Results

ROOT = tools.PACKAGE.parent
JOBS = [
    "count",
    "sample",
    "support",
    "ablation",
    "scaling",
    "fairness",
    "audit",
    "ranks",
    "questions",
]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m benchmarks")
    add = parser.add_argument
    add("job", choices=JOBS)
    add("paths", nargs="*", type=Path, help="folders, CNF files or lists; default: generated ones")
    add("--where", action="append", default=[], metavar="COLUMN=VALUE", help="filter by INDEX.tsv")
    add("--limit", type=float, help="seconds for each run (default 10, or 0.1 in an audit)")
    add("--variant", action="append", default=[], metavar="OPTIONS", help="also run with these")
    add("--peers", nargs="*", choices=["pyapproxmc", "pyganak", "pyunigen"])
    add("--epsilon", type=float, default=0.8, help="for counting")
    add("--delta", type=float, default=0.2, help="for counting")
    add("--samples", type=int, help="for each file (default 100, or 5000 in an audit)")
    add("--seeds", type=int, default=200, help="for each file in an audit (default 200)")
    add("--engine", choices=["exact", "hashing", "envelope"], help="audit only this one")
    add("--seed", type=int, default=1)
    add("--threads", type=int, default=1, help="Quadrat's threads (default 1)")
    add("--ranks", type=int, default=2, help="for the job of that name (default 2)")
    add("--parallel", type=int, default=1, help="files to work on at once (default 1)")
    add("--gates", type=int, nargs="*", default=[10**5, 10**6], help="circuit sizes for scaling")
    add("--variables", type=int, nargs="*", default=[10**3, 10**4, 10**5], help="for scaling too")
    add("--engines", nargs="+", choices=ENGINES, default=ENGINES, help="to hold the default to")
    add("--quadrat", type=Path, default=ROOT / "build/quadrat")
    add("--results", type=Path, default=ROOT / "benchmark-results", help="where to keep and resume")
    add("--plot", type=Path, metavar="FILE", help="draw the times there, as SVG or PNG")
    add("--fresh", action="store_true", help="forget the job's earlier results")
    arguments = parser.parse_intermixed_args()
    if arguments.limit is None:
        arguments.limit = 0.1 if arguments.job == "audit" else 10
    if arguments.samples is None:
        arguments.samples = 5000 if arguments.job == "audit" else 100
    return arguments


def choose_job(arguments: argparse.Namespace) -> jobs.Job:
    match arguments.job:
        case "count":
            return jobs.count(arguments.variant, arguments.peers)
        case "sample":
            return jobs.sample(arguments.variant, arguments.peers)
        case "support":
            return jobs.support()
        case _:
            return jobs.ablation()


def run_interleaved(job: jobs.Job, report: Report, parallel: int) -> None:
    """All tools take their turn at one file before the next, so a slow spell hits them alike."""

    def run_all_tools(instance: instances.Instance) -> None:
        instance.path.read_bytes()  # or the first tool alone would wait for the disk
        for name, tool in job.tools.items():
            if (instance.name, name) not in report.results:
                result = tool(report.settings, instance.path)
                if "SIGINT" in result.note or "Interrupt" in result.note:
                    return
                report.results.add(instance.name, name, result)
                outcome = f"{result.status} {result.seconds:.3f} s"
                print(f"{instance.name}: {name}: {outcome}", file=sys.stderr, flush=True)

    pool = ThreadPoolExecutor(parallel)
    try:
        list(pool.map(run_all_tools, report.instances))
    finally:
        pool.shutdown(cancel_futures=True)


def plot(report: Report, path: Path) -> None:
    task = {
        "times": {t: [report.seconds(each, t) for each in report.instances] for t in report.tools},
        "peers": list(filter(is_peer, report.tools)),
        "limit": report.settings.limit,
        "path": str(path.resolve()),
    }
    process = tools.run_in_environment("plots", task)
    if process.returncode != 0:
        raise SystemExit(f"{path}: {process.stderr.strip().splitlines()[-1]}")


def main() -> int:
    arguments = parse_arguments()
    if not arguments.quadrat.is_file():
        raise SystemExit(f"{arguments.quadrat} is missing; run ./build.sh first")
    settings = tools.Settings(*(getattr(arguments, name) for name in tools.Settings.__match_args__))
    if arguments.job == "scaling":
        if arguments.gates:
            print(jobs.scaling(settings, arguments.gates))
        formulas = large.write_all(arguments.results / "large", arguments.variables)
        print(compare_engines(settings, formulas, arguments.engines, arguments.parallel))
        return 0

    if not arguments.paths:
        arguments.paths = [arguments.results / "generated"]
        generate.write_suite(arguments.paths[0])
        textbook.write_suite(arguments.paths[0])
    chosen = instances.collect(arguments.paths, arguments.where)
    if not chosen:
        raise SystemExit("no CNF file matches")
    if arguments.job == "fairness":
        print(compare_engines(settings, chosen, arguments.engines, arguments.parallel))
        return 0
    if arguments.job in ("audit", "ranks", "questions"):
        check: Audit | Questions | Ranks
        if arguments.job == "audit":
            check = Audit(settings, arguments.seeds, arguments.parallel, arguments.engine)
            text = check.run(chosen)
        elif arguments.job == "questions":
            check = Questions(settings)
            text = check.run(chosen)
        else:
            check = Ranks(settings, arguments.ranks)
            text = check.run(chosen, arguments.variant)
        print(text, *check.faults, f"{len(check.faults)} faults.", sep="\n")
        return int(bool(check.faults))

    job = choose_job(arguments)
    if job.needs_peers or arguments.plot:
        tools.install_environment()

    path = arguments.results / f"{arguments.job}.jsonl"
    if arguments.fresh:
        path.unlink(missing_ok=True)
    build = hashlib.sha256(settings.quadrat.read_bytes()).hexdigest()
    results = Results(path, {**vars(settings), "quadrat": build})
    report = Report(chosen, list(job.tools), results, settings)
    run_interleaved(job, report, arguments.parallel)

    print(job.describe(report))
    if arguments.plot:
        plot(report, arguments.plot)
    findings = report.findings()
    for tool, finding, _ in findings:
        print(f"- {tool}: {finding}")
    print(f"{len(findings)} findings.")
    return int(any(is_fault and not is_peer(tool) for tool, _, is_fault in findings))


if __name__ == "__main__":
    sys.exit(main())
