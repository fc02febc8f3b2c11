"""The benchmark's cases. No function is in both halves, and the search is tuned on one only."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

from harness import BENCH_BUILD

SUITE_BUILD = BENCH_BUILD / "suite"
HALVES = ("tuning", "held-out")

# A hit is this close to the minimum: in absolute terms for a function, and as a share of the
# certified sum of squares for a fit. The second-best minimum is much further off in every case.
TOLERANCE = 1e-4

# Every solver's limit of calls, up to 10 variables and beyond. They are what the slowest peers can
# spend in a few seconds.
SMALL_BUDGET, LARGE_BUDGET = 20_000, 60_000


@dataclass(frozen=True)
class Case:
    name: str
    half: str
    function: str  # or the NIST data set
    dimension: int
    target: float = 0
    rotate: bool = True
    calls: int = SMALL_BUDGET
    seconds: float = 3600  # only a guard against a run that hangs
    fit: bool = False

    @property
    def tolerance(self) -> float:
        return TOLERANCE * (self.target if self.fit else 1)

    @property
    def plugin(self) -> Path:
        return SUITE_BUILD / ("nist.so" if self.fit else "suite.so")

    def without_target(self) -> "Case":
        """For a run that spends all its calls. Take the plugin's keys from the original."""
        return replace(self, target=-math.inf)

    def options(self, seed: int, data: Optional[Path]) -> dict[str, object]:
        """The plugin's keys. Each seed has its own shift and rotation."""
        if self.fit:
            assert data
            return {"problem.file": data / f"{self.function}.dat"}
        return {"problem.function": self.function, "problem.dimension": self.dimension,
                "problem.instance": seed, "problem.rotate": str(self.rotate).lower()}


def function(half: str, name: str, dimension: int, target: float = 0, rotate: bool = True) -> Case:
    return Case(f"{name}-{dimension}", half, name, dimension, target, rotate,
                SMALL_BUDGET if dimension <= 10 else LARGE_BUDGET)


def fit(half: str, name: str, dimension: int, certified: float) -> Case:
    return Case(name, half, name, dimension, certified, fit=True)


TUNING, HELD_OUT = HALVES
CASES = (
    function(TUNING, "schaffer6", 2),
    function(TUNING, "shekel", 4, -10.5364098),
    function(TUNING, "fletcher_powell", 8),
    function(TUNING, "cosines", 10, rotate=False),
    function(TUNING, "rastrigin", 10),
    function(TUNING, "ackley", 10),
    function(TUNING, "schwefel", 20, rotate=False),
    function(TUNING, "scaled_rastrigin", 20),
    function(TUNING, "levy", 30),
    function(TUNING, "rastrigin", 50),
    function(TUNING, "rosenbrock", 100),
    function(TUNING, "styblinski_tang", 100, 100 * -39.16616570377142, rotate=False),
    function(TUNING, "rastrigin", 200),
    function(TUNING, "ackley", 500),
    function(TUNING, "rastrigin", 1000),
    fit(TUNING, "BoxBOD", 2, 1.1680088766e3),
    fit(TUNING, "Bennett5", 3, 5.2404744073e-4),
    fit(TUNING, "MGH09", 4, 3.0750560385e-4),

    function(HELD_OUT, "shubert", 2, -186.7309088),
    function(HELD_OUT, "griewank_rosenbrock", 4),
    function(HELD_OUT, "salomon", 5),
    function(HELD_OUT, "hartmann", 6, -3.3223680, rotate=False),
    function(HELD_OUT, "dixon_price", 10),
    function(HELD_OUT, "gallagher", 10),
    function(HELD_OUT, "griewank", 10),
    function(HELD_OUT, "lunacek", 10, rotate=False),
    function(HELD_OUT, "michalewicz", 10, -9.6601517, rotate=False),
    function(HELD_OUT, "schaffer7", 10),
    function(HELD_OUT, "bohachevsky", 100),
    function(HELD_OUT, "griewank", 1000),
    fit(HELD_OUT, "Eckerle4", 3, 1.4635887487e-3),
    fit(HELD_OUT, "Rat42", 3, 8.0565229338),
    fit(HELD_OUT, "Thurber", 7, 5.6427082397e3),
)
