"""Searches under constraints and with integers: the answer, and that nothing else changes it."""

import csv
import shutil

import pytest
from conftest import BUILD, METHODS, outcome
from test_constraints import FORMS, disc  # noqa: F401
from test_mpi import mpirun, rank  # noqa: F401
from test_report import browser, show  # noqa: F401

FORMULA = [*FORMS["formula"], "--seed", "1"]
MIXED = [*FORMULA, "--set", "problem.minimize=x + y + (k - 2.4)^2 + sin(9*x*k)",
         "--set", "problem.variables=x in [-3, 3], y in [-3, 3], k integer in [-9, 9]"]
CIRCLES = ["--plugin", BUILD / "sdk/examples/circles.so", "--seed", "1",
           "--set", "problem.circles=4"]
BUDGET = ["--set", "stop.max_evaluations=2000"]

pytestmark = pytest.mark.usefixtures("disc")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_finds_the_minimum_and_its_multipliers(clmhost, form):
    result = clmhost.json(*FORMS[form], "--seed", 1, "--threads", 1, stop__max_evaluations=1000)
    assert result["success"] and result["maxcv"] <= 1e-8 and result["active"] == [True, True]
    assert result["fun"] == pytest.approx(-2, abs=1e-6)
    assert result["constraints"] == pytest.approx([2, 0], abs=1e-6)
    # The minimum is -sqrt(2 limit).
    assert result["multipliers"] == pytest.approx([-0.5, 0], abs=1e-3)


@pytest.mark.parametrize("method", [method for method in METHODS if method != "clm"])
def test_every_method_ends_feasible(clmhost, method):
    result = clmhost.json(*FORMULA, search__method=method, stop__max_evaluations=20000)
    assert result["fun"] == pytest.approx(-2, abs=1e-6) and result["maxcv"] <= 1e-8


def test_the_papers_method_alone_is_refused(clmhost):
    assert "has no constraints" in clmhost.refusal(*FORMULA, search__method="clm")


def test_the_energy_and_the_constraints_are_one_run_of_a_program(clmhost):
    result = clmhost.json(*FORMS["program"], "--threads", 1, stop__max_evaluations=200,
                          status=None)
    assert len((clmhost.folder / "calls").read_text().splitlines()) == result["nfev"]


def test_the_summary_and_the_report_show_the_constraints(clmhost, show):  # noqa: F811
    printed = clmhost(*FORMULA, *BUDGET, "--out", "out").stdout
    assert "2 of 2 constraints active" in printed and "active, multiplier -0.5" in printed
    assert clmhost.json("eval", "out")["maxcv"] <= 1e-8
    assert "≤ 2\tactive\t" in show()


def test_the_report_and_the_daemon_show_an_infeasible_run(clmhost, daemon, show):  # noqa: F811
    clmhost(*FORMULA, *BUDGET, "--out", "out", problem__subject_to="x^2 <= -1", status=1)
    assert "Least violating point" in show() and "≤ −1\tviolated" in show().replace("-", "−")
    daemon.start()
    clmhost("submit", *FORMULA, *BUDGET, problem__subject_to="x^2 <= -1")
    row, = csv.DictReader(clmhost("results", "--wait", status=None).stdout.splitlines())
    assert (row["state"], row["status"]) == ("failed", "infeasible") and float(row["maxcv"]) >= 1


@pytest.mark.parametrize("demands, least", [("x + y >= 2, x + y <= 1", 0.5),
                                            ("x^2 + y^2 <= -1", 1)])
def test_with_no_feasible_point_the_least_violating_one_is_shown(clmhost, demands, least):
    result = clmhost.json(*FORMULA, *BUDGET, problem__subject_to=demands, status=1)
    assert (result["status"], result["success"]) == ("infeasible", False)
    assert result["maxcv"] >= least - 1e-9 and result["fun"] == pytest.approx(sum(result["x"]))
    assert "feasible  no" in clmhost(*FORMULA, *BUDGET, problem__subject_to=demands,
                                     status=1).stdout


def test_an_infeasible_point_does_not_reach_the_target(clmhost):
    assert clmhost.json(*FORMULA, *BUDGET, stop__target=-3)["status"] != "target"


@pytest.mark.parametrize("problem", [MIXED, CIRCLES], ids=["mixed", "circles"])
def test_threads_and_a_resume_change_nothing(clmhost, problem):
    whole = clmhost.json(*problem, *BUDGET, "--threads", 1)
    assert outcome(clmhost.json(*problem, *BUDGET, "--threads", 3)) == outcome(whole)
    clmhost(*problem, "--out", "out", stop__max_evaluations=777, status=None)
    resumed = clmhost.json(*problem, *BUDGET, "--out", "out", "--resume")
    assert [resumed[key] for key in ("fun", "x", "nfev")] == [
        whole[key] for key in ("fun", "x", "nfev")]


@pytest.mark.skipif(not shutil.which("mpirun"), reason="Open MPI is not installed")
@pytest.mark.parametrize("problem", [MIXED, CIRCLES], ids=["mixed", "circles"])
def test_ranks_change_nothing(clmhost, mpirun, problem):  # noqa: F811
    result, _ = mpirun(rank(*problem, *BUDGET), rank(*problem, *BUDGET))
    assert result["ranks"] == 2 and outcome(result) == outcome(clmhost.json(*problem, *BUDGET))


def test_a_large_problem_has_its_minimum_and_multiplier(clmhost):
    """The lowest sum of n variables in the unit ball is -sqrt(n)."""
    result = clmhost.json("--plugin", "formula.so", "--seed", 1, stop__max_evaluations=5000,
                          problem__minimize="sum(x[i] for i in 1..400)",
                          problem__variables="x[1..400] in [-3, 3]",
                          problem__subject_to="sum(x[i]^2 for i in 1..400) <= 1")
    assert result["fun"] == pytest.approx(-20, abs=1e-6) and result["converged"]
    assert result["multipliers"] == pytest.approx([-10], rel=1e-4)


@pytest.mark.parametrize("factor", ["1e-12", "1e6"])
@pytest.mark.parametrize("relation", ["<=", "=="])
def test_a_constraints_units_do_not_matter(clmhost, factor, relation):
    result = clmhost.json(*FORMULA, problem__minimize="x * y",
                          problem__subject_to=f"{factor} * (x^2 + y^2) {relation} 2 * {factor}")
    assert (result["fun"], result["status"]) == (pytest.approx(-1, abs=1e-7), "converged")


def test_a_small_range_of_integers_is_paid_for_once(clmhost):
    result = clmhost.json("--plugin", "formula.so", "--seed", 1, stop__max_evaluations=5000,
                          problem__minimize="(a - 3.3)^2 + (b - a)^2",
                          problem__variables="a integer in [0, 9], b integer in [0, 9]")
    # Two more calls confirm the answer.
    assert result["x"] == [3, 3] and result["nfev"] <= 100 + 2
