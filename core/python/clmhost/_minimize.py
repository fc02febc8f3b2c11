"""The lowest minimum of a Python function."""

import contextlib
import numbers
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._arguments import Bounds, Path, Request, Seed, refuse_unknown
from ._batches import Map, Mapped, Vectorized, in_turn, through_map
from ._constraints import Constrained, Constraints
from ._objective import Objective, describe
from ._processes import Processes
from ._result import Result
from ._session import Callback, Session, as_watcher, warn
from ._wording import FOR_FUNCTIONS

_MOST_PROCESSES = 1024


def _refuse_unsupported(others: dict[str, object]) -> None:
    # scipy.optimize.minimize passes these two to every method.
    for name in ("hess", "hessp"):
        if others.pop(name, None) is not None:
            raise ValueError(f"{name} is not supported: the search uses no second derivatives")
    refuse_unknown(minimize, others, "to pass it on to fun, use args")


def _read_jac(jac: object) -> Any:
    """None, True or a function."""
    if isinstance(jac, str) and jac != "3-point":
        raise ValueError(f"jac={jac!r} is not supported; without jac, the search takes central "
                         "differences, which are '3-point'")
    if isinstance(jac, (bool, np.bool_, str)):
        return True if jac and not isinstance(jac, str) else None
    if jac is not None and not callable(jac):
        raise TypeError(f"jac must be a function, True or None, not {describe(jac)}")
    return jac


def _read_workers(workers: Any) -> int | Map:
    if workers is None:
        return 1
    mapper: Map = getattr(workers, "map", workers)
    if callable(mapper):
        return mapper
    if not isinstance(workers, numbers.Integral):
        raise TypeError(f"workers must be a number of processes or a map, not {describe(workers)}")
    if workers != -1 and not 1 <= int(workers) <= _MOST_PROCESSES:
        raise ValueError(f"workers must be from 1 to {_MOST_PROCESSES}, or -1 for all cores, "
                         f"not {workers}")
    return len(os.sched_getaffinity(0)) if workers == -1 else int(workers)


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike | None = None,
    args: Any = (),
    bounds: Bounds | None = None,
    jac: Callable[..., Any] | bool | str | None = None,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    seed: Seed | None = None,
    max_evaluations: float | None = None,
    max_seconds: float | None = None,
    target: float | None = None,
    target_tolerance: float | None = None,
    workers: int | Map | None = 1,
    vectorized: bool = False,
    callback: Callback | None = None,
    progress: bool | None = None,
    out: Path | None = None,
    resume: bool = False,
    settings: Mapping[str, object] | None = None,
    *,
    overwrite: bool = False,
    tol: float | None = None,
    **others: None,
) -> Result:
    """Finds the lowest minimum of a function. Give `x0`, or finite `bounds`, or both.

    With no limit and no target, the search ends once more searching is unlikely to pay.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a real number, or NaN or inf where it has none. `x` is a new
        array of shape (n,) in every call.
    x0
        A first guess. It is evaluated first, and the result is never worse. A variable that lacks
        a bound is searched about its guess.
    args
        More arguments for `fun` and `jac`.
    bounds
        A (lower, upper) pair for each variable, with None for no bound, or a
        scipy.optimize.Bounds. No call leaves them.
    jac
        ``jac(x, *args)`` returns the gradient; or True if `fun` returns (value, gradient).
        Without it a gradient takes n to 2n more calls.
    constraints
        One or a list of SciPy's LinearConstraint, NonlinearConstraint, or dicts such as
        ``{"type": "ineq", "fun": g}`` for g(x) >= 0. With keep_feasible, `fun` is never called
        where that one is violated. `jac` is used only if every constraint has a Jacobian too.
    integrality
        True for each variable that takes whole numbers only.
    seed
        An integer or a NumPy generator. By default a seed is drawn, and is in the result.
    max_evaluations, max_seconds
        Search for this many calls, or for this long, in place of the default rule.
    target, target_tolerance
        Stop at this value or below, give or take 1e-6 by default.
    workers
        A number of processes, -1 for all cores, or a map such as an executor's. It never changes
        the result.
    vectorized
        `fun` takes an array of shape (n, S), a point to a column, and returns S values. A
        gradient then has the shape (n, S).
    callback
        ``callback(x)`` or ``callback(intermediate_result)``, with the best point after each
        iteration. Returning True or raising StopIteration ends the search.
    progress
        Whether to show a progress bar. By default a terminal or a notebook gets one.
    out, resume, overwrite
        A folder for checkpoints and the result, and what to do with a run that is already there.
    settings
        Any key of the INI file, as in ``{"search.method": "clm"}``.
    tol
        A descent ends when its steps gain less than this share of the value. By default it runs
        to full precision.

    Returns
    -------
    Result
        With `x`, `fun`, `success`, `message`, `nfev`, `minima` and more. After an exception or
        Ctrl-C, `last_result` has it.

    Examples
    --------
    >>> import numpy as np, clmhost
    >>> def rastrigin(x):
    ...     return np.sum((x - 1)**2 + 10 - 10*np.cos(2*np.pi*x))
    >>> r = clmhost.minimize(rastrigin, bounds=[(-5, 5)] * 2, seed=1, max_evaluations=20000)
    >>> print(r.x.round(6), r.success)
    [1. 1.] True

    As a method of SciPy, the other arguments go into `options`:

    >>> from scipy import optimize
    >>> r = optimize.minimize(optimize.rosen, [-1.2, 1], method=clmhost.minimize,
    ...                       options={"seed": 1})
    >>> print(r.x.round(4))
    [1. 1.]
    """
    if not callable(fun):
        hint = "; for a plugin, use clmhost.run" if isinstance(fun, (str, os.PathLike)) else ""
        raise TypeError(f"fun must be a function, not {describe(fun)}{hint}")
    _refuse_unsupported(dict(others))
    request = Request.of(settings, out, resume, overwrite, seed, max_evaluations=max_evaluations,
                         max_seconds=max_seconds, target=target, target_tolerance=target_tolerance,
                         tol=tol)
    dimension = request.place_function(x0, bounds, integrality)
    objective = Objective(fun, _read_jac(jac), args if isinstance(args, tuple) else (args,),
                          dimension)
    team, watch = _read_workers(workers), as_watcher(callback)
    if vectorized and team != 1:
        raise ValueError("vectorized and workers exclude each other")

    demands = Constraints(constraints, request.point[:, None] if vectorized else request.point)
    request.limits = demands.limits
    if objective.with_gradient and demands.underived:
        warn(f"jac is not used, since {demands.underived[0]} has no Jacobian")
        objective.with_gradient = False

    if vectorized or (team == 1 and not demands):
        run = (_engine.Run.from_dimension(dimension, objective.with_gradient,
                                          Vectorized(objective, demands))
               if vectorized else _engine.Run.from_objective(objective))
        return Session(run, request, FOR_FUNCTIONS, progress).complete(watch)
    function: Constrained | Objective = Constrained(objective, demands) if demands else objective
    with contextlib.closing(Processes()) as processes:
        if not isinstance(team, int):
            spread = through_map(function, team)
        elif team == 1:
            spread = in_turn(function)
        else:
            processes.start(function, team)
            spread = processes.spread
        mapped = Mapped(objective, spread)
        run = _engine.Run.from_dimension(dimension, objective.with_gradient, mapped)
        return Session(run, request, FOR_FUNCTIONS, progress).complete(watch, mapped.raise_error)
