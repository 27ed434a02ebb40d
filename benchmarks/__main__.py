"""The benchmark's command line. docs/performance.md explains the method."""

import argparse
import hashlib
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import generate, instances, jobs, tools
from benchmarks.report import Report
from benchmarks.results import Results

ROOT = tools.PACKAGE.parent


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m benchmarks")
    add = parser.add_argument
    add("job", choices=["count", "sample", "support", "ablation", "scaling"])
    add("paths", nargs="*", type=Path, help="folders, CNF files or lists; default: generated ones")
    add("--where", action="append", default=[], metavar="COLUMN=VALUE", help="filter by INDEX.tsv")
    add("--limit", type=float, default=10, help="seconds for each run (default 10)")
    add("--variant", action="append", default=[], metavar="OPTIONS", help="also run with these")
    add("--peers", nargs="*", choices=["pyapproxmc", "pyganak", "pyunigen"])
    add("--epsilon", type=float, default=0.8, help="for counting")
    add("--delta", type=float, default=0.2, help="for counting")
    add("--samples", type=int, default=100)
    add("--seed", type=int, default=1)
    add("--threads", type=int, default=1, help="Quadrat's threads (default 1)")
    add("--parallel", type=int, default=1, help="files to work on at once (default 1)")
    add("--gates", type=int, nargs="+", default=[10**5, 10**6], help="circuit sizes for scaling")
    add("--quadrat", type=Path, default=ROOT / "build/quadrat")
    add("--results", type=Path, default=ROOT / "benchmark-results", help="where to keep and resume")
    add("--fresh", action="store_true", help="forget the job's earlier results")
    return parser.parse_intermixed_args()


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


def main() -> int:
    arguments = parse_arguments()
    if not arguments.quadrat.is_file():
        raise SystemExit(f"{arguments.quadrat} is missing; run ./build.sh first")
    settings = tools.Settings(*(getattr(arguments, name) for name in tools.Settings.__match_args__))
    if arguments.job == "scaling":
        print(jobs.scaling(settings, arguments.gates))
        return 0

    if not arguments.paths:
        arguments.paths = [arguments.results / "generated"]
        generate.write_suite(arguments.paths[0])
    chosen = instances.collect(arguments.paths, arguments.where)
    if not chosen:
        raise SystemExit("no CNF file matches")
    job = choose_job(arguments)
    if job.needs_peers:
        tools.install_peers()

    path = arguments.results / f"{arguments.job}.jsonl"
    if arguments.fresh:
        path.unlink(missing_ok=True)
    build = hashlib.sha256(settings.quadrat.read_bytes()).hexdigest()
    results = Results(path, {**vars(settings), "quadrat": build})
    report = Report(chosen, list(job.tools), results, settings)
    run_interleaved(job, report, arguments.parallel)

    print(job.describe(report))
    findings = report.findings()
    for tool, finding, _ in findings:
        print(f"- {tool}: {finding}")
    print(f"{len(findings)} findings.")
    return int(any(is_fault and not tool.startswith("py") for tool, _, is_fault in findings))


if __name__ == "__main__":
    sys.exit(main())
