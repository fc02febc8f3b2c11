"""Lennard-Jones clusters with elements, units, several kinds and fixed atoms."""

import numpy as np
import pytest
from ase import Atoms
from ase.build import fcc111, graphene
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
    (dict(problem__atoms=1), "at least 2 atoms"),
    (dict(problem__sigma="3,405"), "write 3.4 for 3,4"),
    (dict(problem__composition="A2B2", problem__sigma="3,4, 4,1"), "write 3.4 for 3,4"),
    (dict(problem__composition="A2B2", problem__sigma="3,4; 4,1"), "decimals with a point"),
    (dict(problem__epsilon="0,0104"), "decimals with a point"),
    (dict(problem__sigma="1, 2"), "a mixture needs a composition"),
    (dict(problem__composition="A2B2C2", problem__sigma="1, 2"), "give 1, 3, or 6")])
def test_a_wrong_composition_is_refused(clmhost, keys, message):
    assert message in clmhost.refusal(*LJ, **keys)


def warnings_of(clmhost, *arguments, **keys):
    return " ".join(clmhost.json(*arguments, stop__max_evaluations=1000, **keys)["warnings"])


def test_a_decimal_comma_that_gives_two_kinds_their_sigma_gets_a_warning(clmhost):
    done = clmhost("eval", *LJ, saved(clmhost, rough_icosahedron(["Ar", "Xe"], 3.8)),
                   problem__sigma="3,40")
    assert "sigma is 3 for Ar and 40 for Xe" in done.stderr


@pytest.mark.parametrize("composition", ["Xe3", "Xe2Ar1"])
def test_the_kinds_of_fixed_atoms_come_first_as_in_the_result(clmhost, composition):
    mixture = dict(problem__sigma="3.4, 4.1", problem__epsilon="1, 2")
    result = clmhost.json(*RUN, problem__fixed=saved(clmhost, rough_icosahedron(["Ar"], 3.8)),
                          problem__composition=composition, stop__max_evaluations=1000, **mixture)
    assert result["figures"] == dict(sigma_Ar=3.4, epsilon_Ar=1, sigma_Xe=4.1, epsilon_Xe=2)
    best = frames(clmhost)[0]
    sigma, epsilon = np.where(best.symbols == "Ar", [[3.4], [1]], [[4.1], [2]])
    power = ((sigma[:, None] + sigma) / 2 / gaps(best)) ** 6
    energy = np.sum(2 * np.sqrt(np.outer(epsilon, epsilon)) * power * (power - 1))
    assert result["fun"] == pytest.approx(energy, abs=1e-9)
    assert clmhost.json("eval", *LJ, "run/best.xyz", **mixture)["fun"] \
        == pytest.approx(energy, abs=1e-9)


def test_kinds_such_as_a_and_b_are_read_by_their_names(clmhost):
    result = clmhost.json(*RUN, problem__composition="A3B3", problem__sigma="1, 1.2",
                          stop__max_evaluations=1000)
    assert clmhost.json("eval", *LJ, "run/best.xyz", problem__composition="B3A3",
                        problem__sigma="1.2, 1")["fun"] == pytest.approx(result["fun"], abs=1e-10)


@pytest.mark.parametrize("bond, sigma", [(1.12, 3.405), (3.8, 1)])
def test_a_solid_support_in_another_unit_is_refused(clmhost, bond, sigma):
    assert "another unit" in clmhost.refusal(
        *LJ, problem__fixed=saved(clmhost, rough_icosahedron(["Ar"], bond)), problem__atoms=3,
        problem__sigma=sigma)


def test_a_support_that_is_only_dense_gets_a_warning(clmhost):
    sheet = graphene(size=(4, 4, 1))
    sheet.pbc = False
    assert "1.42 apart" in warnings_of(clmhost, *RUN, problem__fixed=saved(clmhost, sheet),
                                       problem__composition="Ar2", **ARGON)
    solid = saved(clmhost, rough_icosahedron(["Ar"], 3.8))
    assert "apart" not in warnings_of(clmhost, *LJ, problem__fixed=solid, problem__atoms=1, **ARGON)


def test_marks_that_hold_no_atom_get_a_warning(clmhost):
    atoms = rough_icosahedron(["Ar"], 1)
    atoms.constraints = FixAtoms([0, 1])
    assert "2 of the atoms that will move are marked" in warnings_of(
        clmhost, "--plugin", "morse.so", prior__kind="file", prior__file=saved(clmhost, atoms))


@pytest.mark.parametrize("keys", [dict(problem__fixed="run/best.xyz", problem__atoms=2),
                                  dict(prior__kind="file", prior__file="run/best.xyz")])
def test_a_run_keeps_the_fixed_atoms_that_it_writes_over(clmhost, keys):
    clmhost(*RUN, problem__fixed=saved(clmhost, rough_icosahedron(["Ar"], 1.1)), problem__atoms=4,
            stop__max_evaluations=500)
    before = (clmhost.folder / "run/best.xyz").read_text()
    whole = clmhost.json(*LJ, "--seed", 1, stop__max_evaluations=2000, **keys)
    clmhost(*RUN, "--overwrite", stop__max_evaluations=1000, **keys)
    resumed = clmhost.json("--out", "run", "--resume", stop__max_evaluations=2000)
    assert resumed["minima"] == whole["minima"]
    assert (clmhost.folder / "run/given_best.xyz").read_text() == before


@pytest.mark.parametrize("cell", [[6, 6, 6], [7, 8, 9, 70, 80, 60]])
def test_a_cluster_that_is_wrapped_round_its_cell_is_made_whole(clmhost, cell):
    atoms = rough_icosahedron(["Ar"], 1.1)
    whole = clmhost.json("eval", *LJ, saved(clmhost, atoms))["fun"]
    atoms.cell, atoms.pbc = cell, True
    atoms.positions -= atoms.positions[0]
    atoms.wrap()
    assert clmhost.json("eval", *LJ, saved(clmhost, atoms))["fun"] == pytest.approx(whole, abs=1e-5)
    atoms.pbc = False
    assert clmhost.json("eval", *LJ, saved(clmhost, atoms))["fun"] > whole + 10


def test_a_periodic_slab_is_taken_as_it_lies(clmhost):
    slab = fcc111("Ar", (3, 4, 3), a=1.55, vacuum=3, orthogonal=True)
    slab.info.clear()
    slab.rattle(0.02, seed=1)
    slab.wrap()
    energy = clmhost.json("eval", *LJ, saved(clmhost, slab))["fun"]
    slab.pbc, slab.calc = False, LennardJones(rc=1e4)
    assert energy == pytest.approx(slab.get_potential_energy(), abs=1e-5)


@pytest.mark.parametrize("stream", range(8))
def test_copies_on_a_support_that_is_symmetric_to_its_digits_count_once(clmhost, stream):
    """An icosahedron has twenty faces, all alike."""
    clmhost(*LJ, "--seed", 1, "--out", "seed", problem__atoms=13, stop__max_evaluations=1000)
    seed = frames(clmhost, "seed/best.xyz")[0]
    seed.positions = seed.positions.round(6)
    result = clmhost.json(*LJ, "--seed", stream, problem__fixed=saved(clmhost, seed),
                          problem__atoms=1, stop__max_evaluations=5000)
    assert [m["fun"] < result["fun"] + 0.01 for m in result["minima"]].count(True) == 1


def test_no_saddle_is_listed_for_its_symmetry(clmhost):
    """Five atoms have one minimum. The square pyramid is a saddle."""
    result = clmhost.json(*RUN, problem__atoms=5)
    assert [minimum["fun"] for minimum in result["minima"]] == [pytest.approx(-9.103852)]
