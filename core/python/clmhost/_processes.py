"""Worker processes for one search.

multiprocessing.Pool waits for ever for a worker that has crashed, and ProcessPoolExecutor cannot
end a call that is under way, as Ctrl-C must. Both also send the function again with every task.
"""

import contextlib
import multiprocessing
import pickle
import signal
import time
import traceback
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

import numpy as np

from ._objective import Answer, Array

# Quick points go out in parcels that take about this long, so that the pipes cost little.
_PARCEL_SECONDS = 0.005
_GRACE_SECONDS = 1.0


class WorkerTraceback(Exception):
    """Where in a worker an exception arose."""


def _portable(error: BaseException) -> tuple[BaseException, str]:
    where = "\n" + "".join(traceback.format_exception(error)).rstrip()
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}"), where
    return error, where


def _serve(function: Callable[[Array], Any], line: Connection) -> None:
    # Ctrl-C is the parent's to act on. Unlike SIG_IGN, a handler is not passed on to programs.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # Else all forks would draw the same noise.
    np.random.seed()
    parent = multiprocessing.parent_process()
    assert parent
    while wait([line, parent.sentinel]) == [line] and (points := line.recv()) is not None:
        answers, failure, start = [], None, time.perf_counter()
        try:
            for x in points:
                answers.append(function(x))
        except BaseException as error:
            failure = _portable(error)
        line.send((answers, failure, time.perf_counter() - start))


def _context() -> Any:
    """Only a fork has lambdas and a notebook's functions. Python's own default, which any use of
    multiprocessing fixes, is no choice of the user's."""
    method = multiprocessing.get_start_method(allow_none=True)
    chosen = method not in (None, multiprocessing.get_all_start_methods()[0])
    return multiprocessing.get_context(method if chosen else "fork")


class Processes:
    """`spread` evaluates the function given to `start`. Close them after a failure too."""

    def __init__(self) -> None:
        self._workers: dict[Connection, BaseProcess] = {}
        self._busy: dict[Connection, int] = {}  # with the parcel that begins at that point
        self._point_seconds = _PARCEL_SECONDS

    def start(self, function: Callable[[Array], Any], count: int) -> None:
        context = _context()
        for _ in range(count):
            ours, theirs = context.Pipe()
            worker = context.Process(target=_serve, args=(function, theirs))
            # Until the worker has its own handler, and is among those that `close` ends.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            try:
                worker.start()
                self._workers[ours] = worker
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                raise TypeError("with workers, fun, jac and args must pickle, and so must "
                                "constraints: define functions at the top of a module") from error
            finally:
                theirs.close()
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _receive(self, line: Connection) -> Any:
        try:
            return line.recv()
        except (EOFError, ConnectionError):
            self._workers[line].join(_GRACE_SECONDS)
            raise RuntimeError(f"a worker process has died, with the exit code "
                               f"{self._workers[line].exitcode}; did fun crash?") from None

    def _send(self, points: Array, sent: int) -> int:
        """Gives each idle worker a parcel, and returns how many points have been sent by then."""
        idle = [line for line in self._workers if line not in self._busy]
        for taken, line in enumerate(idle[:len(points) - sent]):
            fair = (len(points) - sent) // (len(self._workers) - taken)
            size = max(1, min(fair, int(_PARCEL_SECONDS / self._point_seconds)))
            self._busy[line] = sent
            # A worker that has died is reported when its answer is due.
            with contextlib.suppress(ConnectionError):
                line.send(points[sent:sent + size])
            sent += size
        return sent

    def spread(self, points: Array, deadline: float) -> Iterator[Answer]:
        arrived: dict[int, Any] = {}
        sent, given = self._send(points, 0), 0
        while self._busy:
            ready = wait(list(self._busy))
            for line in [line for line in self._busy if line in ready]:
                parcel = self._receive(line)
                arrived[self._busy.pop(line)] = parcel
            while given in arrived:
                answers, failure, seconds = arrived.pop(given)
                yield from answers
                if failure:
                    raise failure[0] from WorkerTraceback(failure[1])
                given += len(answers)
                self._point_seconds = max(seconds / len(answers), 1e-9)
            if time.monotonic() < deadline:
                sent = self._send(points, sent)

    def close(self) -> None:
        for line, worker in self._workers.items():
            if line in self._busy:
                worker.terminate()
                continue
            with contextlib.suppress(ConnectionError):
                line.send(None)
        for line, worker in self._workers.items():
            worker.join(_GRACE_SECONDS)
            worker.kill()
            worker.join()
            line.close()
