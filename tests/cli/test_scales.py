"""A right answer or an honest one, whatever the prior says of the problem's scale."""

import json
import math
import signal
import sys

import pytest
from conftest import METHODS, ROOT
from pytest import approx

sys.path.append(str(ROOT / "tests" / "bench"))
from disguises import admits_doubt, draw_case  # noqa: E402

some_seeds = pytest.mark.parametrize("seed", [1, 2, 3])
both_forms = pytest.mark.parametrize("plugin", ["snags", "snags_gradient"])


def box(lower, upper):
    return {"prior__kind": "uniform", "bounds__lower": lower, "bounds__upper": upper}


@pytest.fixture
def solve(clmhost, seed):
    def run(snag, plugin="snags", threads=1, **keys):
        return clmhost.json("--plugin", plugin, "--seed", seed, "--threads", threads,
                            problem__snag=snag, **keys)
    return run


def doubts(result):
    return " ".join(warning for warning in result["warnings"] if "no gradient" not in warning)


@pytest.mark.parametrize("first", [5000, 5040, 5080])
def test_disguised_problems_end_right_or_say_that_they_may_not(first):
    runs = [(case, case.run()) for case in map(draw_case, range(first, first + 40))]
    wrong = [(case, result) for case, result in runs if not case.is_right(result)]
    assert [case for case, result in wrong if not admits_doubt(result)] == []
    assert len(wrong) <= 0.05 * len(runs)


@some_seeds
@both_forms
def test_a_box_of_32_decades(solve, plugin):
    result = solve("reciprocal", plugin, **box(1e-12, 1e20))
    assert (result["fun"], result["status"]) == (approx(2, abs=1e-12), "converged")


@some_seeds
@both_forms
def test_a_narrow_valley_in_a_huge_box(solve, plugin):
    result = solve("banana", plugin, **box(-1e9, 1e9))
    assert result["x"] == approx([1, 1], abs=1e-5) and result["status"] == "converged"


@some_seeds
def test_a_fit_whose_starts_overflow_or_lie_on_a_plateau(solve):
    result = solve("calendar")
    assert result["fun"] < 1e-6 and result["x"][0] == approx(math.log(1.25), rel=1e-4)


@some_seeds
def test_a_minimum_14_orders_of_magnitude_from_the_prior(solve):
    result = solve("likelihood")
    assert result["fun"] == approx(200 * math.log(4e14) + 100, abs=1e-7)
    assert result["x"] == approx([3e12, 4e14], rel=1e-2) and result["status"] == "converged"


@some_seeds
def test_steps_far_smaller_than_the_box(solve):
    assert solve("stairs", **box(0, 65000))["fun"] == 0


@some_seeds
def test_a_right_gradient_is_not_called_wrong(solve):
    result = solve("reciprocal", "snags_gradient", prior__kind="loguniform", prior__lower=1e-6,
                   prior__upper=1e6, bounds__lower=1e-12)
    assert result["converged"] and result["warnings"] == []


@some_seeds
@pytest.mark.parametrize("snag, plugin", [
    ("corner", "snags"), ("raised_banana", "snags"), ("raised_banana", "snags_gradient")])
def test_one_basin_is_one_minimum(solve, snag, plugin):
    assert len(solve(snag, plugin)["minima"]) == 1


@some_seeds
def test_minima_of_nearly_one_energy_are_told_apart(solve):
    result = solve("near_twins", **box(-2, 2))
    assert [minimum["fun"] for minimum in result["minima"]] == approx([999.6, 1000.4])
    assert result["times_found"] == result["minima"][0]["times_found"]


@some_seeds
def test_of_tied_minima_the_likeliest_is_the_answer(solve):
    assert solve("aliased")["x"] == approx([0.7], abs=0.01)


@some_seeds
def test_an_easy_problem_is_confirmed_soon(solve):
    fit = solve("growth", **box("0.1,0.1,10", "10,2,100"))
    assert fit["x"] == approx([2, 0.8, 50], rel=1e-5) and fit["nfev"] < 14_800
    line = solve("wavy", **box(2.7, 7.5))
    assert line["fun"] == approx(-1.899599) and line["nfev"] < 6_200
    assert fit["status"] == line["status"] == "converged"


@pytest.mark.parametrize("seed", [1])
def test_ever_smaller_gains_do_not_prolong_a_run(solve):
    """The best packing of ten points has the distance 0.421279 (de Groot et al., 1990)."""
    result = solve("packing", **box(0, 1))
    assert result["nfev"] < 5e6 and result["fun"] < -0.4
    assert result["fun"] < -0.42127 or result["status"] == "unconfirmed"


@some_seeds
def test_noise_is_noticed_and_the_luckiest_draw_is_not_the_answer(solve):
    result = solve("noisy")
    assert "noisy" in doubts(result) and result["status"] == "unconfirmed"
    assert result["x"] == approx([2, -1], abs=0.1)


@some_seeds
def test_a_plugin_that_is_not_thread_safe_never_gives_too_low_an_energy(solve):
    result = solve("shared", threads=2, stop__max_evaluations=20000)
    x = result["x"]
    assert result["fun"] == approx((x[0] - 2) ** 2 + (x[1] + 1) ** 2 + 5, rel=1e-12)
    assert result["rechecked"] and (result["converged"] or "--threads 1" in doubts(result))


@pytest.mark.parametrize("method", METHODS)
def test_a_given_start_is_never_lost(clmhost, method):
    best = clmhost.json("--plugin", "ljcluster", "--seed", 1, "--out", "first", problem__atoms=38,
                        stop__target=-173.9284)
    result = clmhost.json("--conf", "lj38.ini" if method == "clm" else "first/settings.ini",
                          "--seed", 1, search__method=method, prior__kind="file",
                          prior__file="first/best.xyz", stop__target="none",
                          stop__max_evaluations=300)
    assert result["fun"] <= best["fun"] + 1e-6


def test_a_target_out_of_reach_is_warned_of_and_the_run_goes_on(clmhost):
    running = clmhost.start("--plugin", "snags_gradient", "--json", problem__snag="banana",
                            stop__target=-1)
    assert "out of reach" in running.stderr.readline() and running.poll() is None
    running.send_signal(signal.SIGINT)
    assert json.loads(running.communicate()[0])["status"] == "interrupted"


def formula(clmhost, text, variables, **keys):
    return clmhost.json("--plugin", "formula.so", "--seed", 2, "--threads", 1, status=None,
                        problem__minimize=text, problem__variables=variables, **keys)


@pytest.mark.parametrize("text, variables", [
    ("1/x", "x in [-1, 1]"), ("-1/abs(x - 0.3)", "x in [0, 3]")])
def test_a_pole_is_no_minimum(clmhost, text, variables):
    result = formula(clmhost, text, variables)
    assert result["status"] != "converged" and "pole" in doubts(result)


def test_a_box_of_50_decades(clmhost):
    result = formula(clmhost, "(1 - x)^2 + 100*(y - x^2)^2",
                     "x in [-1e50, 1e50], y in [-1e50, 1e50]")
    assert result["x"] == approx([1, 1])


def test_a_large_integer_casts_no_doubt_on_the_gradient(clmhost):
    result = formula(clmhost, "(x - 1e6)^2", "x integer in [0, 1e7]")
    assert (result["x"], result["status"]) == ([1e6], "converged")


@pytest.mark.parametrize("text, variables, demand, least", [
    ("-x - 2*y/1e12", "x >= 0, y >= 0", "x + y/1e12 <= 1", -2),
    ("x + y/1e9", "x, y", "x^2 + (y/1e9)^2 == 2", -2),
    ("x + y", "x in [-1e9, 1e9], y in [-1e9, 1e9]", "x^2 + y^2 <= 2", -2),
    ("x^2 + y^2", "x integer in [-100, 100], y integer in [-100, 100]", "x*y == 12", 25)])
def test_constraints_far_from_the_priors_scale(clmhost, text, variables, demand, least):
    assert formula(clmhost, text, variables, problem__subject_to=demand)["fun"] == approx(least)
