"""fit.so with no starting values, beside curve_fit, MINPACK with restarts, and lmfit."""

import argparse
import resource
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import lmfit
import numpy as np
from fit_cases import CASES, Array, Case, Certified
from harness import print_table, run
from scipy import optimize

RESTART_SECONDS = 1.0
Solver = Callable[[Case, Array, int], float]


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def fit(data: Path, model: str, seed: int, **keys: str) -> dict[str, Any]:
    keys = {f"problem.{key}": text for key, text in {"model": model, **keys}.items()}
    return run("--plugin", "fit.so", "--seed", seed, "--threads", 1,
               keys={"problem.data": data, **keys})


def clmhost(case: Case, y: Array, seed: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        np.savetxt(path, np.c_[case.x, y], delimiter=",", header="x,y", comments="")
        return float(fit(path, f"y ~ {case.model}", seed)["fun"])


def squares(case: Case, y: Array, values: Array) -> float:
    return float(np.nan_to_num(np.sum((case.curve(case.x, *values) - y) ** 2), nan=np.inf))


def minpack(case: Case, y: Array, start: Array) -> float:
    found = optimize.leastsq(lambda p: case.curve(case.x, *p) - y, start, ftol=1e-13, xtol=1e-13)
    return squares(case, y, found[0])


def curve_fit(case: Case, y: Array, seed: int) -> float:
    start = np.random.default_rng(seed).uniform(case.lower, case.upper)
    try:
        return squares(case, y, optimize.curve_fit(
            case.curve, case.x, y, start, bounds=(case.lower, case.upper), x_scale="jac")[0])
    except (RuntimeError, ValueError):
        return np.inf


def restarts(case: Case, y: Array, seed: int) -> float:
    stream, end, best = np.random.default_rng(seed), cpu_seconds() + RESTART_SECONDS, np.inf
    while cpu_seconds() < end:
        best = min(best, minpack(case, y, stream.uniform(case.lower, case.upper)))
    return best


def lmfit_with(method: str) -> Solver:
    """The global method, and then a local fit from its answer, as lmfit's manual advises."""
    def solve(case: Case, y: Array, seed: int) -> float:
        parameters = lmfit.Parameters()
        start = np.random.default_rng(seed).uniform(case.lower, case.upper)
        for name, value, low, high in zip(case.parameters, start, case.lower, case.upper):
            parameters.add(name, value, min=low, max=high)
        found = lmfit.minimize(
            lambda p: np.nan_to_num(case.curve(case.x, *p.valuesdict().values()) - y, nan=1e100,
                                    posinf=1e100, neginf=-1e100),
            parameters, method, seed=seed, max_nfev=20000, calc_covar=False)
        return minpack(case, y, np.array(list(found.params.valuesdict().values())))
    return solve


SOLVERS: dict[str, Solver] = {"clmhost": clmhost, "curve_fit": curve_fit, "minpack": restarts}
SOLVERS.update((name, lmfit_with(name)) for name in ("differential_evolution", "dual_annealing"))


def compare(case: Case, names: list[str], seeds: int) -> Iterator[str]:
    """A run succeeds if it is as low as a descent from the true parameters."""
    yield f"{case.name}, {len(case.parameters)}"
    for name in names:
        hits, times = 0, []
        for seed in range(1, seeds + 1):
            y, began = case.data(seed), cpu_seconds()
            found = SOLVERS[name](case, y, seed)
            times.append(cpu_seconds() - began)
            hits += found <= minpack(case, y, case.truth) * (1 + 1e-4)
        yield f"{hits} in {statistics.median(times):.2g} s"


def digits(found: list[float | None], certified: Array) -> float:
    error = np.abs(np.array(found, dtype=float) / certified - 1)
    return float(-np.log10(np.nan_to_num(error, nan=1).clip(1e-11, 1).max()))


def certify(path: Path, seeds: int) -> Iterator[str]:
    yield path.stem
    case = Certified.read(path)
    for variables in (", ".join(f"{name} = {value}" for name, value in zip(case.names, case.start)),
                      ", ".join(case.names)):
        began = cpu_seconds()
        results = [fit(path, case.model, seed, variables=variables) for seed in range(1, seeds + 1)]
        yield (f"{min(digits(r['x'], case.values) for r in results):.1f}, "
               f"{min(digits(r['stderr'], case.errors) for r in results):.1f} "
               f"in {(cpu_seconds() - began) / seeds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--only", default="", help="the cases with this in their name")
    parser.add_argument("--nist", type=Path, help="instead, the .dat files in this folder")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    if given.nist:
        print("The fewest correct digits in the parameters, and in their errors:\n")
        print_table(["Set", "From the first start", "With no start"],
                    (list(certify(path, given.seeds)) for path in sorted(given.nist.glob("*.dat"))))
    else:
        print(f"Successes in {given.seeds} runs, and the median CPU time:\n")
        print_table(["Fit, parameters", *given.solvers],
                    (list(compare(case, given.solvers, given.seeds))
                     for case in CASES if given.only in case.name))


if __name__ == "__main__":
    main()
