"""clmhost eval, on two Lennard-Jones atoms: the energy at distance r is 4 (r^-12 - r^-6)."""

import json
import math

import pytest

DIMER = ("--plugin", "ljcluster.so", "--set", "problem.atoms=2")


def readings(clmhost, *arguments, **keys):
    lines = clmhost("eval", *arguments, "--json", **keys).stdout.splitlines()
    return [json.loads(line) for line in lines]


def test_each_row_gets_its_energy_and_gradient_norm(clmhost):
    file = clmhost.write("points.csv", f"0,0,0,1,0,0\n0,0,0,0,{2 ** (1 / 6)},0\n")
    touching, resting = readings(clmhost, *DIMER, file)
    assert touching["fun"] == pytest.approx(0, abs=1e-14)
    assert touching["gradient_norm"] == pytest.approx(24 * math.sqrt(2))
    assert resting["fun"] == pytest.approx(-1) and resting["gradient_norm"] < 1e-12
    assert clmhost("eval", *DIMER, file).stdout.startswith("energy 0  gradient norm 33.9411255\n")


def test_the_plugins_own_format_is_read(clmhost):
    file = clmhost.write("dimer.xyz", "2\n\nAr 0 0 0\nAr 0 0 2\n")
    assert readings(clmhost, *DIMER, file)[0]["fun"] == pytest.approx(4 * (2 ** -12 - 2 ** -6))


def test_a_runs_folder_gives_its_result_again(clmhost):
    result = clmhost.json("--plugin", "ljcluster.so", "--out", "run", problem__atoms=7,
                          stop__rounds=1)
    for arguments in (["run"], ["--conf", "run/settings.ini", "run/result.json"]):
        (reading,) = readings(clmhost, *arguments)
        assert reading["fun"] == result["fun"]


def test_a_slope_against_a_bound_is_left_out_of_the_projected_norm(clmhost):
    file = clmhost.write("point.csv", "0,0,0,1,0,0\n")
    (reading,) = readings(clmhost, *DIMER, file, bounds__upper=1)
    assert reading["projected_gradient_norm"] == pytest.approx(24)


@pytest.mark.parametrize("x", [1e-17, 1, 2])
def test_without_a_gradient_hook_differences_stay_inside_the_bounds(clmhost, x):
    """The energy is (x - 3)^2, and the plugin aborts above `high`."""
    (reading,) = readings(clmhost, "--plugin", "hazard_no_gradient.so", clmhost.write("x", f"{x}"),
                          bounds__upper=2, problem__high=2)
    assert reading["gradient_norm"] == pytest.approx(2 * (3 - x), rel=1e-4)


def test_a_point_without_an_energy_fails(clmhost):
    done = clmhost("eval", *DIMER, "--json", clmhost.write("same.csv", "1,1,1,1,1,1\n"), status=1)
    assert json.loads(done.stdout)["fun"] is None and "no finite energy" in done.stderr


def test_bad_points_are_refused(clmhost):
    file = clmhost.write("point.csv", "0,0,0,3,0,0\n")
    assert "variable 4 of point 1" in clmhost.refusal("eval", *DIMER, file, bounds__upper=2)
    assert "short.csv" in clmhost.refusal("eval", *DIMER, clmhost.write("short.csv", "1,2,3,4\n"))
    assert "absent.csv" in clmhost.refusal("eval", *DIMER, "absent.csv")
    assert "FILE is missing" in clmhost.refusal("eval", *DIMER)
