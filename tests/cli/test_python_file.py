"""clmhost --plugin model.py."""

import signal
import sys

import pytest
from conftest import outcome
from daemon_fixture import eventually

# Himmelblau's function, with bounds that leave only its minimum at (3, 2).
FUN = """
bounds = [(0, 5), (0, None)]
def fun(x):
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2
"""
SLOPES = """
def slopes(x):
    a, b = x[0] ** 2 + x[1] - 11, x[0] + x[1] ** 2 - 7
    return [4 * x[0] * a + 2 * b, 2 * a + 4 * x[1] * b]
"""
JAC = FUN + SLOPES + "jac = slopes\n"


def model(clmhost, text, name="model.py", encoding="utf-8"):
    """The arguments that run it."""
    return ("--plugin", clmhost.write(name, text, encoding), "--seed", 1,
            "--set", f"problem.python={sys.executable}")


@pytest.mark.parametrize("text", [
    FUN, JAC, FUN + SLOPES + "value = fun\nfun = lambda x: (value(x), slopes(x))\njac = True\n"])
def test_the_functions_of_a_file_are_minimized_and_checked(clmhost, text):
    result = clmhost.json(*model(clmhost, text), "--threads", 2)
    assert result["status"] == "converged" and result["x"] == pytest.approx([3, 2], abs=1e-6)
    assert "The plugin passed." in clmhost("check", *model(clmhost, text), "--timeout", 100).stdout


def test_check_finds_a_wrong_gradient_and_describe_runs_no_code(clmhost):
    wrong = model(clmhost, JAC.replace("2 * a + 4", "2 * a + 3"))
    assert "g[1]" in clmhost("check", *wrong, "--timeout", 100, status=1).stdout
    assert "The interpreter" in clmhost("describe", *model(clmhost, "1 / 0")).stdout


def test_a_file_runs_as_an_import_would_and_may_print(clmhost):
    clmhost.write("work/helper.py", "centre = 4\n")
    clmhost.write("scale.txt", "2")
    arguments = model(clmhost, """# coding: latin-1
import numpy, helper
scale = numpy.loadtxt("scale.txt")
x0 = numpy.zeros(3)
def fun(x):
    print("café", end="")
    x -= helper.centre
    return scale * (x @ x) * numpy.ones(1)
if __name__ == "__main__":
    raise SystemExit("not now")
""".replace("\n", "\r\n"), "work/my model.py", "latin-1")
    done = clmhost(*arguments, "--json", "--out", "run", stop__target=0)
    assert "café" in done.stderr and '"target"' in done.stdout
    assert clmhost.json("eval", "run")["fun"] < 1e-6


def test_without_numpy_x_is_a_list(clmhost):
    clmhost.write("numpy.py", "raise ImportError\n")
    arguments = model(clmhost, "x0 = [1, 2]\nfun = lambda x: float(x == [1, 2])\n")
    assert clmhost.json(*arguments, stop__max_evaluations=1)["fun"] == 1


def test_the_result_is_never_worse_than_x0(clmhost):
    arguments = model(clmhost, "x0 = [0.123]\nfun = lambda x: -1 if x[0] == 0.123 else x[0] ** 2\n")
    assert clmhost.json(*arguments, stop__max_evaluations=300)["x"] == [0.123]
    assert clmhost.json(*arguments, stop__max_evaluations=300, search__start=5)["fun"] >= 0


def test_one_pair_of_bounds_serves_every_variable(clmhost):
    arguments = model(clmhost, "bounds = [(1, 2)]\nfun = sum\n")
    assert clmhost.json(*arguments, problem__dimension=3, stop__target=3)["x"] == pytest.approx(
        [1] * 3)


@pytest.mark.parametrize("text, cause", [
    ("def fun(x:\n", "SyntaxError"),
    ("x0 = 1\nimport absent\n", "No module named 'absent' (model.py, line 2); the interpreter is"),
    ("import sys\nsys.exit(3)\n", "SystemExit: 3"),
    ("import os\nos._exit(3)\n", "exit status 3"),
    ("x0 = [1]\ndef energy(x): return 0\n", "add the line: fun = energy"),
    ("fun = sum\n", "must define bounds or x0"),
    ("fun = sum\nbounds = (0, 1)\n", "a (lower, upper) pair for each variable"),
    ("fun = sum\nx0 = [1, 2, 3]\nbounds = [(0, 5)] * 2\n", "bounds has 2 entries"),
    ("fun = sum\nbounds = [(1, 0)]\n", "impossible bounds"),
    ("fun = sum\nx0 = [float('nan')]\n", "x0 must be finite"),
    ("fun = sum\nx0 = [1]\njac = '2-point'\n", "jac must be a function or True"),
    ("fun = sum\nx0 = [1]\nconstraints = [{}]\n", "must have the type")])
def test_a_faulty_file_is_refused_with_its_cause(clmhost, text, cause):
    assert cause in clmhost.refusal(*model(clmhost, text))


def test_so_is_an_interpreter_that_is_not_there(clmhost):
    assert "no program" in clmhost.refusal(*model(clmhost, FUN), problem__python="venv/bin/python")


@pytest.mark.parametrize("text, cause", [
    ("def fun(x):\n    return 1 / 0\n", "ZeroDivisionError: division by zero (model.py, line 3)"),
    ("def fun(x):\n    pass\n", "must be one real number, not None"),
    ("fun = lambda x: x\n", "must be one real number, not array("),
    ("fun = lambda x: x[0] * 1j\n", "must be one real number"),
    ("fun = sum\njac = lambda x: [1]\n", "the gradient must be 2 numbers, not [1]"),
    ("fun = sum\njac = True\n", "must return (value, gradient)")])
def test_a_function_that_always_fails_ends_the_run_with_its_cause(clmhost, text, cause):
    result = clmhost.json(*model(clmhost, "x0 = [1, 2]\n" + text), "--threads", 1, status=1)
    assert cause in " ".join([result["message"], *result["warnings"]])


def test_an_exception_or_a_crash_is_a_point_with_no_energy(clmhost):
    result = clmhost.json(*model(clmhost, JAC + """
import os
value = fun
def fun(x):
    if x[0] > 4.9: os._exit(9)
    if x[0] < 1: raise ValueError("too cold")
    return value(x)
"""), stop__max_evaluations=300)
    assert result["x"] == pytest.approx([3, 2]) and result["nonfinite"] > 0
    assert any("calls gave no energy" in warning for warning in result["warnings"])


def test_a_call_has_a_time_limit(clmhost):
    arguments = model(clmhost, "import time\nx0 = [1]\nfun = lambda x: time.sleep(600)\n")
    result = clmhost.json(*arguments, status=1, problem__timeout=0.2, problem__max_failures=1)
    assert "model.py timed out after 0.2 s" in result["message"]


def test_a_run_that_is_stopped_inside_a_call_resumes_from_any_folder(clmhost):
    arguments = model(clmhost, JAC + """
import itertools, os, time
calls = itertools.count()
def jac(x):
    if next(calls) > 40 and os.path.exists("armed"):
        open("waiting", "w")
        time.sleep(600)
    return slopes(x)
""") + ("--set", "stop.max_evaluations=300")
    whole = clmhost.json(*arguments)
    clmhost.write("armed", "")
    with clmhost.start(*arguments, "--out", "run") as run:
        eventually((clmhost.folder / "waiting").exists)
        run.send_signal(signal.SIGINT)
        assert "Traceback" not in run.communicate(timeout=120)[1] and run.returncode == 130
    (clmhost.folder / "armed").unlink()
    clmhost.folder /= "run"
    assert outcome(clmhost.json("--out", ".", "--resume")) == outcome(whole)


def test_a_daemon_that_allows_commands_runs_a_file_from_anywhere(clmhost, daemon):
    daemon.start("--allow-commands")
    for name in ("model.py", "deep/other.py"):
        arguments = (*model(clmhost, JAC, name), "--set", "stop.max_evaluations=100")
        job = int(clmhost("submit", *arguments).stdout)
        assert outcome(daemon.result(job)) == outcome(clmhost.json(*arguments))
