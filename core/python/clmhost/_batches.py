"""Two ways to evaluate a whole batch of points: as one array, or through a map."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ._objective import Array, Objective, describe, shaped

Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
Results = tuple[Array, Array | None]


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


class Mapped:
    """Maps the function over the points, and keeps what came back before an exception."""

    def __init__(self, objective: Objective, mapper: Map) -> None:
        self._objective, self._map = objective, mapper
        self._error: BaseException | None = None

    def __call__(self, points: bytearray, seconds_left: float) -> Results:
        rows = list(np.frombuffer(points).reshape(-1, self._objective.dimension))
        answers: list[tuple[float, Array | None]] = []
        try:
            if self._error is None:
                self._collect(rows, answers, time.monotonic() + seconds_left)
        except BaseException as error:
            self._error = error
        values = np.array([value for value, _ in answers], dtype=np.float64)
        if self._objective.jac is None:
            return values, None
        none = np.zeros(self._objective.dimension)
        return values, np.array([none if g is None else g for _, g in answers]).ravel()

    def _collect(self, rows: list[Array], answers: list[Any], deadline: float) -> None:
        expected = "workers(f, points) must give f's result for each point, in order"
        given = self._map(self._objective, rows)
        if not isinstance(given, Iterable):
            raise TypeError(f"{expected}, not {describe(given)}")
        for answer in given:
            # Dask's map gives futures.
            answer = answer.result() if hasattr(answer, "result") else answer
            if not isinstance(answer, (tuple, list)) or len(answer) != 2:
                raise TypeError(f"{expected}, not {describe(answer)}")
            answers.append(answer)
            # Only a map that works as it is read has calls left to spare.
            if time.monotonic() > deadline and not isinstance(given, (list, tuple)):
                return
        if len(answers) != len(rows):
            count = len(answers)
            answers.clear()
            raise ValueError(f"{expected}, but gave {count} for {len(rows)}")

    def raise_error(self) -> None:
        if self._error:
            raise self._error
