"""Running solvers on the suite's cases, and the figures that sum up their runs."""

import argparse
import math
import sys
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Callable, Mapping, Optional, Sequence

import harness
from suite_cases import CASES, HALVES, Case


@dataclass(frozen=True)
class Run:
    best: float
    calls: int
    seconds: float


# Takes the case, the plugin's keys and the seed.
Solver = Callable[[Case, Mapping[str, object], int], Run]


@dataclass
class Tally:
    """One solver's runs on one case. The costs include the runs that failed."""

    runs: int = 0
    calls: int = 0
    seconds: float = 0
    hit_calls: list[int] = field(default_factory=list)  # of each run that hit

    @property
    def hits(self) -> int:
        return len(self.hit_calls)

    @property
    def solved(self) -> bool:
        return self.hits > 0

    @property
    def calls_per_hit(self) -> float:
        return self.calls / self.hits if self.hits else math.inf

    @property
    def seconds_per_hit(self) -> float:
        return self.seconds / self.hits if self.hits else math.inf

    def __str__(self) -> str:
        if not self.solved:
            return f"0/{self.runs}"
        return (f"{self.hits}/{self.runs}, {count_text(self.calls_per_hit)}, "
                f"{seconds_text(self.seconds_per_hit)}")


# For each case, each solver's tally.
Results = dict[Case, dict[str, Tally]]


def rounded(value: float) -> str:
    """Two or three significant digits, with no exponent."""
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def count_text(count: float) -> str:
    if count >= 1e6:
        return rounded(count / 1e6) + "M"
    return rounded(count / 1e3) + "k" if count >= 1e3 else f"{count:.0f}"


def seconds_text(seconds: float) -> str:
    return rounded(seconds) + " s" if seconds >= 1 else rounded(seconds * 1e3) + " ms"


def run_clmhost(case: Case, keys: Mapping[str, object], seed: int) -> dict[str, Any]:
    target = {"stop.target": case.target, "stop.target_tolerance": case.tolerance}
    return harness.run("--plugin", case.plugin, "--seed", seed, "--threads", 1, keys={
        **(target if math.isfinite(case.target) else {}),
        "stop.max_evaluations": case.calls, "stop.max_seconds": case.seconds, **keys})


def clmhost(keys: Mapping[str, object]) -> Solver:
    """clmhost on one thread, with `keys` on top of its defaults."""
    def solve(case: Case, options: Mapping[str, object], seed: int) -> Run:
        result = run_clmhost(case, {**options, **keys}, seed)
        return Run(result["fun"] if result["success"] else math.inf,
                   result["nfev"], result["seconds"])
    return solve


def add_run_arguments(parser: argparse.ArgumentParser, seeds: int,
                      give_up: Optional[int] = None) -> None:
    add = parser.add_argument
    add("--seeds", type=int, default=seeds, help="runs of each case (%(default)s)")
    add("--first-seed", type=int, default=1, metavar="N")
    if give_up is not None:
        add("--give-up", type=int, default=give_up, metavar="N",
            help="a solver that fails its first N seeds skips the rest (%(default)s; 0 for never)")
    add("--set", action="append", default=[], metavar="SECTION.KEY=VALUE", help="for clmhost")


def add_plot_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", type=Path, metavar="FILE.svg",
                        help="draw the share of runs solved against calls")


def add_case_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--half", choices=HALVES, help="only this half")
    add("--cases", metavar="A,B", help="only these cases or functions; * matches anything")
    add("--calls", type=float, default=1, metavar="FACTOR", help="stretches the call budgets")


def add_arguments(parser: argparse.ArgumentParser, seeds: int) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR",
        help="the folder of NIST's .dat files, or its parent; without it the fits are left out")
    add_case_arguments(parser)
    add_run_arguments(parser, seeds, give_up=3)


def seeds(arguments: argparse.Namespace) -> range:
    return range(arguments.first_seed, arguments.first_seed + arguments.seeds)


def extra_keys(arguments: argparse.Namespace) -> dict[str, str]:
    return dict(setting.split("=", 1) for setting in arguments.set)


def choose_cases(arguments: argparse.Namespace, cases: Sequence[Case] = CASES) -> list[Case]:
    patterns = (arguments.cases or "*").lower().split(",")
    chosen = [
        replace(case, calls=round(case.calls * arguments.calls))
        for case in cases
        if arguments.half in (None, case.half)
        and any(fnmatch(name.lower(), pattern)
                for name in (case.name, case.function) for pattern in patterns)]
    if not arguments.data and any(case.fit for case in chosen):
        print("The NIST fits are left out: name their folder with --data.", file=sys.stderr)
        chosen = [case for case in chosen if not case.fit]
    if not chosen:
        sys.exit("No case matches. The cases: " + ", ".join(case.name for case in cases))
    return chosen


def tally(solver: Solver, case: Case, arguments: argparse.Namespace) -> Tally:
    data = arguments.data.resolve() if case.fit else None
    if data and (data / "nist").is_dir():
        data /= "nist"
    total = Tally()
    for seed in seeds(arguments):
        run = solver(case, case.options(seed, data), seed)
        if run.best < case.target - case.tolerance:
            raise RuntimeError(f"{case.name}, seed {seed}: {run.best} is below the known minimum")
        total.runs += 1
        if run.best <= case.target + case.tolerance and run.calls <= case.calls:
            total.hit_calls.append(run.calls)
        total.calls += run.calls
        total.seconds += run.seconds
        if total.runs == arguments.give_up and not total.solved:
            break
    return total


def print_rules(arguments: argparse.Namespace) -> None:
    give_up = (f" A solver that fails its first {arguments.give_up} seeds skips the rest."
               if 0 < arguments.give_up < arguments.seeds else "")
    print(f"{arguments.seeds} seeds, one thread. A run ends at the first call that reaches the"
          f" target, or at the case's limit of calls.{give_up} A case is solved if any"
          " run hits. Each cell gives hits of runs, then calls and time per hit, failed runs"
          " included.\n")


def compare(solvers: Mapping[str, Solver], cases: Sequence[Case],
            arguments: argparse.Namespace) -> Results:
    """Runs every solver on every case, and prints a table for each half as it goes."""
    results: Results = {}

    def row(case: Case) -> list[object]:
        results[case] = {name: tally(solver, case, arguments) for name, solver in solvers.items()}
        return [case.name, count_text(case.calls), *results[case].values()]

    print_rules(arguments)
    for half in HALVES:
        if any(case.half == half for case in cases):
            harness.print_table([f"Case ({half} half)", "Limit of calls", *solvers],
                                (row(case) for case in cases if case.half == half))
    return results


def mean_ratio(rows: Sequence[Mapping[str, Tally]], name: str, base: str,
               cost: Callable[[Tally], float]) -> str:
    """The geometric mean of one solver's cost over another's, on the cases that both solve."""
    ratios = [cost(row[name]) / cost(row[base])
              for row in rows if row[name].solved and row[base].solved]
    return rounded(geometric_mean(ratios)) if ratios else "-"


def print_summary(title: str, rows: Sequence[Mapping[str, Tally]]) -> None:
    """Sets each solver beside the first."""
    base = next(iter(rows[0]))
    harness.print_table(
        [title, f"Solved, of {len(rows)}", "Hits of runs", f"Solved by {base} too",
         f"Calls per hit, over {base}'s", f"Time per hit, over {base}'s"],
        ([name,
          sum(row[name].solved for row in rows),
          f"{sum(row[name].hits for row in rows)}/{sum(row[name].runs for row in rows)}",
          sum(row[name].solved and row[base].solved for row in rows),
          mean_ratio(rows, name, base, lambda tally: tally.calls_per_hit),
          mean_ratio(rows, name, base, lambda tally: tally.seconds_per_hit)]
         for name in rows[0]))


def print_summaries(results: Results) -> None:
    print("Ratios are geometric means over the cases that both solve.\n")
    halves = [half for half in HALVES if any(case.half == half for case in results)]
    for half in halves:
        print_summary(f"{half.capitalize()} half",
                      [row for case, row in results.items() if case.half == half])
    if len(halves) > 1:
        print_summary("Both halves", list(results.values()))
