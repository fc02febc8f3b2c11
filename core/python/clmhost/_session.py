"""A run's life in Python: its start, its warnings, its end, and what an exception leaves."""

import inspect
import os
import re
import threading
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import _engine
from ._arguments import Request
from ._objective import describe
from ._progress import REDRAW_SECONDS, Bar
from ._result import REPORT_FILES, Result, SearchWarning
from ._wording import Rules, is_remark, translated

Callback = Callable[..., Any]

_last = threading.local()


def last_result() -> Result | None:
    """The result of this thread's latest search, even if an exception or Ctrl-C ended it.

    Examples
    --------
    >>> import clmhost, math
    >>> try:
    ...     clmhost.minimize(lambda x: math.sqrt(x[0]), x0=[4.0], seed=1)
    ... except ValueError:
    ...     r = clmhost.last_result()
    >>> r.status, r.fun <= 2
    ('interrupted', True)
    """
    return getattr(_last, "result", None)


class Look(NamedTuple):
    """The part of a result that is quick to get."""

    fun: float
    x: bytearray
    nfev: int
    nit: int
    seconds: float
    confirmed: bool
    warnings: list[str]
    save_error: str

    def as_result(self) -> Result:
        return Result(x=np.frombuffer(self.x), fun=self.fun, nfev=self.nfev, nit=self.nit,
                      seconds=self.seconds)


def warn(sentence: str) -> None:
    """Blames the first line outside this package and SciPy's."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("clmhost.", "scipy.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(sentence, SearchWarning, stacklevel=level)


def as_watcher(callback: Any) -> Callable[[Look], bool] | None:
    """SciPy's two kinds of callback as one, which tells whether to stop."""
    if callback is None:
        return None
    if not callable(callback):
        raise TypeError(f"callback must be a function, not {describe(callback)}")
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:
        wants_result = False

    def watch(look: Look) -> bool:
        try:
            answer = (callback(intermediate_result=look.as_result()) if wants_result
                      else callback(np.frombuffer(look.x)))
        except StopIteration:
            return True
        return answer is True or answer is np.True_

    return watch


class Session:
    """Starts the run, which it then owns."""

    def __init__(self, run: _engine.Run, request: Request, wording: Rules,
                 progress: bool | None) -> None:
        self.run, self._wording = run, wording
        self._said: set[str] = set()
        self._last_words: list[str] = []
        self._folder = "" if request.out is None else os.path.expanduser(request.out)
        _last.result = None
        try:
            if progress not in (None, True, False):
                raise TypeError(f"progress must be True, False or None, not {describe(progress)}")
            self._start(request)
            self._bar = Bar(progress, run.file("settings.ini"))
        except BaseException:
            run.close()
            raise

    def _start(self, request: Request) -> None:
        try:
            for key, text in request.keys.items():
                self.run.set(key, text)
            if request.limits:
                self.run.set_constraints(*request.limits)
            if request.conf is not None:
                self.run.set_conf(os.fsencode(os.path.expanduser(request.conf)))
            if request.out is not None:
                self.run.set_folder(os.fsencode(self._folder), request.resume, request.overwrite)
                self._folder = os.path.abspath(self._folder)
            self.run.start()
        except _engine.Refusal as error:
            raise ValueError(translated(str(error), self._wording)) from None

    def _say(self, sentences: list[str]) -> None:
        for sentence in sentences:
            # A warning's numbers may change as the run goes on.
            kind = re.sub(r"[-+.e]*\d[-+.e\d]*", "", sentence)
            if sentence and kind not in self._said and not is_remark(sentence):
                self._said.add(kind)
                self._bar.make_way()
                warn(translated(sentence, self._wording))

    def show(self) -> Look:
        """Raises the warnings that are new, and moves the bar."""
        look = Look(*self.run.look())
        self._say([*look.warnings, look.save_error])
        self._bar.update(look.fun, look.nfev, look.seconds)
        return look

    def result(self, cause: str = "the caller") -> Result:
        """As it stands now."""
        look = Look(*self.run.look())
        files = {name: text for name in REPORT_FILES if (text := self.run.file(name))}
        result = Result._from_files(files, self._folder)
        sentences = [*look.warnings, *filter(None, [look.save_error])]
        result.update(
            success=look.confirmed, nit=look.nit,
            message=translated(result.message, self._wording).replace("the caller", cause),
            warnings=[translated(sentence, self._wording) for sentence in sentences])
        return result

    def finish(self, cause: str = "the caller") -> Result:
        """Ends the run, saves it and closes it. `cause` is what stopped it, if it was going on."""
        try:
            self.run.stop()
            self.run.finish()
            result: Result = self.result(cause)
            _last.result = result
            look = Look(*self.run.look())
            failed = result.status in ("failed", "infeasible")
            failure = f"the search failed: {result.message}" if failed else ""
            self._last_words = [*look.warnings, look.save_error, failure]
        finally:
            self.run.close()
        self._bar.end(result.fun, result.nfev, result.seconds)
        return result

    def warn_of_end(self) -> None:
        """After `finish`, since a warning may be raised as an error."""
        self._say(self._last_words)

    def _rescue(self, error: BaseException, look: Look | None) -> None:
        """Finishes a run that an exception has ended, and adds to that where the best point is."""
        # All that there will be if a second Ctrl-C gives up on a plugin that hangs.
        if look and look.x:
            _last.result = Result(look.as_result(), status="interrupted", success=False)
        result = self.finish(type(error).__name__)
        if np.isfinite(result.fun):
            error.add_note(f"clmhost: the best value so far is {result.fun!r}, after {result.nfev} "
                           f"evaluations; clmhost.last_result() has it, with its point")

    def complete(self, watch: Callable[[Look], bool] | None,
                 after_advance: Callable[[], None] = lambda: None) -> Result:
        """Searches to the end."""
        look = None
        try:
            nit, going = Look(*self.run.look()).nit, True
            while going:
                going = self.run.advance(0 if watch else REDRAW_SECONDS)
                after_advance()
                look = self.show() if going else Look(*self.run.look())
                if watch and look.x and look.nit > nit and watch(look):
                    break
                nit = look.nit
        except BaseException as error:
            self._rescue(error, look)
            raise
        result = self.finish("the callback")
        self.warn_of_end()
        return result
