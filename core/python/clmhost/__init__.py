"""Finds the lowest minimum of a function, with SciPy's names.

    minimize     for a Python function; also a `method` of scipy.optimize.minimize
    curve_fit    fits a model to data, with no good guess; least_squares is for any residuals
    Search       ask and tell, for those who evaluate the points themselves
    run          for a compiled plugin, such as an atomic cluster
    ase.search   for a cluster under any ASE calculator
    last_result  the best point of a search that an exception or Ctrl-C has ended

>>> import clmhost
>>> r = clmhost.minimize(lambda x: x[0]**4 - 16*x[0]**2 + 5*x[0], bounds=[(-5, 5)])
>>> print(r.x.round(4), round(r.fun, 4), r.success)
[-2.9035] -78.3323 True
"""

import importlib
from types import ModuleType

from ._engine import version as __version__
from ._fitting import curve_fit, least_squares
from ._minimize import minimize
from ._plugin import run
from ._result import Minimum, Result, SearchWarning
from ._search import Search
from ._session import last_result

__all__ = ["Minimum", "Result", "Search", "SearchWarning", "__version__", "curve_fit",
           "last_result", "least_squares", "minimize", "run"]

# Pickles and messages then name no private module.
for _public in (Minimum, Result, Search, SearchWarning):
    _public.__module__ = __name__


def __getattr__(name: str) -> ModuleType:
    """clmhost.ase needs ASE, and so is imported when it is first used."""
    if name != "ase":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(".ase", __name__)
