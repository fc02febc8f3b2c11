"""The paper's experiments, from the files in conf/paper. All of them take about six minutes."""

import argparse
import csv
import itertools
import statistics
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping

from harness import ROOT, print_table, run

Keys = Mapping[str, object]
Rows = Iterator[list[object]]

# Lowest known energies, from the Cambridge Cluster Database (Wales and others).
LOWEST = {8: -19.821489, 9: -24.113360, 38: -173.928427}
PAPERS_LJ150 = -872.91
SAME_ENERGY = 1e-4
MULTISTART = {"search.method": "multistart"}


def experiment(name: str, seed: int, keys: Keys, *more: object) -> dict[str, Any]:
    return run("--conf", ROOT / "conf" / f"{name}.ini", "--seed", seed, "--threads", 1, *more,
               keys=keys)


def hits(results: list[dict[str, Any]], level: float) -> str:
    return f"{sum(result['fun'] <= level + SAME_ENERGY for result in results)} of {len(results)}"


def median_calls(results: list[dict[str, Any]]) -> str:
    return f"{statistics.median(result['nfev'] for result in results):,.0f}"


def double_well_ends(start: tuple[float, float]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        starts, out = Path(folder, "starts.csv"), Path(folder, "out")
        starts.write_text(f"{start[0]}\n{start[1]}\n")
        experiment("paper/doublewell", 1, {"prior.kind": "file", "prior.file": starts},
                   "--out", out)
        with open(out / "members.csv") as members:
            return ", ".join(f"{float(row[0]):.2f}" for row in csv.reader(members))


def double_well() -> None:
    ends: dict[str, list[str]] = {}
    for x, z in itertools.product([step - 4.5 for step in range(10)], repeat=2):
        signs = ["both positive", "one negative", "both negative"][(x < 0) + (z < 0)]
        ends.setdefault(signs, []).append(double_well_ends((x, z)))
    print_table(["Starts", "Members end at", "Runs"],
                ([signs, end, found.count(end)]
                 for signs, found in ends.items() for end in sorted(set(found))))


def styblinski() -> None:
    variants: dict[str, Keys] = {
        "clm": {}, "multistart, the same starts": MULTISTART,
        "multistart, about as many calls": {**MULTISTART, "stop.rounds": 80}}

    def rows() -> Rows:
        for shift, (method, keys) in itertools.product((0, 12), variants.items()):
            results = [experiment("paper/styblinski", seed, {
                **keys, "problem.random_shift": shift, "problem.shift_seed": seed,
            }) for seed in range(1, 21)]
            yield [shift, method, hits(results, 0), median_calls(results)]
    print_table(["Minimum moved by up to", "Method", "Reached it", "Calls"], rows())


def network() -> None:
    variants: dict[str, Keys] = {
        "clm": {}, "clm, then L-BFGS": {"search.polish": "true"}, "multistart": MULTISTART}

    def rows() -> Rows:
        for sigma, (method, keys) in itertools.product((0.1, 5), variants.items()):
            figures = [experiment(f"paper/mlp-sigma{sigma}", seed,
                                  {**keys, "problem.data_seed": seed})["figures"]
                       for seed in range(1, 6)]
            yield [sigma, method, *(
                "{:.2g} to {:.2g}".format(*(end(f[name] for f in figures) for end in (min, max)))
                for name in ("train_rmse", "test_rmse", "ensemble_spread"))]
    print_table(["Sigma", "Method", "RMSE on the data", "RMSE to the sine", "Spread"], rows())


def clusters(atoms_in: Mapping[str, int], runs: int) -> None:
    def rows() -> Rows:
        for (name, atoms), method in itertools.product(atoms_in.items(), ("clm", "multistart")):
            results = [experiment(f"paper/{name}", seed,
                                  {"search.method": method, "search.minima": 50})
                       for seed in range(1, runs + 1)]
            yield [name, method, hits(results, LOWEST[atoms]),
                   f"{min(result['fun'] for result in results):.2f}",
                   statistics.median(len(result["minima"]) for result in results),
                   median_calls(results)]
    print_table(["File", "Method", "Reached the minimum", "Lowest", "Distinct minima", "Calls"],
                rows())


def lj150(name: str, runs: int) -> None:
    results = [experiment(name, seed, {}) for seed in range(1, runs + 1)]
    energies = sorted(result["fun"] for result in results)
    print_table(["File", f"Reached {PAPERS_LJ150}", "Energies", "Calls", "Seconds"], [[
        name, hits(results, PAPERS_LJ150), f"{energies[0]:.2f} to {energies[-1]:.2f}",
        median_calls(results), f"{statistics.median(r['seconds'] for r in results):.1f}"]])


PARTS: dict[str, Callable[[], None]] = {
    "doublewell": double_well,
    "styblinski": styblinski,
    "mlp": network,
    "lj8-9": lambda: clusters({"lj8": 8, "lj9": 9}, runs=10),
    "lj38": lambda: clusters({"lj38-sigma0.1": 38, "lj38-sigma1": 38}, runs=7),
    "lj150": lambda: lj150("paper/lj150", runs=1),
    "lj150-quick": lambda: lj150("lj150", runs=10),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS)
    for name in parser.parse_args().only or PARTS:
        print(f"{name}\n")
        PARTS[name]()


if __name__ == "__main__":
    main()
