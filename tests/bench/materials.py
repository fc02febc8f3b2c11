"""Metals, mixtures, water and ASE's calculators: the calls and CPU time for a published minimum."""

import argparse
import contextlib
import csv
import importlib
import resource
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple

import harness
import numpy as np
from ase import Atoms
from ase.calculators.emt import EMT
from ase.optimize import LBFGS
from ase.optimize.basin import BasinHopping
from ase.optimize.minimahopping import MinimaHopping
from ase.units import kB

Options = argparse.Namespace


class Case(NamedTuple):
    name: str
    plugin: str
    keys: dict[str, object]
    energy: float
    tolerance: float = 2e-5


def rows_of(options: Options, name: str) -> list[dict[str, str]]:
    with (options.data / f"{name}_minima.csv").open(encoding="utf-8") as text:
        return list(csv.DictReader(text))


def print_hits(options: Options, cases: list[Case], seconds: float) -> None:
    """A run that has had two cores' worth of those seconds has failed, and all its calls count."""
    def row(case: Case) -> list[object]:
        keys = {f"problem.{key}": value for key, value in case.keys.items()}
        keys |= {"stop.target": case.energy, "stop.target_tolerance": case.tolerance}
        keys |= {"stop.max_evaluations": options.calls} if options.calls else {
            "stop.max_seconds": 2 * seconds}
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        runs = [harness.run("--plugin", case.plugin, "--seed", seed, "--threads", 1, keys=keys)
                for seed in range(1, options.seeds + 1)]
        spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        hits = sum(run["status"] == "target" for run in runs)
        calls, prefix = sum(run["nfev"] for run in runs), "" if hits else "over "
        return [case.name, f"{hits} of {len(runs)}", f"{prefix}{calls / max(hits, 1):,.0f}",
                f"{prefix}{spent / max(hits, 1):.2f} s"]
    harness.print_table(["Cluster", "Hits", "Calls per hit", "CPU time per hit"],
                        (row(case) for case in cases if case.name in (options.only or case.name)))


def metals(options: Options) -> None:
    cases = [Case(row["system"], "metal.so", {"composition": row["system"]},
                  float(row["energy_ev"])) for row in rows_of(options, "gupta")]
    cases += [Case(f"SC{row['family']}/{row['n']}", "metal.so",
                   {"potential": "sutton-chen", "atoms": row["n"],
                    "exponents": row["family"].replace("-", ",")}, float(row["energy"]), 2e-4)
              for row in rows_of(options, "sutton_chen")]
    print_hits(options, cases, 10)


def mixtures(options: Options) -> None:
    def case(row: dict[str, str]) -> Case:
        formula = f"A{row['n_a']}B{int(row['n']) - int(row['n_a'])}"
        return Case(f"{formula}/{row['sigma_bb']}", "ljcluster.so",
                    {"composition": formula, "sigma": f"1,{row['sigma_bb']}"}, float(row["energy"]))
    print_hits(options, [case(row) for row in rows_of(options, "blj")], 10)


def water(options: Options) -> None:
    print_hits(options, [Case(row["n"], "molecules.so", {"count": row["n"]},
                              float(row["energy_kj_mol"]), 1e-4)
                         for row in rows_of(options, "tip4p")], 120)


class Spent(Exception):
    pass


class Budgeted(EMT):  # type: ignore[misc]
    """Keeps the lowest energy that any call has given, at a minimum or not."""

    def __init__(self, calls: int) -> None:
        super().__init__()
        self.left, self.lowest, self.where = calls, np.inf, Atoms()

    def calculate(self, *arguments: Any) -> None:
        if self.left == 0:
            raise Spent
        self.left -= 1
        super().calculate(*arguments)
        if self.results["energy"] < self.lowest:
            self.lowest, self.where = self.results["energy"], self.atoms.copy()


def heap(formula: str, seed: int) -> Atoms:
    """The atoms in random order on a shaken cubic grid."""
    random, atoms = np.random.default_rng(seed), Atoms(formula)
    grid = np.indices((5, 5, 5)).reshape(3, -1).T - 2 + random.normal(0, 0.08, (125, 3))
    nearest = grid[np.argsort(np.linalg.norm(grid, axis=1))[:len(atoms)]]
    atoms.positions = 2.5 * random.permutation(nearest)
    return atoms


def lowest_by(method: Callable[[Atoms], object], formula: str, seed: int, calls: int) -> str:
    """The lowest point within the budget is then relaxed for free, to favour no method."""
    atoms = heap(formula, seed)
    atoms.calc = counted = Budgeted(calls)
    np.random.seed(seed)
    try:
        method(atoms)
    except Spent:
        pass
    counted.where.calc = EMT()
    LBFGS(counted.where, logfile=None).run(fmax=1e-3)
    return f"{counted.where.get_potential_energy():.4f}"


def calculators(options: Options) -> None:
    sys.path.insert(0, str(harness.BUILD / "core" / "python"))
    search = importlib.import_module("clmhost.ase").search
    calls = options.calls or 3000

    def basin_hopping(atoms: Atoms) -> None:
        BasinHopping(atoms, temperature=1000 * kB, dr=0.5, optimizer=LBFGS, fmax=0.05, logfile=None,
                     trajectory=None, optimizer_logfile=None, local_minima_trajectory=None
                     ).run(calls)

    def minima_hopping(atoms: Atoms) -> None:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            MinimaHopping(atoms, optimizer=LBFGS)(totalsteps=calls)

    def rows() -> Iterator[list[object]]:
        for formula in options.only or ("Cu38", "Cu19Au19"):
            for seed in range(1, options.seeds + 1):
                def ours(atoms: Atoms) -> None:
                    search(atoms, seed=seed, max_evaluations=calls // 10, workers=1)
                yield [formula, seed, *(lowest_by(method, formula, seed, calls)
                                        for method in (basin_hopping, minima_hopping, ours))]
    harness.print_table(["Cluster", "Seed", f"BasinHopping, {calls:,} calls",
                         f"MinimaHopping, {calls:,}", f"clmhost, {calls // 10:,}"], rows())


PARTS = {part.__name__: part for part in (metals, mixtures, water, calculators)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--data", type=Path, metavar="DIR", help="a folder with gupta_minima.csv "
                        "(columns system, energy_ev), sutton_chen_minima.csv (family, n, energy), "
                        "blj_minima.csv (n, sigma_bb, n_a, energy) and tip4p_minima.csv (n, "
                        "energy_kj_mol)")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--calls", type=int, help="the limit of each run, in place of its time")
    parser.add_argument("--only", nargs="+", help="these clusters, as the first column names them")
    options = parser.parse_args()
    if options.part != "calculators" and not options.data:
        parser.error(f"{options.part} needs --data")
    PARTS[options.part](options)


if __name__ == "__main__":
    main()
