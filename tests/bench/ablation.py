"""The default search without its CLM rounds, and without each part of them."""

import argparse

from suite_runs import add_arguments, choose_cases, clmhost, compare, extra_keys, print_summaries

PARTS = ("clm", "multipliers", "lp", "shuffle")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=("auto", "clm"), default="auto",
                        help="clm measures the rounds alone, with no other strategy to stand in")
    parser.add_argument("--parts", default=",".join(PARTS), metavar="A,B",
                        help="what to leave out, one at a time (%(default)s)")
    add_arguments(parser, seeds=5)
    arguments = parser.parse_args()

    keys = {"search.method": arguments.method, **extra_keys(arguments)}
    solvers = {arguments.method: clmhost(keys)}
    for part in arguments.parts.split(","):
        if part != arguments.method:
            solvers[f"without {part}"] = clmhost({**keys, "search.without": part})
    print_summaries(compare(solvers, choose_cases(arguments), arguments))


if __name__ == "__main__":
    main()
