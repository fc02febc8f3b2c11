"""One constrained problem, stated in every way, as `eval` and `check` see it."""

import sys

import pytest

# The lowest x + y on the disc x^2 + y^2 <= 2, with x - y = 0, is -2 at (-1, -1).
FORMULA = """[problem]
plugin = formula.so
minimize = x + y
variables = x in [-3, 3], y in [-3, 3]
subject_to = x^2 + y^2 <= 2, x - y == 0
"""
PROGRAM = """[problem]
plugin = command.so
command = ./disc
dimension = 2
mode = lines
constraints = area <= 2, == 0
[bounds]
lower = -3
upper = 3
"""
DISC = f"""#!{sys.executable}
import os, sys
with open(os.path.join(os.environ["CLM_FOLDER"], "calls"), "a", buffering=1) as calls:
    for line in sys.stdin:
        x, y = map(float, line.split())
        print(x, y, file=calls)
        print(x + y, x*x + y*y, x - y, *[1, 1, 2*x, 2*y, 1, -1] * len(sys.argv[1:]), flush=True)
"""
MODEL = """from scipy.optimize import LinearConstraint, NonlinearConstraint
bounds = [(-3, 3)] * 2
fun = sum
jac = lambda x: [1, 1]
constraints = [NonlinearConstraint(lambda x: x @ x, -float("inf"), 2, jac=lambda x: 2 * x),
               LinearConstraint([1, -1], 0, 0)]
"""
FORMS = {
    "formula": ["--conf", "formula.ini"],
    "program": ["--conf", "program.ini"],
    "program with gradients": ["--conf", "program.ini", "--set", "problem.command=./disc slopes",
                               "--set", "problem.gradient=true"],
    "python": ["--plugin", "model.py", "--set", f"problem.python={sys.executable}"],
}


@pytest.fixture
def disc(clmhost):
    for name, text in (("formula.ini", FORMULA), ("program.ini", PROGRAM), ("disc", DISC),
                       ("model.py", MODEL), ("point.csv", "2,1\n")):
        clmhost.write(name, text)
    (clmhost.folder / "disc").chmod(0o755)
    return clmhost


@pytest.mark.parametrize("form", FORMS)
def test_eval_gives_each_value_and_the_largest_violation(disc, form):
    seen = disc.json("eval", *FORMS[form], "point.csv")
    assert (seen["fun"], seen["constraints"], seen["maxcv"]) == (3, [5, 1], 3)
    assert seen["gradient_norm"] == pytest.approx(2**0.5)


def test_eval_names_what_is_violated(disc):
    printed = disc("eval", *FORMS["program"], "point.csv").stdout
    assert "area: 5 (at most 2), violated by 3\n  constraint 2: 1 (must be 0)" in printed
    printed = disc("eval", *FORMS["formula"], "point.csv",
                   problem__subject_to="0 <=  x*y <= 1 , x >= i for i in 1..2").stdout
    assert "  0 <= x*y <= 1: 2 (from 0 to 1), violated by 1\n  constraint 2: 2 (at" in printed


@pytest.mark.parametrize("form", ["formula", "program with gradients", "python"])
def test_check_passes_a_right_jacobian(disc, form):
    assert "ok    the Jacobian matches" in disc("check", *FORMS[form], "--threads", 1).stdout


@pytest.mark.parametrize("old, new, words", [
    ("2 * x", "x * [2, 3]", "wrong for constraint 1: jacobian[0 * n + 1]"),
    ("0, 0)]", "0, 0)]\nclass Bent:\n    dot = lambda x: x[0]**2\nconstraints[1].A = Bent\n"
     "jac = None", "constraint 2 is said to be linear")])
def test_check_finds_a_wrong_jacobian_and_a_false_claim(disc, old, new, words):
    disc.write("model.py", MODEL.replace(old, new))
    assert words in disc("check", *FORMS["python"], "--threads", 1, status=1).stdout


def test_no_energy_is_asked_for_outside_a_constraint_that_is_kept_feasible(disc):
    disc.write("model.py", MODEL + "constraints[0].keep_feasible = True\nfun = lambda x: 1 / 0\n")
    assert "must be kept feasible" in disc("eval", *FORMS["python"], "point.csv", status=1).stderr


def test_a_range_has_both_limits(disc):
    assert "gap: 1 (from -0.5 to 4)" in disc("eval", *FORMS["program"], "point.csv",
                                             problem__constraints=">= 1, -.5<=gap<=4,").stdout


@pytest.mark.parametrize("text", ["2", "area", "a <= b", "1 <= 2", "2 <= a <= 1", "1 <= a >= 2"])
def test_limits_that_cannot_be_read_are_refused(disc, text):
    assert f'it has "{text}"' in disc.refusal(*FORMS["program"], problem__constraints=text)


def test_a_program_that_prints_too_few_numbers_is_told_so(disc):
    done = disc("eval", *FORMS["program"], "point.csv", problem__constraints="<1, <1, <1", status=1)
    assert "the energy and the constraints must come last: 4 numbers, not 3" in done.stderr


def test_a_python_file_has_integers(disc):
    disc.write("model.py", "bounds = [(-9, 9)] * 2\nintegrality = [True, False]\n"
                           "fun = lambda x: (x[0] - 2.4)**2 + (x[1] - 0.5)**2\n")
    result = disc.json(*FORMS["python"], "--threads", 1, stop__max_evaluations=300)
    assert result["x"] == [2, pytest.approx(0.5, abs=1e-5)]
