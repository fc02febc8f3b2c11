"""minimize finds minima, speaks SciPy's language, and says what is wrong with a call."""

import decimal
import re
import warnings

import numpy as np
import pytest
from built import (BOX, WELL_AT, WELL_DEPTH, Recorder, clmhost, outcome, wells, wells_slope,
                   wells_with_slope)
from scipy import optimize

pytestmark = pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")


def short(fun=wells, **options):
    return clmhost.minimize(fun, **{"bounds": BOX, "seed": 1, "max_evaluations": 600, **options})


@pytest.mark.parametrize("where", [
    {"bounds": BOX}, {"x0": [3, 3]}, {"x0": [3, 3], "bounds": [(None, 5), (-4, None)]},
    {"x0": [3, 3], "bounds": optimize.Bounds(-5, 5)}, {"bounds": np.array(BOX)},
    {"bounds": optimize.Bounds([-5, -4], [5, 6])}, {"x0": [3, 3], "bounds": [(-5, 5)]}])
def test_a_guess_or_a_box_is_enough_and_raises_no_warning(where):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        r = clmhost.minimize(wells, jac=wells_slope, seed=1, **where)
        assert clmhost.minimize(wells, seed=1, target=r.fun, **where).success
    assert r.success and r.status == "converged"
    assert r.fun == pytest.approx(2 * WELL_DEPTH, abs=1e-9) and r.fun == wells(r.x)
    assert r.x == pytest.approx([WELL_AT] * 2, abs=1e-6)


def test_every_call_is_counted_lies_in_the_bounds_and_has_an_array_of_its_own():
    def spoiler(x):
        value = wells(x)
        assert x.flags.owndata and x.dtype == float and x.shape == (2,)
        assert -5 <= x[0] <= -3.5 and x[1] == 2
        x[:] = np.nan
        return value

    f = Recorder(spoiler)
    r = short(f, bounds=[(-5, -3.5), (2, 2)])
    assert r.nfev == len(f.points) == len(set(map(id, f.points))) == 600
    assert r.x.tolist() == [-3.5, 2]


@pytest.mark.parametrize("method", ["auto", "clm", "hopping", "multistart"])
@pytest.mark.parametrize("budget", [1, 2, 3, 500])
def test_the_guess_is_evaluated_first_and_the_result_is_never_worse(method, budget):
    f = Recorder(lambda x: -1e3 if x.tolist() == [0.1, 1 / 3] else wells(x))
    r = short(f, x0=[0.1, 1 / 3], max_evaluations=budget, settings={"search.method": method})
    assert f.points[0].tolist() == r.x.tolist() == [0.1, 1 / 3] and r.fun == -1e3


@pytest.mark.parametrize("seed", range(4))
def test_a_guess_at_one_of_several_equal_minima_is_not_traded_for_a_rounder_one(seed):
    def twins(x):
        return ((x[0] - 9) * (x[0] - 0.1 * np.pi))**2 + 1e-30 * (x[0] != 9)

    assert clmhost.minimize(twins, [9], bounds=[(-10, 10)], seed=seed).fun == 0


def test_the_narrow_basin_of_a_guess_is_searched_though_the_guess_is_high():
    def needle(x):
        return np.sum(x * x) / 1e4 - 5 * np.exp(-np.sum((x - 80)**2) / 0.02)

    r = short(needle, x0=[80.2, 80.1], bounds=[(-100, 100)] * 2, max_evaluations=2000)
    assert r.x == pytest.approx([80, 80], abs=1e-3)


def test_a_guess_tells_of_tiny_and_huge_units():
    r = clmhost.minimize(lambda x: (x[0] / 3e-9 - 1)**2 + (x[1] / 4e12 - 1)**2, [1e-9, 1e12],
                         seed=1)
    assert r.success and r.x == pytest.approx([3e-9, 4e12], rel=1e-6, abs=0)


def test_a_guess_outside_the_bounds_moves_inside_with_a_warning_that_blames_the_caller():
    with pytest.warns(clmhost.SearchWarning) as caught:
        r = short(x0=[9, 0], max_evaluations=1)
    assert r.x.tolist() == [5, 0]
    assert "x0 lies outside" in str(caught[0].message) and caught[0].filename == __file__


def test_the_gradient_may_come_with_the_value_or_apart_and_in_any_form():
    apart = outcome(short(jac=wells_slope))
    assert outcome(short(wells_with_slope, jac=True)) == apart != outcome(short())
    assert outcome(short(lambda x: [wells(x), list(wells_slope(x))], jac=True)) == apart
    assert outcome(short(jac=lambda x: np.repeat(wells_slope(x), 2)[::2])) == apart
    assert outcome(short(jac=lambda x: wells_slope(x)[:, None].astype(">f8"))) == apart


@pytest.mark.parametrize("form", [np.array, np.atleast_2d, np.longdouble, decimal.Decimal,
                                  lambda value: [value]])
def test_the_value_may_be_any_one_real_number(form):
    assert outcome(short(lambda x: form(wells(x)))) == outcome(short())


@pytest.mark.parametrize("args, centre", [((1, 2), 3), (2.5, 2.5), (np.array([1, 2]), [1, 2])])
def test_args_reach_the_function_and_the_gradient(args, centre):
    r = short(lambda x, *a: np.sum((x - sum(a))**2), jac=lambda x, *a: 2 * (x - sum(a)), args=args)
    assert r.x == pytest.approx(centre * np.ones(2), abs=1e-6)


@pytest.mark.parametrize("gradient", [{}, {"jac": "2-point"}, {"jac": wells_slope}, {"jac": True}])
def test_it_is_a_method_of_scipy(gradient):
    seen = []
    r = optimize.minimize(wells_with_slope if gradient.get("jac") is True else wells, [3, 3],
                          method=clmhost.minimize, bounds=BOX, callback=seen.append, tol=1e-12,
                          options={"seed": 1, "max_evaluations": 3000}, **gradient)
    assert isinstance(r, optimize.OptimizeResult) and r.success and len(seen) == r.nit
    assert r.fun == pytest.approx(2 * WELL_DEPTH)


def test_a_seed_repeats_the_search_whether_given_drawn_or_a_generator():
    drawn = short(seed=None)
    assert outcome(short(seed=drawn.seed)) == outcome(drawn)
    assert short(seed=2**64 - 1).seed == 2**64 - 1
    generator = np.random.default_rng(5)
    first, second = short(seed=generator).seed, short(seed=generator).seed
    assert short(seed=np.random.default_rng(5)).seed == first != second


@pytest.mark.parametrize("fun, options, status, success", [
    (wells, {"target": -150}, "target", True),
    (wells, {"max_evaluations": 5e3}, "max_evaluations", True),
    (wells, {"max_evaluations": 5}, "max_evaluations", False),
    (wells, {"max_evaluations": 5000, "target": -1000}, "max_evaluations", False),
    (wells, {"callback": lambda x: True}, "interrupted", False),
    (lambda x: 1.0, {"max_evaluations": None}, "unconfirmed", False),
    (lambda x: np.nan, {}, "failed", False),
])
def test_success_means_that_the_answer_is_confirmed(fun, options, status, success):
    r = short(fun, **options)
    assert (r.status, r.success) == (status, success)
    assert r.x.shape == (2,) and np.isnan(r.fun) == (status == "failed")


def test_a_callback_sees_each_iteration_and_may_end_the_search():
    seen = []

    def watch(intermediate_result):
        seen.append(intermediate_result)
        if intermediate_result.nit == 4:
            raise StopIteration

    r = short(callback=watch, max_evaluations=None)
    assert [s.nit for s in seen] == [1, 2, 3, 4] and all(s.fun == wells(s.x) for s in seen)
    assert (r.fun, r.nfev) == (seen[-1].fun, seen[-1].nfev) and "the callback" in r.message
    assert outcome(short(callback=lambda x: x.fill(0))) == outcome(short())


@pytest.mark.parametrize("options, words", [
    ({"jac": lambda x: 1.5 * wells_slope(x)}, "gradient disagrees"),
    ({"fun": lambda x: wells(x) + np.random.random()}, "the function is noisy"),
    ({"fun": lambda x: np.inf}, "no finite value was found"),
])
def test_a_doubt_is_a_warning_in_pythons_terms(options, words):
    with pytest.warns(optimize.OptimizeWarning) as caught:
        r = short(**options)
    said = " ".join(str(warning.message) for warning in caught)
    assert words in said and not r.success
    assert not re.search("plugin|energy|--|`", said + " ".join(r.warnings) + r.message)


def test_a_search_may_run_inside_another():
    def inner(x):
        return short(lambda y: (y[0] - 1)**2 + (x[0] - 2)**2, bounds=[(0, 3)],
                     max_evaluations=30).fun

    assert short(inner, bounds=[(0, 3)], max_evaluations=30).x == pytest.approx([2], abs=1e-3)


@pytest.mark.parametrize("options, error, words", [
    ({"fun": "ljcluster.so"}, TypeError, "clmhost.run"),
    ({"fun": lambda x: None}, TypeError, "one real number, not None"),
    ({"fun": lambda x: "1.5"}, TypeError, "one real number, not the str"),
    ({"fun": lambda x: x[0] + 1j}, TypeError, "one real number, not the complex"),
    ({"fun": lambda x: x}, ValueError, "not an array of shape (2,)"),
    ({"fun": wells_with_slope}, TypeError, "jac=True"),
    ({"jac": True}, TypeError, "a pair (value, gradient)"),
    ({"jac": lambda x: x[:1]}, ValueError, "of shape (2,), not (1,)"),
    ({"jac": lambda x: [1, None]}, TypeError, "a real number for each variable"),
    ({"jac": np.ones(2)}, TypeError, "jac must be a function"),
    ({"jac": "cs"}, ValueError, "not supported"),
    ({"bounds": None}, ValueError, "give x0"),
    ({"bounds": (0, 1)}, TypeError, "a (lower, upper) pair for each variable"),
    ({"bounds": ([0, 0, 0], [1, 1, 1])}, ValueError, "a (lower, upper) pair for each variable"),
    ({"bounds": []}, ValueError, "a (lower, upper) pair for each variable"),
    ({"bounds": [("a", "b")]}, TypeError, "a (lower, upper) pair for each variable"),
    ({"bounds": [(0, 1), (2, 1)]}, ValueError, "leave x[1] no value"),
    ({"bounds": [(0, np.nan)]}, ValueError, "leave x[0] no value"),
    ({"bounds": [(0, 1), (0, None)]}, ValueError, "x[1] lacks a bound"),
    ({"x0": BOX, "bounds": None}, ValueError, "bounds need their keyword"),
    ({"x0": [1, 2, 3]}, ValueError, "x0 has 3 variables, but bounds has 2"),
    ({"x0": [1, np.nan]}, ValueError, "x0 must be finite"),
    ({"x0": [1j, 0]}, TypeError, "x0 must be real"),
    ({"constraints": {"type": "le", "fun": sum}}, ValueError, "must be 'eq' or 'ineq'"),
    ({"constraints": {"type": "eq"}}, TypeError, "must be a function"),
    ({"constraints": [sum]}, TypeError, "must be a LinearConstraint"),
    ({"constraints": optimize.LinearConstraint([1] * 7, 0, 1)}, ValueError, "a column for each"),
    ({"constraints": optimize.NonlinearConstraint(sum, 1, 0)}, ValueError, "no value lies"),
    ({"integrality": [False, True] * 4}, ValueError, "an entry for each"),
    ({"hess": lambda x: x}, ValueError, "hess is not supported"),
    ({"maxiter": 5}, TypeError, "max_evaluations"),
    ({"vectorised": True}, TypeError, "did you mean 'vectorized'?"),
    ({"seed": 1.5}, TypeError, "seed must be an integer"),
    ({"seed": -1}, ValueError, "seed must be"),
    ({"max_evaluations": 0}, ValueError, "max_evaluations must be"),
    ({"max_seconds": "1"}, TypeError, "max_seconds must be a number"),
    ({"workers": 0}, ValueError, "-1 for all cores"),
    ({"workers": 2, "vectorized": True}, ValueError, "exclude each other"),
    ({"workers": lambda f, points: []}, ValueError, "but gave 0 for"),
    ({"vectorized": True, "fun": np.sum}, ValueError, "a point to a column"),
    ({"target_tolerance": 0.1}, ValueError, "needs a target"),
    ({"progress": "no"}, TypeError, "progress must be"),
    ({"callback": 3}, TypeError, "callback must be a function"),
    ({"resume": True}, ValueError, "needs out"),
    ({"settings": {"method": "clm"}}, ValueError, "has a section"),
    ({"settings": {"search.metod": "clm"}}, ValueError, 'did you mean "method"?'),
    ({"settings": {"search.seed": 2}}, ValueError, "give only one"),
    ({"settings": {"search.threads": 2}}, ValueError, "use workers"),
])
def test_a_mistake_is_refused_with_what_was_expected(options, error, words):
    with pytest.raises(error, match=re.escape(words)):
        short(**options)
