"""search.tolerance: L-BFGS may end before full precision."""

import pytest

ONE_ROUND = dict(problem__atoms=13, search__method="multistart", stop__rounds=1)


def test_a_tolerance_saves_calls_and_still_gives_a_minimum(clmhost):
    full, loose = (
        clmhost.json("--plugin", "ljcluster.so", "--seed", 1, search__tolerance=tolerance,
                     **ONE_ROUND) for tolerance in (0, 1e-6))
    assert loose["nfev"] < full["nfev"]
    assert loose["fun"] == pytest.approx(full["fun"], rel=1e-3)
    assert loose["minima"][0]["converged"]
