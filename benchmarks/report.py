"""Turns results into Markdown tables, and checks the answers against each other."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean, median

from benchmarks.instances import Instance
from benchmarks.tools import Result, Settings

# Times below this say more about starting a process than about counting.
SUBSTANTIAL_SECONDS = 0.1
# References have five decimals of log10.
EXACT_TOLERANCE = 5e-5


class Details(str):
    """A paragraph that a brief report leaves out."""


def observed_error(log10: float, true_log10: float) -> float:
    """max(estimate / truth, truth / estimate) - 1."""
    return 0 if log10 == true_log10 else 10 ** min(abs(log10 - true_log10), 100) - 1


def is_peer(tool: str) -> bool:
    return tool.startswith("py")


def mean_ratio(ratios: Iterable[float]) -> str:
    listed = list(ratios)
    if not listed:
        return "-"
    mean = geometric_mean(listed)
    return f"{mean:.{2 if mean < 10 else 1 if mean < 100 else 0}f} ({len(listed)})"


def ratio_phrase(ratios: Sequence[float]) -> str:
    """For ratios that had better be small."""
    if not ratios:
        return "unknown"
    return (
        f"{geometric_mean(ratios):.2g} as the geometric mean of {len(ratios)}, "
        f"and at worst {max(ratios):.2g}"
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def table_of_files(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A long one is among the details, so a summary should follow."""
    most_rows = 10
    return (Details if len(rows) > most_rows else str)(table(header, rows))


def progress(row: Sequence[object]) -> Sequence[object]:
    """Shows a row at once, since its table comes only at the end."""
    print(*row, sep=" | ", file=sys.stderr, flush=True)
    return row


@dataclass
class Report:
    instances: list[Instance]
    tools: list[str]
    results: dict[tuple[str, str], Result]
    settings: Settings

    def result(self, instance: Instance, tool: str) -> Result:
        return self.results[instance.name, tool]

    def seconds(self, instance: Instance, tool: str) -> float:
        result = self.result(instance, tool)
        return result.seconds if result.solved else self.settings.limit

    def solved(self, *tools: str) -> list[Instance]:
        """The files that all of these tools finish."""
        return [e for e in self.instances if all(self.result(e, tool).solved for tool in tools)]

    def truth(self, instance: Instance) -> float | None:
        """The reference if it is exact, and otherwise any tool's exact answer."""
        answers = [self.result(instance, tool) for tool in self.tools]
        exact = [instance.exact_log10, *(each.log10 for each in answers if each.is_exact)]
        return next((log10 for log10 in exact if log10 is not None), None)

    def errors(self, tool: str, instances: Iterable[Instance]) -> dict[str, float]:
        answers = ((each, self.result(each, tool).log10, self.truth(each)) for each in instances)
        return {
            instance.name: observed_error(log10, truth)
            for instance, log10, truth in answers
            if log10 is not None and truth is not None
            # pyganak's weighted count is a float, so it gives 0 for one that is smaller still.
            if not (tool == "pyganak" and -math.inf == log10 < truth < sys.float_info.min_10_exp)
        }

    def lead(self, tool: str, peer: str, instances: Iterable[Instance]) -> str:
        """The peer's time over the tool's, on the files where the peer takes substantial time.

        A run that hit the limit counts as the limit. Failed or skipped runs are left out.
        """
        return mean_ratio(
            self.seconds(each, peer) / self.seconds(each, tool)
            for each in instances
            if self.result(each, peer).status in ("solved", "timeout")
            and self.seconds(each, peer) >= SUBSTANTIAL_SECONDS
        )

    @property
    def ours(self) -> list[str]:
        return [tool for tool in self.tools if not is_peer(tool)]

    @property
    def peers(self) -> list[str]:
        return list(filter(is_peer, self.tools))

    def summary(self, tool: str) -> dict[str, object]:
        tried = sum(self.result(each, tool).status != "skipped" for each in self.instances)
        solved = [self.result(each, tool) for each in self.solved(tool)]
        penalty = 2 * self.settings.limit * (tried - len(solved))
        errors = self.errors(tool, self.instances).values()
        row: dict[str, object] = {
            "Tool": tool,
            "Finished": f"{len(solved)} of {tried}",
            "Exactly": sum(each.is_exact for each in solved) or "-",
            "PAR-2 (s)": f"{(sum(each.seconds for each in solved) + penalty) / max(tried, 1):.2f}",
        }
        for peer in self.peers:
            lead = "-" if is_peer(tool) else self.lead(tool, peer, self.instances)
            row[f"Lead over {peer}"] = lead
        row["Peak MiB"] = f"{max((each.mebibytes for each in solved), default=0):.0f}"
        row["Mean error"] = f"{fmean(errors):.1%} ({len(errors)})" if errors else "-"
        row["Misses"] = sum(error > self.settings.epsilon for error in errors) if errors else "-"
        return row

    def comparison(self) -> str:
        rows = list(map(self.summary, self.tools))
        header = [column for column in rows[0] if any(row[column] != "-" for row in rows)]
        return table(header, ([row[column] for column in header] for row in rows))

    def beside(self, other: str) -> str:
        """The first tool beside another program or variant of Quadrat."""
        first = self.tools[0]
        both = self.solved(first, other)
        ratio = mean_ratio(
            self.result(e, first).processor_seconds / self.result(e, other).processor_seconds
            for e in both
        )
        text = f"Processor time of `{first}` over that of `{other}`, where both finish: {ratio}."
        for tool in (first, other):
            names = ", ".join(each.name for each in self.solved(tool) if each not in both)
            text += f"\nOnly `{tool}` finishes: {names or 'none'}."
        return text

    def families(self) -> str:
        """How many files each tool finishes, and the leads of the first."""

        def finished(tool: str, group: list[Instance]) -> object:
            statuses = [self.result(each, tool).status for each in group]
            return "-" if set(statuses) == {"skipped"} else statuses.count("solved")

        groups: dict[str, list[Instance]] = {}
        for each in self.instances:
            groups.setdefault(each.family, []).append(each)
        rows = (
            [f"`{name}`", len(group)]
            + [finished(tool, group) for tool in self.tools]
            + [self.lead(self.tools[0], peer, group) for peer in self.peers]
            for name, group in groups.items()
        )
        leads = (f"Lead over {peer}" for peer in self.peers)
        return table(["Family", "Files", *self.tools, *leads], rows)

    def lost_files(self, tool: str, peer: str) -> list[Instance]:
        """Where the tool takes substantial time, and longer than the peer. The worst is first."""
        lost = [
            each
            for each in self.solved(peer)
            if self.seconds(each, tool) > max(self.seconds(each, peer), SUBSTANTIAL_SECONDS)
        ]
        return sorted(lost, key=lambda each: self.seconds(each, peer) / self.seconds(each, tool))

    def losses(self, most_named: int | None) -> str:
        def times(instance: Instance, tool: str, peer: str) -> str:
            ours = self.result(instance, tool)
            against = f"{ours.seconds:.2f} s" if ours.solved else "no answer"
            return f"`{instance.stem}` ({self.seconds(instance, peer):.2f} s against {against})"

        def row(tool: str, peer: str) -> list[object]:
            lost = self.lost_files(tool, peer)
            unfinished = sum(not self.result(each, tool).solved for each in lost)
            named = ", ".join(times(each, tool, peer) for each in lost[:most_named])
            return [peer, tool, len(lost), unfinished, named or "-"]

        header = ["This peer", "beats", "on so many files", "Only it finishes", "By most on"]
        return table(header, (row(tool, peer) for tool in self.ours for peer in self.peers))

    def closeness_beside(self, peer: str) -> str:
        """Of the first tool, where both give an estimate."""
        first = self.tools[0]
        estimated = [e for e in self.solved(first, peer) if not self.result(e, first).is_exact]
        ours, theirs = (list(self.errors(tool, estimated).values()) for tool in (first, peer))
        if not ours:
            return ""
        return (
            f"On the {len(ours)} files with a known count that both estimate, the mean error of "
            f"`{first}` is {fmean(ours):.1%}, and that of {peer} is {fmean(theirs):.1%}."
        )

    def memory_beside(self, tool: str, peer: str) -> str:
        both = self.solved(tool, peer)
        ours, theirs = ([self.result(e, t).mebibytes for e in both] or [0] for t in (tool, peer))
        return (
            f"Where both finish, `{tool}` takes a median of {median(ours):.1f} MiB and at most "
            f"{max(ours):.0f}, and {peer} {median(theirs):.1f} and {max(theirs):.0f}."
        )

    def small_files(self) -> str:
        most_variables, quick_seconds = 100, 0.01
        first = self.tools[0]
        times = [
            self.seconds(each, first)
            for each in self.instances
            if (self.result(each, first).variables or math.inf) <= most_variables
        ]
        return (
            f"Of {len(times)} files with up to {most_variables} variables, "
            f"{sum(each <= quick_seconds for each in times)} take at most {quick_seconds} s; "
            f"the median is {median(times or [0]):.4f} s."
        )

    def preprocessing_ratio(self, peer: str) -> str:
        """A tool that is still preprocessing at the limit counts as the limit."""

        def seconds(instance: Instance, tool: str) -> float:
            result = self.result(instance, tool)
            if result.preprocessing_seconds is None:
                return self.settings.limit if result.status == "timeout" else math.nan
            return result.preprocessing_seconds

        first = self.tools[0]
        pairs = [(seconds(each, peer), seconds(each, first)) for each in self.instances]
        ratio = mean_ratio(
            a / max(b, 1e-4) for a, b in pairs if a >= SUBSTANTIAL_SECONDS and b >= 0
        )
        longest = max((b for _, b in pairs if b >= 0), default=0)
        return f"Arjun's time over {first}'s preprocessing: {ratio}. Longest: {longest:.1f} s."

    def findings(self) -> Iterator[tuple[str, bool]]:
        """What went wrong, and whether it is a fault: something that Quadrat may never do."""
        epsilon = self.settings.epsilon
        for tool in self.tools:
            errors = self.errors(tool, self.instances)
            for each in self.instances:
                result, error = self.result(each, tool), errors.get(each.name, 0)
                where, is_ours = f"{tool}: {each.name}", not is_peer(tool)
                if result.status in ("error", "invalid"):
                    yield f"{where}: {result.status}: {result.note}", is_ours
                elif result.is_exact and error > EXACT_TOLERANCE:
                    yield f"{where}: wrong exact count, error {error:.3g}", is_ours
                elif error > epsilon:
                    yield f"{where}: miss, error {error:.3g}", False
        # Where no truth is known, two estimates too far apart show that one of them missed.
        for each in (each for each in self.instances if self.truth(each) is None):
            answers = [self.result(each, tool).log10 for tool in self.tools]
            known = [log10 for log10 in answers if log10 is not None]
            if known and observed_error(min(known), max(known)) > (1 + epsilon) ** 2 - 1:
                yield f"{each.name}: the estimates disagree: {answers}", False
