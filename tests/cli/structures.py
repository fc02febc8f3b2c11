"""What the tests of mixtures, metals and molecules share."""

import ase.io
import numpy as np
from ase.cluster import Icosahedron


def rough_icosahedron(symbols, bond, shells=2):
    """The elements take turns."""
    atoms = Icosahedron("Cu", shells, latticeconstant=bond * 2 ** 0.5)
    atoms.symbols = [symbols[k % len(symbols)] for k in range(len(atoms))]
    atoms.rattle(0.03 * bond, seed=1)
    atoms.positions = atoms.positions.round(6)
    atoms.cell, atoms.pbc = None, False
    return atoms


def saved(clmhost, atoms, name="start.xyz"):
    columns = ["symbols", "positions"] + ["move_mask"] * bool(atoms.constraints)
    ase.io.write(clmhost.folder / name, atoms, format="extxyz", columns=columns)
    return name


def frames(clmhost, name="run/minima.xyz"):
    return ase.io.read(clmhost.folder / name, ":")


def pair_matrix(atoms, value):
    """`value` of each two atoms' symbols."""
    return np.array([[value(a, b) for b in atoms.symbols] for a in atoms.symbols])


def gaps(atoms):
    return atoms.get_all_distances() + np.diag(np.full(len(atoms), np.inf))


def force_norm(energy, atoms, step=1e-5):
    def moved(index, by):
        copy = atoms.copy()
        copy.positions.ravel()[index] += by
        return energy(copy)
    return np.linalg.norm([(moved(j, step) - moved(j, -step)) / (2 * step)
                           for j in range(3 * len(atoms))])


def reach(clmhost, plugin, energy, budget, tolerance=2e-6, **keys):
    result = clmhost.json("--plugin", plugin, "--seed", 1, "--threads", 1, stop__target=energy,
                          stop__target_tolerance=tolerance, stop__max_evaluations=budget, **keys)
    assert result["status"] == "target"
    return result["fun"]
