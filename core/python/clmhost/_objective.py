"""The user's function, and what it may return."""

import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# At one point, the value and the gradient; with constraints, also their values and Jacobian.
# A derivative may be None.
Answer = tuple[Any, ...]


def describe(given: object) -> str:
    """A value for a message."""
    if isinstance(given, np.ndarray):
        return f"an array of shape {given.shape} and type {given.dtype}"
    return "None" if given is None else f"the {type(given).__name__} {reprlib.repr(given)}"


def _real(given: Any) -> float:
    if isinstance(given, (str, bytes, np.complexfloating)):
        raise TypeError
    return float(given)


def real_array(given: object, expected: str) -> Array:
    """As doubles. NumPy alone would take None for NaN, parse text, and drop an imaginary part."""
    try:
        array = np.asarray(given)
        if array.dtype.kind == "O":
            array = np.array([_real(item) for item in array.flat]).reshape(array.shape)
        if array.dtype.kind not in "fiub":
            raise TypeError
    except (TypeError, ValueError):
        raise TypeError(f"{expected}, not {describe(given)}") from None
    array = array.astype(np.float64, copy=False)
    # A masked entry has no value.
    return np.where(given.mask, np.nan, array) if isinstance(given, np.ma.MaskedArray) else array


def shaped(given: object, shape: tuple[int, ...], expected: str) -> Array:
    """As doubles of that shape, from which it may differ only in axes of length 1."""
    array = real_array(given, expected)
    if array.shape != shape and array.squeeze().shape != tuple(n for n in shape if n != 1):
        raise ValueError(f"{expected}, of shape {shape}, not {array.shape}")
    return array.reshape(shape)


class Objective:
    """`fun`, `jac` and `args`. It pickles if they do, so it can travel to other processes."""

    def __init__(self, fun: Callable[..., Any], jac: Any, args: tuple[Any, ...],
                 dimension: int) -> None:
        self.fun, self.jac, self.args, self.dimension = fun, jac, args, dimension
        self.with_gradient = jac is not None

    def __call__(self, x: Array) -> Answer:
        """The value and, if there is one, the gradient. function.c does the same, faster."""
        given, slope = self.fun(x.copy(), *self.args), None
        if self.jac is True:
            given, slope = self.as_pair(given)
        value = self.as_value(given)
        if not self.with_gradient or not math.isfinite(value):
            return value, None
        return value, self.as_gradient(
            slope if self.jac is True else self.jac(x.copy(), *self.args))

    def new_point(self) -> Array:
        return np.empty(self.dimension)

    def as_value(self, given: object) -> float:
        if isinstance(given, (float, int, np.floating, np.integer)):
            return float(given)
        if isinstance(given, tuple) and len(given) == 2 and self.jac is not True:
            raise TypeError("fun must return one real number, not a pair; "
                            "if that is the value and its gradient, give jac=True")
        array = real_array(given, "fun must return one real number")
        if array.size != 1:
            raise ValueError(f"fun must return one real number, not an array of shape "
                             f"{array.shape}; for residuals, return the sum of their squares")
        return float(array.item())

    def as_gradient(self, given: object) -> Array:
        return shaped(given, (self.dimension,),
                      "the gradient must have a real number for each variable").copy()

    def as_pair(self, given: object) -> tuple[Any, Any]:
        if not isinstance(given, (tuple, list)) or len(given) != 2:
            raise TypeError("with jac=True, fun must return a pair (value, gradient), "
                            f"not {describe(given)}")
        return given[0], given[1]
