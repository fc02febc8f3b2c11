"""A run on a thread of its own, so that the caller's thread is free to notice Ctrl-C."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from . import _engine

# A signal that another thread has taken does not end a wait.
_WAKE_SECONDS = 0.05

_Job = tuple[Future[Any], str, tuple[Any, ...]]


def _serve(run: _engine.Run, jobs: queue.SimpleQueue[_Job]) -> None:
    name = ""
    while name != "close":
        answer, name, arguments = jobs.get()
        try:
            answer.set_result(getattr(run, name)(*arguments))
        except Exception as error:
            answer.set_exception(error)


class Aside:
    """Has the methods of the run. One thread serves from the start to the end, as a serial plugin
    expects. It is a daemon, unlike an executor's, so a plugin that hangs cannot keep Python from
    ending."""

    def __init__(self, run: _engine.Run) -> None:
        self.stop = run.stop
        self._jobs: queue.SimpleQueue[_Job] = queue.SimpleQueue()
        self._held_up = False
        threading.Thread(target=_serve, args=(run, self._jobs), name="clmhost", daemon=True).start()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            answer: Future[Any] = Future()
            self._jobs.put((answer, name, arguments))
            if name == "close" and self._held_up:
                return None
            self._held_up = True
            while not wait([answer], _WAKE_SECONDS).done:
                pass
            self._held_up = False
            return answer.result()

        return call
