"""Ways to evaluate a whole batch of points: as one array, or through a map."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ._constraints import Constraints
from ._objective import Answer, Array, Objective, describe, shaped

Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
# The parts of an Answer, each for all points, as one flat array.
Results = tuple[Array | None, ...]
# Gives the answers in order: the first in any case, and no others that begin after the deadline.
Spread = Callable[[Array, float], Iterator[Answer]]


def with_constraints(constraints: Constraints, points: Array, values: Array, energies: Array,
                     gradients: Array | None) -> Results:
    """From the constraints' values at all points, and the objective where they allow it."""
    allowed = constraints.allow(values)
    all_energies, all_gradients = np.full(len(points), np.inf), np.zeros(points.shape)
    all_energies[allowed] = energies
    if gradients is None:
        return all_energies, None, values.ravel(), None
    all_gradients[allowed] = gradients.reshape(-1, points.shape[1])
    return (all_energies, all_gradients.ravel(), values.ravel(),
            np.ravel([constraints.jacobian(x) for x in points]))


class Vectorized:
    """Calls the function once, with a point to a column."""

    def __init__(self, objective: Objective, constraints: Constraints) -> None:
        self._objective, self._constraints = objective, constraints

    def __call__(self, points: bytearray, seconds_left: float) -> Results:
        rows = np.frombuffer(points).reshape(-1, self._objective.dimension)
        if not self._constraints:
            return self._evaluate(rows.T)
        values = self._constraints.values(rows.T)
        allowed = self._constraints.allow(values)
        found = self._evaluate(rows[allowed].T) if allowed.any() else (np.empty(0), np.empty(0))
        return with_constraints(self._constraints, rows, values, found[0],
                                found[1] if self._objective.with_gradient else None)

    def _evaluate(self, x: Array) -> tuple[Array, Array | None]:
        f = self._objective
        given, slopes = f.fun(x.copy(), *f.args), None
        if f.jac is True:
            given, slopes = f.as_pair(given)
        values = shaped(given, x.shape[1:], "with vectorized=True, x has a point to a column, and "
                                            "fun must return a real number for each").flatten()
        if not f.with_gradient:
            return values, None
        slopes = slopes if f.jac is True else f.jac(x.copy(), *f.args)
        return values, shaped(slopes, x.shape, "with vectorized=True, the gradients must be real "
                                               "numbers laid out as x").T.ravel()


def in_turn(objective: Callable[[Array], Answer]) -> Spread:
    """Evaluates the points here, one after another."""
    def spread(points: Array, deadline: float) -> Iterator[Answer]:
        for x in points:
            yield objective(x)
            if time.monotonic() > deadline:
                return

    return spread


def through_map(objective: Callable[[Array], Answer], mapper: Map) -> Spread:
    """Spreads the points with a map of the user's."""
    expected = "workers(f, points) must give f's result for each point, in order"

    def spread(points: Array, deadline: float) -> Iterator[Answer]:
        given = mapper(objective, list(points))
        if not isinstance(given, Iterable):
            raise TypeError(f"{expected}, not {describe(given)}")
        count = 0
        for count, answer in enumerate(given, 1):
            # Dask's map gives futures.
            answer = answer.result() if hasattr(answer, "result") else answer
            parts = len(answer) if isinstance(answer, (tuple, list)) else 0
            if count > len(points) or parts not in (2, 4):
                raise TypeError(f"{expected}, not {describe(answer)} as number {count}")
            yield tuple(answer)
            # Only a map that works as it is read has calls left to spare.
            if time.monotonic() > deadline and not isinstance(given, (list, tuple)):
                return
        if count < len(points):
            raise ValueError(f"{expected}, but gave {count} for {len(points)}")

    return spread


class Mapped:
    """Has the points evaluated one by one, and keeps what came back before an exception."""

    def __init__(self, objective: Objective, spread: Spread) -> None:
        self._objective, self._spread = objective, spread
        self._error: BaseException | None = None

    def __call__(self, points: bytearray, seconds_left: float) -> Results:
        rows = np.frombuffer(points).reshape(-1, self._objective.dimension)
        answers: list[Answer] = []
        try:
            if self._error is None:
                for answer in self._spread(rows, time.monotonic() + seconds_left):
                    answers.append(answer)
        except BaseException as error:
            self._error = error
        none = np.zeros(self._objective.dimension)
        parts = [[answer[0] for answer in answers],
                 [none if answer[1] is None else answer[1] for answer in answers]
                 if self._objective.with_gradient else [],
                 *([answer[k] for answer in answers if len(answer) > 2 and answer[k] is not None]
                   for k in (2, 3))]
        return tuple(np.array(part, dtype=np.float64).ravel() for part in parts)

    def raise_error(self) -> None:
        if self._error:
            raise self._error
