"""Structures that are worth a calculator's calls."""

import hashlib
import pathlib
import tempfile
import warnings

import numpy as np

from ._ase_model import Model, System, distances
from ._objective import Array
from ._plugin import run

# The search of the model gets so many calls for each atom that moves, and lists so many minima.
_CALLS_PER_ATOM, _MOST_CALLS, _LISTED = 400, 40_000, 40
# As a multiple of the distance between nearest neighbours.
_BOND_REACH = 1.25


def bond_pattern(system: System, x: Array) -> str:
    """Equal for structures whose atoms are bonded alike, however they are turned or numbered."""
    bonded = system.stretches(x) < _BOND_REACH * system.size_of(x)
    labels = (2 * system.kind + system.moving + 1).astype(np.uint64)
    # Shared neighbours tell close packings apart that have the same bonds to each atom.
    shared = (bonded.astype(float) @ bonded).astype(np.uint64)
    weights = np.where(bonded, np.uint64(1000), np.uint64(0)) + shared * shared
    for _ in range(3):
        labels = labels * np.uint64(0x9E3779B97F4A7C15)
        labels ^= labels >> np.uint64(29)
        labels = labels + weights @ labels
    return hashlib.sha256(np.sort(labels).tobytes()).hexdigest()[:16]


def _fits_cell(system: System, x: Array) -> bool:
    """The model knows no periodic images, and so may put an atom inside one."""
    nearest = system.cell_distances(x)
    return bool(nearest[system.moving].min() > 0.9 * distances(x)[system.moving].min())


def minima_of(model: Model, best: Array, seed: int, workers: int | None) -> list[Array]:
    """The lowest minima of the model, by the cluster search. One of its starts is `best`."""
    system = model.system
    order = np.flatnonzero(system.moving)
    order = order[np.argsort(system.kind[order], kind="stable")]
    counts = np.bincount(system.kind[order], minlength=len(system.symbols))
    settings: dict[str, object] = {
        "problem.composition": " ".join(f"{symbol}{count}" for symbol, count
                                        in zip(system.symbols, counts) if count),
        "problem.parameters": model.parameters(), "search.method": "hopping",
        "search.minima": _LISTED}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if not system.moving.all():
            settings["problem.fixed"] = path = pathlib.Path(folder, "fixed.xyz")
            rows = [f"{system.symbols[kind]} {x:.17g} {y:.17g} {z:.17g}\n" for kind, (x, y, z)
                    in zip(system.kind[~system.moving], system.places_of_fixed())]
            path.write_text(f"{len(rows)}\nsymbol x y z\n" + "".join(rows))
        calls = min(_CALLS_PER_ATOM * max(len(order), 10), _MOST_CALLS)
        try:
            result = run("metal.so", x0=best[order].ravel(), seed=seed, workers=workers,
                         progress=False, max_evaluations=calls, settings=settings)
        except ValueError as error:
            # An early model may have bonds of twice the support's, and then has nothing to propose.
            if "another unit" not in str(error):
                raise
            return []
    found = []
    for minimum in result.minima:
        x = best.copy()
        x[order] = minimum.x.reshape(-1, 3)
        if system.moving.all():
            x += system.atoms.positions.mean(axis=0) - x.mean(axis=0)
        found.append(x)
    return [x for x in found if _fits_cell(system, x)]


def rattled(system: System, x: Array, random: np.random.Generator) -> Array:
    """A minimum with the atoms around one place shaken, and maybe two unlike ones exchanged. This
    assumes nothing about the bonding, and so serves where the model does not."""
    x, moving = x.copy(), np.flatnonzero(system.moving)
    lengths = system.size_of(x) * system.radius_sums[system.pair_of]
    bond, one = lengths[moving].mean(), random.choice(moving)
    unlike = moving[system.kind[moving] != system.kind[one]]
    if len(unlike) and random.random() < 0.5:
        other = random.choice(unlike)
        x[[one, other]] = x[[other, one]]
        return x
    near = moving[np.linalg.norm(x[moving] - x[one], axis=1) < bond * random.uniform(0.9, 2.5)]
    x[near] += random.normal(scale=bond * random.uniform(0.2, 0.6), size=(len(near), 3))
    for _ in range(30):
        r = distances(x)
        overlap = np.maximum(0.9 * lengths - r, 0) / r
        x[moving] += 0.4 * (overlap.sum(axis=1)[:, None] * x - overlap @ x)[moving]
    return x
