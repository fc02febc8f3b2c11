"""Lennard-Jones and Morse clusters: the tables of minima, the hard sizes, and the large ones."""

import argparse
import csv
import json
import subprocess
import time
from pathlib import Path
from statistics import mean
from typing import Any, Callable, Iterator, Mapping, Optional

import harness
from cluster_coupling import coupling

Result = dict[str, Any]
Options = argparse.Namespace

# Energies from the Cambridge Cluster Database; mean calls of the best entries on OptBench.
HARD = {38: -173.928427, 75: -397.492331, 98: -543.665361, 150: -893.310258}
OPTBENCH = {38: 6421, 75: 60690, 98: 249500, 150: 127600}
LARGE = (200, 300, 400, 500, 561, 750, 1000)
# The tables round to six decimals, and a few of Morse's entries to five.
TOLERANCE = 1e-5
# A run that gets this far has failed, and all its calls count.
MOST_CALLS = 2_000_000
MOST_BASELINE_CALLS = 20_000_000
TIMED = harness.BENCH_BUILD / "timed_cluster.so"


def search(plugin: object, atoms: int, seed: int, threads: int, target: Optional[float] = None,
           keys: Optional[Mapping[str, object]] = None) -> Result:
    stop = {} if target is None else {
        "stop.target": target, "stop.target_tolerance": TOLERANCE,
        "stop.max_evaluations": MOST_CALLS}
    return harness.run("--plugin", plugin, "--seed", seed, "--threads", threads,
                       keys={"problem.atoms": atoms, **stop, **(keys or {})})


def hit_count(runs: list[Result]) -> int:
    return sum(run["status"] == "target" for run in runs)


def per_hit(runs: list[Result], field: str) -> float:
    """All that was spent, failed runs included, over the number of hits."""
    total: float = sum(run[field] for run in runs)
    return total / hit_count(runs) if hit_count(runs) else float("inf")


def shares(runs: list[Result]) -> list[str]:
    seconds = sum(run["seconds"] for run in runs)
    return [f"{sum(run['figures'][part] for run in runs) / seconds:.0%}"
            for part in ("move_seconds", "pair_seconds")]


def seeds(options: Options, usual: int) -> range:
    return range(1, (options.seeds or usual) + 1)


def sizes(options: Options, usual: Any) -> list[int]:
    return [atoms for atoms in usual if not options.atoms or atoms in options.atoms]


def table_row(name: str, plugin: str, file: Path, seed: int) -> list[object]:
    with file.open(encoding="utf-8") as text:
        known = {int(row["n"]): float(row["energy"]) for row in csv.DictReader(text)
                 if float(row.get("rho", 6)) == 6}
    start = time.monotonic()
    runs = {atoms: search(plugin, atoms, seed, 2, energy) for atoms, energy in known.items()}
    seconds = time.monotonic() - start
    odd = [f"{atoms}: {run['fun']:.6f}" for atoms, run in runs.items()
           if abs(run["fun"] - known[atoms]) > TOLERANCE]
    dearest = max(runs, key=lambda atoms: int(runs[atoms]["nfev"]))
    return [name, seed, f"{hit_count(list(runs.values()))} of {len(runs)}", f"{seconds:.1f} s",
            f"{sum(run['nfev'] for run in runs.values()):,}",
            f"{dearest} atoms, {runs[dearest]['nfev']:,}", "; ".join(odd) or "none"]


def tables(options: Options) -> None:
    """Every size of both tables, one process after another, on two threads."""
    if not options.data:
        print("The tables of minima need --data.\n")
        return
    harness.print_table(
        ["Table", "Seed", "Reached", "Time in all", "Calls in all", "Most calls", "Other energies"],
        (table_row(name, plugin, options.data / file, seed) for name, plugin, file in (
            ("Lennard-Jones", "ljcluster.so", "lj_minima.csv"),
            ("Morse, rho = 6", "morse.so", "morse_minima.csv")) for seed in seeds(options, 3)))


def hits(options: Options) -> None:
    """Calls and time to the first hit, on one thread."""
    def row(atoms: int) -> list[object]:
        runs = [search(TIMED, atoms, seed, 1, HARD[atoms]) for seed in seeds(options, 100)]
        return [atoms, f"{hit_count(runs)} of {len(runs)}", f"{per_hit(runs, 'nfev'):,.0f}",
                f"{OPTBENCH[atoms]:,}", f"{1e3 * per_hit(runs, 'seconds'):.1f} ms", *shares(runs)]
    harness.print_table(
        ["Atoms", "Hits", "Calls per hit", "Best on OptBench", "Time per hit", "Site search",
         "Pair kernel"], map(row, sizes(options, HARD)))


def baseline(options: Options) -> None:
    """Plain basin hopping beside the default search, on one thread."""
    def hop(atoms: int, seed: int) -> Result:
        words = [harness.BENCH_BUILD / "basin_hopping", atoms, seed, HARD[atoms],
                 MOST_BASELINE_CALLS]
        result: Result = json.loads(subprocess.check_output(list(map(str, words))))
        return result

    def row(atoms: int, usual: int) -> list[object]:
        theirs = [hop(atoms, seed) for seed in seeds(options, usual)]
        ours = [search("ljcluster.so", atoms, seed, 1, HARD[atoms]) for seed in range(1, 101)]
        slow, fast = per_hit(theirs, "seconds"), per_hit(ours, "seconds")
        return [atoms, f"{hit_count(theirs)} of {len(theirs)}", f"{per_hit(theirs, 'nfev'):,.0f}",
                f"{slow:.2f} s", f"{1e3 * fast:.1f} ms", f"{slow / fast:.0f}"]
    harness.print_table(
        ["Atoms", "Baseline's hits", "Its calls per hit", "Its time per hit", "clmhost's", "Ratio"],
        (row(atoms, {38: 20, 150: 5}[atoms]) for atoms in sizes(options, (38, 150))))


def default(options: Options) -> None:
    """No target: where the default stop rule ends, on two threads."""
    def row(atoms: int) -> list[object]:
        runs = [search("ljcluster.so", atoms, seed, 2) for seed in seeds(options, 20)]
        right = sum(run["fun"] < HARD[atoms] + TOLERANCE for run in runs)
        return [atoms, f"{right} of {len(runs)}", f"{mean(run['nfev'] for run in runs):,.0f}",
                f"{mean(run['seconds'] for run in runs):.2f} s"]
    harness.print_table(["Atoms", "End at the minimum", "Calls", "Time"],
                        map(row, sizes(options, HARD)))


def large(options: Options) -> None:
    """Beyond the table, on one thread and a fixed budget."""
    def rows() -> Iterator[list[object]]:
        for atoms in options.atoms or LARGE:
            for seed in seeds(options, 1):
                run = search(TIMED, atoms, seed, 1, keys={"stop.max_evaluations": options.calls})
                pairs = atoms * (atoms - 1) / 2
                yield [atoms, f"{run['fun']:.6f}", f"{run['seconds']:.1f} s",
                       f"{1e9 * run['seconds'] / run['nfev'] / pairs:.2f}", *shares([run])]
    harness.print_table(["Atoms", "Energy", "Time", "ns a call and pair", "Site search",
                         "Pair kernel"], rows())


def parts(options: Options) -> None:
    """Calls per hit with parts of the search switched off."""
    def row(without: str) -> list[object]:
        keys = {"search.without": without} if without else {}
        cells = []
        for atoms in sizes(options, HARD):
            runs = [search("ljcluster.so", atoms, seed, 1, HARD[atoms], keys)
                    for seed in seeds(options, 10)]
            cells.append(f"{per_hit(runs, 'nfev'):,.0f} ({hit_count(runs)} of {len(runs)})")
        return [without or "nothing", *cells]
    harness.print_table(["Without", *(f"LJ{atoms}" for atoms in sizes(options, HARD))],
                        map(row, ("", "clm", "moves", "moves,clm", "moves,smoothing")))


PARTS: dict[str, Callable[[Options], None]] = {
    part.__name__: part for part in (tables, hits, baseline, default, large, parts, coupling)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--data", type=Path, metavar="DIR", help="a folder with lj_minima.csv "
                        "(columns n, energy) and morse_minima.csv (n, rho, energy)")
    parser.add_argument("--seeds", type=int, help="instead of each part's own number")
    parser.add_argument("--atoms", type=int, nargs="+", help="only these sizes")
    parser.add_argument("--calls", type=int, default=30_000, help="the budget of a large cluster")
    options = parser.parse_args()
    if unknown := set(options.part) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    for file in ("lj_minima.csv", "morse_minima.csv") if options.data else ():
        if not (options.data / file).is_file():
            parser.error(f"there is no {options.data / file}")
    for name in options.part or PARTS:
        print(f"{name}: {PARTS[name].__doc__}\n")
        PARTS[name](options)


if __name__ == "__main__":
    main()
