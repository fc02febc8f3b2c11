"""Two ways to evaluate a whole batch of points: as one array, or through a map."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ._objective import Answer, Array, Objective, describe, shaped

Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
Results = tuple[Array, Array | None]
# Gives the answers in order: the first in any case, and no others that begin after the deadline.
Spread = Callable[[Array, float], Iterator[Answer]]


class Vectorized:
    """Calls the function once, with a point to a column."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective

    def __call__(self, points: bytearray, seconds_left: float) -> Results:
        f = self._objective
        x = np.frombuffer(points).reshape(-1, f.dimension).T
        given, slopes = f.fun(x.copy(), *f.args), None
        if f.jac is True:
            given, slopes = f.as_pair(given)
        values = shaped(given, x.shape[1:], "with vectorized=True, x has a point to a column, and "
                                            "fun must return a real number for each").flatten()
        if f.jac is None:
            return values, None
        slopes = slopes if f.jac is True else f.jac(x.copy(), *f.args)
        return values, shaped(slopes, x.shape, "with vectorized=True, the gradients must be real "
                                               "numbers laid out as x").T.ravel()


def through_map(objective: Objective, mapper: Map) -> Spread:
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
            if count > len(points) or not isinstance(answer, (tuple, list)) or len(answer) != 2:
                raise TypeError(f"{expected}, not {describe(answer)} as number {count}")
            yield answer[0], answer[1]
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
        values = np.array([value for value, _ in answers], dtype=np.float64)
        if self._objective.jac is None:
            return values, None
        none = np.zeros(self._objective.dimension)
        return values, np.array([none if g is None else g for _, g in answers]).ravel()

    def raise_error(self) -> None:
        if self._error:
            raise self._error
