"""The lowest structures of a cluster under any ASE calculator.

A calculator's calls are expensive, so the cluster search runs on a cheap model that is fitted to
them. The model proposes structures, the calculator relaxes and judges them, and the model is fitted
again. This module needs ASE; the rest of the package does not.
"""

import math
import secrets
import warnings
from collections.abc import Callable

import numpy as np
from ase import Atoms
from ase.calculators.calculator import all_properties
from ase.calculators.singlepoint import SinglePointCalculator
from ase.constraints import FixAtoms

from ._arguments import Path
from ._ase_journal import Journal, Record
from ._ase_model import Sample, System
from ._ase_rounds import OutOfCalls, Rounds
from ._objective import Array, describe
from ._result import SearchWarning

__all__ = ["search"]

_MOST_ATOMS, _MOST_ELEMENTS = 1000, 8
# A calculator repeats a force to within fmax and this share of the largest force, and an energy to
# within the work of that error over this many angstroms.
_FORCE_NOISE, _NOISE_LENGTH = 1e-3, 0.2


def _system_of(atoms: Atoms) -> System:
    if not isinstance(atoms, Atoms):
        raise TypeError(f"atoms must be an ase.Atoms, not {describe(atoms)}")
    if atoms.calc is None or isinstance(atoms.calc, SinglePointCalculator):
        raise ValueError("atoms has no calculator; set one, as in atoms.calc = EMT()")
    moving = np.ones(len(atoms), dtype=bool)
    for constraint in atoms.constraints:
        if not isinstance(constraint, FixAtoms):
            raise ValueError(f"the constraint {type(constraint).__name__} is not supported, only "
                             "FixAtoms")
        moving[constraint.index] = False
    if not 2 <= len(atoms) <= _MOST_ATOMS or not moving.any():
        raise ValueError(f"a cluster has from 2 to {_MOST_ATOMS} atoms, and at least one that is "
                         f"not fixed; this has {len(atoms)}, and {moving.sum()}")
    if len(set(atoms.numbers)) > _MOST_ELEMENTS:
        raise ValueError(f"the limit is {_MOST_ELEMENTS} elements")
    if not np.isfinite(atoms.positions).all():
        raise ValueError("the positions must be finite")
    if len(np.unique(atoms.positions, axis=0)) < len(atoms):
        raise ValueError("two atoms are at the same place; give a first structure, however rough")
    return System(atoms, moving)


def _sample_of(record: Record) -> Sample:
    return Sample(np.array(record["x"]), record["energy"], np.array(record["forces"]))


def _check_calculator(journal: Journal, call: Callable[[Array], Record], fmax: float) -> None:
    """Repeats the first saved call that has forces. A calculator's parameters would not tell: they
    may omit a potential's file, or name one that has changed, or differ only in where it logs."""
    finite = [sample for sample in map(_sample_of, journal.saved("call")) if sample.is_finite()]
    if not finite:
        return
    then = next((sample for sample in finite if abs(sample.forces).max() > fmax), finite[0])
    now = _sample_of(call(then.x))
    noise = fmax + _FORCE_NOISE * abs(then.forces).max()
    change = abs(now.forces - then.forces).max()
    if not (change <= noise and abs(now.energy - then.energy) <= _NOISE_LENGTH * noise):
        raise ValueError(
            f"the saved search had another calculator: this one gives {now.energy:.10g} eV where "
            f"that gave {then.energy:.10g}, and forces that differ by up to {change:.2g}; restore "
            "its parameters and the cell, or give another folder as out")


def _as_atoms(system: System, found: Sample, **info: object) -> Atoms:
    atoms = system.atoms.copy()
    # As one constraint, since ASE writes only the first to a file.
    atoms.constraints = [] if system.moving.all() else [FixAtoms(mask=~system.moving)]
    for name in all_properties:  # a file may have brought them, and they are of the start
        atoms.info.pop(name, None)
        atoms.arrays.pop(name, None)
    atoms.set_positions(found.x, apply_constraint=False)
    atoms.calc = SinglePointCalculator(atoms, energy=found.energy, forces=found.forces)
    atoms.info.update(info)
    return atoms


def search(
    atoms: Atoms,
    *,
    seed: int | None = None,
    max_evaluations: float | None = None,
    target: float | None = None,
    fmax: float = 0.01,
    minima: int = 10,
    workers: int | None = None,
    out: Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
) -> list[Atoms]:
    """Returns the lowest distinct minima that it finds, the lowest first.

    Parameters
    ----------
    atoms
        The elements, a first structure and the calculator. It is left as it is. Atoms under
        FixAtoms stay in place.
    seed
        The same seed repeats the search. By default one is drawn.
    max_evaluations
        The most calls of the calculator, those before a resume included. By default the search
        ends once 40 structures in a row, and as many as came before, have brought no gain.
    target
        Stop at a minimum with this energy or less.
    fmax
        A structure is relaxed when no atom's force is larger, in eV per angstrom.
    minima
        The most structures to return.
    workers
        Threads for the search of the model; all cores by default. It never changes the result.
    out, resume, overwrite
        A folder that keeps every call and the minima, and what to do with a search that is there.
        A resume repeats one call, which is not counted, to check that the calculator is the same.

    Returns
    -------
    list of Atoms
        Each has its energy and forces. Its `info` has `nfev`, the calls of the whole search, `seed`
        and `converged`, which is False only if the calls ran out before the lowest was relaxed.

    Examples
    --------
    >>> import clmhost.ase
    >>> from ase.build import bulk
    >>> from ase.calculators.emt import EMT
    >>> atoms = bulk("Cu").repeat((2, 2, 3))
    >>> atoms.pbc, atoms.calc = False, EMT()
    >>> found = clmhost.ase.search(atoms, seed=1, max_evaluations=60)
    >>> found[0].get_potential_energy() < atoms.get_potential_energy()
    True
    """
    system = _system_of(atoms)
    limit = math.inf if max_evaluations is None else max_evaluations
    if not (limit >= 1 and fmax > 0 and minima >= 1):
        raise ValueError("max_evaluations and minima must be at least 1, and fmax above 0")
    if not (seed is None or (isinstance(seed, (int, np.integer)) and seed >= 0)):
        raise ValueError(f"seed must be a whole number of at least 0, not {seed!r}")
    run = {"symbols": atoms.get_chemical_symbols(), "fixed": system.places_of_fixed().tolist(),
           "calculator": type(atoms.calc).__name__, "fmax": fmax, "minima": minima}
    journal = Journal(out, resume, overwrite, run, start=atoms.positions.tolist(),
                      seed=None if seed is None else int(seed), drawn_seed=secrets.randbits(32))
    probe = atoms.copy()
    probe.calc = atoms.calc

    def call(x: Array) -> Record:
        probe.set_positions(x, apply_constraint=False)
        forces = probe.get_forces(apply_constraint=False)
        return {"x": x.tolist(), "energy": float(probe.get_potential_energy()),
                "forces": forces.tolist()}

    def calculate(x: Array) -> Sample:
        if journal.count("call") >= limit and not journal.has_more("call"):
            raise OutOfCalls
        return _sample_of(journal.once("call", lambda: call(x)))

    _check_calculator(journal, call, fmax)
    rounds = Rounds(system, calculate, journal, fmax, int(minima), workers)
    rounds.run(np.array(journal.start), target, patient=max_evaluations is not None)
    ranked = rounds.ranking()
    if not ranked:
        raise ValueError("the calculator gave no finite energy")
    if not ranked[0][1]:
        warnings.warn("the calls ran out before the lowest structure was relaxed", SearchWarning,
                      stacklevel=2)
    found = [_as_atoms(system, sample, nfev=journal.count("call"), seed=journal.seed,
                       converged=converged) for sample, converged in ranked]
    journal.write_minima(found)
    return found
