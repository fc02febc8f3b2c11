"""The residuals extension of a C plugin that has no Jacobian."""

import numpy as np
import pytest
from conftest import outcome

SQUARES = ("--plugin", "squares", "--seed", 1)


def test_the_errors_are_those_of_the_exact_jacobian(clmhost):
    result = clmhost.json(*SQUARES)
    (a, k, w), t = result["x"], np.arange(40) / 4
    wave = np.exp(-k * t) * np.cos(w * t)
    miss = a * wave - 3 * np.exp(-0.2 * t) * np.cos(7 * t) - 0.1 * np.sin(np.arange(40) ** 2)
    jacobian = np.c_[wave, -a * t * wave, -a * t * np.exp(-k * t) * np.sin(w * t)]
    assert result["status"] == "converged" and w == pytest.approx(7, abs=0.05)
    assert np.linalg.lstsq(jacobian, miss, rcond=None)[0] == pytest.approx(0, abs=1e-8)
    expected = miss @ miss / 37 * np.linalg.inv(jacobian.T @ jacobian)
    assert np.array(result["covariance"]) == pytest.approx(expected, rel=1e-5)
    assert result["stderr"] == pytest.approx(np.sqrt(np.diag(expected)), rel=1e-6)


@pytest.mark.parametrize("budget", [1, 9, 301, 302, 303, 304, 2500])
def test_every_call_is_counted_and_within_the_budget(clmhost, budget):
    result = clmhost.json(*SQUARES, stop__max_evaluations=budget)
    assert result["nfev"] == result["figures"]["calls"] == budget


def test_threads_and_resumes_change_nothing(clmhost):
    def found(*arguments, budget):
        result = clmhost.json(*SQUARES, *arguments, stop__max_evaluations=budget)
        return {**outcome(result), "figures": None}

    for budget in 1201, 1502, 1903:
        found("--out", "run", "--resume", budget=budget)
    whole = found("--threads", 1, budget=3000)
    assert found("--out", "run", "--resume", budget=3000) == whole
    assert found("--threads", 3, budget=3000) == whole


def test_check_compares_the_residuals_with_the_energy(clmhost):
    clmhost("check", *SQUARES)
    clmhost.env["SQUARES_HALVED"] = "1"
    assert "residuals" in clmhost("check", *SQUARES, status=1).stdout
