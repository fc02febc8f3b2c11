"""What the default search finds, within budgets several times what it needs."""

import pytest
from conftest import BUILD, METHODS

SUITE = BUILD / "tests" / "bench" / "suite" / "suite.so"
# Wales and Doye, J. Phys. Chem. A 101, 5111 (1997).
LJ38 = -173.928427


def search(clmhost, function, dimension, seed=1, **keys):
    return clmhost.json("--plugin", SUITE, "--seed", seed, "--threads", 1,
                        problem__function=function, problem__dimension=dimension,
                        problem__instance=seed, **keys)


def to_zero(clmhost, function, dimension, calls, **keys):
    return search(clmhost, function, dimension, stop__target=1e-4, stop__max_evaluations=calls,
                  **keys)


@pytest.mark.parametrize("function, dimension, calls", [
    ("rastrigin", 50, 250_000), ("ackley", 30, 100_000), ("schwefel", 20, 100_000),
    ("levy", 30, 100_000), ("rosenbrock", 30, 20_000), ("schaffer6", 2, 30_000),
    ("schaffer7", 5, 400_000)])
def test_one_setting_solves_shifted_functions_of_every_kind(clmhost, function, dimension, calls):
    assert to_zero(clmhost, function, dimension, calls)["status"] == "target"


def test_rounds_alone_see_through_ripples(clmhost):
    alone = to_zero(clmhost, "rastrigin", 30, 200_000, search__without="hopping,multistart")
    assert (alone["status"], alone["found_by"]) == ("target", "clm")
    assert alone["nfev_by"]["hopping"] == alone["nfev_by"]["multistart"] == 0


def test_auto_needs_some_strategy(clmhost):
    assert "no strategy" in clmhost.refusal("--plugin", "doublewell.so",
                                            search__without="clm,hopping,multistart")


def test_no_strategy_is_starved_and_their_costs_add_up(clmhost):
    result = search(clmhost, "rastrigin", 10, stop__max_evaluations=50_000)
    assert sum(result["nfev_by"].values()) == result["nfev"] == 50_000
    assert all(result["nfev_by"][name] > 2_500 for name in ("multistart", "clm", "hopping"))


def test_a_single_minimum_is_hit_at_once_and_settled_soon(clmhost):
    result = clmhost.json("--plugin", "hazard.so", "--seed", 1, problem__dimension=20)
    assert result["status"] == "converged" and len(result["minima"]) == 1
    assert result["nfev_at_best"] < 100 and result["nfev"] < 5_000
    assert result["times_found"] >= 64 and not result["warnings"]


def test_rounding_noise_at_the_minimum_is_no_gain(clmhost):
    """Schwefel's minimum is 0, as the difference of terms near 4,000."""
    result = search(clmhost, "schwefel", 10)
    assert abs(result["fun"]) < 1e-8 and result["minima"][1]["fun"] > 1
    assert result["nfev_at_best"] < 15_000 and result["times_found"] > 1


def test_a_wrong_gradient_vouches_for_no_minimum(clmhost):
    result = clmhost.json("--plugin", "hazard.so", "--seed", 1, problem__dimension=4,
                          problem__wrong=2, stop__max_evaluations=3000)
    assert not any(row["converged"] for row in [result, *result["minima"]])


def test_a_prior_that_hides_a_variables_scale_costs_little(clmhost):
    """Its widths span a factor of 1,000, so in its units the bowl's curvatures span a million."""
    widths = ",".join(f"{1000 ** (j / 39):.6g}" for j in range(40))
    result = clmhost.json("--plugin", "hazard.so", "--seed", 1, problem__dimension=40,
                          prior__kind="gaussian", prior__sigma=widths, stop__target=1e-8,
                          stop__target_tolerance=0, stop__max_evaluations=2_500)
    assert result["status"] == "target"


@pytest.mark.parametrize("method", METHODS)
def test_a_prior_of_one_point_is_left_after_the_first_round(clmhost, method):
    result = clmhost.json("--plugin", "doublewell.so", "--seed", 1, search__method=method,
                          prior__kind="gaussian", prior__mean=2.7, prior__sigma=0,
                          bounds__lower=-5, bounds__upper=5)
    assert result["x"][0] == pytest.approx(-2.903534, abs=1e-5)


def test_a_warm_start_moves_a_variable_that_was_all_but_zero(clmhost):
    start = clmhost.write("start.csv", "1e-14,3,2\n")
    result = clmhost.json("--plugin", "hazard.so", "--seed", 1, problem__dimension=3,
                          prior__kind="file", prior__file=start)
    assert result["x"] == pytest.approx([3, 3, 3], abs=1e-6)


def test_method_clm_polishes_a_low_point_that_its_ring_has_left(clmhost):
    for seed in range(4):
        assert clmhost.json("--plugin", "styblinski.so", "--seed", seed, search__method="clm",
                            stop__rounds=6)["converged"]


def test_the_shipped_file_finds_the_38_atom_minimum_with_no_target(clmhost):
    result = clmhost.json("--plugin", "ljcluster.so", "--conf", "lj38.ini", "--seed", 1)
    assert (result["method"], result["status"]) == ("clm", "rounds")
    assert result["fun"] == pytest.approx(LJ38, abs=1e-6)
