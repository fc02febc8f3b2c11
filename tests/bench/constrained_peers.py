"""Other optimizers on a plugin's problem with constraints or integers.

One point's energy and constraints count as one call, however often a peer asks for them. A point
is feasible by clmhost's default tolerance. Each peer begins anew until its calls or time are spent.
"""

import argparse
import contextlib
import ctypes
import ctypes.util
import functools
import itertools
import math
import subprocess
import time
import warnings
from typing import Any, Callable, Mapping

from harness import BENCH_BUILD, BUILD
from suite_cases import Case
from suite_runs import Run, Solver

CONSTRAINED_BUILD = BENCH_BUILD / "constrained"
FEASIBLE = 1e-8
# Points that are kept, since a peer asks for the constraints and the energy at different times.
REMEMBERED = 4096

ADDRESS, SIZE, REAL = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_double


def build(name: str) -> None:
    """Builds one of the libraries that only these benchmarks need."""
    target = (CONSTRAINED_BUILD / name).relative_to(BUILD)
    done = subprocess.run(["ninja", "-C", BUILD, target], capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise SystemExit(done.stdout + done.stderr)


def declare(library: ctypes.CDLL, **signatures: list[Any]) -> ctypes.CDLL:
    for name, (result, *parameters) in signatures.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, parameters
    return library


@functools.cache
def opened() -> ctypes.CDLL:
    build("opened.so")
    return declare(
        ctypes.CDLL(str(CONSTRAINED_BUILD / "opened.so")),
        opened_load=[ADDRESS, ctypes.c_char_p, ADDRESS, SIZE], opened_close=[None, ADDRESS],
        opened_dimension=[SIZE, ADDRESS], opened_constraints=[SIZE, ADDRESS],
        opened_limits=[None, *[ADDRESS] * 3], opened_draw=[None, ADDRESS, SIZE, SIZE, ADDRESS],
        opened_evaluate=[REAL, *[ADDRESS] * 5])


class Over(Exception):
    """The target has been reached, or a limit."""


class Trial:
    """One run's problem and account. The constraints are given as gaps that must be 0 or more."""

    def __init__(self, case: Case, keys: Mapping[str, object], derivatives: bool) -> None:
        import numpy
        self.numpy, self.case, self.derivatives = numpy, case, derivatives
        texts = (ctypes.c_char_p * len(keys))(*(f"{k}={v}".encode() for k, v in keys.items()))
        self.task = opened().opened_load(bytes(case.plugin), texts, len(keys))
        if not self.task:
            raise RuntimeError(f"{case.name} cannot be loaded")
        self.n = opened().opened_dimension(self.task)
        self.m = opened().opened_constraints(self.task)
        variables, limits = numpy.empty((3, self.n)), numpy.empty((2, self.m))
        opened().opened_limits(self.task, variables.ctypes.data, limits.ctypes.data)
        self.bounds, self.integer = variables[:2].T, variables[2] > 0
        side, self.rows = numpy.nonzero(numpy.isfinite(limits))
        self.signs, self.limits = 1.0 - 2 * side, limits[side, self.rows]
        self.calls, self.best, self.began = 0, math.inf, time.perf_counter()
        self.recall = functools.lru_cache(2 if derivatives else REMEMBERED)(self.evaluate)

    def draw(self, seed: int, number: int) -> Any:
        x = self.numpy.empty(self.n)
        opened().opened_draw(self.task, seed, number, x.ctypes.data)
        return x

    def evaluate(self, point: bytes) -> tuple[Any, ...]:
        numpy = self.numpy
        values = numpy.empty(self.m)
        slopes = [numpy.empty(self.n), numpy.empty((self.m, self.n))] if self.derivatives else []
        energy = opened().opened_evaluate(self.task, point, values.ctypes.data,
                                          *([a.ctypes.data for a in slopes] or [None, None]))
        gaps = self.signs * (values[self.rows] - self.limits)
        self.calls += 1
        if energy < self.best and (gaps >= -FEASIBLE).all():
            self.best = energy
        if (self.best <= self.case.target + self.case.tolerance or self.calls >= self.case.calls
                or time.perf_counter() - self.began > self.case.seconds):
            raise Over
        if not slopes:
            return energy, gaps
        return energy, gaps, slopes[0], self.signs[:, None] * slopes[1][self.rows]

    def part(self, index: int) -> Callable[[Any], Any]:
        """A function of x that gives its energy, gaps, gradient or Jacobian."""
        return lambda x: self.recall(x.clip(*self.bounds.T).tobytes())[index]


def restarted(attempt: Callable[[Trial, int, int], None], derivatives: bool = False) -> Solver:
    def solve(case: Case, keys: Mapping[str, object], seed: int) -> Run:
        import scipy.optimize  # noqa: F401 (before the clock starts)
        trial = Trial(case, keys, derivatives)
        with contextlib.suppress(Over), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for number in itertools.count():
                trial.recall.cache_clear()
                attempt(trial, seed, number)
        seconds = time.perf_counter() - trial.began
        opened().opened_close(trial.task)
        return Run(trial.best, trial.calls, seconds)
    return solve


def slsqp(trial: Trial, seed: int, number: int) -> None:
    """With a tolerance that lets it reach the targets, which its default of 1e-6 does not."""
    from scipy.optimize import minimize
    gradient, jacobian = (trial.part(2), trial.part(3)) if trial.derivatives else (None, None)
    minimize(trial.part(0), trial.draw(seed, number), jac=gradient, method="SLSQP",
             bounds=trial.bounds, options={"ftol": 1e-10, "maxiter": 500},
             constraints={"type": "ineq", "fun": trial.part(1), "jac": jacobian})


def evolution(trial: Trial, seed: int, number: int) -> None:
    """With its defaults, but for a tolerance and a number of generations that do not cut it off."""
    from scipy.optimize import NonlinearConstraint, differential_evolution
    gaps = NonlinearConstraint(trial.part(1), -FEASIBLE, math.inf) if trial.m else ()
    differential_evolution(trial.part(0), trial.bounds, constraints=gaps, tol=1e-12, polish=False,
                           maxiter=trial.case.calls, integrality=trial.integer,
                           seed=1000 * seed + number)


def isres(trial: Trial, seed: int, number: int) -> None:
    reals, whole = ctypes.POINTER(REAL), ctypes.c_uint
    nlopt = declare(
        ctypes.CDLL(ctypes.util.find_library("nlopt")),
        nlopt_algorithm_from_string=[whole, ctypes.c_char_p], nlopt_srand=[None, ctypes.c_ulong],
        nlopt_create=[ADDRESS, whole, whole], nlopt_destroy=[None, ADDRESS],
        nlopt_force_stop=[None, ADDRESS], nlopt_optimize=[None, *[ADDRESS] * 3],
        nlopt_set_lower_bounds=[None, ADDRESS, ADDRESS], nlopt_set_maxeval=[None, ADDRESS, whole],
        nlopt_set_upper_bounds=[None, ADDRESS, ADDRESS],
        nlopt_set_min_objective=[None, *[ADDRESS] * 3],
        nlopt_add_inequality_mconstraint=[None, ADDRESS, whole, *[ADDRESS] * 3])
    solver = nlopt.nlopt_create(nlopt.nlopt_algorithm_from_string(b"GN_ISRES"), trial.n)
    ended: list[Over] = []

    def ask(x: int) -> tuple[Any, ...]:
        """An exception cannot pass through NLopt."""
        try:
            if not ended:
                return trial.recall(ctypes.string_at(x, 8 * trial.n))
        except Over as over:
            ended.append(over)
            nlopt.nlopt_force_stop(solver)
        return math.inf, trial.signs

    def violate(count: int, out: Any, _n: int, x: int, *_: object) -> None:
        trial.numpy.ctypeslib.as_array(out, (count,))[:] = -ask(x)[1]

    energy = ctypes.CFUNCTYPE(REAL, whole, *[ADDRESS] * 3)(lambda _n, x, *_: ask(x)[0])
    violations = ctypes.CFUNCTYPE(None, whole, reals, whole, *[ADDRESS] * 3)(violate)
    lower, upper = trial.bounds.T.copy()
    tolerances, x = trial.numpy.full(len(trial.rows), FEASIBLE), trial.draw(seed, number)
    nlopt.nlopt_srand(1000 * seed + number)
    nlopt.nlopt_set_lower_bounds(solver, lower.ctypes.data)
    nlopt.nlopt_set_upper_bounds(solver, upper.ctypes.data)
    nlopt.nlopt_set_maxeval(solver, trial.case.calls)
    nlopt.nlopt_set_min_objective(solver, energy, None)
    nlopt.nlopt_add_inequality_mconstraint(solver, len(tolerances), violations, None,
                                           tolerances.ctypes.data)
    nlopt.nlopt_optimize(solver, x.ctypes.data, ctypes.byref(REAL()))
    nlopt.nlopt_destroy(solver)
    if ended:
        raise ended[0]


def add_solver_argument(parser: argparse.ArgumentParser, peers: Mapping[str, Solver]) -> None:
    parser.add_argument("--solvers", default="clmhost", metavar="A,B",
                        help=", ".join(["clmhost", *peers]))
