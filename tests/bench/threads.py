"""What threads gain: whole runs of every length on the cores at hand, and many sleeping workers."""

import argparse
import os
import subprocess
import time
from statistics import median
from typing import Iterator, Sequence

from harness import BENCH_BUILD, command, print_table, run

Rows = Iterator[Sequence[object]]

LJ38 = "--plugin ljcluster.so --set problem.atoms=38"
LJ98 = "--plugin ljcluster.so --set problem.atoms=98"
STYBLINSKI = "--plugin styblinski.so --set problem.dimension="
CALLS = " --set stop.max_evaluations="
RUNS = {
    "LJ38, 100 calls": LJ38 + CALLS + "100",
    "LJ38, 1,000 calls": LJ38 + CALLS + "1000",
    "LJ38, 3,000 calls": LJ38 + CALLS + "3000",
    "LJ38, 10,000 calls": LJ38 + CALLS + "10000",
    "LJ38 to its target": LJ38 + " --set stop.target=-173.9284",
    "LJ38": LJ38,
    "LJ98 to its target": LJ98 + " --set stop.target=-543.6653",
    "LJ98": LJ98,
    "`lj38.ini`": "--conf lj38.ini",
    "Morse, 55 atoms": "--plugin morse.so --set problem.atoms=55",
    "`doublewell.so`": "--plugin doublewell.so",
    "`doublewell.so`, a million calls": "--plugin doublewell.so" + CALLS + "1e6",
    "`styblinski.so`, 10 variables": STYBLINSKI + "10",
    "`styblinski.so`, 100 variables": STYBLINSKI + "100",
    "`styblinski.so`, 1,000 variables": STYBLINSKI + "1000",
    "`mlp.so`": "--plugin mlp.so",
}
# Each run is repeated for about this long, within these counts. Each repeat has a seed of its own.
SECONDS_A_ROW, LEAST_REPEATS, MOST_REPEATS = 3, 5, 200
# Of so many tries the quickest counts, since other programs only ever add time.
TRIES = 2


def whole_seconds(words: Sequence[str], copies: int = 1) -> float:
    """From the start of that many equal processes to the end of the last."""
    start = time.perf_counter()
    processes = [subprocess.Popen(words, stdout=subprocess.DEVNULL) for _ in range(copies)]
    if any([process.wait() not in (0, 1) for process in processes]):
        raise RuntimeError(f"{' '.join(words)} failed")
    return time.perf_counter() - start


def lengths(pattern: str) -> Rows:
    """The last column is what the machine gives to one process on each core: the most to expect."""
    cores = len(os.sched_getaffinity(0))
    for name, arguments in RUNS.items():
        if pattern not in name:
            continue
        times: list[list[float]] = []
        end = time.monotonic() + SECONDS_A_ROW
        while len(times) < LEAST_REPEATS or (len(times) < MOST_REPEATS and time.monotonic() < end):
            default = command(*arguments.split(), "--seed", len(times) + 1, "--quiet")
            one = [*default, "--threads", "1"]
            tries = [(whole_seconds(one), whole_seconds(default), whole_seconds(one, cores))
                     for _ in range(TRIES)]
            times.append([min(column) for column in zip(*tries)])
        yield (name, *(f"{1e3 * median(row[k] for row in times):,.1f} ms" for k in (0, 1)),
               f"{median(one / default for one, default, _ in times):.2f}",
               f"{median(cores * one / side_by_side for one, _, side_by_side in times):.2f}")


def busy_share(threads: int, teams: int, seconds: float, spread: float, calls: int) -> float:
    """The share of their time that the workers spend in the energy. 0 teams is the default."""
    keys = {"problem.sleep": "yes", "problem.seconds": seconds, "problem.spread": spread,
            "stop.max_evaluations": calls, **({"search.teams": teams} if teams else {})}
    result = run("--plugin", BENCH_BUILD / "slow.so", "--seed", 1, "--threads", threads, keys=keys)
    return float(result["figures"]["paid_seconds"] / result["seconds"] / threads)


def sleepers() -> Rows:
    """100,000 calls of an energy that sleeps, so that two cores can stand for many."""
    for threads, ms, team_counts in (32, 2, (0, 8, 16, 32)), (256, 20, (0, 64, 128, 256)):
        for teams in team_counts:
            yield (threads, teams or "default", f"{ms} ms",
                   *(f"{busy_share(threads, teams, ms / 1000, spread, 100_000):.0%}"
                     for spread in (0, 0.9)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=["lengths", "sleepers"], help="both by default")
    parser.add_argument("--runs", default="", metavar="TEXT", help="only those with it in the name")
    arguments = parser.parse_args()
    if arguments.table != "sleepers":
        print_table(["Run", "One thread", "Default", "Gain", "Gain of separate processes"],
                    lengths(arguments.runs))
    if arguments.table != "lengths":
        print_table(["Threads", "Teams", "A call", "Busy", "Busy if calls vary by 90%"], sleepers())


if __name__ == "__main__":
    main()
