"""Threads change nothing in a result, and a plugin needs no more than its four hooks."""

import pytest
from conftest import METHODS, outcome
from pytest import approx

PROBLEMS = {
    "four hooks": "--plugin four_hooks --set stop.rounds=3",
    "differences": "--plugin hazard_no_gradient --set problem.shape=ripples "
                   "--set problem.dimension=5 --set bounds.upper=2.5 "
                   "--set stop.max_evaluations=10007",
    "lanes": "--plugin styblinski --set search.members=21 --set search.teams=3 "
             "--set stop.max_evaluations=20011",
    "large": "--plugin styblinski --set problem.dimension=300 --set search.members=24 "
             "--set search.teams=1 --set stop.max_evaluations=1501",
    # Atoms so soft that no start overlaps, which gives every method a result at once.
    "cluster": "--plugin morse --set problem.rho=1.5 --set problem.atoms=13 "
               "--set stop.max_evaluations=10007",
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_any_number_of_threads_gives_the_result_of_one(clmhost, method, problem):
    one, two, five = (
        outcome(clmhost.json(*PROBLEMS[problem].split(), "--seed", 3, "--threads", threads,
                             search__method=method)) for threads in (1, 2, 5))
    assert one == two == five


@pytest.mark.parametrize("method", METHODS)
def test_the_speed_of_the_energy_changes_nothing(clmhost, method):
    """Cheap, middling and dear calls are each spread over the threads in a way of their own."""
    results = []
    for microseconds, threads in (0, 1), (50, 8), (1000, 8):
        clmhost.env["RIPPLE_MICROSECONDS"] = str(microseconds)
        results.append(outcome(clmhost.json("--plugin", "ripple", "--seed", 3, "--threads", threads,
                                            search__method=method, stop__max_evaluations=701)))
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("method", METHODS)
def test_four_hooks_and_no_settings_find_the_minimum(clmhost, method):
    result = clmhost.json("--plugin", "four_hooks", "--seed", 1, search__method=method)
    assert result["status"] == "converged" and result["fun"] == approx(-1.0316284535, abs=1e-9)
    assert [abs(value) for value in result["x"]] == approx([0.089842, 0.712656], abs=1e-6)
