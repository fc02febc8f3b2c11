"""From a caller's arguments to the keys of the INI file."""

import difflib
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ._constraints import Limit
from ._objective import Array, describe, real_array


class HasBounds(Protocol):
    """Such as scipy.optimize.Bounds."""

    lb: Any
    ub: Any


Bounds = HasBounds | ArrayLike | Iterable[Sequence[float | None]]
Seed = int | np.integer[Any] | np.random.Generator | np.random.RandomState | np.random.SeedSequence
Path = str | os.PathLike[str]

KEYS = {
    "x0": "search.start",
    "seed": "search.seed",
    "tol": "search.tolerance",
    "max_evaluations": "stop.max_evaluations",
    "max_seconds": "stop.max_seconds",
    "target": "stop.target",
    "target_tolerance": "stop.target_tolerance",
}

_ADVICE = {
    "maxfev maxfun maxeval max_nfev maxiter niter iters n_iter": "the limits are max_evaluations "
                                                                 "and max_seconds",
    "disp verbose iprint": "use progress=True",
    "rng random_state": "use seed",
    "ftol xtol gtol atol xatol fatol": "descents run to full precision, unless tol loosens them",
    "method strategy": 'use settings={"search.method": "clm"}',
    "popsize": 'use settings={"search.members": 32}',
    "options minimizer_kwargs": "give each option as a keyword, or in settings",
    "threads n_jobs": "use workers",
}


def refuse_unknown(function: Callable[..., Any], unknown: Mapping[str, object],
                   last_resort: str) -> None:
    """Raises a TypeError that points to what to use instead, if `unknown` has anything."""
    for name in unknown:
        known = list(inspect.signature(function).parameters)[:-1]
        advice = [words for names, words in _ADVICE.items() if name in names.split()]
        advice += [f"did you mean {near!r}?" for near in difflib.get_close_matches(name, known)]
        raise TypeError(f"clmhost.{function.__name__} has no option {name!r}; "
                        f"{[*advice, last_resort][0]}")


def read_guess(x0: ArrayLike) -> Array:
    guess = np.atleast_1d(real_array(x0, "x0 must be real numbers"))
    if guess.ndim > 1 or guess.size == 0:
        hint = "; bounds need their keyword, as in bounds=[(0, 1)]" * (guess.shape[1:] == (2,))
        raise ValueError(f"x0 must have the shape (n,) with n > 0, not {guess.shape}{hint}")
    if not np.isfinite(guess).all():
        raise ValueError(f"x0 must be finite, not {guess}")
    return guess


def read_bounds(bounds: Any) -> Array:
    """A row for each variable."""
    expected = "bounds must be a (lower, upper) pair for each variable, as in [(0, 1), (0, None)]"
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        pairs = list(np.broadcast(bounds.lb, bounds.ub))
    else:
        try:
            pairs = [tuple(pair) for pair in bounds]
        except TypeError:
            raise TypeError(f"{expected}, not {describe(bounds)}") from None
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise ValueError(f"{expected}, not {describe(bounds)}")
    box = real_array([(-np.inf if low is None else low, np.inf if high is None else high)
                      for low, high in pairs], expected).reshape(len(pairs), -1)
    if box.shape[1] != 2:
        raise ValueError(f"{expected}, not {describe(bounds)}")
    lower, upper = box.T
    for j in np.flatnonzero(~((lower <= upper) & (lower < np.inf) & (upper > -np.inf))):
        raise ValueError(f"the bounds ({lower[j]}, {upper[j]}) leave x[{j}] no value")
    return box


def _read_seed(seed: object) -> int:
    if isinstance(seed, (np.random.Generator, np.random.RandomState)):
        return int.from_bytes(seed.bytes(4), "little")
    if isinstance(seed, np.random.SeedSequence):
        return int(seed.generate_state(1)[0])
    if not isinstance(seed, numbers.Integral):
        raise TypeError(f"seed must be an integer or a NumPy generator, not {describe(seed)}")
    return int(seed)


def _as_text(key: str, value: object) -> bytes:
    """As it would be typed in an INI file."""
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsencode(value)
    if isinstance(value, np.ndarray):
        value = value.ravel().tolist()
    if isinstance(value, (list, tuple)):
        return b", ".join(_as_text(key, item) for item in value)
    if value is None or isinstance(value, (bool, np.bool_)):
        return str(value).lower().encode()
    if isinstance(value, numbers.Real):
        return repr(int(value) if isinstance(value, numbers.Integral) else float(value)).encode()
    raise TypeError(f"settings[{key!r}] must be a number, a list of them or text, not "
                    f"{describe(value)}")


@dataclass
class Request:
    """What a run is given before it starts."""

    keys: dict[str, bytes] = field(default_factory=dict)
    limits: list[Limit] = field(default_factory=list)
    # Where a function may be called before the search: the guess, or the middle of the bounds.
    point: Array = field(default_factory=lambda: np.empty(0))
    conf: Path | None = None
    out: Path | None = None
    resume: bool = False
    overwrite: bool = False

    @classmethod
    def of(cls, settings: Mapping[str, object] | None, out: Path | None, resume: bool,
           overwrite: bool, seed: Seed | None, **limits: float | None) -> "Request":
        """From the arguments that every way to search has."""
        if not isinstance(out, (str, os.PathLike, type(None))):
            raise TypeError(f"out must be a folder's name, not {describe(out)}")
        if (resume or overwrite) and out is None:
            raise ValueError(f"{'resume' if resume else 'overwrite'}=True needs out, a folder")
        if resume and overwrite:
            raise ValueError("resume and overwrite exclude each other")
        request = cls(out=out, resume=bool(resume), overwrite=bool(overwrite))
        request._take_settings({} if settings is None else settings)
        if seed is not None:
            request.put("seed", _read_seed(seed))
        for name, limit in limits.items():
            if limit is not None and not isinstance(limit, numbers.Real):
                raise TypeError(f"{name} must be a number, not {describe(limit)}")
            if limit is not None and not (name.startswith("max_") and limit == np.inf):
                request.put(name, limit)
        return request

    def _take_settings(self, settings: Mapping[str, object]) -> None:
        example = 'as in settings={"search.method": "clm"}'
        if not isinstance(settings, Mapping):
            raise TypeError(f"settings must be a dict, {example}, not {describe(settings)}")
        for key, value in settings.items():
            if not isinstance(key, str) or "." not in key:
                raise ValueError(f"a key of settings has a section, {example}, unlike {key!r}")
            self.keys[key.strip().lower()] = _as_text(key, value)

    def put(self, argument: str, value: object, key: str = "") -> None:
        """Sets the key that an argument stands for."""
        key = key or KEYS[argument]
        if key in self.keys:
            raise ValueError(f"{argument} and settings[{key!r}] say the same thing; give only one")
        self.keys[key] = _as_text(key, value)

    def place_function(self, x0: ArrayLike | None, bounds: Bounds | None,
                       integrality: ArrayLike | None = None) -> int:
        """Sets where to search for a Python function's minimum, and returns its dimension."""
        for key, advice in (("search.threads", "use workers"), ("problem.plugin", "use run()")):
            if key in self.keys:
                raise ValueError(f"settings[{key!r}] does not apply to a Python function; {advice}")
        if "stop.target_tolerance" in self.keys and "stop.target" not in self.keys:
            raise ValueError("target_tolerance needs a target")
        guess = None if x0 is None else read_guess(x0)
        if guess is not None:
            self.put("x0", guess)
        if bounds is None and guess is None:
            raise ValueError("give x0, a first guess, or bounds, or both")
        box = read_bounds([(None, None)] if bounds is None else bounds)
        if guess is not None and len(box) not in (1, len(guess)):
            raise ValueError(f"x0 has {len(guess)} variables, but bounds has {len(box)}")
        if guess is None and "prior.kind" not in self.keys:
            for j in np.flatnonzero(~np.isfinite(box).all(axis=1)):
                raise ValueError(f"x[{j}] lacks a bound, so give x0 to say where to start")
        lower, upper = box.T
        if bounds is not None:
            self.put("bounds", lower, "bounds.lower")
            self.put("bounds", upper, "bounds.upper")
        x = np.where(np.isfinite(box), box / 2, 0).sum(axis=1) if guess is None else guess
        self.point = np.where(self._place_integers(integrality, len(x)),
                              np.clip(np.round(x), np.ceil(lower), np.floor(upper)),
                              np.clip(x, lower, upper))
        return len(x)

    def _place_integers(self, integrality: ArrayLike | None, dimension: int) -> Array:
        marks = real_array(False if integrality is None else integrality,
                           "integrality must be True or False for each variable")
        if marks.shape not in ((), (1,), (dimension,)):
            raise ValueError(f"integrality must have an entry for each of the {dimension} "
                             f"variables, not the shape {marks.shape}")
        if not np.isin(marks, (0, 1)).all():
            raise ValueError(f"integrality must be True or False for each variable, not {marks}")
        if marks.any():
            self.put("integrality", np.flatnonzero(np.broadcast_to(marks, dimension)) + 1,
                     "bounds.integer")
        return marks
