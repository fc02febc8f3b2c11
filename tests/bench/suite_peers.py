"""The other optimizers, run in this process on the same plugins through suite/trial.h."""

import contextlib
import ctypes
import functools
import subprocess
import sys
from typing import Any, Callable, Iterator, Mapping

import numpy
from numpy.typing import NDArray
from scipy import optimize

from harness import BUILD
from suite_cases import SUITE_BUILD, Case
from suite_runs import Run, Solver

Vector = NDArray[numpy.float64]

# As in suite/peers.cpp.
CONVERGED_SHARE = 1e-3
# L-BFGS-B's own tolerances, which are tightened only where a case needs it.
DEFAULT_FTOL, DEFAULT_GTOL = 2.2e-9, 1e-5
# basinhopping wants a step like the distance between minima, and adapts it from this guess.
STEP_SHARE_OF_BOX = 0.1
ENDLESS = 10**9


class Trial(ctypes.Structure):
    _fields_ = [
        ("dimension", ctypes.c_size_t),
        ("lower", ctypes.POINTER(ctypes.c_double)), ("upper", ctypes.POINTER(ctypes.c_double)),
        ("target", ctypes.c_double), ("tolerance", ctypes.c_double),
        ("max_calls", ctypes.c_uint64), ("max_seconds", ctypes.c_double),
        ("calls", ctypes.c_uint64), ("seconds", ctypes.c_double), ("best", ctypes.c_double),
        ("over", ctypes.c_bool)]


class TrialOver(Exception):
    pass


@functools.cache
def library() -> ctypes.CDLL:
    path = SUITE_BUILD / "peers.so"
    if subprocess.run(["ninja", "-C", BUILD, path.relative_to(BUILD)], stdout=2).returncode:
        sys.exit("The peers need NLopt, pagmo and a C++ compiler; ./dev bench installs them.")
    peers = ctypes.CDLL(str(path))
    peers.trial_open.restype = ctypes.POINTER(Trial)
    peers.trial_call.restype = ctypes.c_double
    peers.trial_time_call.restype = ctypes.c_double
    return peers


@contextlib.contextmanager
def open_trial(case: Case, options: Mapping[str, object]) -> Iterator[Trial]:
    sets = [f"{key}={value}".encode() for key, value in options.items()]
    handle = library().trial_open(bytes(case.plugin), ctypes.c_size_t(len(sets)),
                                  (ctypes.c_char_p * len(sets))(*sets))
    if not handle:
        sys.exit(f"{case.name} cannot be loaded.")
    trial = handle.contents
    trial.target, trial.tolerance = case.target, case.tolerance
    trial.max_calls, trial.max_seconds = case.calls, case.seconds
    try:
        yield trial
    finally:
        library().trial_close(handle)


class Objective:
    """A trial as SciPy wants it, with as little Python as possible in each call."""

    def __init__(self, trial: Trial) -> None:
        n = trial.dimension
        self.trial = trial
        self.handle = ctypes.byref(trial)
        self.call = library().trial_call
        self.u, self.g = numpy.zeros(n), numpy.zeros(n)
        self.u_address = ctypes.c_void_p(self.u.ctypes.data)
        self.g_address = ctypes.c_void_p(self.g.ctypes.data)
        self.lower, self.upper = numpy.array(trial.lower[:n]), numpy.array(trial.upper[:n])
        self.bounds = list(zip(self.lower, self.upper))

    def energy(self, u: Vector, g_address: object = None) -> float:
        self.u[:] = u
        energy: float = self.call(self.handle, self.u_address, g_address)
        if self.trial.over:
            raise TrialOver
        return energy

    def both(self, u: Vector) -> tuple[float, Vector]:
        return self.energy(u, self.g_address), self.g.copy()

    def gradient(self, _: Vector) -> Vector:
        """L-BFGS-B asks for it straight after the energy at the same point."""
        library().trial_gradient(self.handle, self.g_address)
        return self.g.copy()

    def local_search(self, jac: object, **options: int) -> dict[str, Any]:
        ftol = CONVERGED_SHARE * self.trial.tolerance / max(abs(self.trial.target), 1)
        return {"method": "L-BFGS-B", "jac": jac, "bounds": self.bounds, "options": {
            "ftol": min(DEFAULT_FTOL, ftol), "gtol": min(DEFAULT_GTOL, self.trial.tolerance),
            **options}}


def basinhopping(trial: Trial, seed: int) -> None:
    objective = Objective(trial)
    random = numpy.random.default_rng(seed)
    start = random.uniform(objective.lower, objective.upper)
    library().trial_start(objective.handle)
    optimize.basinhopping(
        objective.both, start, niter=ENDLESS, seed=random,
        stepsize=STEP_SHARE_OF_BOX * (objective.upper[0] - objective.lower[0]),
        minimizer_kwargs=objective.local_search(True))


def dual_annealing(trial: Trial, seed: int) -> None:
    objective = Objective(trial)
    random = numpy.random.default_rng(seed)
    # Its own limit on a local search, which giving it a gradient would drop.
    iterations = min(max(6 * trial.dimension, 100), 1000)
    library().trial_start(objective.handle)
    while True:
        optimize.dual_annealing(
            objective.energy, objective.bounds, seed=random,
            minimizer_kwargs=objective.local_search(objective.gradient, maxiter=iterations))


def plain_dual_annealing(trial: Trial, seed: int) -> None:
    """With its defaults, and so with forward differences."""
    objective = Objective(trial)
    random = numpy.random.default_rng(seed)
    library().trial_start(objective.handle)
    while True:
        optimize.dual_annealing(objective.energy, objective.bounds, seed=random)


def compiled(name: str) -> Callable[[Trial, int], None]:
    def search(trial: Trial, seed: int) -> None:
        library().trial_start(ctypes.byref(trial))
        library()[name](ctypes.byref(trial), seed)
    return search


def solver(search: Callable[[Trial, int], None]) -> Solver:
    def solve(case: Case, options: Mapping[str, object], seed: int) -> Run:
        with open_trial(case, options) as trial:
            with contextlib.suppress(TrialOver), numpy.errstate(all="ignore"):
                search(trial, seed)
            return Run(trial.best, trial.calls, trial.seconds)
    return solve


PEERS = {
    "mlsl": solver(compiled("run_mlsl")),
    "cmaes": solver(compiled("run_cmaes")),
    "sade": solver(compiled("run_sade")),
    "basinhopping": solver(basinhopping),
    "dual_annealing": solver(dual_annealing),
}
