"""A search of a compiled plugin."""

import numbers
import os
from collections.abc import Mapping
from typing import cast

from numpy.typing import ArrayLike

from . import _engine
from ._arguments import Path, Request, Seed, refuse_unknown
from ._aside import Aside
from ._objective import describe, real_array
from ._result import Result
from ._session import Callback, Session, as_watcher
from ._wording import FOR_PLUGINS


def run(
    plugin: Path | None = None,
    conf: Path | None = None,
    *,
    x0: ArrayLike | None = None,
    seed: Seed | None = None,
    max_evaluations: float | None = None,
    max_seconds: float | None = None,
    target: float | None = None,
    target_tolerance: float | None = None,
    workers: int | None = None,
    callback: Callback | None = None,
    progress: bool | None = None,
    out: Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    settings: Mapping[str, object] | None = None,
    **others: None,
) -> Result:
    """Searches a compiled plugin, as the command line does, and with the same result.

    Other Python threads go on meanwhile.

    Parameters
    ----------
    plugin
        A shipped plugin's name, or a path. It may be left to `conf`, or to the run that is resumed.
    conf
        An INI file, shipped or your own.
    workers
        The number of threads; all cores by default. It never changes the result.
    settings
        Keys that override the INI file, such as the plugin's own: ``{"problem.atoms": 13}``.

    The other arguments are those of `minimize`.

    Examples
    --------
    >>> import clmhost
    >>> r = clmhost.run("ljcluster.so", settings={"problem.atoms": 13}, seed=1)
    >>> round(r.fun, 6), r.x.reshape(-1, 3).shape
    (-44.326801, (13, 3))
    """
    for name, path in (("plugin", plugin), ("conf", conf)):
        if not isinstance(path, (str, os.PathLike, type(None))):
            hint = "; for a Python function, use clmhost.minimize" if callable(path) else ""
            raise TypeError(f"{name} must be a file's name, not {describe(path)}{hint}")
    if os.fspath(plugin or "").endswith(".ini"):
        raise ValueError(f"an INI file needs its keyword, as in conf={plugin!r}")
    refuse_unknown(run, others, 'a plugin\'s own go into settings, as in {"problem.atoms": 13}')
    request = Request.of(settings, out, resume, overwrite, seed, max_evaluations=max_evaluations,
                         max_seconds=max_seconds, target=target, target_tolerance=target_tolerance)
    request.conf = conf
    if x0 is not None:
        request.put("x0", real_array(x0, "x0 must be real numbers"))
    if not isinstance(workers, (numbers.Integral, type(None))):
        raise TypeError(f"workers must be a number of threads, not {describe(workers)}")
    if workers not in (None, -1):
        request.put("workers", workers, "search.threads")
    watch = as_watcher(callback)
    aside = Aside(_engine.Run.from_plugin(os.fsencode(plugin or "")))
    return Session(cast(_engine.Run, aside), request, FOR_PLUGINS, progress).complete(watch)
