"""A progress bar, on a terminal or in a notebook."""

import html
import math
import re
import shutil
import sys
import time
from typing import Any

# Often enough to look alive, and late enough that an easy problem shows no bar at all.
REDRAW_SECONDS = 0.2
_CELLS = 20


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def _limit(settings: bytes, key: bytes) -> float:
    found = re.search(rb"^\[stop\]\n(?:.+\n)*?" + key + rb" = (\S+)$", settings, re.MULTILINE)
    return float(found[1]) if found else math.inf


class Bar:
    """With `wanted` True it always shows, and stays. With None it shows only where someone watches
    a search that takes a while, and is erased at the end."""

    def __init__(self, wanted: bool | None, settings: bytes) -> None:
        self._notebook = _in_notebook()
        watched = self._notebook or (sys.stderr is not None and sys.stderr.isatty())
        self._stays = bool(wanted)
        shows = watched if wanted is None else wanted
        self._due = time.monotonic() + REDRAW_SECONDS if shows else math.inf
        self._most_calls = _limit(settings, b"max_evaluations")
        self._most_seconds = _limit(settings, b"max_seconds")
        self._display: Any = None
        self._covered = 0

    def update(self, fun: float, nfev: int, seconds: float, last: bool = False) -> None:
        if time.monotonic() < self._due and not (last and self._stays):
            return
        self._due = time.monotonic() + REDRAW_SECONDS
        best = f"best {fun:.9g}" if math.isfinite(fun) else "no finite value yet"
        words = f"{seconds:.1f} s  {nfev:,} evaluations  {best}"
        limited = min(self._most_calls, self._most_seconds) < math.inf
        share = min(max(nfev / self._most_calls, seconds / self._most_seconds), 1)
        if self._notebook:
            value = f' value="{share if limited else 1:.3f}"' if limited or last else ""
            self._show(f"<progress{value}></progress> <code>{html.escape(words)}</code>", words)
        elif limited:
            self._write(f"[{'#' * round(share * _CELLS):{_CELLS}}] {share:4.0%}  {words}")
        else:
            # Nobody knows when the search will end, so a block only wanders.
            place = int(seconds / REDRAW_SECONDS) % _CELLS
            self._write(f"[{'#' * _CELLS if last else ' ' * place + '#':{_CELLS}}]  {words}")

    def _show(self, markup: str, words: str) -> None:
        bundle = {"text/html": markup, "text/plain": words}
        if self._display:
            self._display.update(bundle, raw=True)
        else:
            display = sys.modules["IPython.display"].display
            self._display = display(bundle, raw=True, display_id=True)

    def _write(self, line: str) -> None:
        line = line[:shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self._covered}}", end="", file=sys.stderr, flush=True)
        self._covered = len(line)

    def make_way(self) -> None:
        """Clears the terminal's line for other words."""
        if self._covered:
            # The terminal may have echoed a Ctrl-C after the line.
            print(f"\r{'':{self._covered + len('^C')}}\r", end="", file=sys.stderr, flush=True)
        self._covered = 0

    def end(self, fun: float, nfev: int, seconds: float) -> None:
        if self._stays:
            self.update(fun, nfev, seconds, last=True)
            if self._covered:
                print(file=sys.stderr)
            self._covered = 0
        elif self._display:
            self._show("", "")
        self.make_way()
