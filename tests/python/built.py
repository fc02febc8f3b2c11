"""The package from the build under test, and problems with known answers."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CLM_BUILD", ROOT / "build")).resolve()
PACKAGE = BUILD / "core" / "python"

if b"__asan_init" in (PACKAGE / "clmhost/_engine.abi3.so").read_bytes() \
        and "libasan" not in os.environ.get("LD_PRELOAD", ""):
    pytest.skip("tests/cli/test_python.py runs these with the sanitizer loaded",
                allow_module_level=True)
sys.path.insert(0, str(PACKAGE))

import clmhost  # noqa: E402, F401

BOX = [(-5, 5), (-4, 6)]
# Styblinski and Tang's function is lowest where 4 x^3 - 32 x + 5 has its lowest root.
WELL_AT = min(np.roots([4, 0, -32, 5]))
WELL_DEPTH = WELL_AT**4 - 16 * WELL_AT**2 + 5 * WELL_AT


def wells(x):
    """Of one point, or of one to a column, with the same rounding."""
    return sum(v * v * v * v - 16 * v * v + 5 * v for v in x)


def wells_slope(x):
    return 4 * x * x * x - 32 * x + 5


def wells_with_slope(x):
    return wells(x), wells_slope(x)


def outcome(result):
    """What the same seed must repeat."""
    return (result.fun, result.x.tolist(), result.nfev, result.nonfinite, result.nit, result.status,
            [(m.fun, m.x.tolist(), m.times_found) for m in result.minima])


class Recorder:
    """A function that keeps the points that it gets, and may raise at one call."""

    def __init__(self, function=wells, failing_call=None, error=ZeroDivisionError):
        self.function, self.failing_call, self.error = function, failing_call, error
        self.points = []

    def __call__(self, x):
        if len(self.points) + 1 == self.failing_call:
            raise self.error("as planned")
        self.points.append(x)
        return self.function(x)
