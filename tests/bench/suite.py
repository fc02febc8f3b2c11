"""The default search beside NLopt, pagmo and SciPy, on test functions and NIST's fits."""

import argparse

import harness
from suite_peers import PEERS
from suite_runs import (Results, add_arguments, choose_cases, clmhost, compare, extra_keys,
                        print_summaries, rounded)

METHODS = ("auto", "clm", "hopping", "multistart")


def print_losses(results: Results) -> None:
    """The cases on which some peer takes less time per hit than `auto`."""
    rows = []
    solved_by_peers = solved_by_both = 0
    for case, row in results.items():
        auto = row["auto"]
        peer = min(row.keys() & PEERS, key=lambda name: row[name].seconds_per_hit)
        solved_by_peers += row[peer].solved
        solved_by_both += row[peer].solved and auto.solved
        if row[peer].seconds_per_hit < auto.seconds_per_hit:
            ratio = auto.seconds_per_hit / row[peer].seconds_per_hit
            rows.append([case.name, case.half, peer, rounded(ratio) if auto.solved else "unsolved"])
    print(f"auto solves {solved_by_both} of the {solved_by_peers} cases that any peer solves,"
          f" and loses {len(rows)} to the fastest peer.\n")
    if rows:
        harness.print_table(["Case lost", "Half", "Fastest peer", "auto's time over its"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", default=",".join(["auto", *PEERS]), metavar="A,B",
                        help=f"any of {', '.join([*METHODS, *PEERS])}")
    add_arguments(parser, seeds=5)
    arguments = parser.parse_args()

    known = {method: clmhost({"search.method": method, **extra_keys(arguments)})
             for method in METHODS} | PEERS
    names = arguments.solvers.split(",")
    if not known.keys() >= set(names):
        parser.error(f"the solvers are {', '.join(known)}")
    results = compare({name: known[name] for name in names}, choose_cases(arguments), arguments)
    print_summaries(results)
    if "auto" in names and PEERS.keys() & names:
        print_losses(results)


if __name__ == "__main__":
    main()
