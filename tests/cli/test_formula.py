"""formula.so: problems that are typed, with names, a first guess, or a maximum."""

import json
import math

import pytest

FORMULA = ("--plugin", "formula.so", "--seed", 1)
HILL = {"problem__maximize": "5 - (x^2 - 1)^2 + x/10", "problem__variables": "x in [-2, 2]"}
PEAK = 5.1006174


def test_a_file_may_spread_its_lists_over_lines(clmhost):
    clmhost.write("p.ini", "[problem]\nplugin = formula.so\nminimize = (a - x)^2 + \\\n"
                           "    b*(y - x^2)^2\nvariables = y = 2,\n    x in [-5, 5] = 1\n"
                           "define = a = 3,\n    b = 100 ; steep\n")
    result = clmhost.json("--conf", "p.ini", "--seed", 1)
    assert (result["status"], result["names"]) == ("converged", ["y", "x"])
    assert result["x"] == pytest.approx([9, 3], rel=1e-6)
    assert "point     y = 9" in clmhost("--conf", "p.ini", "--seed", 1).stdout


def test_without_a_list_every_name_is_a_variable(clmhost):
    result = clmhost.json(*FORMULA, problem__minimize="(τ - 2)^2 + cosh(b[1] + 1)")
    assert result["names"] == ["τ", "b[1]"] and result["x"] == pytest.approx([2, -1], abs=1e-6)


def test_the_start_is_evaluated(clmhost):
    result = clmhost.json(*FORMULA, problem__minimize="-exp(-1e12*(x - 0.123)^2)",
                          problem__variables="x = 0.123 in [-9, 9]", stop__max_evaluations=50)
    assert result["fun"] == -1


def test_a_thousand_variables_take_one_line_and_pass_the_check(clmhost):
    keys = {"problem__minimize": "sum(x[i]^2 + 10 - 10*cos(2*pi*x[i]) for i in 1..n)",
            "problem__variables": "x[1..n] = 0.5 in [-5, 5]", "problem__define": "n = 1000"}
    clmhost.write("x.csv", ",".join(["0.5"] * 1000) + "\n")
    reading = clmhost.json("eval", "--plugin", "formula.so", "x.csv", **keys)
    assert reading["fun"] == pytest.approx(20250)
    assert reading["gradient_norm"] == pytest.approx(math.sqrt(1000))
    clmhost("check", *FORMULA, **{**keys, "problem__define": "n = 5"})


def test_a_maximum_is_reported_as_such_everywhere(clmhost):
    result = clmhost.json(*FORMULA, "--out", "run", **HILL)
    assert result["maximize"] and result["fun"] == pytest.approx(PEAK)
    assert [one["fun"] for one in result["minima"]] == pytest.approx([PEAK, 4.9006331])
    assert "nothing higher" in result["message"]
    last = (clmhost.folder / "run/trace.csv").read_text().splitlines()[-1]
    assert float(last.split(",")[2]) == pytest.approx(PEAK)
    assert json.loads(clmhost("eval", "run", "--json").stdout)["fun"] == pytest.approx(PEAK)
    assert "maximum   5.100617\n" in clmhost("--out", "run", "--resume").stdout


@pytest.mark.parametrize("target, status", [(5.05, "target"), (5.2, "max_evaluations")])
def test_the_target_of_a_maximum_is_reached_from_below(clmhost, target, status):
    result = clmhost.json(*FORMULA, stop__target=target, stop__max_evaluations=3000, **HILL)
    assert result["status"] == status and result["fun"] >= 5.05


def test_a_mistake_has_its_line_a_mark_and_a_suggestion(clmhost):
    clmhost.write("p.ini", "[problem]\nplugin = formula.so\nvariables = τ, rate\n"
                           "minimize = τ^2 + rtae^2\n")
    assert clmhost("--conf", "p.ini", status=2).stderr == (
        'clmhost: p.ini:4: formula.so: in "minimize", unknown name "rtae"; did you mean "rate"?\n'
        "    τ^2 + rtae^2\n"
        "          ^\n")


@pytest.mark.parametrize("keys, words", [
    ({"minimize": "2x"}, "to multiply, write *"),
    ({"minimize": "Sqrt(x)"}, 'did you mean "sqrt"'),
    ({"minimize": "(x + 1"}, "never closed"),
    ({"minimize": "x +"}, "missing at the end"),
    ({"minimize": "0,5*x"}, "a decimal has a point"),
    ({"minimize": "atan2(x)"}, "takes 2 arguments, not 1"),
    ({"minimize": "1e999*x"}, "past the limit"),
    ({"minimize": "3"}, "no variable"),
    ({"minimize": "x", "maximize": "x"}, "not both"),
    ({"minimize": "x[4]", "variables": "x[1..3]"}, "there is no x[4]"),
    ({"minimize": "x", "variables": "x, y"}, 'nothing depends on "y"'),
    ({"minimize": "x", "variables": "x, x"}, "already named"),
    ({"minimize": "x", "variables": "x in [2, 1]"}, "holds no number"),
    ({"minimize": "x", "variables": "x = 3 in [1, 2]"}, "outside the range"),
    ({"minimize": "a", "define": "a = b + x, b = a"}, "defined by itself"),
    ({"minimize": "f(x)", "define": "f(u) = f(u) + 1"}, "limit of 200 levels"),
    ({"minimize": "(" * 5000 + "x"}, "limit of 200 levels"),
    ({"minimize": "sum(x*i*j for i in 1..1e6 for j in 1..1e6)"}, "limit of 30000000 rounds"),
    ({"minimize": "x[1]", "variables": "x[1..1e6]"}, "limit of 100000 variables"),
])
def test_mistakes_are_named(clmhost, keys, words):
    keys = {f"problem__{key}": value for key, value in keys.items()}
    assert words in clmhost(*FORMULA, status=2, **keys).stderr


def test_an_integer_variable_takes_whole_values(clmhost):
    result = clmhost.json(*FORMULA, problem__minimize="(x - k/2)^2 + (k - 3.4)^2",
                          problem__variables="x in [-5, 5], k integer in [1, 9]",
                          stop__max_evaluations=2000, stop__max_seconds=20)
    assert result["x"] == [pytest.approx(1.5, abs=1e-4), 3]


def test_an_e_that_follows_d_is_pointed_out(clmhost):
    wells = "(d - 1)^2 + (e - 2)^2"
    assert "2.71828" in clmhost.json(*FORMULA, problem__minimize=wells)["warnings"][0]
    result = clmhost.json(*FORMULA, problem__minimize=wells, problem__variables="d, e")
    assert result["x"] == pytest.approx([1, 2]) and result["warnings"] == []
    assert clmhost.json(*FORMULA, problem__minimize="e^d - d")["warnings"] == []
