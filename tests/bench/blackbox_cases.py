"""The cases of the benchmarks that have no gradient, and the options that those scripts share."""

import argparse
import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional

from harness import BENCH_BUILD
from suite_cases import TUNING, Case
from suite_runs import Solver, clmhost, extra_keys

BLACKBOX_BUILD = BENCH_BUILD / "blackbox"
TOLERANCE = 1e-5

BBOB_NAMES = (
    "sphere", "ellipsoid", "Rastrigin", "Bueche-Rastrigin", "linear slope", "attractive sector",
    "step ellipsoid", "Rosenbrock", "rotated Rosenbrock", "rotated ellipsoid", "discus",
    "bent cigar", "sharp ridge", "different powers", "rotated Rastrigin", "Weierstrass",
    "Schaffer", "stretched Schaffer", "Griewank-Rosenbrock", "Schwefel", "101 peaks", "21 peaks",
    "Katsuura", "Lunacek")


@dataclass(frozen=True)
class BbobCase(Case):
    @property
    def tolerance(self) -> float:
        return TOLERANCE

    @property
    def plugin(self) -> Path:
        return BLACKBOX_BUILD / "bbob.so"

    def options(self, seed: int, data: Optional[Path] = None) -> dict[str, object]:
        return {"problem.function": self.function, "problem.dimension": self.dimension,
                "problem.instance": seed, "problem.minimum": self.target}


def bbob_case(number: int, dimension: int, calls_per_variable: int) -> BbobCase:
    """Its minimum is drawn as BBOB's are: Cauchy of scale 100, to two decimals, within 1000."""
    draw = 100 * math.tan(math.pi * (random.Random(f"{number} {dimension}").random() - 0.5))
    return BbobCase(f"f{number} {BBOB_NAMES[number - 1]}", TUNING, str(number), dimension,
                    target=min(max(round(draw, 2), -1000), 1000),
                    calls=calls_per_variable * dimension)


def numbers(text: str) -> list[int]:
    """Reads a list such as 1,5-7."""
    ranges = [part.split("-") for part in text.split(",")]
    return [number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)]


def add_bbob_arguments(parser: argparse.ArgumentParser, calls: int, functions: str = "1-24",
                       dimensions: str = "5,10,20") -> None:
    add = parser.add_argument
    add("--functions", type=numbers, default=functions, metavar="A,B-C", help="(%(default)s)")
    add("--dimensions", type=numbers, default=dimensions, metavar="A,B", help="(%(default)s)")
    add("--budget", type=int, default=calls, metavar="N",
        help="calls for each variable (%(default)s)")


def choose_solvers(parser: argparse.ArgumentParser, arguments: argparse.Namespace,
                   peers: Mapping[str, Solver]) -> dict[str, Solver]:
    known = {"clmhost": clmhost(extra_keys(arguments)), **peers}
    names = arguments.solvers.split(",")
    if not known.keys() >= set(names):
        parser.error(f"the solvers are {', '.join(known)}")
    return {name: known[name] for name in names}
