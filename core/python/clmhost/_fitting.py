"""Least squares, with the arguments of SciPy's least_squares and curve_fit."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._arguments import Path, Request, Seed, read_bounds, read_guess, refuse_unknown
from ._constraints import Constraints
from ._curves import Scales, find_linear, most_trial_calls
from ._objective import Array, Objective, describe, real_array
from ._result import Result
from ._session import Callback, Session, as_watcher, warn
from ._squares import Loss, Squares, read_loss
from ._wording import FOR_FUNCTIONS

_MOST_PARAMETERS = 200


def _read_box(bounds: Any, dimension: int | None) -> Array:
    """A row for each parameter, from (lower, upper) or from minimize's forms."""
    if bounds is None:
        bounds = -np.inf, np.inf
    if not hasattr(bounds, "lb") and hasattr(bounds, "__len__") and len(bounds) == 2:
        try:
            bounds = list(np.broadcast(*bounds))
        except ValueError:
            raise ValueError("the lower and the upper bounds differ in length") from None
    box = read_bounds(bounds)
    if dimension is not None and len(box) not in (1, dimension):
        raise ValueError(f"there are {dimension} parameters, but bounds has {len(box)}")
    if (dimension or len(box)) > _MOST_PARAMETERS:
        raise ValueError(f"a fit may have up to {_MOST_PARAMETERS} parameters; for more, minimize "
                         "the sum of squares")
    return np.broadcast_to(box, (dimension or len(box), 2))


def _read_jac(jac: object) -> Any:
    if callable(jac) or jac is None:
        return jac
    if jac in ("2-point", "3-point"):
        return None
    raise ValueError(f"jac must be a function, '2-point' or '3-point', not {describe(jac)}")


def _solve(squares: Squares, start: Array, box: Array, *, loss: str | Loss = "linear",
           f_scale: float = 1.0, constraints: Any = (), seed: Seed | None = None,
           max_evaluations: float | None = None,
           max_seconds: float | None = None, target: float | None = None,
           target_tolerance: float | None = None, callback: Callback | None = None,
           progress: bool | None = None, out: Path | None = None, resume: bool = False,
           overwrite: bool = False, settings: Mapping[str, object] | None = None) -> Result:
    request = Request.of(settings, out, resume, overwrite, seed, max_evaluations=max_evaluations,
                         max_seconds=max_seconds, target=target, target_tolerance=target_tolerance)
    request.place_function(start, box)
    watch, squares.loss = as_watcher(callback), read_loss(loss, f_scale)
    squares.constraints = Constraints(constraints, start.clip(*box.T))
    if squares.jac and squares.constraints.underived:
        warn(f"jac is not used, since {squares.constraints.underived[0]} has no Jacobian")
        squares.jac = None
    objective = (Objective(squares.value, None, (), len(box)) if squares.jac is None else
                 Objective(squares.value_and_gradient, True, (), len(box)))
    with np.errstate(all="ignore"):
        squares.learn_rows(start.clip(*box.T))
        run = _engine.Run.from_squares(objective, squares)
        result = Session(run, request, FOR_FUNCTIONS, progress).complete(watch)
    result.update(cost=result.fun / 2, residuals=squares.last_at(result.x))
    return result


def _check_options(function: Callable[..., Any], options: Mapping[str, object]) -> None:
    passed_on = list(inspect.signature(_solve).parameters)[3:]
    refuse_unknown(function, {key: options[key] for key in options if key not in passed_on},
                   f"those beyond SciPy's are {', '.join(passed_on[2:])}")


def least_squares(fun: Callable[..., Any], x0: ArrayLike | None = None,
                  jac: Callable[..., Any] | str | None = None, bounds: Any = None, *,
                  args: Any = (), kwargs: Mapping[str, Any] | None = None,
                  **options: Any) -> Result:
    """Finds the lowest sum of squares. Give `x0`, or finite `bounds`, or both.

    Parameters
    ----------
    fun
        ``fun(x, *args, **kwargs)`` returns the residuals, as many in every call.
    x0
        A first guess, which may be far off. The result is never worse.
    jac
        ``jac(x, *args, **kwargs)`` returns the Jacobian, with a row for each residual. Without it
        the search takes differences.
    bounds
        (lower, upper), each a number or one for each parameter; or a scipy.optimize.Bounds.
    loss, f_scale
        "soft_l1", "huber", "cauchy", "arctan" or a function, and the residual at which it sets in.
    constraints
        As for `minimize`. The standard errors then hold the active ones at their limits.
    seed, max_evaluations, max_seconds, target, target_tolerance, callback, progress, out, resume, \
overwrite, settings
        As for `minimize`.

    Returns
    -------
    Result
        Also with `stderr`, `covariance` and `correlation`, which are NaN where the data do not
        determine a parameter. `fun` is the sum of squares and `cost` half of it. What SciPy calls
        `fun` is `residuals`, which is None if the search was stopped.

    Examples
    --------
    >>> import numpy as np, clmhost
    >>> t, y = np.array([1, 2, 3, 5, 7, 10]), np.array([109, 149, 149, 191, 213, 224])
    >>> r = clmhost.least_squares(lambda b: b[0]*(1 - np.exp(-b[1]*t)) - y, [1, 1], seed=1)
    >>> print(r.x.round(2), r.stderr.round(2))
    [213.81   0.55] [12.35  0.1 ]
    """
    if not callable(fun):
        raise TypeError(f"fun must be a function, not {describe(fun)}")
    _check_options(least_squares, options)
    guess = None if x0 is None else read_guess(x0)
    box = _read_box(bounds, None if guess is None else len(guess))
    if guess is None and not np.isfinite(box).all():
        raise ValueError("give x0, a first guess, or finite bounds for every parameter")
    slopes, more = _read_jac(jac), args if isinstance(args, (tuple, list)) else (args,)
    squares = Squares(lambda x: fun(x, *more, **kwargs or {}),
                      slopes and (lambda x: slopes(x, *more, **kwargs or {})), len(box))
    return _solve(squares, (box / 2).sum(axis=1) if guess is None else guess, box, **options)


def _count_parameters(f: Callable[..., Any]) -> int:
    kinds = [parameter.kind for parameter in inspect.signature(f).parameters.values()]
    count = sum(kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD for kind in kinds) - 1
    if count < 1:
        raise ValueError("f does not show how many parameters it has, so give p0")
    return count


def _weigher(sigma: ArrayLike | None, rows: int) -> Callable[[Array], Array]:
    """What divides residuals, or a Jacobian, by their errors."""
    if sigma is None:
        return lambda values: values
    errors = real_array(sigma, "sigma must be real numbers")
    if errors.shape == (rows, rows) and rows > 1:
        try:
            whitener: Array = np.linalg.inv(np.linalg.cholesky(errors))
        except np.linalg.LinAlgError:
            raise ValueError("sigma must be positive definite") from None
        return lambda values: whitener @ values
    if errors.size == rows and (faults := np.flatnonzero(~(errors > 0))).size:
        raise ValueError(f"sigma must be positive, but sigma[{faults[0]}] is "
                         f"{errors.flat[faults[0]]:g}")
    if errors.size not in (1, rows) or not (errors > 0).all():
        raise ValueError(f"sigma must be {rows} positive numbers, or their covariance matrix, not "
                         f"{describe(errors)}")
    return lambda values: (values.T / errors.ravel()).T


def curve_fit(f: Callable[..., Any], xdata: Any, ydata: ArrayLike, p0: ArrayLike | None = None,
              sigma: ArrayLike | None = None, absolute_sigma: bool = False,
              check_finite: bool = True, bounds: Any = None, *,
              jac: Callable[..., Any] | str | None = None, full_output: bool = False,
              **options: Any) -> tuple[Any, ...]:
    """Fits ``ydata = f(xdata, *parameters)``, and needs no good guess.

    Parameters
    ----------
    p0
        A first guess. Without it, starts are drawn from the scales of the data.
    sigma, absolute_sigma
        The errors of `ydata`, or their covariance matrix; and whether they are more than relative.
    jac
        ``jac(xdata, *parameters)`` returns a row of derivatives for each value.
    bounds, constraints, loss, f_scale, seed and the rest
        As for `least_squares`.

    Returns
    -------
    popt, pcov
        The parameters and their covariance, which is inf where the data do not determine one. With
        `full_output`, also the whole `Result`, its message, and 1 for a success or else 0.

    Examples
    --------
    >>> import numpy as np, clmhost
    >>> x = np.linspace(400, 700, 200)
    >>> def peak(x, height, centre, width):
    ...     return height / (1 + ((x - centre) / width)**2)
    >>> popt, pcov = clmhost.curve_fit(peak, x, peak(x, 3, 612, 4), bounds=(0, np.inf), seed=1)
    >>> print(popt.round(6))
    [  3. 612.   4.]
    """
    if not callable(f):
        raise TypeError(f"f must be a function, not {describe(f)}")
    _check_options(curve_fit, options)
    y = real_array(ydata, "ydata must be real numbers")
    if isinstance(xdata, (list, tuple, np.ndarray)) or hasattr(xdata, "to_numpy"):
        xdata = real_array(xdata, "xdata must be real numbers")
    if y.size == 0:
        raise ValueError("ydata is empty")
    for name, values in ("xdata", xdata), ("ydata", y):
        if check_finite and isinstance(values, np.ndarray) and not np.isfinite(values).all():
            raise ValueError(f"{name} holds NaN or inf; leave those rows out")
    guess = None if p0 is None else read_guess(p0)
    box = _read_box(bounds, _count_parameters(f) if guess is None else len(guess))
    weigh, slopes = _weigher(sigma, y.size), _read_jac(jac)

    def residuals(p: Array) -> Array:
        fitted = real_array(f(xdata, *p), "f must return real numbers")
        if fitted.size not in (1, y.size):
            raise ValueError(f"f must return {y.size} values, as in ydata, not {fitted.size}")
        return weigh(fitted.ravel() - y.ravel())

    squares = Squares(residuals, slopes and (lambda p: weigh(np.asarray(slopes(xdata, *p)))),
                      len(box), y.size)
    squares.known_errors = bool(absolute_sigma)
    start = np.ones(len(box)).clip(*box.T) if guess is None else guess
    squares.draw_from = Scales(xdata, y, box) if guess is None else None
    budget, calls = options.get("max_evaluations"), 0
    affordable = not isinstance(budget, (int, float)) or budget > 4 * most_trial_calls(len(box))
    if affordable and not options.get("constraints"):
        with np.errstate(all="ignore"):
            squares.linear, calls = find_linear(
                squares.residuals,
                squares.draw_from or (lambda chances: start * (0.5 + chances[0]) + chances[1] * (
                    start == 0)), box)
        options["max_evaluations"] = budget and budget - calls
    result = _solve(squares, start, box, **options)
    result.nfev += calls
    if result.covariance is None:
        raise RuntimeError(f"no parameters were found: {result.message}")
    pcov = np.where(np.isnan(result.covariance), np.inf, result.covariance)
    return (result.x, pcov, *((result, result.message, int(result.success)) if full_output else ()))
