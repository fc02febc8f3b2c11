"""The Python package: its overhead, and its speed beside dual_annealing and basinhopping."""

import argparse
import math
import sys
import time
import warnings
from typing import Any, Callable, NamedTuple

import numpy as np
from harness import BUILD, print_table
from scipy import optimize

sys.path.insert(0, str(BUILD / "core" / "python"))

import clmhost  # noqa: E402

Function = Callable[[Any], Any]
Solver = Callable[[Function, list[tuple[float, float]], int], object]

ENDLESS = 10**9
HIT = 1e-4  # above the minimum, which is 0


def sphere(z: Any) -> Any:
    return z.dot(z) if z.ndim == 1 else (z * z).sum(0)


def rosenbrock(z: Any) -> Any:
    return (100 * (z[1:] + 1 - (z[:-1] + 1)**2)**2 + z[:-1]**2).sum(0)


def rastrigin(z: Any) -> Any:
    return (z * z + 10 - 10 * np.cos(2 * np.pi * z)).sum(0)


def ackley(z: Any) -> Any:
    return (20 + math.e - 20 * math.exp(-0.2 * math.sqrt(z.dot(z) / len(z)))
            - math.exp(np.cos(2 * np.pi * z).sum() / len(z)))


def griewank(z: Any) -> Any:
    return 1 + z.dot(z) / 4000 - np.cos(z / np.sqrt(np.arange(1, len(z) + 1))).prod()


class Case(NamedTuple):
    function: Function
    dimension: int
    reach: float  # of the box, on each side of 0
    rotated: bool = False

    def __str__(self) -> str:
        return f"{self.function.__name__}-{self.dimension}" + ", rotated" * self.rotated

    def box(self) -> list[tuple[float, float]]:
        return [(-self.reach, self.reach)] * self.dimension

    def centre(self, seed: int) -> Any:
        """Where the minimum is moved to."""
        return self.reach * np.random.default_rng([seed, 1]).uniform(-0.6, 0.6, self.dimension)

    def disguised(self, seed: int) -> Function:
        centre, random = self.centre(seed), np.random.default_rng([seed, 2])
        turn = np.linalg.qr(random.normal(size=(self.dimension, self.dimension)))[0]
        function = self.function
        if self.rotated:
            return lambda x: function(turn.dot(x - centre))
        return lambda x: function(x - centre)


CASES = [Case(sphere, 10, 5), Case(rosenbrock, 10, 5), Case(rastrigin, 2, 5.12, True),
         Case(rastrigin, 10, 5.12), Case(rastrigin, 5, 5.12, True), Case(ackley, 10, 32, True),
         Case(griewank, 10, 600, True)]


def ours(fun: Function, box: list[tuple[float, float]], seed: int) -> object:
    return clmhost.minimize(fun, bounds=box, seed=seed, max_evaluations=ENDLESS, progress=False)


def annealing(fun: Function, box: list[tuple[float, float]], seed: int) -> object:
    return optimize.dual_annealing(fun, box, seed=seed, maxiter=ENDLESS, maxfun=ENDLESS)


def hopping(fun: Function, box: list[tuple[float, float]], seed: int) -> object:
    """It adapts its step from a tenth of the box."""
    start = np.random.default_rng(seed).uniform(*box[0], len(box))
    return optimize.basinhopping(fun, start, ENDLESS, stepsize=0.1 * (box[0][1] - box[0][0]),
                                 seed=seed, minimizer_kwargs={"method": "L-BFGS-B", "bounds": box})


SOLVERS: dict[str, Solver] = {"clmhost": ours, "dual_annealing": annealing, "basinhopping": hopping}


class Over(Exception):
    """Ends every solver in the same way."""


def race(solver: Solver, fun: Function, case: Case, seed: int, most_calls: int,
         goal: float) -> tuple[int, float, bool]:
    """The calls and CPU seconds until a call reaches the goal or none are left, and which."""
    calls = 0

    def counted(x: Any) -> Any:
        nonlocal calls
        calls += 1
        value = fun(x)
        if value <= goal or calls == most_calls:
            raise Over(value <= goal)
        return value

    start = time.process_time()
    try:
        solver(counted, case.box(), seed)
    except Over as over:
        return calls, time.process_time() - start, over.args[0]
    raise AssertionError("the solver ended by itself")


def least_seconds(job: Callable[[], object]) -> float:
    spent = []
    for _ in range(5):
        start = time.process_time()
        job()
        spent.append(time.process_time() - start)
    return min(spent)


def overhead(dimension: int, with_gradient: bool, calls: int) -> str:
    """The search's time, less that of a bare loop over the same points."""
    def both(x: Any) -> Any:
        return rastrigin(x), 2 * x + 20 * np.pi * np.sin(2 * np.pi * x)

    def search(fun: Function) -> None:
        clmhost.minimize(fun, bounds=[(-4, 6)] * dimension, jac=with_gradient, seed=1,
                         max_evaluations=calls, progress=False)

    def record(x: Any) -> Any:
        answers.append(both(x) if with_gradient else rastrigin(x))
        return answers[-1]

    def replay() -> Function:
        """Gives the same answers at next to no cost, so that the difference is sharp."""
        following = iter(answers).__next__
        return lambda x: following()

    answers: list[Any] = []
    search(record)
    bare = least_seconds(lambda: list(map(replay(), answers)))
    return f"{(least_seconds(lambda: search(replay())) - bare) / calls * 1e6:.2f}"


def rates(case: Case, calls: int) -> list[object]:
    fun, point = case.disguised(1), np.ones(case.dimension)
    own = least_seconds(lambda: [fun(point) for _ in range(1000)]) * 1e3
    speeds = [calls / min(race(solver, fun, case, 1, calls, -math.inf)[1] for _ in range(3))
              for solver in SOLVERS.values()]
    centre = case.centre(1)[:, None]
    speeds.append(calls / least_seconds(lambda: clmhost.minimize(
        lambda x: case.function(x - centre), bounds=case.box(), vectorized=True, seed=1,
        max_evaluations=calls, progress=False)))
    return [case, f"{own:.1f} µs", *(f"{speed / 1e3:,.0f}k" for speed in speeds)]


def cost_of_a_hit(solver: Solver, case: Case, seeds: int, most_calls: int) -> str:
    runs = [race(solver, case.disguised(seed), case, seed, most_calls, HIT)
            for seed in range(1, seeds + 1)]
    calls, seconds, hits = map(sum, zip(*runs))
    return f"{hits}/{seeds}" + (f", {calls / hits:,.0f}, {seconds / hits * 1e3:,.1f} ms" if hits
                                else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="overhead, rate or hits; all by default")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--calls", type=int, default=50_000, help="the limit of each run")
    options = parser.parse_args()
    parts = options.parts or ["overhead", "rate", "hits"]
    warnings.simplefilter("ignore")
    if "overhead" in parts:
        print_table(["Variables", "µs a call, without a gradient", "With one"],
                    ([n, overhead(n, False, 50_000), overhead(n, True, 50_000)]
                     for n in (2, 10, 30, 100)))
    if "rate" in parts:
        print_table(["Calls a second", "The function alone", *SOLVERS, "clmhost, vectorized"],
                    (rates(case, 20_000) for case in (CASES[0], CASES[1], CASES[3])))
    if "hits" in parts:
        print_table(["Hits, then calls and time for each", *SOLVERS],
                    ([case, *(cost_of_a_hit(solver, case, options.seeds, options.calls)
                              for solver in SOLVERS.values())] for case in CASES))


if __name__ == "__main__":
    main()
