"""Lennard-Jones clusters with elements, units, several kinds and fixed atoms."""

import numpy as np
import pytest
from ase import Atoms
from ase.build import fcc111
from ase.calculators.lj import LennardJones
from ase.constraints import FixAtoms
from structures import force_norm, frames, gaps, pair_matrix, reach, rough_icosahedron, saved

LJ = ("--plugin", "ljcluster.so")
RUN = (*LJ, "--seed", 1, "--out", "run")
ARGON = dict(problem__sigma=3.405, problem__epsilon=0.0104)


def test_argon_comes_out_in_its_own_units(clmhost):
    result = clmhost.json(*RUN, problem__composition="Ar38", stop__max_evaluations=10000, **ARGON)
    assert result["fun"] == pytest.approx(-173.928427 * 0.0104, abs=1e-8)
    for frame in frames(clmhost):
        stated, frame.calc = frame.get_potential_energy(), LennardJones(
            sigma=3.405, epsilon=0.0104, rc=1e4)
        assert str(frame.symbols) == "Ar38"
        assert frame.get_potential_energy() == pytest.approx(stated, abs=1e-10)


def test_the_atoms_and_their_element_come_from_the_file(clmhost):
    start = saved(clmhost, rough_icosahedron(["Xe"], 3.8))
    result = clmhost.json(*RUN, prior__kind="file", prior__file=start, stop__max_evaluations=500,
                          **ARGON)
    assert result["fun"] == pytest.approx(-44.326801 * 0.0104, abs=1e-8)
    clmhost("--out", "run", "--resume", stop__max_evaluations=1000)
    assert str(frames(clmhost, "run/best.xyz")[0].symbols) == "Xe13"


def test_a_file_in_angstroms_asks_for_sigma(clmhost):
    start = saved(clmhost, rough_icosahedron(["Ar"], 3.8))
    assert "give problem.sigma" in clmhost.refusal("eval", *LJ, start)


@pytest.mark.parametrize("sigma, epsilon, unlike", [
    ("3.4, 4.1", "1, 4", (3.75, 2)), ("3.4, 4.1, 3.5", "1, 4, 3", (3.5, 3))])
def test_unlike_pairs_take_the_means_or_their_own_values(clmhost, sigma, epsilon, unlike):
    def energy(atoms):
        values = {"ArAr": (3.4, 1), "XeXe": (4.1, 4), "ArXe": unlike, "XeAr": unlike}
        length, depth = pair_matrix(atoms, lambda a, b: values[a + b]).T
        power = (length / gaps(atoms)) ** 6
        return np.sum(2 * depth * power * (power - 1))

    atoms = rough_icosahedron(["Ar", "Xe", "Xe"], 4.2)
    for given in ({}, {"problem__composition": "Ar5Xe8"}):
        result = clmhost.json("eval", *LJ, saved(clmhost, atoms), problem__sigma=sigma,
                              problem__epsilon=epsilon, **given)
        assert result["fun"] == pytest.approx(energy(atoms), abs=1e-10)
        assert result["gradient_norm"] == pytest.approx(force_norm(energy, atoms), rel=1e-6)


# From the Cambridge Cluster Database.
@pytest.mark.parametrize("composition, sigma, energy", [
    ("A8B30", "1, 1.05", -177.209085), ("A13B25", "1, 1.3", -191.184019)])
def test_binary_minima_are_reached(clmhost, composition, sigma, energy):
    found = reach(clmhost, "ljcluster.so", energy, 200000, problem__composition=composition,
                  problem__sigma=sigma)
    assert found == pytest.approx(energy, abs=2e-6)


def test_two_orderings_of_one_shape_are_two_minima(clmhost):
    """Five atoms make a bipyramid, with two kinds of place. Here the energies tie."""
    result = clmhost.json(*RUN, problem__composition="A1B4", stop__max_evaluations=5000)
    assert [m["fun"] for m in result["minima"][:2]] == pytest.approx([-9.103852] * 2, abs=1e-6)
    assert list(frames(clmhost)[0].arrays["kind"]) == list("ABBBB")
    assert clmhost.json("eval", *LJ, "run/best.xyz", problem__composition="A1B4")["fun"] \
        == result["fun"]


def test_a_cluster_grows_around_a_fixed_seed(clmhost):
    seed = Atoms("Ar", [[50, 60, 70]])
    result = clmhost.json(*RUN, problem__atoms=12, problem__fixed=saved(clmhost, seed),
                          stop__max_evaluations=5000)
    assert result["fun"] == pytest.approx(-44.326801, abs=1e-6) and len(result["x"]) == 36
    assert frames(clmhost)[0].positions[0].tolist() == [50, 60, 70]


def test_atoms_that_ase_has_fixed_stay_in_place(clmhost):
    slab = fcc111("Ar", (5, 5, 2), a=1.55)
    atoms = Atoms("Ar3", [[1, 1, 2], [3, 1, 2], [3, 3, 2]]) + slab
    atoms.constraints = FixAtoms(range(3, len(atoms)))
    result = clmhost.json(*RUN, prior__kind="file", prior__file=saved(clmhost, atoms),
                          stop__max_evaluations=5000)
    best = frames(clmhost)[0]
    assert best.positions[:50] == pytest.approx(slab.positions, abs=1e-8)
    assert list(best.constraints[0].index) == list(range(50))
    assert gaps(best[50:]).min(axis=1).max() < 1.2, "the three have come together"
    best.calc = LennardJones(rc=1e4)
    assert best.get_potential_energy() == pytest.approx(result["fun"], abs=1e-9)
    assert abs(best.get_forces()).max() < 1e-4
    assert clmhost.json("eval", "run")["fun"] == result["fun"]


@pytest.mark.parametrize("keys, message", [
    (dict(problem__composition="38"), "as in Cu19Au19"),
    (dict(problem__composition="Ar20000"), "more than 10000 atoms"),
    (dict(problem__composition="Ar1"), "at least 2 atoms"),
    (dict(problem__composition="A B C D E F G H I"), "more than 8 kinds"),
    (dict(problem__composition="Ar13", problem__atoms=14), "the composition has 13"),
    (dict(problem__sigma="1, 2"), "a mixture needs a composition"),
    (dict(problem__composition="A2B2C2", problem__sigma="1, 2"), "give 1, 3, or 6")])
def test_a_wrong_composition_is_refused(clmhost, keys, message):
    assert message in clmhost.refusal(*LJ, **keys)
