"""Each example in sdk/examples is built by the commands at its top, checked, and run."""

import re
import shutil

import pytest
from conftest import BUILD, ROOT

EXAMPLES = ROOT / "sdk" / "examples"
SOURCES = sorted(path.name for path in EXAMPLES.iterdir() if path.suffix in (".c", ".cpp"))


def built(name):
    return BUILD / "sdk" / "examples" / f"{name}.so"


def solve(clmhost, name, *arguments, **keys):
    """The result of a plugin, which must pass the check too."""
    clmhost("check", "--plugin", built(name), "--threads", 1, *arguments, **keys)
    result = clmhost.json("--plugin", built(name), "--seed", 1, *arguments, **keys)
    assert result["warnings"] == []
    return result


@pytest.mark.parametrize("source", SOURCES)
def test_the_commands_at_the_top_of_an_example_work(clmhost, source):
    shutil.copytree(EXAMPLES, clmhost.folder, dirs_exist_ok=True)
    *building, running = re.findall(r"^(?: \*|//)     (.*)", (EXAMPLES / source).read_text(), re.M)
    said = clmhost.shell("\n".join([*building, running + " --set stop.rounds=1"]))
    assert re.search("^(energy|maximum) ", said, re.MULTILINE)


def test_the_smallest_plugin(clmhost):
    assert solve(clmhost, "bowl")["x"] == pytest.approx([3])


def test_the_curve_fit_recovers_the_parameters_of_its_data(clmhost):
    figures = solve(clmhost, "ringdown", "--conf", EXAMPLES / "ringdown.ini")["figures"]
    made_with = {"amplitude": 2.5, "decay": 0.4, "frequency": 3.7, "phase": 1, "rms_error": 0.05}
    assert figures == pytest.approx(made_with, rel=0.03, abs=0.01)


def test_the_curve_fit_keeps_its_bounds_and_writes_its_curve(clmhost):
    result = clmhost.json("--plugin", built("ringdown"), "--conf", EXAMPLES / "ringdown.ini",
                          "--out", "run", problem__max_frequency=3.6, stop__rounds=2)
    assert result["figures"]["frequency"] <= 3.6
    assert len((clmhost.folder / "run/fit.csv").read_text().splitlines()) == 1 + 100


def test_the_cpp_chain_rests_in_grooves_that_fit_its_springs(clmhost):
    result = solve(clmhost, "chain", problem__spacing=2)
    assert result["fun"] == pytest.approx(0, abs=1e-10)
    assert [round(x - result["x"][0]) for x in result["x"]] == list(range(0, 20, 2))


def test_the_fortran_surface_has_its_three_published_minima(clmhost):
    """K. Muller and L. D. Brown, Theor. Chim. Acta 53 (1979) 75."""
    result = solve(clmhost, "muller", search__threads=4)
    assert result["x"] == pytest.approx([-0.558, 1.442], abs=1e-3)
    energies = [minimum["fun"] for minimum in result["minima"]]
    assert energies == pytest.approx([-146.700, -108.167, -80.768], abs=1e-3)


def test_twelve_charges_make_an_icosahedron(clmhost):
    edge = (2 - 2 / 5 ** 0.5) ** 0.5
    golden = (1 + 5 ** 0.5) / 2
    result = solve(clmhost, "thomson", problem__charges=12)
    assert result["fun"] == pytest.approx(30 / edge + 30 / (golden * edge) + 6 / 2, abs=1e-9)
    assert sum(minimum["fun"] < result["fun"] + 1e-6 for minimum in result["minima"]) == 1


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_few_agreeing_starts_do_not_settle_a_large_problem(clmhost, seed):
    """Most descents of 78 charges end at 2662.047213, just above the lowest minimum."""
    result = clmhost.json("--plugin", built("thomson"), "--seed", seed, problem__charges=78)
    assert result["fun"] < 2662.0465 or result["times_found"] >= 40


def test_the_cauchy_prior_draws_about_its_centre(clmhost):
    result = clmhost.json("--plugin", "styblinski.so", "--seed", 1, problem__dimension=2001,
                          prior__kind=built("cauchy"), prior__centre=50, prior__width=3,
                          stop__max_evaluations=1)
    assert sorted(result["x"])[500:1501:500] == pytest.approx([47, 50, 53], abs=0.6)
