"""least_squares and curve_fit, with SciPy's from a good guess as the oracle."""

import math

import numpy as np
import pytest
from built import clmhost
from scipy import optimize

T = np.linspace(0, 10, 50)
NOISE = np.random.default_rng(0).normal(size=50)
TIGHT = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}


def wave(t, a, k, w):
    return a * np.exp(-k * t) * np.cos(w * t)


def slopes(t, a, k, w):
    return np.c_[wave(t, 1, k, w), -t * wave(t, a, k, w), -a * t * np.exp(-k * t) * np.sin(w * t)]


Y = wave(T, 300, 0.2, 7) + 5 * NOISE
BOX = ([0, 0, 0], [np.inf, 5, 12])


@pytest.mark.parametrize("sigma", [None, 1 + T, np.eye(50) + 0.3])
@pytest.mark.parametrize("more", [{}, {"jac": slopes, "absolute_sigma": True}])
def test_curve_fit_needs_no_guess_to_give_scipys_answer(sigma, more):
    popt, pcov = clmhost.curve_fit(wave, T, Y, sigma=sigma, bounds=BOX, seed=1,
                                   max_evaluations=3000, **more)
    expected = optimize.curve_fit(wave, T, Y, [300, 0.2, 7], sigma, **more, **TIGHT)
    assert popt == pytest.approx(expected[0], rel=1e-7)
    assert pcov == pytest.approx(expected[1], rel=1e-3)


@pytest.mark.parametrize("loss", ["linear", "soft_l1", "huber", "cauchy", "arctan"])
def test_least_squares_reaches_scipys_cost_from_a_bad_guess(loss):
    def miss(p, t, y):
        return p[0] * np.exp(-p[1] * t) - y

    given = {"args": (T,), "kwargs": {"y": 9 * np.exp(-T) + NOISE ** 3 / 9}, "loss": loss,
             "f_scale": 0.5}
    r = clmhost.least_squares(miss, [1, 100], seed=1, max_evaluations=3000, **given)
    expected = optimize.least_squares(miss, [9, 1], **given, **TIGHT)
    assert r.cost == pytest.approx(expected.cost) and r.x == pytest.approx(expected.x, rel=1e-5)
    assert r.residuals == pytest.approx(expected.fun, abs=1e-4) and r.success


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("budget", [1, 500, 501])
def test_every_call_is_counted_and_inside_the_bounds(budget):
    calls = []

    def counted(t, a, k, w):
        calls.append([a, k, w])
        return wave(t, a, k, w)

    r = clmhost.least_squares(lambda p: counted(T, *p) - Y, bounds=([0, 0, 0], [900, 5, 12]),
                              seed=1, max_evaluations=budget)
    assert r.nfev == len(calls) == budget
    r = clmhost.curve_fit(counted, T, Y, bounds=BOX, seed=1, max_evaluations=budget,
                          full_output=True)[2]
    assert r.nfev == len(calls) - budget == budget
    assert (np.array(calls) >= BOX[0]).all() and (np.array(calls) <= BOX[1]).all()


def test_the_guess_picks_among_equal_fits():
    popt, _ = clmhost.curve_fit(wave, T, Y, [200, 0.1, -7.1], seed=1)
    assert popt[2] == pytest.approx(-7, abs=0.01)


def test_an_undetermined_parameter_is_warned_of():
    with pytest.warns(clmhost.SearchWarning, match=r"do not determine x\[0\], x\[1\]"):
        _, pcov = clmhost.curve_fit(lambda t, a, b, c: a * b * t + c, T, T + NOISE, [1, 2, 0],
                                    seed=1, max_evaluations=2000)
    assert np.isinf(pcov[0, 0]) and np.isfinite(pcov[2, 2])


def test_an_overflow_is_no_value_and_any_other_exception_ends_the_search():
    r = clmhost.least_squares(lambda p: [math.exp(p[0]) - 2, p[0] - math.log(2)], [300], seed=1)
    assert r.x == pytest.approx([math.log(2)])
    calls = iter(range(200))
    with pytest.raises(StopIteration):
        clmhost.curve_fit(lambda t, a, k: (next(calls), wave(t, a, k, 7))[1], T, Y, seed=1)
    assert clmhost.last_result().status == "interrupted"


@pytest.mark.parametrize("call, words", [
    (lambda: clmhost.least_squares(lambda p: p), "give x0"),
    (lambda: clmhost.least_squares(lambda p: p, [1], loss="l1"), "loss must be"),
    (lambda: clmhost.least_squares(lambda p: p, [1], max_nfev=9), "max_evaluations"),
    (lambda: clmhost.least_squares(lambda p: np.ones(1 + (p[0] != 1)), [1]), "in every call"),
    (lambda: clmhost.least_squares(lambda p: p, [1, 2], lambda p: p), "the Jacobian must"),
    (lambda: clmhost.curve_fit(lambda t, *p: t, T, Y), "give p0"),
    (lambda: clmhost.curve_fit(wave, T, Y * np.nan), "ydata holds NaN"),
    (lambda: clmhost.curve_fit(wave, T[1:], Y), "must return 50 values"),
    (lambda: clmhost.curve_fit(wave, T, Y, sigma=T), "positive"),
])
def test_mistakes_are_named(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_an_error_of_zero_is_named():
    with pytest.raises(ValueError, match=r"sigma\[2\] is 0"):
        clmhost.curve_fit(lambda x, a: a * x, [1, 2, 3], [4, 1, 0], sigma=[2, 1, 0])


def line(t, a, b):
    return a + b * t


@pytest.mark.parametrize("jac", [None, lambda t, a, b: np.c_[t**0, t]])
@pytest.mark.parametrize("demand", [
    optimize.LinearConstraint([1, 1], 4, 4),
    {"type": "eq", "fun": lambda p: (p[0] + p[1])**3 - 64,
     "jac": lambda p: np.full(2, 3 * (p[0] + p[1])**2)}])
def test_a_line_under_an_equality_has_the_known_covariance(jac, demand):
    y = 1 + 2 * T + NOISE
    popt, pcov = clmhost.curve_fit(line, T, y, jac=jac, constraints=demand, seed=1)
    slope = (T - 1) @ (y - 4) / np.sum((T - 1)**2)
    variance = np.sum((line(T, 4 - slope, slope) - y)**2) / 49 / np.sum((T - 1)**2)
    assert popt == pytest.approx([4 - slope, slope], rel=1e-6)
    assert pcov == pytest.approx(variance * np.array([[1, -1], [-1, 1]]), rel=1e-6)


def test_residuals_are_not_called_beyond_a_kept_constraint():
    def residuals(p):
        assert p[0] + p[1] <= 2
        return line(T, *p) - (1 + 2 * T + NOISE)

    kept = optimize.LinearConstraint([1, 1], -np.inf, 2, keep_feasible=True)
    with pytest.warns(Warning, match="for an equality"):
        result = clmhost.least_squares(residuals, [0, 0], constraints=kept, seed=1)
    deviation = math.sqrt(result.fun / 49 / np.sum((T - 1)**2))
    assert result.stderr == pytest.approx([deviation] * 2, rel=1e-6)
    with pytest.raises(ValueError, match="keep_feasible"):
        clmhost.least_squares(residuals, [3, 3], constraints=kept)


def test_a_constraints_exception_ends_the_fit():
    calls = iter(range(40))
    with pytest.raises(IndexError):
        clmhost.least_squares(lambda p: p - 1, [0, 0], seed=1, constraints={
            "type": "eq", "fun": lambda p: [p[0] - 2][next(calls) // 30]})
