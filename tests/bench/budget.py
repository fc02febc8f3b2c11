"""With no gradient and 50 n calls: the energy reached on BBOB, beside BOBYQA, DIRECT and CMA-ES."""

import argparse
from statistics import median

import harness
from blackbox_cases import BbobCase, add_bbob_arguments, bbob_case, choose_solvers
from blackbox_heights import Heights, print_wins
from suite_peers import compiled, solver
from suite_runs import Solver, add_run_arguments, seeds

PEERS = {name: solver(compiled(f"run_{name}"))
         for name in ("bobyqa", "direct", "direct_l", "cmaes")}


def median_height(search: Solver, case: BbobCase, arguments: argparse.Namespace) -> float:
    runs = [search(case.without_target(), case.options(seed), seed) for seed in seeds(arguments)]
    if any(run.calls > case.calls for run in runs):
        raise RuntimeError(f"{case.name}: a run took more than its {case.calls} calls")
    return median(run.best for run in runs) - case.target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", default=",".join(["clmhost", *PEERS]), metavar="A,B",
                        help="the first is set beside the others (%(default)s)")
    add_bbob_arguments(parser, calls=50)
    add_run_arguments(parser, seeds=9)
    arguments = parser.parse_args()
    solvers = choose_solvers(parser, arguments, PEERS)
    heights: Heights = {}

    def row(number: int, n: int) -> list[str]:
        case = bbob_case(number, n, arguments.budget)
        heights[case] = {name: median_height(search, case, arguments)
                         for name, search in solvers.items()}
        return [f"{case.name:<23}", *(f"{height:8.2g}" for height in heights[case].values())]

    print(f"The median height above the minimum after {arguments.budget} n calls, over"
          f" {arguments.seeds} seeds. No solver is told the minimum.\n")
    for n in arguments.dimensions:
        harness.print_table([f"n = {n:<19}", *(f"{name:>8}" for name in solvers)],
                            (row(number, n) for number in arguments.functions))
    print_wins(heights)


if __name__ == "__main__":
    main()
