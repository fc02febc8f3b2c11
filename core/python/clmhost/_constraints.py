"""SciPy's three forms of a constraint, as one list of limits and one function of a point."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._objective import Answer, Array, Objective, describe, real_array, shaped

# As clm_constraint: the name, the limits, whether it is linear, and whether it is kept feasible.
Limit = tuple[str, float, float, bool, bool]


def _dense(matrix: Any) -> Any:
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


@dataclass
class _Block:
    """One of the user's constraints, which may have many rows."""

    name: str
    lower: Any
    upper: Any
    keep: Any = False
    fun: Callable[..., Any] | None = None
    jac: Any = None
    args: tuple[Any, ...] = ()
    matrix: Array | None = None
    size: int = 0

    @property
    def is_told(self) -> bool:
        return self.fun is None and self.matrix is None

    def _call(self, x: Array) -> Array:
        assert self.fun
        return real_array(self.fun(x.copy(), *self.args), f"{self.name} must return real numbers")

    def measure(self, x: Array) -> None:
        """Calls the function at x, if nothing else tells how many values it has."""
        parts = [real_array(part, f"the limits of {self.name} must be real numbers").ravel()
                 for part in (self.lower, self.upper, self.keep)]
        self.size = max(map(len, parts))
        if self.matrix is not None:
            self.size = len(self.matrix)
        elif self.fun and self.size == 1:
            self.size = self._call(x).size
        if any(len(part) not in (1, self.size) for part in parts):
            raise ValueError(f"{self.name} has {self.size} values, so lb, ub and keep_feasible "
                             "must each have as many entries, or one")
        self.lower, self.upper, self.keep = (np.broadcast_to(part, self.size) for part in parts)

    def limits(self) -> Iterable[Limit]:
        for i, (low, high) in enumerate(zip(self.lower.tolist(), self.upper.tolist())):
            name = self.name + f"[{i}]" * (self.size > 1)
            if not (low <= high and low < math.inf and high > -math.inf):
                raise ValueError(f"no value lies between the limits {low} and {high} of {name}")
            # As in SciPy, keep_feasible has no effect on an equality.
            yield name, low, high, self.matrix is not None, bool(self.keep[i]) and low < high

    def values(self, x: Array) -> Array:
        """At one point, or at one to a column."""
        if self.matrix is not None:
            return self.matrix @ x
        given, shape = self._call(x), (self.size, *x.shape[1:])
        if x.ndim == 1 and given.size == self.size:
            return given.ravel()
        return shaped(given, shape, f"{self.name} must return real numbers")

    def slopes(self, x: Array) -> Array:
        if self.matrix is not None:
            return self.matrix
        return shaped(_dense(self.jac(x.copy(), *self.args)), (self.size, len(x)),
                      f"the Jacobian of {self.name} must be real numbers")


def _read_dict(name: str, given: Mapping[str, Any]) -> _Block:
    for key in given.keys() - {"type", "fun", "jac", "args"}:
        raise ValueError(f"{name} has the key {key!r}; the keys are type, fun, jac and args")
    kind, args = str(given.get("type")).lower(), given.get("args", ())
    if kind not in ("eq", "ineq"):
        raise ValueError(f"the type of {name} must be 'eq' or 'ineq', not {given.get('type')!r}")
    return _Block(name, 0, 0 if kind == "eq" else np.inf, False, given.get("fun"), given.get("jac"),
                  tuple(args) if isinstance(args, (tuple, list)) else (args,))


def _read_block(name: str, given: Any, dimension: int) -> _Block:
    if isinstance(given, Mapping):
        return _read_dict(name, given)
    if not (hasattr(given, "lb") and hasattr(given, "ub")):
        raise TypeError(f"{name} must be a LinearConstraint, a NonlinearConstraint or a dict such "
                        f"as {{'type': 'ineq', 'fun': f}}, not {describe(given)}")
    block = _Block(name, given.lb, given.ub, getattr(given, "keep_feasible", False))
    if hasattr(given, "fun"):
        block.fun, block.jac = given.fun, getattr(given, "jac", None)
        return block
    # A Bounds has no matrix.
    matrix = _dense(given.A) if hasattr(given, "A") else np.eye(dimension)
    block.matrix = np.atleast_2d(real_array(matrix, f"the matrix of {name} must be real numbers"))
    if block.matrix.shape[1:] != (dimension,) or not np.isfinite(block.matrix).all():
        raise ValueError(f"the matrix of {name} must be finite, with a column for each of the "
                         f"{dimension} variables, but it is {describe(block.matrix)}")
    return block


class Constraints:
    """`point` is a point inside the bounds; a column, if the functions are vectorized. With
    `may_be_told`, a constraint need not have a function."""

    def __init__(self, given: Any, point: Array, may_be_told: bool = False) -> None:
        if isinstance(given, (Mapping, str)) or not isinstance(given, Iterable):
            given = [] if given is None else [given]
        blocks = [_read_block(f"constraints[{k}]", one, len(point)) for k, one in enumerate(given)]
        for block in blocks:
            if not (callable(block.fun) or block.matrix is not None
                    or may_be_told and block.is_told):
                raise TypeError(f"the fun of {block.name} must be a function, not "
                                f"{describe(block.fun)}")
            if block.is_told and np.any(block.keep):
                raise ValueError(f"{block.name} needs a function, to be kept feasible")
            block.measure(point)
        self._blocks = [block for block in blocks if block.size]
        self.limits = [limit for block in self._blocks for limit in block.limits()]
        self.told = np.array([block.is_told for block in self._blocks for _ in range(block.size)],
                             dtype=bool)
        self.underived = [block.name for block in self._blocks
                          if block.matrix is None and not (block.fun and callable(block.jac))]
        self._kept = [i for i, limit in enumerate(self.limits) if limit[4]]
        self._lower, self._upper = (np.array([self.limits[i][side] for i in self._kept])
                                    for side in (1, 2))

    def __len__(self) -> int:
        return len(self.limits)

    def values(self, x: Array) -> Array:
        """At one point; or a row for each column of x. Those that are told are NaN."""
        rows: Array = np.concatenate([np.full((block.size, *x.shape[1:]), np.nan) if block.is_told
                                      else block.values(x) for block in self._blocks])
        return rows.T

    def jacobian(self, x: Array) -> Array:
        return np.concatenate([block.slopes(x) for block in self._blocks])

    def allow(self, values: Array) -> NDArray[np.bool_]:
        """Whether the objective may be called, for each row of values."""
        if not self._kept:
            return np.ones(values.shape[:-1], dtype=bool)
        kept = values[..., self._kept]
        return np.asarray(((kept >= self._lower) & (kept <= self._upper)).all(axis=-1))


class Constrained:
    """The constraints and then the objective, at one point. It pickles if they do."""

    def __init__(self, objective: Objective, constraints: Constraints) -> None:
        self._objective, self._constraints = objective, constraints

    def __call__(self, x: Array) -> Answer:
        values = self._constraints.values(x)
        jacobian = self._constraints.jacobian(x) if self._objective.with_gradient else None
        answer = self._objective(x) if self._constraints.allow(values) else (math.inf, None)
        return *answer, values, jacobian
