"""conf/lj38.ini: successes, threads, the host's share, basin hopping; and a large ring's memory."""

import argparse
import json
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean, median

import harness

CONF = harness.ROOT / "conf" / "lj38.ini"
# Wales and Doye, J. Phys. Chem. A 101, 5111 (1997).
MINIMUM = -173.928427
TOLERANCE = 1e-5
# The budget of a run to the minimum. One that fails has still spent it.
MOST_CALLS = 3_000_000


def seconds_in_a_pair(seed: int) -> float:
    """One thread's time while a second process runs the same, which shows what two cores give."""
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(harness.run, "--conf", CONF, "--seed", seed, "--threads", 1)
                for _ in range(2)]
    return fmean(run.result()["seconds"] for run in runs)


def whole_runs(seeds: int) -> None:
    """The file as it stands, with no target, on one thread and two by turns."""
    runs, ceilings = [], []
    for seed in range(1, seeds + 1):
        runs.append([harness.run("--conf", CONF, "--seed", seed, "--threads", threads)
                     for threads in (1, 2)])
        ceilings.append(2 * runs[-1][0]["seconds"] / seconds_in_a_pair(seed))
    harness.print_table(
        ["Ends at the minimum", "Calls", "1 thread", "2 threads", "Ratio", "Two processes"],
        [[f"{sum(two['fun'] <= MINIMUM + TOLERANCE for _, two in runs)} of {seeds}",
          f"{median(two['nfev'] for _, two in runs):,.0f}",
          f"{median(one['seconds'] for one, _ in runs):.2f} s",
          f"{median(two['seconds'] for _, two in runs):.2f} s",
          f"{median(one['seconds'] / two['seconds'] for one, two in runs):.2f}",
          f"{median(ceilings):.2f}"]])


def host_share() -> None:
    """Everything outside the plugin counts as the host's, the system's share too."""
    with tempfile.TemporaryDirectory() as folder:
        samples = os.path.join(folder, "samples")
        search = harness.command("--conf", CONF, "--seed", 1, "--threads", 1,
                                 keys={"stop.rounds": 100})
        recorded = subprocess.run(["perf", "record", "-q", "-o", samples, *search],
                                  capture_output=True, text=True)
        if recorded.returncode:
            print(f"The host's share needs perf, which says: {recorded.stderr.strip()}\n")
            return
        report = subprocess.run(["perf", "report", "-i", samples, "--stdio", "--sort", "dso"],
                                capture_output=True, text=True, check=True).stdout
    plugin = sum(float(line.split("%")[0]) for line in report.splitlines()
                 if "ljcluster.so" in line)
    print(f"The host's share of the time, by perf on one thread: {100 - plugin:.0f}%\n")


def race(seeds: int) -> None:
    """To the first hit on one thread, beside plain basin hopping."""
    ours, theirs = [], []
    for seed in range(1, seeds + 1):
        ours.append(harness.run("--conf", CONF, "--seed", seed, "--threads", 1, keys={
            "stop.target": MINIMUM, "stop.target_tolerance": TOLERANCE,
            "stop.rounds": MOST_CALLS, "stop.max_evaluations": MOST_CALLS}))
        theirs.append(json.loads(subprocess.run(
            [harness.BENCH_BUILD / "basin_hopping", "38", str(seed), str(MINIMUM + TOLERANCE),
             str(MOST_CALLS)], capture_output=True, check=True).stdout))
    rows, times = [], []
    for name, runs in (("conf/lj38.ini", ours), ("Basin hopping", theirs)):
        hits = sum(run["status"] == "target" for run in runs)
        times.append(sum(run["seconds"] for run in runs) / max(hits, 1))
        rows.append([name, f"{hits} of {seeds}",
                     f"{sum(run['nfev'] for run in runs) / max(hits, 1):,.0f}",
                     f"{times[-1]:.3f} s", f"{times[-1] / times[0]:.0f}"])
    harness.print_table(["", "Hits", "Calls per hit", "Time per hit", "Ratio"], rows)


def memory() -> None:
    """One whole round, with L-BFGS on every member, so that every array has been used."""
    search = subprocess.Popen(harness.command("--plugin", "styblinski.so", "--quiet", keys={
        "problem.dimension": 100_000, "search.method": "clm", "search.members": 100,
        "clm.intervals": 3, "stop.rounds": 1}), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(search.pid, 0)
    if status:
        raise RuntimeError("the large ring failed")
    print(f"100 members of 100,000 variables: {usage.ru_maxrss * 1024 / 1e9:.2f} GB at most\n")


def main() -> None:
    parts = {"runs": lambda: whole_runs(20), "share": host_share, "race": lambda: race(50),
             "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="just this part")
    for name in parser.parse_args().only or parts:
        parts[name]()


if __name__ == "__main__":
    main()
