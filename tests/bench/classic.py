"""With no gradient: small classic functions within 2,000 calls, beside SciPy's dual_annealing."""

import argparse
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional, Sequence

import harness
from blackbox_cases import BLACKBOX_BUILD, TOLERANCE, choose_solvers
from suite_cases import HALVES, Case
from suite_peers import PEERS, plain_dual_annealing, solver
from suite_plot import plot_shares
from suite_runs import (Tally, add_case_arguments, add_plot_argument, add_run_arguments,
                        choose_cases, count_text, mean_ratio, tally)


@dataclass(frozen=True)
class ClassicCase(Case):
    @property
    def tolerance(self) -> float:
        return TOLERANCE * max(1, abs(self.target))

    @property
    def plugin(self) -> Path:
        return BLACKBOX_BUILD / "classic.so"

    def options(self, seed: int, data: Optional[Path]) -> dict[str, object]:
        return {"problem.function": self.function, "problem.instance": seed}


def all_cases() -> list[Case]:
    """Every second function is held out."""
    listing = subprocess.check_output([BLACKBOX_BUILD / "classic_list"], encoding="utf-8")
    return [ClassicCase(f"{name}-{n}", HALVES[index % 2], name, int(n), float(minimum), calls=2000)
            for index, (name, n, minimum) in enumerate(map(str.split, listing.splitlines()))]


def cell(runs: Tally) -> str:
    calls = count_text(runs.calls_per_hit) if runs.hits else ""
    return f"{runs.hits:>2}/{runs.runs} {calls:>5}"


def print_listing(half: str, results: Mapping[Case, Mapping[str, Tally]]) -> None:
    """Two functions to a row."""
    entries = [[f"{case.name:<20}", *map(cell, row.values())] for case, row in results.items()]
    header = [f"{half.capitalize()} half", *next(iter(results.values()))]
    entries.append([""] * len(header))
    middle = len(entries) // 2
    harness.print_table(header * 2, (left + right for left, right
                                     in zip(entries[:middle], entries[middle:])))


def summary(name: str, rows: Sequence[Mapping[str, Tally]]) -> list[str]:
    hit_calls = [calls for row in rows for calls in row[name].hit_calls]
    runs = sum(row[name].runs for row in rows)
    base = list(rows[0])[-1]
    return [name, f"{100 * len(hit_calls) / runs:.1f}%",
            f"{sum(row[name].solved for row in rows)}/{len(rows)}",
            f"{sum(hit_calls) / len(hit_calls):.0f}" if hit_calls else "-",
            f"{sum(row[name].calls for row in rows) / runs:.0f}",
            mean_ratio(rows, name, base, lambda runs: runs.calls_per_hit)]


def main() -> None:
    peers = {"dual_annealing": solver(plain_dual_annealing), "cmaes": PEERS["cmaes"]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", default="clmhost", metavar="A,B",
                        help=f"any of clmhost, {', '.join(peers)}")
    add_case_arguments(parser)
    add_run_arguments(parser, seeds=10)
    add_plot_argument(parser)
    parser.set_defaults(give_up=0, data=None)
    arguments = parser.parse_args()
    solvers = choose_solvers(parser, arguments, peers)
    results = {case: {name: tally(search, case, arguments) for name, search in solvers.items()}
               for case in choose_cases(arguments, all_cases())}

    print("Hits of runs, then calls per hit with failed runs included. The last column of a summary"
          " is a geometric mean over the functions that both solve.\n")
    groups = {}
    for half in HALVES:
        if part := {case: row for case, row in results.items() if case.half == half}:
            print_listing(half, part)
            groups[f"{half.capitalize()} half"] = list(part.values())
    if len(groups) > 1:
        groups["Both halves"] = list(results.values())
    for title, rows in groups.items():
        harness.print_table(
            [title, "Runs solved", "Functions ever solved", "Mean calls of a hit", "Of any run",
             f"Calls per hit, over {list(solvers)[-1]}'s"],
            (summary(name, rows) for name in solvers))
    if arguments.plot:
        plot_shares(results, arguments.plot)


if __name__ == "__main__":
    main()
