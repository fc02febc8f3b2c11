"""SciPy's constraints and integrality, in every form of a search."""

import numpy as np
import pytest
from built import Recorder, clmhost, outcome
from scipy import optimize, sparse

pytestmark = pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")

USUAL = {"bounds": [(-3, 3)] * 2, "seed": 1, "max_evaluations": 1000}


def tilt(x):
    return x[0] + x[1]


def area(x):
    return x[0] * x[0] + x[1] * x[1]


def disc(**more):
    """In it, `tilt` is lowest at (-1, -1)."""
    return optimize.NonlinearConstraint(area, -np.inf, 2, **more)


def drive(search, tell):
    while not search.done:
        tell(search, search.ask())
    return search.result


@pytest.mark.parametrize("constraints", [
    disc(),
    {"type": "ineq", "fun": lambda x, limit: limit - area(x), "args": (2,)},
    [{"type": "EQ", "fun": lambda x: [area(x) - 2, x[0] - x[1]]}],
    optimize.LinearConstraint(sparse.eye(2), -1, np.inf),
    (disc(), optimize.Bounds(-2, 2))])
def test_each_form_of_a_constraint(constraints):
    r = clmhost.minimize(tilt, constraints=constraints, **USUAL)
    assert r.x == pytest.approx([-1, -1], abs=1e-4) and r.maxcv <= 1e-8 and r.success


def test_as_a_method_of_scipy_with_derivatives():
    slopes = Recorder(lambda x: 2 * x)
    r = optimize.minimize(tilt, [3, 2], jac=np.ones_like, constraints=disc(jac=slopes),
                          method=clmhost.minimize, options={"seed": 1, "max_evaluations": 500})
    assert r.fun == pytest.approx(-2) and r.multipliers == pytest.approx([-0.5], abs=1e-5)
    assert slopes.points and r.active.tolist() == [True] and "maxcv" in repr(r)


def test_a_gradient_that_cannot_be_used_is_warned_of():
    with pytest.warns(clmhost.SearchWarning, match=r"constraints\[0\] has no Jacobian"):
        clmhost.minimize(tilt, jac=np.ones_like, constraints=disc(), **USUAL)


@pytest.mark.parametrize("derived", [False, True])
def test_no_form_calls_outside_what_is_kept_feasible_and_all_agree(derived):
    options = {"constraints": disc(keep_feasible=True, jac=lambda x: 2 * x), **USUAL}
    jac = np.ones_like if derived else None

    def fun(x):
        assert np.all(area(x) <= 2)
        return tilt(x)

    plain = clmhost.minimize(fun, jac=jac, **options)
    assert plain.fun == pytest.approx(-2, abs=1e-5)
    for form in ({"vectorized": True}, {"workers": 2}, {"workers": map}):
        assert outcome(clmhost.minimize(fun, jac=jac, **form, **options)) == outcome(plain)
    asked = drive(clmhost.Search(jac=derived, **options),
                  lambda search, x: search.tell(fun(x.T), np.ones_like(x) if derived else None))
    assert outcome(asked) == outcome(plain)


def test_the_values_of_a_constraint_can_be_told():
    search = clmhost.Search(constraints=optimize.NonlinearConstraint(None, -np.inf, 2), **USUAL)
    told = drive(search, lambda search, x: search.tell(tilt(x.T), constraints=area(x.T)))
    assert outcome(told) == outcome(clmhost.minimize(tilt, constraints=disc(), **USUAL))


def test_infeasible_is_no_success_and_names_the_constraint():
    with pytest.warns(clmhost.SearchWarning, match=r"constraints\[1\]"):
        r = clmhost.minimize(tilt, constraints=[
            optimize.LinearConstraint([1, 0], -9, 9), optimize.NonlinearConstraint(area, -2, -1)],
            **USUAL)
    assert (r.status, r.success) == ("infeasible", False) and r.maxcv >= 1 and r.fun == tilt(r.x)


def test_integers_are_whole_for_the_function_and_the_constraints():
    fun, limit = Recorder(tilt), Recorder(area)
    r = clmhost.minimize(fun, [0.4, 0], integrality=[True, False],
                         constraints=optimize.NonlinearConstraint(limit, 0, 7), **USUAL)
    assert r.x == pytest.approx([-2, -3**0.5]) and len(fun.points) == r.nfev
    assert all(x[0] == round(x[0]) for x in fun.points + limit.points)
