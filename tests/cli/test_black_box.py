"""The search without a gradient, on the BBOB functions, whose minimum is given as 7."""

import pytest
from conftest import BUILD, outcome
from pytest import approx

BBOB = BUILD / "tests" / "bench" / "blackbox" / "bbob.so"
SPHERE, RASTRIGIN, STEPS, VALLEY, RIDGE, TURNED_RASTRIGIN, SCHAFFER = 1, 3, 7, 10, 13, 15, 17
some_seeds = pytest.mark.parametrize("seed", [1, 2, 3])


def arguments(function, dimension, seed):
    return ("--plugin", BBOB, "--seed", seed, "--set", f"problem.function={function}", "--set",
            f"problem.dimension={dimension}", "--set", f"problem.instance={seed}", "--set",
            "problem.minimum=7")


@some_seeds
@pytest.mark.parametrize("function, dimension, calls, strategy", [
    (SPHERE, 20, 100, "multistart"), (VALLEY, 10, 3000, "multistart"),
    (RIDGE, 10, 3000, "multistart"), (RASTRIGIN, 10, 8000, "axes"), (STEPS, 5, 40000, "cmaes"),
    (SCHAFFER, 5, 100000, "cmaes")])
def test_each_kind_of_function_is_solved(clmhost, seed, function, dimension, calls, strategy):
    result = clmhost.json(*arguments(function, dimension, seed), stop__target=7,
                          stop__target_tolerance=1e-5, stop__max_evaluations=calls)
    assert result["status"] == "target" and result["nfev_by"][strategy] > result["nfev"] / 5


@some_seeds
def test_a_ring_sees_through_ripples_by_its_own_energies(clmhost, seed):
    result = clmhost.json(*arguments(TURNED_RASTRIGIN, 5, seed), stop__target=7,
                          search__without="hopping,multistart",
                          stop__max_evaluations=2e5)
    assert result["status"] == "target"


@pytest.mark.parametrize("dimension", [3, 150])
def test_the_evolution_strategy_works_alone_in_both_forms(clmhost, dimension):
    result = clmhost.json(*arguments(SPHERE, dimension, 1), search__method="cmaes", stop__target=7,
                          stop__max_evaluations=1000 * dimension)
    assert result["status"] == "target"


@some_seeds
def test_a_small_budget_ends_on_a_finished_minimum(clmhost, seed):
    search = arguments(TURNED_RASTRIGIN, 2, seed)
    result = clmhost.json(*search, stop__max_evaluations=300)
    polished = clmhost.json(*search, search__start=",".join(map(repr, result["x"])),
                            search__method="multistart", search__members=1, stop__rounds=1)
    assert result["nfev"] == 300 and result["fun"] == approx(polished["fun"], abs=1e-3)


@pytest.mark.parametrize("keys", [{}, {"problem__noise": 0, "search__noisy": "yes"}])
@pytest.mark.parametrize("function", [RASTRIGIN, SCHAFFER])
def test_threads_and_a_raised_limit_change_nothing(clmhost, function, keys):
    search = arguments(function, 4, 1)
    whole = clmhost.json(*search, "--threads", 1, **keys, stop__max_evaluations=20000)
    for threads, budget in (2, 1001), (3, 7777), (2, 20000):
        result = clmhost.json(*search, "--threads", threads, "--out", "out", "--resume", **keys,
                              stop__max_evaluations=budget)
    assert outcome(result) == outcome(whole)


@some_seeds
@pytest.mark.parametrize("told", ["yes", "no"])
def test_a_noisy_energy_is_estimated_and_no_lucky_draw(clmhost, seed, told):
    result = clmhost.json(*arguments(SPHERE, 4, seed), "--threads", 1, problem__noise=0.1,
                          search__noisy=told, stop__max_evaluations=5000)
    assert 0.005 < result["fun_stderr"] < 0.03
    assert result["fun"] == approx(7, abs=0.01 + 5 * result["fun_stderr"])
    assert any("noisy" in warning for warning in result["warnings"])


def test_the_user_is_believed_that_an_energy_is_noisy(clmhost):
    search = arguments(SPHERE, 2, 1)
    result = clmhost.json(*search, search__noisy="yes", stop__max_evaluations=2000)
    assert result["fun_stderr"] is not None and result["fun"] == approx(7, abs=1e-3)
    assert "needs the strategy cmaes" in clmhost.refusal(*search, search__noisy="yes",
                                                         search__method="hopping")


def test_a_lucky_draw_reaches_no_target(clmhost):
    result = clmhost.json(*arguments(SPHERE, 2, 1), "--threads", 1, problem__noise=1,
                          stop__target=5.5, stop__max_evaluations=5000)
    assert result["status"] == "max_evaluations" and result["fun"] > 6
