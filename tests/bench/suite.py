"""The default search beside NLopt, pagmo and SciPy, on test functions and NIST's fits."""

import argparse
from operator import attrgetter

import harness
from suite_cases import CASES
from suite_peers import PEERS
from suite_plot import plot_shares
from suite_runs import (Results, add_arguments, add_plot_argument, choose_cases, clmhost, compare,
                        extra_keys, print_summaries, rounded)

METHODS = ("auto", "clm", "hopping", "multistart")


def print_losses(results: Results) -> None:
    """The cases on which some peer takes fewer calls or less time per hit than `auto`."""
    by_peers = [row for row in results.values()
                if any(row[name].solved for name in row.keys() & PEERS)]
    print(f"auto solves {sum(row['auto'].solved for row in by_peers)} of the {len(by_peers)} cases"
          " that any peer solves.\n")
    for title, cost in (("calls", attrgetter("calls_per_hit")),
                        ("time", attrgetter("seconds_per_hit"))):
        lost = []
        for case, row in results.items():
            best, peer = min((cost(row[name]), name) for name in row.keys() & PEERS)
            if best < cost(row["auto"]):
                ratio = rounded(cost(row["auto"]) / best) if row["auto"].solved else "unsolved"
                lost.append([case.name, case.half, peer, ratio])
        harness.print_table(
            [f"Lost in {title}: {len(lost)}", "Half", "Best peer", "auto over it"], lost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", default=",".join(["auto", *PEERS]), metavar="A,B",
                        help=f"any of {', '.join([*METHODS, *PEERS])}")
    parser.add_argument("--max-variables", type=int, default=100, metavar="N",
                        help="leave out larger cases, on which CMA-ES takes minutes (%(default)s)")
    add_arguments(parser, seeds=5)
    add_plot_argument(parser)
    arguments = parser.parse_args()

    known = {method: clmhost({"search.method": method, **extra_keys(arguments)})
             for method in METHODS} | PEERS
    names = arguments.solvers.split(",")
    if not known.keys() >= set(names):
        parser.error(f"the solvers are {', '.join(known)}")
    cases = choose_cases(arguments, [case for case in CASES
                                     if case.dimension <= arguments.max_variables])
    results = compare({name: known[name] for name in names}, cases, arguments)
    print_summaries(results)
    if "auto" in names and PEERS.keys() & names:
        print_losses(results)
    if arguments.plot:
        plot_shares(results, arguments.plot)


if __name__ == "__main__":
    main()
