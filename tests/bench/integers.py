"""With integer variables and no gradient: calls to the minimum, beside differential_evolution."""

import argparse
import random
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Optional

import harness
from blackbox_cases import BbobCase, add_bbob_arguments, bbob_case, choose_solvers
from constrained_peers import add_solver_argument, evolution, restarted
from suite_cases import TUNING, Case
from suite_runs import Results, add_run_arguments, count_text, print_summary, tally

PEERS = {"de": restarted(evolution)}
# Two that are separable; five rotated valleys; five that are rotated and rugged.
FUNCTIONS = "1,3,7,9,10,12,13,15,17,18,21,22"
LARGEST = 65000


@dataclass(frozen=True)
class MixedCase(BbobCase):
    """The first half of the variables take `levels` whole values."""

    levels: int = 0

    def options(self, seed: int, data: Optional[Path] = None) -> dict[str, object]:
        return {**super().options(seed), "problem.integers": self.dimension // 2,
                "problem.levels": self.levels}


@dataclass(frozen=True)
class WideCase(Case):
    """A sum of squares of integers with a wide range. Each may be coupled to its neighbour."""

    coupling: float = 0

    @property
    def plugin(self) -> Path:
        return harness.BUILD / "plugins" / "formula.so"

    def options(self, seed: int, data: Optional[Path] = None) -> dict[str, object]:
        draw = random.Random(seed)
        offsets = [f"(k{j} - {draw.randint(0, LARGEST)})" for j in range(self.dimension)]
        terms = [f"({offset} + {self.coupling} * {before})^2" if before else f"{offset}^2"
                 for offset, before in zip(offsets, ["", *offsets])]
        return {"problem.minimize": " + ".join(terms), "bounds.integer": "all",
                "bounds.lower": 0, "bounds.upper": LARGEST, "prior.kind": "uniform"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_solver_argument(parser, PEERS)
    parser.add_argument("--levels", type=int, default=11, metavar="N",
                        help="the values of each integer in a BBOB function (%(default)s)")
    add_bbob_arguments(parser, calls=10_000, functions=FUNCTIONS)
    add_run_arguments(parser, seeds=5, give_up=0)
    arguments = parser.parse_args()
    solvers = choose_solvers(parser, arguments, PEERS)
    cases: list[Case] = [
        WideCase(f"{name} quadratic, in 0 to {LARGEST}", TUNING, name, 10,
                 calls=10 * arguments.budget, coupling=coupling)
        for name, coupling in (("separable", 0), ("coupled", 0.7))]
    cases += [MixedCase(**asdict(bbob_case(number, n, arguments.budget)), levels=arguments.levels)
              for number in arguments.functions for n in arguments.dimensions]
    results: Results = {}

    def row(case: Case) -> list[object]:
        results[case] = {name: tally(solver, case, arguments) for name, solver in solvers.items()}
        return [case.name, case.dimension, count_text(case.calls), *results[case].values()]

    print("Half of a BBOB function's variables are integers, and all of a quadratic's. Each cell"
          " gives hits of runs, then calls and time per hit, failed runs included.\n")
    harness.print_table(["Function", "Variables", "Limit of calls", *solvers], map(row, cases))
    print_summary("Counting any hit as solved", list(results.values()))


if __name__ == "__main__":
    main()
