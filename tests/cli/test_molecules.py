"""molecules.so. Minima are those of Wales and Hodges, Chem. Phys. Lett. 286, 65 (1998)."""

import json

import numpy as np
import pytest
from ase import units
from ase.calculators.tip3p import TIP3P
from ase.calculators.tip4p import TIP4P
from ase.constraints import FixAtoms
from structures import frames, gaps, reach, saved

MOLECULES = ("--plugin", "molecules.so")
RUN = (*MOLECULES, "--seed", 1, "--out", "run")
NITROGEN = "N1 0 0 0.55 -0.482 3.31 0.299\nN2 0 0 -0.55 -0.482 3.31 0.299\nM 0 0 0 0.964\n"
BRINE = "molecule TIP3P\nmolecule sodium  # an ion\nNa 0 0 0 1 2.35 0.544\n"


@pytest.mark.parametrize("count, energy, budget", [
    (2, -26.087572, 5000), (6, -197.780526, 50000), (10, -391.022684, 300000)])
def test_tip4p_minima_are_reached(clmhost, count, energy, budget):
    found = reach(clmhost, "molecules.so", energy, budget, problem__count=count)
    assert found == pytest.approx(energy, rel=4e-6)


@pytest.mark.parametrize("model, calculator", [("tip4p", TIP4P), ("tip3p", TIP3P)])
def test_ase_computes_the_same_energy(clmhost, model, calculator):
    """Its constants are rounded in another way."""
    clmhost(*RUN, problem__molecule=model, problem__count=5, stop__max_evaluations=5000)
    for frame in frames(clmhost):
        assert str(frame.symbols) == "OH2" * 5
        stated, frame.calc = frame.get_potential_energy(), calculator(rc=100)
        frame.cell = [300] * 3
        assert frame.get_potential_energy() / (units.kJ / units.mol) == pytest.approx(
            stated, rel=2e-3)


def test_a_minimum_reads_back_whatever_the_order_within_a_molecule(clmhost):
    result = clmhost.json(*RUN, problem__count=3, stop__max_evaluations=20000)
    name = saved(clmhost, frames(clmhost)[0][[4, 3, 5, 1, 2, 0, 6, 8, 7]])
    again = clmhost.json("eval", *MOLECULES, name, problem__count=3)
    assert again["fun"] == pytest.approx(result["fun"], abs=1e-8) and again["gradient_norm"] < 1e-3
    energies = [minimum["fun"] for minimum in result["minima"]]
    assert np.diff(energies).min() > 1e-6, "exchanging two hydrogens gives no new minimum"


def test_a_file_that_is_no_set_of_these_molecules_is_refused(clmhost):
    clmhost(*RUN, problem__count=2, stop__max_evaluations=1000)
    dimer = frames(clmhost)[0]
    for atoms, message in ((dimer[[0, 3, 1, 2, 4, 5]], "molecule 1 begins here, and lacks an atom"),
                           (dimer[[0, 1, 4, 3, 2, 5]], "off its rigid shape"),
                           (dimer[:3], "3 atoms, but problem.count gives 6")):
        assert message in clmhost.refusal("eval", *MOLECULES, saved(clmhost, atoms),
                                          problem__count=2)


def test_a_molecule_from_a_file_follows_the_formula(clmhost):
    result = clmhost.json(*RUN, problem__molecule=clmhost.write("n2.txt", NITROGEN, "utf-16"),
                          problem__count=7, stop__max_evaluations=10000)
    ends = frames(clmhost)[0].positions.reshape(7, 2, 3)
    sites = np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1)
    energy, charges = 0, np.array([-0.482, -0.482, 0.964])
    for i, j in zip(*np.triu_indices(7, 1)):
        r = np.linalg.norm(sites[i][:, None] - sites[j], axis=2)
        power = (3.31 / r[:2, :2]) ** 6
        energy += 1389.354848 * charges @ (1 / r) @ charges + 4 * 0.299 * np.sum(power ** 2 - power)
    assert result["fun"] == pytest.approx(energy, abs=1e-9) and result["converged"]


def test_molecules_of_one_site_are_lennard_jones_atoms(clmhost):
    argon = clmhost.write("argon.txt", "Ar 0 0 0 0 3.4 1\n")
    reach(clmhost, "molecules.so", -44.326801, 20000, problem__molecule=argon, problem__count=13)


def test_water_turns_its_oxygens_to_a_sodium_ion(clmhost):
    clmhost(*RUN, problem__molecule=clmhost.write("brine.txt", BRINE), problem__count="4, 1",
            stop__max_evaluations=10000)
    to_ion = gaps(frames(clmhost)[0])[-1, :-1].reshape(4, 3)
    assert to_ion[:, 0].max() < 2.5 < to_ion[:, 1:].min()


@pytest.mark.parametrize("text, count, message", [
    ("", 2, "it defines no molecule"),
    ("format 2\n" + NITROGEN, 2, "m.txt:1: this release reads format 1 only"),
    ("molecule water\n", 2, "m.txt:1: the molecule has no sites"),
    ("Q 0 0 0 0 3 1\n", 2, '"Q" is no element'),
    ("O 0 0 0 0 3\n", 2, "a site is a name, x, y, z and its charge"),
    ("O 0 0 0 1\n", 2, "a site with sigma and epsilon"),
    ("Na 0 0 0 1 2.35 0.5\n", 2, "no two of these molecules attract each other"),
    ("O 0 0 0 -0.8 3.15 0.6\nHO 1 0 0 0.8\n", 2, "m.txt:2: this site's name may be the element Ho"),
    ("O 0 0 0 -0.8 0.315 0.6\nH 0.1 0 0 0.8\n", 2, "lengths must be in angstroms"),
    ("O 0 0 0 -0.8 0.6 3.15\nH 1 0 0 0.8\n", 2, "comes before epsilon"),
    (BRINE, 5, "one number for each kind of molecule"),
    (NITROGEN, 1, "from 2 to 500"), (NITROGEN, 2.5, "whole numbers")])
def test_a_wrong_definition_is_refused(clmhost, text, count, message):
    assert message in clmhost.refusal(*MOLECULES, problem__count=count,
                                      problem__molecule=clmhost.write("m.txt", text + "# end\n"))


def test_threads_and_a_resume_do_not_change_the_result(clmhost):
    whole = clmhost.json(*MOLECULES, "--seed", 1, "--threads", 2, stop__max_evaluations=6000)
    clmhost(*RUN, "--threads", 1, stop__max_evaluations=2777)
    resumed = clmhost.json("--out", "run", "--resume", stop__max_evaluations=6000)
    assert resumed["minima"] == whole["minima"]


def test_the_report_has_the_bonds_and_the_hydrogen_bonds(clmhost):
    clmhost(*RUN, problem__count=4, stop__max_evaluations=10000)
    plain, linked = json.loads((clmhost.folder / "run" / "pictures.json").read_text())["pictures"]
    assert [(kind["name"], kind["colour"]) for kind in plain["kinds"]] == [
        ("O", 0xFF0D0D), ("H", 0xFFFFFF)]
    assert (len(plain["sticks"]), len(linked["sticks"])) == (2 * 8, 2 * 12)


def test_symbols_in_capitals_are_elements_where_they_can_be_nothing_else(clmhost):
    text = "molecule a\nNA 0 0 0 0 3 1\nmolecule b\nCL 0 0 0 0 3 1\nBR 2.1 0 0 0 3 1\n"
    clmhost(*RUN, problem__molecule=clmhost.write("m.txt", text), problem__count="1, 1",
            stop__max_evaluations=500)
    assert str(frames(clmhost)[0].symbols) == "NaClBr"


def test_charges_that_fall_into_each_other_are_named_as_the_cause(clmhost):
    bare = clmhost.write("m.txt", "O 0 0 0 -0.8 1.5 0.6\nH 1 0 0 0.8\n")
    failed = clmhost(*MOLECULES, problem__molecule=bare, stop__max_evaluations=2000, status=1)
    assert "fall into each other" in failed.stdout + failed.stderr
    assert "fall into" not in str(clmhost.json(*MOLECULES, stop__max_evaluations=2000)["warnings"])


def test_a_start_with_fixed_molecules_is_refused(clmhost):
    clmhost(*RUN, problem__count=2, stop__max_evaluations=1000)
    dimer = frames(clmhost)[0]
    dimer.constraints = FixAtoms(range(3))
    assert "cannot be held fixed" in clmhost.refusal(
        *MOLECULES, problem__count=2, prior__kind="file", prior__file=saved(clmhost, dimer))


def test_copies_of_a_molecule_with_rounded_coordinates_count_once(clmhost):
    benzene = "".join(
        f"{name} {radius * np.cos(angle):.6f} {radius * np.sin(angle):.6f} 0 {numbers}\n"
        for name, radius, numbers in (("C", 1.4, "-0.115 3.55 0.293"),
                                      ("H", 2.48, "0.115 2.42 0.126"))
        for angle in np.arange(6) * np.pi / 3)
    result = clmhost.json(*RUN, problem__molecule=clmhost.write("m.txt", benzene), problem__count=3)
    assert result["status"] == "converged"
    assert np.diff([minimum["fun"] for minimum in result["minima"]]).min() > 1e-4


def test_sixteen_waters_reach_their_minimum_within_budget(clmhost):
    """Wales and Hodges (1998). Its network is one of thousands on the same centres."""
    result = clmhost.json(*RUN, problem__count=16, stop__target=-681.1926,
                          stop__max_evaluations=2_000_000)
    assert result["status"] == "target"
