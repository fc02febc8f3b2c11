"""With no gradients: calls to solve the constrained problems of CEC 2006, beside its best."""

import argparse
import csv
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import geometric_mean
from typing import Mapping, Optional

import harness
from blackbox_cases import choose_solvers, numbers
from constrained_peers import (CONSTRAINED_BUILD, add_solver_argument, build, evolution, isres,
                               restarted, slsqp)
from suite_cases import TUNING, Case
from suite_runs import Results, Run, Solver, add_run_arguments, count_text, print_summary, tally

PEERS = {"slsqp": restarted(slsqp), "isres": restarted(isres), "de": restarted(evolution)}
# A problem is solved reliably if at least this share of the runs hit.
RELIABLE = 24 / 25


@dataclass(frozen=True)
class CecCase(Case):
    entrant: float = 0  # the best entrant's calls per hit

    @property
    def plugin(self) -> Path:
        return CONSTRAINED_BUILD / "cec2006.so"

    def options(self, seed: int, data: Optional[Path] = None) -> dict[str, object]:
        return {"problem.function": self.function}


def read_cases(arguments: argparse.Namespace) -> list[CecCase]:
    """Those that any entrant solved."""
    path = arguments.data / "cec2006.csv" if arguments.data.is_dir() else arguments.data
    with open(path, encoding="utf-8") as file:
        return [CecCase(row["problem"], TUNING, str(int(row["problem"][1:])), int(row["dim"]),
                        float(row["f_best"]), calls=arguments.budget,
                        entrant=float(row["best_entrant_evaluations"]))
                for row in csv.DictReader(file)
                if row["best_entrant_evaluations"]
                and int(row["problem"][1:]) in arguments.functions]


def to_the_record(solver: Solver) -> Solver:
    """The competition's values are the best that were known then, and g17 has a lower one."""
    def solve(case: Case, keys: Mapping[str, object], seed: int) -> Run:
        run = solver(case, keys, seed)
        return replace(run, best=max(run.best, case.target))
    return solve


def print_verdicts(cases: list[CecCase], results: Results) -> None:
    def row(name: str) -> list[object]:
        runs = [results[case][name] for case in cases]
        ratios = [r.calls_per_hit / case.entrant for case, r in zip(cases, runs) if r.solved]
        return [name, sum(r.hits >= RELIABLE * r.runs for r in runs), len(ratios),
                f"{geometric_mean(ratios):.3f}" if ratios else "-"]

    harness.print_table([f"Of {len(cases)}", f"Hit in {RELIABLE:.0%} of runs", "Hit at all",
                         "Calls per hit on those, over the best entrant's"],
                        map(row, results[cases[0]]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, metavar="CSV",
        help="cec2006.csv or its folder: problem, dim, f_best, best_entrant_evaluations")
    add("--functions", type=numbers, default="1-24", metavar="A,B-C", help="(%(default)s)")
    add("--budget", type=int, default=500_000, metavar="N", help="calls (%(default)s)")
    add_solver_argument(parser, PEERS)
    add_run_arguments(parser, seeds=25, give_up=0)
    arguments = parser.parse_args()
    solvers = choose_solvers(parser, arguments, PEERS)
    cases = read_cases(arguments)
    build("cec2006.so")
    results: Results = {}

    def row(case: CecCase) -> list[object]:
        results[case] = {name: tally(to_the_record(solver), case, arguments)
                         for name, solver in solvers.items()}
        return [case.name, case.dimension, count_text(case.entrant), *results[case].values()]

    print("A hit is feasible, with the competition's slack of 1e-4 on equalities, and within 1e-4"
          " of the best value. Each cell gives hits of runs, then calls and time per hit, failed"
          " runs included.\n")
    harness.print_table(["Problem", "Variables", "Best entrant", *solvers], map(row, cases))
    print_verdicts(cases, results)
    if len(solvers) > 1:
        print_summary("Counting any hit as solved", list(results.values()))


if __name__ == "__main__":
    main()
