"""Faults that users have met in other optimizers, each with its right result, in every method."""

import json
import math
import re

import pytest
from conftest import METHODS, outcome
from pytest import approx

# The three ways in which a plugin is called.
FORMS = {
    "gradient": ["--plugin", "hazard"],
    "lanes": ["--plugin", "hazard", "--set", "problem.lanes=yes"],
    "differences": ["--plugin", "hazard_no_gradient"],
}
every_method = pytest.mark.parametrize("method", METHODS)
every_form = pytest.mark.parametrize("form", FORMS)


@pytest.fixture
def search(clmhost, method):
    """Runs hazard.so. The result also has `seen`, the plugin's own account, and `said`."""
    def run(form="gradient", status=0, threads=1, **keys):
        keys = {key if "__" in key else f"problem__{key}": value for key, value in keys.items()}
        done = clmhost(*FORMS[form], "--json", "--seed", 1, "--threads", threads, status=status,
                       search__method=method, **keys)
        seen = json.loads(re.search(r"^hazard: (.*)", done.stderr, re.MULTILINE)[1])
        result = json.loads(done.stdout)
        assert result["nfev"] == seen["calls"]
        return {**result, "seen": seen, "said": done.stderr}
    return run


def ripples(x):
    return sum((v - 3) ** 2 + 3 - 2 * math.cos(5 * (v - 3)) for v in x)


@every_method
@every_form
def test_an_energy_that_is_always_nan_is_a_failure_that_says_so(search, form):
    result = search(form, status=1, shape="nan")
    assert (result["success"], result["status"], result["fun"]) == (False, "failed", None)
    assert "NaN" in result["message"] and "NaN" in result["said"]


@every_method
@every_form
def test_a_forbidden_region_is_counted_and_never_returned(search, form):
    result = search(form, shape="barrier", stop__max_evaluations=20000)
    assert result["fun"] == approx(1, abs=1e-12) and result["x"] == approx([1], abs=1e-5)
    assert 0 < result["nonfinite"] < result["nfev"]
    assert [minimum["fun"] for minimum in result["minima"]] == [result["fun"]]


@every_method
@every_form
def test_no_call_leaves_the_bounds_and_a_minimum_on_one_is_exact(search, form):
    result = search(form, dimension=3, low=0, high=2, bounds__lower=0, bounds__upper=2)
    assert (result["fun"], result["x"], result["status"]) == (3, [2, 2, 2], "converged")


@every_method
def test_starts_outside_the_bounds_are_no_minima(search):
    result = search(dimension=2, bounds__lower=2, bounds__upper=4)
    assert [minimum["x"] for minimum in result["minima"]] == [approx([3, 3])]


@every_method
@every_form
def test_a_fixed_variable_never_moves(search, form):
    one = search(form, dimension=2, low=1, bounds__lower="1,1", bounds__upper="1,9")
    assert one["fun"] == approx(4, abs=1e-12) and one["x"] == [1, approx(3, abs=1e-6)]
    both = search(form, dimension=2, low=1, high=1, bounds__lower=1, bounds__upper=1)
    assert (both["fun"], both["x"], both["status"]) == (8, [1, 1], "converged")


@every_method
@every_form
def test_one_variable_is_enough(search, form):
    result = search(form)
    assert result["fun"] == approx(0, abs=1e-15) and result["x"] == approx([3])
    assert result["status"] == "converged" and result["times_found"] > 1


@every_method
@every_form
def test_any_budget_is_kept_and_gives_the_lowest_point_seen(search, form, method):
    # Between them the methods try every budget up to 50.
    for budget in [1, *range(2 + METHODS.index(method), 51, len(METHODS)), 333]:
        result = search(form, shape="ripples", dimension=3, threads=1 + budget % 3,
                        stop__max_evaluations=budget)
        assert (result["nfev"], result["status"]) == (budget, "max_evaluations")
        assert result["fun"] == float(result["seen"]["lowest"])
        assert result["fun"] == approx(ripples(result["x"]), rel=1e-14)
        assert budget > 30 or not result["converged"]


@every_method
def test_a_flat_energy_ends_by_itself_and_may_hide_a_hole(search):
    result = search(shape="flat", dimension=2)
    assert (result["fun"], result["status"]) == (14, "unconfirmed") and "plateau" in result["said"]


@every_method
@every_form
def test_an_energy_without_a_floor_ends_by_itself_and_says_why(search, form):
    result = search(form, status=1, shape="slope", dimension=2)
    assert result["status"] == "failed" and "no lower bound" in result["message"]


@every_method
@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_acts_within_one_call(clmhost, method, threads):
    """A loaded machine can only make fewer calls, so they are counted and not timed."""
    clmhost.env["RIPPLE_MICROSECONDS"] = "10000"
    result = clmhost.json("--plugin", "ripple", "--threads", threads, status=None,
                          search__method=method, stop__max_seconds=0.1)
    assert result["nfev"] <= threads * 11 and result["seconds"] >= 0.1
    assert result["status"] == ("max_seconds" if result["nfev"] else "failed")


@every_method
@pytest.mark.parametrize("key", ["factor", "unit"])
@pytest.mark.parametrize("scale", [1e-6, 1e6])
@pytest.mark.parametrize("form", ["gradient", "differences"])
def test_units_do_not_change_the_minimum(search, form, key, scale):
    lowest = 2 * (scale if key == "factor" else 1)
    result = search(form, shape="ripples", dimension=2, **{key: scale}, stop__target=lowest,
                    stop__target_tolerance=1e-12 * lowest, stop__max_evaluations=1e6)
    assert result["status"] == "target"
    assert result["x"] == approx([3 * (scale if key == "unit" else 1), 3], rel=1e-6)


@every_method
@every_form
def test_members_that_all_start_at_one_point_reach_its_minimum(search, form):
    result = search(form, dimension=2, prior__kind="gaussian", prior__sigma=0, stop__rounds=2)
    assert result["x"] == approx([3, 3])


@every_method
def test_atoms_that_coincide_still_give_a_finite_result(clmhost, method):
    result = clmhost.json("--plugin", "ljcluster", "--seed", 1, "--threads", 1, problem__atoms=3,
                          prior__kind="gaussian", prior__sigma=0, search__method=method,
                          stop__max_evaluations=5000)
    assert result["success"] and all(map(math.isfinite, [result["fun"], *result["x"]]))


@every_method
def test_seed_zero_is_a_seed_like_any_other(clmhost, method):
    first, again, other = (
        clmhost.json("--plugin", "ripple", "--seed", seed, search__method=method,
                     stop__max_evaluations=300) for seed in (0, 0, 1))
    assert outcome(first) == outcome(again) and first["x"] != other["x"]


@every_method
def test_one_wrong_entry_of_the_gradient_draws_a_warning_at_the_start(search):
    keys = {"shape": "ripples", "dimension": 8, "stop__max_evaluations": 20}
    assert "gradient" not in search(**keys)["said"]
    for entry in (1, 5, 8):
        assert "the gradient disagrees" in search(wrong=entry, **keys)["said"]


@every_method
@pytest.mark.parametrize("form", ["gradient", "differences"])
def test_a_slow_energy_keeps_two_threads_busy_from_the_first_call(search, form):
    meetings = search(form, threads=2, shape="ripples", dimension=3, company="yes",
                      stop__max_evaluations=300)["seen"]["meetings"]
    # Without a gradient, the few calls along each line must follow one another.
    share = 0.85 if form == "gradient" else 0.5
    assert "+" in meetings[:6] and meetings.count("+") > share * len(meetings), meetings
