"""What a search gives back."""

import json
import os
import pathlib
import shutil
import tempfile
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _engine
from ._arguments import Path
from ._objective import Array
from ._wording import is_remark


class _Fields(dict[str, Any]):
    """A dict whose keys are attributes too, for where SciPy is not installed."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


_Warning = UserWarning
if not TYPE_CHECKING:
    try:
        from scipy.optimize import OptimizeResult as _Fields, OptimizeWarning as _Warning  # noqa
    except ImportError:
        pass

REPORT_FILES = ("result.json", "settings.ini", "trace.csv", "ring.csv", "pictures.json")
_SHOWN_MINIMA, _WIDTH = 5, 88


class SearchWarning(_Warning):
    """A doubt about a result or a setting. A scipy.optimize.OptimizeWarning, if SciPy is there."""


def _point(x: Array, width: int) -> str:
    return np.array2string(x, max_line_width=width, threshold=20, precision=8)


class Minimum(_Fields):
    """One of a result's distinct minima, as a dict and as attributes."""

    fun: float
    x: Array
    times_found: int
    found_by: str
    converged: bool

    def __repr__(self) -> str:
        x = _point(self.x, width=1000)
        return f"Minimum(fun={self.fun!r}, x={x}, times_found={self.times_found})"


class Result(_Fields):
    """Every field of the JSON result, as a dict and as attributes.

    If SciPy is installed, this is a scipy.optimize.OptimizeResult.

    Attributes
    ----------
    x, fun
        The lowest point and its value; NaN if no point had a finite value.
    success
        The status is "target" or "converged"; or a limit has ended a search that has no target,
        and `x` is a local minimum. If it is False, `x` is still the best point seen.
    status, message
        Why the search ended, as a word and as a sentence.
    maxcv, constraints, active, multipliers
        The largest violation at `x`; and for each constraint its value, whether it is at a limit,
        and the rate at which `fun` changes as that limit is raised.
    nfev, nit
        The calls of the function, and the iterations.
    times_found
        How many independent starts reached `fun`.
    minima
        The lowest distinct minima, sorted.
    seed
        Repeats the search.

    Examples
    --------
    >>> import clmhost
    >>> r = clmhost.minimize(lambda x: x[0]**4 - 16*x[0]**2 + 5*x[0], bounds=[(-5, 5)], seed=1)
    >>> [round(m.fun, 3) for m in r.minima]
    [-78.332, -50.059]
    >>> r.report("well.html").name
    'well.html'
    """

    x: Array
    fun: float
    success: bool
    status: str
    message: str
    converged: bool
    maxcv: float
    nfev: int
    nit: int
    times_found: int
    minima: list[Minimum]
    seed: int
    seconds: float
    warnings: list[str]
    figures: dict[str, float | None]

    @classmethod
    def _from_files(cls, files: dict[str, bytes], folder: str) -> "Result":
        result = cls(json.loads(files["result.json"]))
        result["minima"] = [Minimum(minimum) for minimum in result["minima"]]
        for found in (result, *result["minima"]):
            found["x"] = np.array(found["x"] or [np.nan] * result["dimension"], dtype=np.float64)
            found["fun"] = np.nan if found["fun"] is None else float(found["fun"])
        for name in ("stderr", "covariance", "correlation", "constraints", "multipliers"):
            if result[name] is not None:
                result[name] = np.array(result[name], dtype=np.float64)
        if result["active"] is not None:
            result["active"] = np.array(result["active"], dtype=bool)
        result["maxcv"] = np.nan if result["maxcv"] is None else float(result["maxcv"])
        vars(result).update(_files=files, _folder=folder)
        return result

    def report(self, path: Path | None = None) -> pathlib.Path:
        """Writes a page that shows what the search did, and returns its path.

        The page is one HTML file, which works offline. By default it is report.html, in the run's
        `out` folder if it had one.
        """
        if "_files" not in vars(self):
            raise ValueError("only the whole result of a search has a report")
        files, folder = dict(vars(self)["_files"]), vars(self)["_folder"]
        files["result.json"] = json.dumps({**json.loads(files["result.json"]),
                                           "message": self.message,
                                           "warnings": self.warnings}).encode()
        page = pathlib.Path(folder if path is None else path).expanduser()
        page = page / "report.html" if path is None or page.is_dir() else page
        with tempfile.TemporaryDirectory() as scratch:
            for name, text in files.items():
                pathlib.Path(scratch, name).write_bytes(text)
            _engine.write_report(os.fsencode(scratch), os.fsencode(folder))
            shutil.copyfile(os.path.join(scratch, "report.html"), page)
        return page

    def _rows(self) -> list[tuple[str, str]]:
        room = _WIDTH - len("times_found: ")
        rows = []
        for name in "message success status fun names x nfev nit times_found seconds seed".split():
            if (value := self.get(name)) is not None:
                rows.append((name, _point(value, room) if name == "x"
                             else f"{value:.3f}" if name == "seconds"
                             else textwrap.fill(str(value), room)))
        if self.get("constraint_limits"):
            rows.append(("maxcv", f"{self.maxcv:.3g}"))
        if len(minima := self.get("minima", ())) > 1:
            levels = [f"{minimum['fun']:.8g}" for minimum in minima[:_SHOWN_MINIMA]]
            more = f", ... ({len(minima)} in all)" if len(minima) > _SHOWN_MINIMA else ""
            rows.append(("minima", textwrap.fill(", ".join(levels) + more, room)))
        rows += [("figure", f"{name} = {value}") for name, value in self.get("figures", {}).items()]
        return rows + [("warning", textwrap.fill(warning, room))
                       for warning in self.get("warnings", ()) if not is_remark(warning)]

    def __repr__(self) -> str:
        rows = self._rows()
        width = max((len(name) for name, _ in rows), default=0)
        return "\n".join(f"{name:>{width}}: " + text.replace("\n", "\n" + " " * (width + 2))
                         for name, text in rows)

    def __dir__(self) -> list[str]:
        return [*self, "report"]
