"""Problems with known minima in wrong units, each drawn from a seed. See disguise.c."""

import random
from dataclasses import dataclass
from typing import Any, Mapping

import harness

# With the dimensions in which each is tried.
FUNCTIONS = {
    "bowl": (1, 2, 5, 10), "tilted": (2, 5, 10), "quartic": (1, 2, 4), "rosenbrock": (2, 3, 6),
    "cone": (1, 2, 5), "cliff": (1, 2, 5), "well": (1, 2, 3), "rastrigin": (1, 2, 4),
    "double_wells": (1, 2, 5), "decay": (3,), "kink": (1, 2, 4)}
STARTS = ("about 1", "all ones", "wide box", "one-sided box")
# Right is this close to the minimum, where the function's features have the size 1.
TOLERANCE = 1e-5
# This warning comes with every run that has no gradient, and casts no doubt on its result.
NO_DOUBT = "has no gradient"


@dataclass(frozen=True)
class Case:
    seed: int
    function: str
    start: str
    gradient: bool
    factor: float
    offset: float
    keys: Mapping[str, object]

    def run(self) -> dict[str, Any]:
        plugin = "disguise.so" if self.gradient else "disguise_no_gradient.so"
        return harness.run("--plugin", harness.BENCH_BUILD / plugin, "--seed", self.seed,
                           "--threads", 1, keys=self.keys)

    def is_right(self, result: Mapping[str, Any]) -> bool:
        return bool(result["success"] and (result["fun"] - self.offset) / self.factor < TOLERANCE)


def admits_doubt(result: Mapping[str, Any]) -> bool:
    return result["status"] == "failed" or (
        result["status"] != "converged" and any(NO_DOUBT not in w for w in result["warnings"]))


def listed(numbers: list[float]) -> str:
    return ",".join(map(repr, numbers))


def draw_case(seed: int) -> Case:
    chance = random.Random(seed)

    def decades(low: float, high: float) -> float:
        return float(10 ** chance.uniform(low, high))

    function, start = chance.choice(list(FUNCTIONS)), chance.choice(STARTS)
    units = [decades(-15, 15) for _ in range(chance.choice(FUNCTIONS[function]))]
    # A well that lies far from every round number, on a plateau, is a needle that nobody finds.
    reach = 3 if function in ("well", "decay") else decades(0, 4)
    centres = [unit * reach * chance.uniform(-1, 1) for unit in units]
    if start == "one-sided box":
        centres = [abs(centre) for centre in centres]
    factor = decades(-15, 15)
    offset = factor * chance.choice([0, 1, -1]) * decades(0, 8)
    keys: dict[str, object] = {
        "problem.function": function, "problem.unit": listed(units),
        "problem.centre": listed(centres), "problem.factor": factor, "problem.offset": offset}
    if start == "all ones":
        keys |= {"prior.kind": "gaussian", "prior.mean": 1, "prior.sigma": 0}
    if start.endswith("box"):
        excess = decades(0, 20)
        upper = [(reach + 5) * unit * excess for unit in units]
        lower = [-high * chance.uniform(1, 2) * (start == "wide box") for high in upper]
        keys |= {"prior.kind": "uniform", "bounds.lower": listed(lower),
                 "bounds.upper": listed(upper)}
    return Case(seed, function, start, chance.random() < 0.5, factor, offset, keys)
