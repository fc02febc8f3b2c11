"""Ask and tell."""

from collections.abc import Mapping
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._arguments import Bounds, Path, Request, Seed, refuse_unknown
from ._batches import with_constraints
from ._constraints import Constraints
from ._objective import Array, describe, shaped
from ._result import Result
from ._session import Session
from ._wording import FOR_FUNCTIONS


class Search:
    """A search whose points you evaluate yourself, in any way and at any pace.

    It asks for the very points that `minimize` would try, and so gives the same result.

    Parameters
    ----------
    jac
        True if you will tell gradients too.
    constraints
        As for `minimize`; the search calls their functions itself. Of one whose function is None,
        as in ``NonlinearConstraint(None, -np.inf, 250)``, you tell the values.

    The other arguments are those of `minimize`.

    Examples
    --------
    >>> import clmhost
    >>> search = clmhost.Search(bounds=[(-5, 5)] * 2, seed=1)
    >>> while not search.done:
    ...     points = search.ask()
    ...     search.tell([(x - 1)**2 + (y + 2)**2 for x, y in points])
    >>> print(search.result.x.round(6))
    [ 1. -2.]
    """

    def __init__(
        self,
        x0: ArrayLike | None = None,
        bounds: Bounds | None = None,
        *,
        jac: bool = False,
        constraints: Any = (),
        integrality: ArrayLike | None = None,
        seed: Seed | None = None,
        max_evaluations: float | None = None,
        max_seconds: float | None = None,
        target: float | None = None,
        target_tolerance: float | None = None,
        tol: float | None = None,
        progress: bool | None = False,
        out: Path | None = None,
        resume: bool = False,
        overwrite: bool = False,
        settings: Mapping[str, object] | None = None,
        **others: None,
    ) -> None:
        refuse_unknown(Search, others, "how the points are evaluated is up to you")
        if not isinstance(jac, (bool, np.bool_, type(None))):
            raise TypeError(f"jac must be True if you will tell gradients, not {describe(jac)}")
        request = Request.of(settings, out, resume, overwrite, seed, tol=tol, target=target,
                             max_evaluations=max_evaluations, max_seconds=max_seconds,
                             target_tolerance=target_tolerance)
        self._dimension, self._jac = request.place_function(x0, bounds, integrality), bool(jac)
        self._constraints = Constraints(constraints, request.point, may_be_told=True)
        request.limits = self._constraints.limits
        if self._jac and self._constraints.underived:
            raise ValueError(f"with jac=True, {self._constraints.underived[0]} needs a Jacobian")
        self._session = Session(_engine.Run.from_dimension(self._dimension, self._jac), request,
                                FOR_FUNCTIONS, progress)
        self._result: Result | None = None
        self._fetch()

    def _fetch(self) -> None:
        self._asked = False
        # So that a constraint's exception leaves a search that is done, and can be closed.
        self._points = np.empty((0, self._dimension))
        while True:
            self._batch = np.frombuffer(self._session.run.ask() or b"").reshape(-1, self._dimension)
            if not self._constraints or len(self._batch) == 0:
                self._points = self._batch
                break
            self._values = np.array([self._constraints.values(x) for x in self._batch])
            self._allowed = self._constraints.allow(self._values)
            if self._allowed.any():
                self._points = self._batch[self._allowed]
                break
            self._hand_in(np.empty(0), np.empty(0) if self._jac else None)
        if self.done:
            self.close()
        else:
            self._session.show()

    def _hand_in(self, energies: Array, gradients: Array | None) -> None:
        self._session.run.tell(*(
            with_constraints(self._constraints, self._batch, self._values, energies, gradients)
            if self._constraints else (energies, gradients)))

    @property
    def done(self) -> bool:
        """Whether the search has ended, by a rule or by `close`."""
        return len(self._points) == 0

    @property
    def result(self) -> Result:
        """What has been found so far."""
        return self._result or self._session.result()

    def ask(self) -> Array:
        """The next points, one to a row: the same until `tell`, and none once the search is done.

        Their number changes from one time to the next.
        """
        self._asked = True
        return self._points.copy()

    def tell(self, values: ArrayLike, gradients: ArrayLike | None = None, *,
             constraints: ArrayLike | None = None) -> None:
        """Takes a value for each point, in their order; NaN for one that has none.

        With jac=True it also takes their gradients, one to a row. `constraints` has a row for each
        point, with the values of the constraints that have no function.
        """
        if self.done and np.size(values) == 0:
            return
        if self.done or not self._asked:
            raise RuntimeError("the search is done" if self.done else "ask for points first")
        if self._jac != (gradients is not None):
            raise TypeError("with jac=True, tell takes values and gradients" if self._jac else
                            "tell takes only the values, unless the Search has jac=True")
        energies = shaped(values, self._points.shape[:1],
                          "tell needs a real number for each point that was asked for")
        slopes = None if gradients is None else shaped(
            gradients, self._points.shape, "tell needs a row of real numbers for each gradient")
        told = self._constraints.told
        if told.any() != (constraints is not None):
            raise TypeError("tell takes constraints=... just if a constraint has no function")
        if told.any():
            self._values[np.ix_(self._allowed, told)] = shaped(
                constraints, (len(energies), int(told.sum())),
                "tell needs a row of the constraints' values for each point")
        try:
            self._hand_in(energies.ravel(), None if slopes is None else slopes.ravel())
        finally:
            self._fetch()

    def checkpoint(self) -> None:
        """Saves the search in `out` now. That also happens at intervals, and at the end."""
        if self._result is None:
            self._session.run.checkpoint()

    def close(self) -> None:
        """Ends the search, saves it, and lets go of `out`. Leaving a `with` block does so too."""
        self._end(quietly=False)

    def _end(self, quietly: bool) -> None:
        self._points = self._points[:0]
        if self._result is None:
            self._result = self._session.finish()
            if not quietly:
                self._session.warn_of_end()

    def __enter__(self) -> "Search":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        self._end(quietly=error is not None)

    def __reduce__(self) -> str:
        raise TypeError("a Search does not pickle; give it out=FOLDER, and later resume=True")
