"""The user's residuals, as the engine asks for them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._constraints import Constraints, Limit
from ._objective import Array, describe, real_array, shaped

# Of z, the scaled square of a residual: the loss, and its derivative.
Loss = Callable[[Array], Any]
_LOSSES: dict[str, Loss] = {
    "soft_l1": lambda z: (2 * z / (1 + np.sqrt(1 + z)), 1 / np.sqrt(1 + z)),
    "huber": lambda z: (np.where(z <= 1, z, 2 * np.sqrt(z) - 1), 1 / np.sqrt(np.maximum(z, 1))),
    "cauchy": lambda z: (np.log1p(z), 1 / (1 + z)),
    "arctan": lambda z: (np.where(np.isfinite(z), np.arctan(z), z), 1 / (1 + z * z)),
}


def read_loss(loss: str | Loss, f_scale: float) -> Loss | None:
    """As a function of the residuals themselves; None for plain squares."""
    if not (callable(loss) or loss == "linear" or loss in _LOSSES):
        raise ValueError(f"loss must be 'linear', {str(list(_LOSSES))[1:-1]} or a function, not "
                         f"{describe(loss)}")
    if not 0 < f_scale < np.inf:
        raise ValueError(f"f_scale must be positive, not {f_scale}")
    if loss == "linear":
        return None
    rho = loss if callable(loss) else _LOSSES[loss]

    def scaled(residuals: Array) -> tuple[Array, Array]:
        values, slopes = rho((residuals / f_scale) ** 2)[:2]
        return f_scale ** 2 * values, slopes

    return scaled


class Squares:
    """The methods that take bytes are those that squares.c calls."""

    def __init__(self, fun: Callable[[Array], Any], jac: Callable[[Array], Any] | None,
                 dimension: int, rows: int | None = None) -> None:
        self._fun, self.jac, self._dimension, self._rows = fun, jac, dimension, rows
        self.loss: Loss | None = None
        self.known_errors = False
        self.constraints = Constraints((), np.zeros(dimension))
        self.linear = np.zeros(dimension)
        self.draw_from: Callable[[Array], Array] | None = None
        self._in_advance = False
        self._last = b"", np.empty(0)

    def learn_rows(self, start: Array) -> None:
        """From the search's first call, made in advance."""
        if self._rows is None:
            demands = self.constraints
            if demands and not demands.allow(demands.values(start)):
                raise ValueError("give an x0 that meets the constraints with keep_feasible")
            self._rows = len(self.residuals(start))
            self._in_advance = True

    def traits(self) -> tuple[int | None, int, bool, bool, bool]:
        return (self._rows, len(self.constraints), self.known_errors, self.loss is not None,
                self.draw_from is not None)

    def limit(self, index: int) -> Limit:
        return self.constraints.limits[index]

    def last_at(self, x: Array) -> Array | None:
        """The residuals there, if the last call was."""
        return self._last[1] if self._last[0] == x.tobytes() else None

    def residuals(self, x: Array) -> Array:
        key = x.tobytes()
        if self._in_advance and key == self._last[0]:
            self._in_advance = False
            return self._last[1]
        try:
            given = self._fun(x.copy())
        except ArithmeticError:
            # A global search tries values at which math.exp overflows.
            if self._rows is None:
                raise
            given = np.full(self._rows, np.nan)
        array = real_array(given, "the residuals must be real numbers").flatten()
        if len(array) == 0 or self._rows not in (None, len(array)):
            raise ValueError(f"there must be {self._rows or 'one or more'} residuals in every "
                             f"call, not {len(array)}")
        self._last = key, array
        return array

    def _jacobian(self, x: Array, residuals: Array) -> Array:
        shape = len(residuals), self._dimension
        if self.jac is None or not np.isfinite(residuals).all():
            return np.zeros(shape)
        given = self.jac(x.copy())
        return shaped(given.toarray() if hasattr(given, "toarray") else given, shape,
                      "the Jacobian must have a row of real numbers for each residual")

    def _sum(self, residuals: Array) -> float:
        return float(np.sum(self.loss(residuals)[0]) if self.loss else residuals @ residuals)

    def value(self, x: Array) -> float:
        return self._sum(self.residuals(x))

    def value_and_gradient(self, x: Array) -> tuple[float, Array]:
        residuals = self.residuals(x)
        weighted = residuals * self.loss(residuals)[1] if self.loss else residuals
        return self._sum(residuals), 2 * weighted @ self._jacobian(x, residuals)

    def residuals_at(self, x: bytearray) -> Array:
        return self.residuals(np.frombuffer(x))

    def columns_at(self, x: bytearray) -> Array:
        """Straight after residuals_at."""
        return self._jacobian(np.frombuffer(x), self._last[1]).T.ravel()

    def constraints_at(self, x: bytearray) -> Array:
        return self.constraints.values(np.frombuffer(x))

    def normals_at(self, x: bytearray) -> Array:
        return self.constraints.jacobian(np.frombuffer(x)).ravel()

    def weights_of(self, residuals: bytearray) -> Array:
        assert self.loss
        return np.array(self.loss(np.frombuffer(residuals))[1], dtype=np.float64)

    def sum_of(self, residuals: bytearray) -> Array:
        return np.array([self._sum(np.frombuffer(residuals))])

    def linear_marks(self, nothing: bytearray) -> Array:
        return self.linear

    def draw(self, chances: bytearray) -> Array:
        assert self.draw_from
        return self.draw_from(np.frombuffer(chances).reshape(3, -1))
