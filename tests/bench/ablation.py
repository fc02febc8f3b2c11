"""The default search without its CLM rounds, and without each part of them."""

import argparse
from dataclasses import replace

from suite_runs import (Solver, add_arguments, choose_cases, clmhost, compare, extra_keys,
                        print_summaries)

PARTS = ("clm", "multipliers", "lp", "shuffle")
# Unless --cases names others. Every case gets one budget.
CASES = "cosines,ackley-10,rastrigin-10,schwefel,scaled_rastrigin,levy,rastrigin-50,rastrigin-200"
CALLS = 300_000


def solver(without: list[str], arguments: argparse.Namespace) -> Solver:
    keys = {"search.without": ",".join(without)} if without else {}
    return clmhost({**keys, **extra_keys(arguments)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alone", action="store_true",
                        help="the rounds alone, with no other strategy to stand in for them")
    add_arguments(parser, seeds=10)
    parser.set_defaults(cases=CASES)
    arguments = parser.parse_args()

    always = ["hopping", "multistart"] if arguments.alone else []
    solvers = {"rounds" if arguments.alone else "auto": solver(always, arguments)}
    for part in PARTS[1:] if arguments.alone else PARTS:
        solvers[f"without {part}"] = solver([*always, part], arguments)
    cases = [replace(case, calls=round(CALLS * arguments.calls))
             for case in choose_cases(arguments)]
    print_summaries(compare(solvers, cases, arguments))


if __name__ == "__main__":
    main()
