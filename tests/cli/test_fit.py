"""fit.so: a typed model and a table."""

import csv
import json

import numpy as np
import pytest
from conftest import outcome

T = np.linspace(0, 10, 60)
NOISE = np.random.default_rng(1).normal(size=60)


def save(clmhost, **columns):
    rows = zip(*columns.values())
    clmhost.write("data.csv", ",".join(columns) + "\n" +
                  "".join(",".join(map(str, row)) + "\n" for row in rows))


def fit(clmhost, model, *arguments, status=0, **keys):
    keys = {key if "__" in key else f"problem__{key}": value for key, value in keys.items()}
    done = clmhost("--plugin", "fit.so", "--seed", 1, "--json", *arguments, status=status,
                   problem__data="data.csv", problem__model=model, **keys)
    return done.stderr if status else json.loads(done.stdout)


def named(result, field="x"):
    return dict(zip(result["names"], result[field]))


def test_a_file_in_nists_layout_gives_the_certified_values(clmhost):
    """Box, Hunter and Hunter's oxygen demand, with the values that NIST certifies."""
    clmhost.write("data.csv", "Oxygen demand\n\n  b1 = 1  100\n\nData:   y    x\n  109 1\n  149 2\n"
                              "  149 3\n  191 5\n  213 7\n  224 10\n")
    for keys in {}, {"variables": "b1 = 1, b2 = 1"}:
        result = fit(clmhost, "y = b1*(1-exp[-b2*x])", **keys)
        assert (result["status"], result["warnings"]) == ("converged", [])
        assert result["x"] == pytest.approx([2.1380940889e2, 5.4723748542e-1], rel=1e-9)
        assert result["stderr"] == pytest.approx([1.2354515176e1, 1.0455993237e-1], rel=1e-8)
        assert result["figures"]["residual_deviation"] == pytest.approx(17.088072423)


@pytest.mark.parametrize("absolute", [False, True])
def test_weights_and_several_inputs_match_linear_algebra(clmhost, absolute):
    u, error = np.cos(T), 0.1 + T / 20
    y = np.exp(1 + T / 5 - 2 * u + error * NOISE)
    save(clmhost, t=T, **{"u (mV)": u}, y=y, error=error)
    result = fit(clmhost, "log(y) ~ a + b*t + e*`u (mV)`", "--out", "run", sigma="error",
                 absolute_sigma=absolute)
    design = np.c_[T * 0 + 1, T, u] / error[:, None]
    values, (squares,), *_ = np.linalg.lstsq(design, np.log(y) / error, rcond=None)
    covariance = np.linalg.inv(design.T @ design) * (1 if absolute else squares / 57)
    assert result["x"] == pytest.approx(values) and result["fun"] == pytest.approx(squares)
    assert np.array(result["covariance"]) == pytest.approx(covariance)
    rows = list(csv.DictReader((clmhost.folder / "run/fit.csv").open()))
    assert [float(row["fitted"]) for row in rows] == pytest.approx(design @ values * error)
    assert sum(float(row["weighted_residual"]) ** 2 for row in rows) == pytest.approx(squares)
    _, b, _ = csv.DictReader((clmhost.folder / "run/parameters.csv").open())
    assert float(b["a"]) == pytest.approx(covariance[0, 1] / np.prod(result["stderr"][:2]))


X = np.linspace(1950, 2020, 141)


@pytest.mark.parametrize("model, truth", [
    ("a*exp(-(x - m)^2/(2*s^2)) + b*exp(-(x - n)^2/(2*w^2))",
     {"a": 3e-9, "m": 1961, "s": 1.5, "b": 1e-9, "n": 2004, "w": 6}),
    ("a*sin(w*(x - 1950) + p) + c", {"a": 2, "w": 4.4, "p": -1, "c": -1}),
    ("a*exp(x/tau) + c", {"a": 1e-28, "tau": 30, "c": -7}),
    ("c + k/(1 + exp(-r*(x - m)))", {"c": 1e6, "k": -4e5, "r": 0.2, "m": 1999}),
    ("a/s*exp(-((x - m)/s)^2)", {"a": 5, "s": 4, "m": 1970}),
])
def test_with_no_start_it_finds_the_natural_one_of_equal_fits(clmhost, model, truth):
    save(clmhost, x=X, y=eval(model.replace("^", "**"), {**vars(np), **truth, "x": X}))
    result = fit(clmhost, f"y ~ {model}")
    assert named(result) == pytest.approx(truth, rel=1e-7, abs=0)
    assert (result["status"], result["warnings"]) == ("converged", [])


def test_starts_settle_which_term_is_which(clmhost):
    save(clmhost, t=T, y=2 * np.exp(-T) + np.exp(-T / 5))
    result = fit(clmhost, "y ~ a*exp(-k*t) + b*exp(-l*t)", variables="k = 300, l = 100")
    assert named(result) == pytest.approx({"a": 2, "k": 1, "b": 1, "l": 0.2})


@pytest.mark.parametrize("loss, rho", [
    ("soft_l1", lambda z: 2 * (np.sqrt(1 + z) - 1)), ("cauchy", np.log1p), ("arctan", np.arctan),
    ("huber", lambda z: np.where(z < 1, z, 2 * np.sqrt(z) - 1))])
def test_a_robust_loss_shrugs_off_outliers(clmhost, loss, rho):
    y = 5 * np.exp(-T / 3) + 0.01 * NOISE + 40 * (np.arange(60) % 17 == 9)
    save(clmhost, t=T, y=y)
    result = fit(clmhost, "y ~ a*exp(-t/tau)", loss=loss)
    (a, tau), unit = result["x"], result["figures"]["loss_scale"] ** 2
    assert (a, tau) == pytest.approx((5, 3), rel=0.01) and result["status"] == "converged"
    assert result["fun"] == pytest.approx(unit * rho((y - a * np.exp(-T / tau)) ** 2 / unit).sum())


def test_it_says_which_parameters_the_data_do_not_determine(clmhost):
    save(clmhost, t=T, y=np.exp(-T / 3) + 0.01 * NOISE)
    plain, result = (fit(clmhost, f"y ~ a*exp({more}-t/tau)") for more in ("", "b "))
    assert "do not determine a, b" in result["warnings"][-1]
    errors = named(result, "stderr")
    assert errors["a"] is errors["b"] is result["covariance"][0][2] is None
    assert errors["tau"] == pytest.approx(plain["stderr"][1], rel=0.02)


def test_it_says_when_other_parameters_fit_about_as_well(clmhost):
    save(clmhost, t=T, y=np.exp(-(T - 2) ** 2 * 4) + 0.99 * np.exp(-(T - 8) ** 2 * 4))
    result = fit(clmhost, "y ~ a*exp(-4*(t - m)^2)")
    assert named(result)["m"] == pytest.approx(2, abs=1e-3)
    assert "about as well" in result["warnings"][0] and "m = 8" in result["warnings"][0]


def test_bounds_hold_and_a_fixed_parameter_costs_no_freedom(clmhost):
    save(clmhost, t=T, y=3 * T - 2)
    result = fit(clmhost, "y ~ a*t + b + c*t^2", variables="a, b >= 0, c in [0, 0]")
    assert result["x"] == [pytest.approx(T @ (3 * T - 2) / (T @ T)), 0, 0]
    assert result["figures"]["degrees_of_freedom"] == 58 and result["stderr"][2] == 0
    assert "a bound holds b" in result["warnings"][0]


def test_as_many_parameters_as_rows_have_no_errors(clmhost):
    save(clmhost, t=[1, 2], y=[3, 5])
    result = fit(clmhost, "y ~ a*t + b")
    assert result["x"] == pytest.approx([2, 1]) and result["stderr"] == [None, None]
    assert "no degree of freedom" in result["warnings"][-1]


def test_letter_case_gaps_and_idle_text_do_no_harm(clmhost):
    save(clmhost, note=["ok"] * 60, t=T, Y=["", *(4 * np.exp(-T[1:] / 2))])
    result = fit(clmhost, "y ~ A*exp(-t/T)")
    assert named(result) == pytest.approx({"A": 4, "T": 2}) and result["figures"]["rows"] == 59


def test_many_rows_give_the_whole_fit_and_a_small_checkpoint(clmhost):
    t = np.linspace(0, 10, 30000)
    y = 2 * t + 1 + np.random.default_rng(2).normal(size=len(t))
    save(clmhost, t=t, y=y)
    result = fit(clmhost, "y ~ a*t + b", "--out", "run", stop__max_evaluations=1000)
    assert result["x"] == pytest.approx(np.polyfit(t, y, 1)) and result["times_found"] > 1
    assert np.loadtxt(clmhost.folder / "run/fit.csv", delimiter=",", skiprows=1)[:, 2] == \
        pytest.approx(t)
    save(clmhost, t=t[::3], y=y[::3])
    fit(clmhost, "y ~ a*t + b", "--out", "third", stop__max_evaluations=1000)
    sizes = [(clmhost.folder / name / "checkpoint").stat().st_size for name in ("run", "third")]
    assert sizes[0] < 1.1 * sizes[1]


def test_threads_and_resumes_change_nothing_and_the_check_passes(clmhost):
    save(clmhost, t=T, y=np.sin(3 * T) + 0.1 * NOISE)
    model = "y ~ a*sin(w*t + p)"
    for budget in 150, 1111:
        fit(clmhost, model, "--out", "run", "--resume", stop__max_evaluations=budget)
    runs = [outcome(fit(clmhost, model, *more, stop__max_evaluations=4000))
            for more in (("--out", "run", "--resume"), ("--threads", 1), ("--threads", 3))]
    assert runs[0] == runs[1] == runs[2]
    clmhost("check", "--conf", "run/settings.ini")


@pytest.mark.parametrize("model, keys, words", [
    ("a*time + b", {}, "a ~ between the data and the model"),
    ("cnts ~ a*time", {}, "the left side names no column; the columns are time, counts"),
    ("counts ~ a*exp(-t/tau)", {}, "the right side names no column"),
    ("counts ~ 2*time", {}, "0 parameters"),
    ("log(counts) ~ a*time", {}, "is -inf in row 3 of the data; 1 row is like that"),
    ("counts ~ a*time", {"sigma": "sqrt(counts)"}, "must be positive, but is 0 in row 3"),
    ("counts ~ a*time", {"sigma": "err"}, "columns and numbers alone"),
    ("counts ~ exp(-time/tau)", {"variables": "tua = 3"}, 'did you mean "tau"'),
    ("counts ~ a*$3", {}, "column"),
])
def test_mistakes_are_named(clmhost, model, keys, words):
    save(clmhost, time=[1, 2, 3], counts=[5, 0, 2])
    assert words in fit(clmhost, model, status=2, **keys)


def test_a_parameter_that_looks_like_a_column_gets_a_warning(clmhost):
    save(clmhost, time=T, counts=T)
    assert 'did you mean "time"' in fit(clmhost, "counts ~ a*time + tiem")["warnings"][0]


def test_a_parameter_that_passes_for_a_column_is_pointed_out(clmhost):
    save(clmhost, x=T, k=T + 1, y=3 * T / (2 + T))
    assert '"K" is taken for the column "k"' in fit(clmhost, "y ~ V*x/(K + x)")["warnings"][0]
    result = fit(clmhost, "Y ~ V*X/(K + X)", variables="K")
    assert named(result) == pytest.approx({"V": 3, "K": 2}) and result["warnings"] == []


def test_a_row_where_the_model_has_no_value_is_named(clmhost):
    save(clmhost, x=[2, 0, 1, 3], y=[5, 2, 4, 6])
    said = fit(clmhost, "y ~ a*log(x) + b", status=1, stop__max_evaluations=100)
    assert "in row 3 of the data, the model has no finite value" in said and "1 row is" in said
    assert "no finite value" not in str(fit(clmhost, "y ~ a*log(x - c) + b")["warnings"])


def test_a_scale_without_a_loss_is_pointed_out(clmhost):
    save(clmhost, x=T, y=T + NOISE)
    assert "has no effect" in fit(clmhost, "y ~ a*x", loss_scale=3)["warnings"][0]
