"""fit.so under constraints, against closed forms."""

import numpy as np
import pytest
from conftest import outcome
from test_fit import NOISE, T, fit, save

Y = 1 + 2 * T + 0.3 * T**2 + NOISE
PARABOLA = "y ~ a + b*t + c*t^2"
DESIGN = np.c_[T**0, T, T**2]


def closed_form(rows, limits):
    """The parameters and their covariance under rows @ x == limits."""
    rows = np.reshape(rows, (-1, 3))
    inverse = np.linalg.inv(np.block([[DESIGN.T @ DESIGN, rows.T],
                                      [rows, np.zeros((len(rows),) * 2)]]))
    x = (inverse @ np.r_[DESIGN.T @ Y, limits])[:3]
    return x, inverse[:3, :3] * np.sum((DESIGN @ x - Y)**2) / (57 + len(rows))


@pytest.mark.parametrize("demands, rows, limits, warnings", [
    ("a + b == 4", [1, 1, 0], [4], 0),
    ("a + b == 4, 2*a + 2*b == 8, c <= 9", [1, 1, 0], [4], 0),
    ("a + b == 4, a - b == 1", [1, 1, 0, 1, -1, 0], [4, 1], 0),
    ("b + 10*c >= 6", [0, 1, 10], [6], 1),
    ("a + b <= 100", [], [], 0),
])
def test_a_linear_fit_has_the_known_covariance(clmhost, demands, rows, limits, warnings):
    save(clmhost, t=T, y=Y)
    result = fit(clmhost, PARABOLA, subject_to=demands)
    x, covariance = closed_form(rows, limits)
    assert result["status"] == "converged" and result["maxcv"] <= 1e-8
    assert result["x"] == pytest.approx(x, rel=1e-5)
    assert np.array(result["covariance"]) == pytest.approx(covariance, rel=1e-6, abs=1e-14)
    assert result["figures"]["degrees_of_freedom"] == 57 + len(limits)
    assert ["for an equality" in text for text in result["warnings"]] == [True] * warnings


def test_a_curved_constraint_gives_the_errors_of_the_model_that_has_it_built_in(clmhost):
    save(clmhost, t=T, y=4 * np.exp(-T / 2) + 0.05 * NOISE)
    built_in = fit(clmhost, "y ~ a*exp(-t*a/8) + c", variables="a, c")
    result = fit(clmhost, "y ~ a*exp(-t/tau) + c", variables="a, c", subject_to="a*tau == 8")
    assert result["x"][:2] == pytest.approx(built_in["x"], abs=1e-6)
    assert result["stderr"][:2] == pytest.approx(built_in["stderr"], rel=1e-5)


def test_a_constraint_may_determine_what_the_data_do_not(clmhost):
    save(clmhost, t=T, y=3 * T + NOISE)
    slope = fit(clmhost, "y ~ s*t")["stderr"][0]
    result = fit(clmhost, "y ~ (a + b)*t", subject_to="a == 2*b")
    assert result["stderr"] == pytest.approx([slope * 2 / 3, slope / 3], rel=1e-6)
    result = fit(clmhost, "y ~ (a + b)*t + c", subject_to="a + b == 3")
    assert result["stderr"][:2] == [None, None] and result["stderr"][2] > 0
    assert "do not determine a, b" in result["warnings"][0]


def test_threads_and_resumes_change_nothing_and_the_check_passes(clmhost):
    save(clmhost, t=T, y=np.sin(3 * T) + 0.1 * NOISE)

    def run(budget, *more):
        return fit(clmhost, "y ~ a*sin(w*t + p)", *more, subject_to="a*w == 3",
                   stop__max_evaluations=budget)

    for budget in 450, 1111:
        run(budget, "--out", "run", "--resume")
    runs = [run(4000, *more)
            for more in (("--out", "run", "--resume"), ("--threads", 1), ("--threads", 3))]
    assert outcome(runs[0]) == outcome(runs[1]) == outcome(runs[2])
    assert runs[0]["stderr"] == runs[1]["stderr"] == runs[2]["stderr"]
    assert min(fit(clmhost, "y ~ a*sin(w*t + p)", subject_to="a*w == 3")["stderr"]) > 0
    clmhost("check", "--conf", "run/settings.ini")
