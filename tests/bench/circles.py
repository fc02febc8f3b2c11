"""The SDK's circles in a square: time to Packomania's records, beside restarted SLSQP."""

import argparse
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional

import harness
from blackbox_cases import numbers
from constrained_peers import add_solver_argument, restarted, slsqp
from suite_cases import TUNING, Case
from suite_runs import Run, Solver, add_run_arguments, extra_keys, tally

# The largest known sums of radii (E. Specht, packomania.com), to six decimals.
RECORDS = {26: 2.635983, 32: 2.939573}
PEERS = {"slsqp": restarted(slsqp, derivatives=True)}


@dataclass(frozen=True)
class CirclesCase(Case):
    """Its target is an energy: the negative of the sum."""

    @property
    def tolerance(self) -> float:
        return 1e-6

    @property
    def plugin(self) -> Path:
        return harness.BUILD / "sdk" / "examples" / "circles.so"

    def options(self, seed: int, data: Optional[Path] = None) -> dict[str, object]:
        return {"problem.circles": self.function}


def clmhost(arguments: argparse.Namespace) -> Solver:
    def solve(case: Case, keys: Mapping[str, object], seed: int) -> Run:
        result = harness.run(
            "--plugin", case.plugin, "--seed", seed, "--threads", arguments.threads,
            keys={"stop.target": -case.target, "stop.target_tolerance": case.tolerance,
                  "stop.max_seconds": case.seconds, **keys, **extra_keys(arguments)})
        return Run(-result["fun"] if result["success"] else math.inf,
                   result["nfev"], result["seconds"])
    return solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--circles", type=numbers, default="26,32", metavar="A,B", help="(%(default)s)")
    add("--seconds", type=float, default=60, help="the limit of each run (%(default)s)")
    add("--threads", type=int, default=2, help="for clmhost; SLSQP has one (%(default)s)")
    add_solver_argument(parser, PEERS)
    add_run_arguments(parser, seeds=5, give_up=0)
    arguments = parser.parse_args()
    solvers = {"clmhost": clmhost(arguments), **PEERS}
    names = arguments.solvers.split(",")
    if not (solvers.keys() >= set(names) and RECORDS.keys() >= set(arguments.circles)):
        parser.error(f"the solvers are {', '.join(solvers)}, and the sizes {list(RECORDS)}")

    def cell(name: str, n: int) -> str:
        sums = []

        def solve(case: Case, keys: Mapping[str, object], seed: int) -> Run:
            run = solvers[name](case, keys, seed)
            sums.append(-run.best)
            return run

        case = CirclesCase(f"{n} circles", TUNING, str(n), 3 * n, -RECORDS[n], calls=2**62,
                           seconds=arguments.seconds)
        return f"{tally(solve, case, arguments)}; {min(sums):.6f} to {max(sums):.6f}"

    print("Each cell gives hits of runs, then calls and time per hit with failed runs included,"
          " and the sums that the runs reached.\n")
    harness.print_table(["Circles", "Record", *names],
                        ([n, RECORDS[n], *(cell(name, n) for name in names)]
                         for n in arguments.circles))


if __name__ == "__main__":
    main()
