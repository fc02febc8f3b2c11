"""What curve_fit can learn of a model that it can only call."""

from collections.abc import Callable

import numpy as np

from ._objective import Array

_TRIALS = 4
_STRAIGHT = 1e-10


class Scales:
    """Draws each parameter as one of the things that parameters usually are."""

    def __init__(self, xdata: object, ydata: Array, box: Array) -> None:
        usable = isinstance(xdata, np.ndarray) and xdata.dtype.kind == "f" and xdata.size > 0
        x = np.asarray(xdata if usable else [0.0, 1.0])
        low, span = float(x.min()), float(np.ptp(x)) or 1.0
        height = float(np.abs(ydata).max()) or 1.0
        # A row is: the least value, the greatest, whether to draw evenly in the logarithm, and the
        # chance of a minus sign.
        self._kinds = np.array([
            (low, low + span, 0, 0),  # a place
            (span / 100, 3 * span, 1, 0.1),  # a width or a time constant
            (0.3 / span, 100 / span, 1, 0.25),  # a rate
            (0, np.pi * len(ydata) / span, 0, 0),  # a frequency
            (height / 30, 3 * height, 1, 0.25),  # a height
            (0.1, 10, 1, 0.3),  # a power or a phase
            (1e-6, 1e6, 1, 0.3),
        ])
        self._box = box

    def __call__(self, chances: Array) -> Array:
        """From three uniform numbers for each parameter."""
        kind, share, sign = chances
        low, high, spread, negative = self._kinds[(kind * len(self._kinds)).astype(int)].T
        x = np.where(spread, low * (high / low) ** share, low + (high - low) * share)
        x = np.where(sign < negative, -x, x)
        lower, upper = self._box.T
        boxed = np.isfinite(upper - lower) & ((x < lower) | (x > upper) | (sign > 0.6))
        return np.where(boxed, lower + (upper - lower) * share, x)


def most_trial_calls(dimension: int) -> int:
    return _TRIALS * (1 + 4 * dimension)


def find_linear(residuals: Callable[[Array], Array], draw: Callable[[Array], Array],
                box: Array) -> tuple[Array, int]:
    """Marks parameters in which the residuals are jointly linear. Also returns the calls made."""
    stream, calls = np.random.default_rng(0), 0

    def call(x: Array) -> Array:
        nonlocal calls
        calls += 1
        return residuals(x)

    ends = [[draw(stream.uniform(size=(3, len(box)))).clip(*box.T) for _ in "ab"]
            for _ in range(_TRIALS)]
    lines = [(a, b, at_a) for a, b in ends if np.isfinite(at_a := call(a)).all()]

    def straight(moved: Array) -> bool:
        shown = False
        for a, b, at_a in lines:
            far = np.where(moved, b, a)
            at_far, between = call(far), call(a / 2 + far / 2)
            rounding = _STRAIGHT * np.abs([at_a, at_far]).max()
            if not np.abs(at_a / 2 + at_far / 2 - between).max() <= rounding:
                return False
            shown = shown or np.abs(at_far - at_a).max() > 1e6 * rounding
        return shown

    linear = np.zeros(len(box))
    for alone in np.eye(len(box)):
        if straight(alone) and (not linear.any() or straight(linear + alone)):
            linear += alone
    return linear, calls
