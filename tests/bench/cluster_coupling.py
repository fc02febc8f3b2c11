"""The part of the clusters benchmark that asks whether coupling helps aligned members."""

import argparse
import tempfile
from pathlib import Path
from statistics import mean, stdev
from typing import Mapping

import harness

Keys = Mapping[str, object]

SIZES = (38, 75)
CALLS = 20_000
KICK = 0.25
MEMBERS = 16


def ring(gamma: float) -> Keys:
    """Members follow their gradients at unit speed for about one relaxation time of a bond."""
    return {"search.method": "clm", "clm.intervals": 10, "clm.interval": 1e-3,
            "clm.eta_min": MEMBERS, "clm.eta_max": MEMBERS,
            "clm.gamma_min": gamma, "clm.gamma_max": gamma}


ARMS: dict[str, Keys] = {
    "L-BFGS on each copy": {"search.method": "multistart", "search.without": "smoothing"},
    **{f"Ring with gamma = {gamma}, then L-BFGS": ring(gamma) for gamma in (0, 1, 10, 100)},
    "Ring with its default settings, then L-BFGS": {"search.method": "clm"},
    "The default search": {},
}


def lowest(atoms: int, seed: int, keys: Keys, *more: object) -> float:
    energy: float = harness.run("--plugin", "ljcluster.so", "--seed", seed, "--threads", 1, *more,
                                keys={"problem.atoms": atoms, **keys})["fun"]
    return energy


def gains(atoms: int, seed: int) -> dict[str, float]:
    """How far below one parent each arm gets from kicked copies of it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "parent"
        parent = lowest(atoms, seed, {"search.method": "multistart", "search.members": 2,
                                      "search.teams": 1, "stop.rounds": 1}, "--out", folder)
        copies = {"prior.kind": "file", "prior.file": folder / "best.xyz", "prior.sigma": KICK,
                  "search.members": MEMBERS, "stop.max_evaluations": CALLS}
        return {arm: max(0, parent - lowest(atoms, seed, {**copies, **keys}))
                for arm, keys in ARMS.items()}


def coupling(options: argparse.Namespace) -> None:
    """Energy gained from kicked copies of one parent: the mean and its standard error."""
    sizes = options.atoms or SIZES
    seeds = range(1, max(options.seeds or 20, 2) + 1)
    found = [[gains(atoms, seed) for seed in seeds] for atoms in sizes]

    def cell(values: list[float]) -> str:
        return f"{mean(values):.1f} ± {stdev(values) / len(values) ** 0.5:.1f}"
    harness.print_table(
        ["From the copies", *(f"LJ{atoms}" for atoms in sizes)],
        ([arm, *(cell([parent[arm] for parent in size]) for size in found)] for arm in ARMS))
