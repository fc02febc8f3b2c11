"""With no gradient: calls to come within 1e-5 on the 24 BBOB functions, beside HCMA's."""

import argparse
import csv
import math
from pathlib import Path
from statistics import geometric_mean
from typing import Mapping, Optional

import harness
from blackbox_cases import add_bbob_arguments, bbob_case, choose_solvers
from suite_cases import Case
from suite_peers import PEERS
from suite_plot import plot_shares
from suite_runs import (Results, Tally, add_plot_argument, add_run_arguments, count_text,
                        print_summary, rounded, seconds_text, tally)

# HCMA's calls per hit, by function and dimension.
Published = Mapping[tuple[str, int], float]


def read_published(path: Optional[Path]) -> Published:
    if not path:
        return {}
    with open(path / "bbob_calls.csv" if path.is_dir() else path, encoding="utf-8") as file:
        return {(row["function"], int(row["dimension"])): float(row["hcma"])
                for row in csv.DictReader(file)}


def hcma_calls(published: Published, case: Case) -> float:
    return published.get((case.function, case.dimension), math.inf)


def cell(case: Case, runs: Tally, published: Published, timed: bool) -> str:
    text = f"{runs.hits}/{runs.runs}"
    if runs.hits:
        text += f" {count_text(runs.calls_per_hit):>5}"
        text += "*" if runs.calls_per_hit > case.calls else " "
        if math.isfinite(hcma_calls(published, case)):
            text += f" x{rounded(runs.calls_per_hit / hcma_calls(published, case))}"
        if timed:
            text += f" {seconds_text(runs.seconds_per_hit)}"
    return f"{text:<18}"


def verdict(costs: Mapping[Case, float], published: Published) -> str:
    """How many cases have their calls per hit within the budget, and those calls over HCMA's."""
    solved = [case for case, calls in costs.items() if calls <= case.calls]
    ratios = [costs[case] / hcma_calls(published, case) for case in solved
              if math.isfinite(hcma_calls(published, case))]
    return f"{len(solved)}/{len(costs)}" + (f" x{geometric_mean(ratios):.2f}" if ratios else "")


def print_verdicts(results: Results, dimensions: list[int], published: Published) -> None:
    costs = {name: {case: row[name].calls_per_hit for case, row in results.items()}
             for name in next(iter(results.values()))}
    if published:
        costs["HCMA, published"] = {case: hcma_calls(published, case) for case in results}
    groups = [*([n] for n in dimensions), dimensions]
    harness.print_table(
        ["Solved, and calls over HCMA's", *(f"n = {n}" for n in dimensions), "All"],
        ([name, *(verdict({case: calls for case, calls in cost.items() if case.dimension in group},
                          published) for group in groups)] for name, cost in costs.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, metavar="CSV",
                        help="published calls per hit, in columns function, dimension and hcma")
    parser.add_argument("--solvers", default="clmhost", metavar="A,B", help="clmhost, cmaes, sade")
    add_bbob_arguments(parser, calls=10_000)
    add_run_arguments(parser, seeds=5, give_up=0)
    add_plot_argument(parser)
    arguments = parser.parse_args()
    solvers = choose_solvers(parser, arguments, {name: PEERS[name] for name in ("cmaes", "sade")})
    published = read_published(arguments.data)
    results: Results = {}

    def row(name: str, number: int) -> list[str]:
        cases = [bbob_case(number, n, arguments.budget) for n in arguments.dimensions]
        for case in cases:
            results.setdefault(case, {})[name] = tally(solvers[name], case, arguments)
        return [f"{cases[0].name:<23}",
                *(cell(case, results[case][name], published, len(solvers) > 1) for case in cases)]

    print("Hits of runs, calls per hit with failed runs included, and x times HCMA's. A case is"
          f" solved if those calls are within {arguments.budget:,} n; * marks the others.\n")
    for name in solvers:
        harness.print_table([f"{name:<23}", *(f"n = {n:<14}" for n in arguments.dimensions)],
                            (row(name, number) for number in arguments.functions))
    print_verdicts(results, arguments.dimensions, published)
    if len(solvers) > 1:
        print_summary("Counting any hit as solved", list(results.values()))
    if arguments.plot:
        plot_shares(results, arguments.plot)


if __name__ == "__main__":
    main()
