"""The cluster plugins under the default search. Energies are the Cambridge Cluster Database's."""

import ase.io
import numpy as np
import pytest
from ase.calculators.lj import LennardJones
from ase.calculators.morse import MorsePotential

LJ = ("--plugin", "ljcluster.so")
MORSE = ("--plugin", "morse.so")


def reach(clmhost, plugin, atoms, energy, budget, seed, **keys):
    result = clmhost.json(
        *plugin, "--seed", seed, "--threads", 1, problem__atoms=atoms, stop__target=energy,
        stop__max_evaluations=budget, **keys)
    assert result["status"] == "target"
    assert result["fun"] == pytest.approx(energy, abs=1.5e-6)


def distances(x):
    atoms = np.reshape(x, (-1, 3))
    return np.linalg.norm(atoms[:, None] - atoms[None], axis=2)


def assert_one_piece(x):
    gaps = distances(x)
    assert gaps[np.triu_indices(len(gaps), 1)].min() > 0.9
    assert np.linalg.matrix_power(1.0 * (gaps < 1.5), len(gaps)).all()


# The last four budgets are the mean costs of the best entries on OptBench.
@pytest.mark.parametrize("atoms, energy, budget", [
    (2, -1, 1000), (3, -3, 1000), (4, -6, 1000), (6, -12.712062, 5000), (19, -72.659782, 10000),
    (102, -569.363652, 50000), (38, -173.928427, 6421), (75, -397.492331, 60690),
    (98, -543.665361, 249500), (150, -893.310258, 127600)])
def test_lennard_jones_minima_are_reached_within_budget(clmhost, atoms, energy, budget):
    for seed in (1, 2):
        reach(clmhost, LJ, atoms, energy, budget, seed)


@pytest.mark.parametrize("atoms, rho, energy", [(38, 6, -157.477108), (38, 14, -144.321054)])
def test_morse_minima_are_reached_within_budget(clmhost, atoms, rho, energy):
    reach(clmhost, MORSE, atoms, energy, 50000, 1, problem__rho=rho)


@pytest.mark.parametrize("cpu", ["portable", "avx2"])
def test_every_cpu_level_finds_lj38(clmhost, cpu):
    clmhost.env["CLM_CPU"] = cpu
    reach(clmhost, LJ, 38, -173.928427, 6421, 1)


def test_confinement_alone_finds_lj38(clmhost):
    reach(clmhost, LJ, 38, -173.928427, 500000, 1, search__method="multistart")


def test_the_default_rule_ends_at_lj38(clmhost):
    result = clmhost.json(*LJ, "--seed", 1)
    assert result["status"] == "converged"
    assert result["fun"] == pytest.approx(-173.928427, abs=1e-6)
    assert result["times_found"] > 1


def test_lj7_has_four_minima(clmhost):
    result = clmhost.json(*LJ, "--seed", 1, problem__atoms=7)
    assert [minimum["fun"] for minimum in result["minima"]] == pytest.approx(
        [-16.505384, -15.935043, -15.593211, -15.533060], abs=1e-6)


def test_threads_do_not_change_the_result(clmhost):
    one, two = (
        clmhost.json(*LJ, "--seed", 3, "--threads", threads, problem__atoms=31,
                     stop__max_evaluations=5000) for threads in (1, 2))
    assert (one["fun"], one["x"], one["nfev"]) == (two["fun"], two["x"], two["nfev"])


def test_a_resume_does_not_change_the_result(clmhost):
    whole = clmhost.json(*LJ, "--seed", 3, stop__max_evaluations=5000)
    clmhost(*LJ, "--seed", 3, "--out", "run", stop__max_evaluations=1777)
    resumed = clmhost.json("--out", "run", "--resume", stop__max_evaluations=5000)
    assert resumed["minima"] == whole["minima"]


@pytest.mark.parametrize("budget", [30, 300, 3000])
@pytest.mark.parametrize("sigma", [0, 0.1, 20])
def test_no_start_gives_an_evaporated_or_overlapping_result(clmhost, sigma, budget):
    result = clmhost.json(*LJ, "--seed", 1, problem__atoms=13, prior__kind="gaussian",
                          prior__sigma=sigma, stop__max_evaluations=budget)
    for point in [result, *result["minima"]]:
        assert_one_piece(point["x"])


@pytest.mark.parametrize("plugin, key, value", [
    (MORSE, "problem__rho", 1), (MORSE, "problem__rho", 30), (LJ, "problem__nu", 1),
    (LJ, "problem__mu", 0.9), (LJ, "problem__confine", 1000)])
def test_the_ends_of_each_option_give_a_result(clmhost, plugin, key, value):
    result = clmhost.json(*plugin, "--seed", 1, problem__atoms=40, stop__max_evaluations=3000,
                          **{key: value})
    assert result["success"]


@pytest.mark.parametrize("plugin, calculator", [
    (LJ, LennardJones(rc=1e4)), (MORSE, MorsePotential(rho0=6, rcut1=100, rcut2=101))])
def test_ase_reads_the_files_and_computes_the_same_energies(clmhost, plugin, calculator):
    result = clmhost.json(*plugin, "--seed", 1, "--out", "run", problem__atoms=13,
                          stop__max_evaluations=10000)
    best = ase.io.read(clmhost.folder / "run" / "best.xyz")
    minima = ase.io.read(clmhost.folder / "run" / "minima.xyz", ":")
    assert best.positions.ravel().tolist() == result["x"]
    assert len(minima) == len(result["minima"]) > 1
    for frame, point in zip([best, *minima], [result, *result["minima"]]):
        assert frame.get_potential_energy() == point["fun"]
        frame.calc = calculator
        assert frame.get_potential_energy() == pytest.approx(point["fun"], abs=1e-9)
