"""metal.so. Minima are the Cambridge Cluster Database's."""

import json
import shutil
from pathlib import Path

import ase.io
import numpy as np
import pytest
from ase.calculators.eam import EAM
from ase.cluster import Octahedron
from conftest import outcome
from structures import force_norm, frames, gaps, pair_matrix, reach, rough_icosahedron, saved

METAL = ("--plugin", "metal.so")
TABLES = Path("/usr/share/lammps/potentials")
needs_tables = pytest.mark.skipif(not TABLES.is_dir(), reason="lammps-data is not installed")
# The file, the elements and a bond's length.
EAM_CASES = [
    ("Cu_u3.eam", ["Cu"], 2.5), ("Cu_mishin1.eam.alloy", ["Cu"], 2.5),
    ("CuNi.eam.alloy", ["Cu", "Ni"], 2.5),
    ("NiAlH_jea.eam.alloy", ["Al", "Ni"], 2.6),
    ("NiAlH_jea.eam.fs", ["Al", "H", "Ni"], 2.5),
    ("AlFe_mm.eam.fs", ["Fe", "Al"], 2.6)]


@pytest.mark.parametrize("composition, energy, budget", [
    ("Cu38", -108.967591, 5000), ("Au55", -191.030853, 100000), ("Zn38", -50.499983, 100000),
    ("Cu19Au19", -122.991484, 100000)])
def test_gupta_minima_are_reached(clmhost, composition, energy, budget):
    found = reach(clmhost, "metal.so", energy, budget, problem__composition=composition)
    assert found == pytest.approx(energy, abs=2e-6)


@pytest.mark.parametrize("exponents, atoms, energy", [
    ("12, 6", 3, -1704.6905), ("9, 6", 55, -13217.8963), ("10, 8", 80, -21819.9952)])
def test_sutton_chen_minima_are_reached(clmhost, exponents, atoms, energy):
    found = reach(clmhost, "metal.so", energy, 100000, 1e-4, problem__potential="Sutton-Chen",
                  problem__exponents=exponents, problem__atoms=atoms)
    assert found == pytest.approx(energy, abs=1e-4)


def test_sutton_chen_silver_is_the_12_6_family_in_its_own_units(clmhost):
    found = reach(clmhost, "metal.so", -35419.98 * 2.5415e-3, 5000,
                  problem__potential="sutton-chen", problem__composition="Ag38")
    assert found == pytest.approx(-35419.9804 * 2.5415e-3, abs=1e-5)


def test_other_exponents_get_the_c_that_the_published_ones_follow(clmhost):
    start = saved(clmhost, rough_icosahedron(["Ar"], 0.7))
    published, derived = (
        clmhost.json("eval", *METAL, start, problem__potential="sutton-chen",
                     problem__exponents=exponents)["fun"]
        for exponents in ("10, 8", "10.000001, 8"))
    assert derived == pytest.approx(published, rel=1e-4)


def test_gupta_follows_its_formula_with_the_users_parameters(clmhost):
    sets = {"AgAg": (0.1031, 1.1895, 10.85, 3.18, 2.89),
            "CuCu": (0.0855, 1.224, 10.96, 2.278, 2.556),
            "AgCu": (0.098, 1.2274, 10.7, 2.805, 2.72)}

    def energy(atoms):
        a, xi, p, q, r0 = pair_matrix(atoms, lambda *two: sets["".join(sorted(two))]).T
        stretch = gaps(atoms) / r0 - 1
        return np.sum(a * np.exp(-p * stretch)) - np.sqrt(
            (xi ** 2 * np.exp(-2 * q * stretch)).sum(axis=1)).sum()

    atoms = rough_icosahedron(["Cu", "Ag"], 2.7, shells=3)
    result = clmhost.json(
        "eval", *METAL, saved(clmhost, atoms),
        problem__parameters="ag 0.1031 1.1895 10.85 3.18 2.89, "
                            "Cu-Ag: 0.098, 1.2274, 10.7, 2.805, 2.72")
    assert result["fun"] == pytest.approx(energy(atoms), abs=1e-10)
    assert result["gradient_norm"] == pytest.approx(force_norm(energy, atoms), rel=1e-6)


@needs_tables
@pytest.mark.parametrize("name, elements, bond", EAM_CASES[1:4])
def test_eam_tables_give_ases_energy_and_forces(clmhost, name, elements, bond):
    """ASE interpolates with another spline."""
    atoms = rough_icosahedron(elements, bond)
    result = clmhost.json("eval", *METAL, saved(clmhost, atoms), problem__potential=TABLES / name)
    atoms.calc = EAM(potential=str(TABLES / name))
    assert result["fun"] == pytest.approx(atoms.get_potential_energy(), abs=1e-4)
    assert result["gradient_norm"] == pytest.approx(np.linalg.norm(atoms.get_forces()), rel=1e-3)


# The energy and the norm of the forces by LAMMPS: `thermo_style custom pe fnorm` and `run 0`.
BY_LAMMPS = {
    "Cu_u3.eam": [-453.2582774117, 11.5009289412],
    "Cu_mishin1.eam.alloy": [-448.8135864783, 12.3402123934],
    "CuNi.eam.alloy": [-448.4806246632, 12.7518745863],
    "NiAlH_jea.eam.alloy": [-511.3244429824, 14.8946113501],
    "NiAlH_jea.eam.fs": [-393.2022921261, 14.8281119658],
    "AlFe_mm.eam.fs": [-493.6237666048, 14.4980705276],
}


@needs_tables
@pytest.mark.parametrize("name, elements, bond", EAM_CASES)
def test_eam_tables_give_lammps_energy_and_forces(clmhost, name, elements, bond):
    atoms = rough_icosahedron(elements, bond, shells=4)
    result = clmhost.json("eval", *METAL, saved(clmhost, atoms), problem__potential=TABLES / name)
    assert [result["fun"], result["gradient_norm"]] == pytest.approx(BY_LAMMPS[name], abs=1e-8)


@needs_tables
def test_a_search_under_an_eam_table_finds_the_truncated_octahedron(clmhost):
    table = dict(problem__potential=TABLES / "Cu_mishin1.eam.alloy")
    start = saved(clmhost, Octahedron("Cu", 4, cutoff=1))
    relaxed = clmhost.json(*METAL, prior__kind="file", prior__file=start, search__members=1,
                           search__method="multistart", search__without="smoothing",
                           stop__rounds=1, **table)
    reach(clmhost, "metal.so", relaxed["fun"], 20000, problem__composition="Cu38", **table)


@needs_tables
def test_a_table_in_another_encoding_and_case_gives_the_same_energy(clmhost):
    start, text = saved(clmhost, rough_icosahedron(["Cu", "Ni"], 2.5)), (
        TABLES / "CuNi.eam.alloy").read_text()
    other = clmhost.write("table.txt", text.upper().replace("\n", "\r\n"), "utf-16")
    assert clmhost.json("eval", *METAL, start, problem__potential=other) == clmhost.json(
        "eval", *METAL, start, problem__potential=TABLES / "CuNi.eam.alloy")


@needs_tables
@pytest.mark.parametrize("name, composition, message", [
    ("CuNi.eam.alloy", "Cu5Au5", "no tables for Au, only for Ni, Cu"),
    ("Cu_u3.eam", "Cu5Ni5", "no tables for Ni, only for Cu"),
    ("AlCu.adp", "Al5Cu5", "no funcfl, setfl or Finnis-Sinclair file"),
    ("PdHHe.eam.he", "Pd5He", "eam/he format, which is not supported"),
    ("Si.tersoff", "Si5", "this is no EAM file")])
def test_an_unsuitable_table_is_refused(clmhost, name, composition, message):
    assert message in clmhost.refusal(*METAL, problem__composition=composition,
                                      problem__potential=TABLES / name)


@needs_tables
def test_a_table_that_is_cut_short_or_changed_is_refused(clmhost):
    shutil.copy(TABLES / "Cu_u3.eam", table := clmhost.folder / "cu.eam")
    keys = dict(problem__composition="Cu13", problem__potential="cu.eam", stop__max_evaluations=300)
    clmhost(*METAL, "--out", "run", **keys)
    table.write_text("changed " + table.read_text())
    assert "problem.potential have changed" in clmhost.refusal("--out", "run", "--resume")
    table.write_text(table.read_text()[:30000])
    assert "the file ends within the density" in clmhost.refusal(*METAL, **keys)


@pytest.mark.parametrize("keys, message", [
    ({}, "give problem.composition"),
    (dict(problem__atoms=13), "give problem.composition"),
    (dict(problem__composition="Ag5Pt5"), '"parameters = Ag-Pt A xi p q r0"'),
    (dict(problem__composition="Fe13"), '"parameters = Fe A xi p q r0"'),
    (dict(problem__composition="Fe13", problem__parameters="Fe 1 2 3"), "five positive numbers"),
    (dict(problem__composition="Fe13", problem__parameters="Fe 0,1 1 9 2 2,5"), "decimal points"),
    (dict(problem__composition="Fe13", problem__parameters="Fe 0.1 1 2 10 2.5"), "above q"),
    (dict(problem__composition="Cu13", problem__potential="gupat"), 'did you mean "gupta"'),
    (dict(problem__composition="Cu13", problem__potential="cu.eam"), "does not exist"),
    (dict(problem__composition="Cu13", problem__exponents="9, 6"), "potential = sutton-chen"),
    (dict(problem__atoms=13, problem__potential="sutton-chen", problem__exponents="6, 9"),
     "n must be above m")])
def test_what_is_missing_or_wrong_is_named(clmhost, keys, message):
    assert message in clmhost.refusal(*METAL, **keys)


def test_a_start_with_other_elements_is_refused(clmhost):
    start = saved(clmhost, rough_icosahedron(["Cu", "Au"], 2.6))
    assert "Cu10Au3 has no place for this Au" in clmhost.refusal(
        "eval", *METAL, start, problem__composition="Cu10Au3")


def test_an_alloy_from_a_file_keeps_its_elements_through_a_resume(clmhost):
    start = dict(prior__kind="file",
                 prior__file=saved(clmhost, rough_icosahedron(["Au", "Cu", "Cu"], 2.6)))
    whole = clmhost.json(*METAL, "--seed", 2, "--threads", 2, stop__max_evaluations=4000, **start)
    clmhost(*METAL, "--seed", 2, "--threads", 1, "--out", "run", stop__max_evaluations=1777,
            **start)
    resumed = clmhost.json("--out", "run", "--resume", stop__max_evaluations=4000)
    assert outcome(resumed)["minima"] == outcome(whole)["minima"]
    assert "composition = Au5Cu8" in (clmhost.folder / "run" / "settings.ini").read_text()
    ase.io.write(clmhost.folder / "back.xyz", frames(clmhost)[0][::-1])
    assert clmhost.json("eval", *METAL, "back.xyz")["fun"] == pytest.approx(whole["fun"], abs=1e-9)


def test_the_report_has_the_elements_in_their_usual_colours(clmhost):
    clmhost(*METAL, "--out", "run", problem__composition="Cu7Au6", stop__max_evaluations=1000)
    scene = json.loads((clmhost.folder / "run" / "pictures.json").read_text())["pictures"][0]
    assert [(kind["name"], kind["colour"]) for kind in scene["kinds"]] == [
        ("Cu", 0xC88033), ("Au", 0xFFD123)]
    assert scene["values"] == [0] * 7 + [1] * 6


def test_parameters_of_other_elements_get_a_warning(clmhost):
    result = clmhost.json(*METAL, problem__composition="Ag13", stop__max_evaluations=300,
                          problem__parameters="Au 0.2 1.8 10 4 2.9, Ag 0.1 1.2 11 3 2.9")
    assert [w for w in result["warnings"] if "not used" in w] == [
        "the parameters of Au are not used, since the cluster has no such atoms"]


@pytest.mark.parametrize("start", ["run", "run/result.json"])
def test_a_warm_start_does_not_swap_the_elements(clmhost, start):
    first = clmhost.json(*METAL, "--out", "run", problem__composition="Cu4Au4",
                         stop__max_evaluations=1000)
    warm = dict(prior__kind="file", prior__file=start, stop__max_evaluations=300)
    message = clmhost.refusal(*METAL, problem__composition="Au4Cu4", **warm)
    assert "had Cu before Au" in message and "run/best.xyz" in message
    assert clmhost.json("eval", *METAL, "run/best.xyz", problem__composition="Au4Cu4")["fun"] \
        == pytest.approx(first["fun"], abs=1e-10)
    for composition in "Cu4Au4", "Cu5Au3", "Au8":
        clmhost(*METAL, problem__composition=composition, **warm)
