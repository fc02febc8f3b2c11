"""The paper's claims that hold, as docs/paper.md gives them, and the files in conf/."""

import math

import pytest
from conftest import ROOT

CONF = ROOT / "conf"
# The roots of U'(x) = 4 x^3 - 32 x + 5 at the two minima.
DEEP_WELL, SHALLOW_WELL = -2.903534, 2.746803


def paper(name, seed=1):
    return "--conf", CONF / "paper" / f"{name}.ini", "--seed", seed, "--threads", 1


def members(clmhost):
    rows = (clmhost.folder / "out" / "members.csv").read_text().splitlines()
    return [[float(cell) for cell in row.split(",")] for row in rows]


def double_well(clmhost, x, z, **keys):
    clmhost(*paper("doublewell"), "--out", "out", prior__kind="file",
            prior__file=clmhost.write("starts.csv", f"{x}\n{z}\n"), **keys)
    return [member[0] for member in members(clmhost)]


@pytest.mark.parametrize("name", sorted(str(p.relative_to(CONF)) for p in CONF.rglob("*.ini")))
def test_every_shipped_file_loads_by_its_name_and_runs(clmhost, name):
    """So short a run may end before it has a valid point."""
    assert clmhost.json("--conf", name, stop__max_evaluations=20, status=None)["nfev"] == 20


def test_two_members_follow_the_equations_of_figure_1(clmhost):
    def slope(x):
        return 4 * x**3 - 32 * x + 5

    x, z, multiplier, steps = -1.0, 4.0, 0.0, 20_000
    step = math.sqrt(2) / steps
    for _ in range(steps):
        pull = x - z + multiplier
        x, z, multiplier = (x - step * (slope(x) + pull), z - step * (slope(z) - pull),
                            multiplier + step * (x - z))
    ends = double_well(clmhost, -1, 4, clm__intervals=1, clm__rtol=1e-7, clm__atol=1e-7)
    assert ends == pytest.approx([x, z], abs=1e-4)


@pytest.mark.parametrize("x, z, well", [
    (-0.5, 4.5, DEEP_WELL), (2.7, -4.5, DEEP_WELL), (-1, -4, DEEP_WELL), (0.5, 4, SHALLOW_WELL)])
def test_one_member_in_the_deep_well_pulls_the_other_over(clmhost, x, z, well):
    assert double_well(clmhost, x, z) == pytest.approx([well, well], abs=0.005)


def test_coupling_finds_the_styblinski_minimum_that_the_same_starts_miss(clmhost):
    def hits(method):
        return sum(clmhost.json(*paper("styblinski", seed), search__method=method)["fun"] < 1e-6
                   for seed in range(1, 6))

    assert hits("clm") >= 4 and hits("multistart") <= 1


def test_small_starting_weights_give_the_sine_and_large_ones_do_not(clmhost):
    """In intervals ten times as long, for speed. The noise on the data is 0.4."""
    small, large = (
        clmhost.json(*paper(name), clm__interval=1e-8, clm__intervals=1500)["figures"]["test_rmse"]
        for name in ("mlp-sigma0.1", "mlp-sigma5"))
    assert small < 0.3 and large > 0.5


def test_a_long_round_from_overlapping_atoms_runs_to_its_end(clmhost):
    result = clmhost.json(*paper("lj8"), clm__intervals=1000)
    assert result["status"] == "rounds" and result["nfev"] > 150_000 and result["fun"] < -18


def test_the_ensemble_is_that_of_a_round_that_has_ended(clmhost):
    result = clmhost.json("--plugin", "doublewell.so", "--seed", 1, "--out", "out",
                          search__method="clm")
    assert result["status"] == "converged"
    assert all(min(abs(x - DEEP_WELL), abs(x - SHALLOW_WELL)) < 1e-5 for x, in members(clmhost))
