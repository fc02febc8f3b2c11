"""A daemon under random kills, stops and a disk that fills: every job must end as a run does."""

import argparse
import collections
import contextlib
import http.client
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator

from daemon import Daemon, Refusal
from harness import BUILD, command, print_table, run

NO_TMPFS = 77
DISK_MIB, CLIENTS, MOST_QUEUED = 48, 3, 40
MEAN_SECONDS_BETWEEN_FAULTS = 0.08
# With no job ending for this long, one is stuck.
PATIENCE_SECONDS = 120
ENVIRONMENT = {"CLM_PLUGIN_PATH": str(BUILD / "tests" / "cli")}
AWAY = (OSError, http.client.HTTPException, ValueError)


def settings(seed: int) -> dict[str, object]:
    """Every job is another search, long enough to save several checkpoints."""
    draw = random.Random(seed)
    problem: dict[str, object] = draw.choice([
        {"problem.plugin": "ljcluster.so", "problem.atoms": draw.randint(8, 20),
         "search.method": draw.choice(["auto", "hopping"])},
        {"problem.plugin": "ripple.so", "problem.dimension": draw.randint(2, 30),
         "search.method": draw.choice(["auto", "clm", "hopping", "multistart"])}])
    return {**problem, "search.seed": seed, "stop.max_evaluations": draw.randint(2000, 40000),
            "search.threads": draw.choice([1, 1, 1, 2]), "output.checkpoint_seconds": 0.003}


def outcome(result: dict[str, Any]) -> dict[str, Any]:
    return {key: result[key] for key in result.keys() - {"seconds", "threads"}}


@contextlib.contextmanager
def small_disk(folder: Path) -> Iterator[Path]:
    folder.mkdir()
    words = ["mount", "-t", "tmpfs", "-o", f"size={DISK_MIB}m", "soak", str(folder)]
    if subprocess.run(words).returncode != 0:
        print("the soak needs the right to mount a tmpfs; try `unshare -rm`", file=sys.stderr)
        sys.exit(NO_TMPFS)
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", str(folder)], check=True)


class Machine:
    """A daemon, and all that can happen to it."""

    def __init__(self, folder: Path, disk: Path, seed: int) -> None:
        self.folder, self.disk = folder, disk
        self.draw = random.Random(seed)
        self.full_until = 0.0
        self.start()
        self.client = Daemon(folder, self.process.pid)

    def start(self) -> None:
        words = command("serve", "--state", self.disk / "state", "--socket", self.folder / "sock",
                        "--cores", 2, "--queue", MOST_QUEUED)
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(words, stderr=log, env={**os.environ, **ENVIRONMENT})

    def end(self, how: signal.Signals) -> None:
        self.process.send_signal(how)
        status = self.process.wait(PATIENCE_SECONDS)
        if status != (-how if how == signal.SIGKILL else 0):
            log = (self.folder / "log").read_text()[-2000:]
            raise RuntimeError(f"the daemon ended with status {status}:\n{log}")

    def restart(self, how: signal.Signals) -> bool:
        try:
            self.client.ask("GET", "/v1")
        except AWAY:
            return False
        self.end(how)
        self.start()
        return True

    def signal_child(self, how: signal.Signals) -> bool:
        """One of the daemon's children: a job, or the check of a submission."""
        pid = self.process.pid
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        with contextlib.suppress(ProcessLookupError, IndexError):
            child = int(children[int(self.draw.random() * len(children))])
            os.kill(child, how)
            if how == signal.SIGSTOP:
                time.sleep(MEAN_SECONDS_BETWEEN_FAULTS)
                os.kill(child, signal.SIGCONT)
            return True
        return False

    def fill_disk(self) -> bool:
        self.full_until = time.monotonic() + self.draw.uniform(0.05, 0.5)
        return True

    def tend_disk(self) -> None:
        """While it is to be full, takes whatever has become free."""
        filler = self.disk / "filler"
        if time.monotonic() >= self.full_until:
            filler.unlink(missing_ok=True)
            return
        with contextlib.suppress(OSError), open(filler, "ab", buffering=0) as file:
            while True:
                file.write(bytes(1 << 20))

    def remove_socket(self) -> bool:
        with contextlib.suppress(FileNotFoundError):
            (self.folder / "sock").unlink()
            return True
        return False

    def suffer(self, over: Callable[[], bool]) -> collections.Counter[str]:
        """Counts the faults that found something to strike."""
        faults: list[tuple[str, int, Callable[[], bool]]] = [
            ("SIGKILL to a child", 5, lambda: self.signal_child(signal.SIGKILL)),
            ("SIGTERM to a child", 4, lambda: self.signal_child(signal.SIGTERM)),
            ("SIGSTOP to a child", 1, lambda: self.signal_child(signal.SIGSTOP)),
            ("SIGKILL to the daemon", 2, lambda: self.restart(signal.SIGKILL)),
            ("SIGTERM to the daemon", 2, lambda: self.restart(signal.SIGTERM)),
            ("Disk full", 2, self.fill_disk),
            ("Socket removed", 1, self.remove_socket)]
        struck = collections.Counter({name: 0 for name, _, _ in faults})
        while not over():
            time.sleep(self.draw.expovariate(1 / MEAN_SECONDS_BETWEEN_FAULTS))
            if self.process.poll() is not None:
                raise RuntimeError(f"the daemon ended by itself: {self.process.returncode}")
            name, _, strike = self.draw.choices(faults, [weight for _, weight, _ in faults])[0]
            struck[name] += strike()
            self.tend_disk()
        return struck


class Users:
    """Each submits jobs, collects them as they end, and removes them to keep the disk small."""

    def __init__(self, client: Daemon) -> None:
        self.client = client
        self.ended: list[tuple[dict[str, Any], Any]] = []
        self.last_end = time.monotonic()
        self.dismissed = threading.Event()

    def insist(self, method: str, path: str, body: object = None) -> Any:
        while not self.dismissed.is_set():
            try:
                return self.client.ask(method, path, body)
            except Refusal as refusal:
                if refusal.status != 503:
                    raise
            except AWAY:
                pass
            time.sleep(0.02)
        raise RuntimeError(f"{method} {path} was never answered")

    def collect(self, number: int) -> None:
        while (job := self.insist("GET", f"/v1/jobs/{number}?wait=60"))["ended"] is None:
            pass
        result = self.insist("GET", f"/v1/jobs/{number}/result") if job["state"] == "done" else None
        self.ended.append((job, result))
        self.last_end = time.monotonic()
        # As a range, which may be sent again if the answer is lost.
        self.insist("POST", f"/v1/jobs/remove?ids={number}-{number}")

    def work(self, seeds: range) -> None:
        waiting: collections.deque[int] = collections.deque()
        for seed in seeds:
            overrides = [f"{key}={value}" for key, value in settings(seed).items()]
            waiting.append(self.insist("POST", "/v1/jobs", {"set": overrides})["id"])
            if len(waiting) > MOST_QUEUED // CLIENTS // 2:
                self.collect(waiting.popleft())
        for number in waiting:
            self.collect(number)

    def are_finished(self, works: list[Future[None]]) -> bool:
        if time.monotonic() > self.last_end + PATIENCE_SECONDS:
            raise RuntimeError(f"no job ends any more: {self.insist('GET', '/v1/jobs')}")
        return all(work.done() for work in works)


def soak(machine: Machine, seeds: range) -> tuple[Users, collections.Counter[str]]:
    users = Users(machine.client)
    with ThreadPoolExecutor(CLIENTS) as pool:
        try:
            works = [pool.submit(users.work, seeds[i::CLIENTS]) for i in range(CLIENTS)]
            struck = machine.suffer(lambda: users.are_finished(works))
            for work in works:
                work.result()
            machine.full_until = 0
            machine.tend_disk()
            # These were stored, but a kill took the answer that said so.
            for job in users.insist("GET", "/v1/jobs")["jobs"]:
                users.collect(job["id"])
            machine.end(signal.SIGTERM)
        finally:
            users.dismissed.set()
            machine.process.kill()
    return users, struck


def is_right(job: dict[str, Any], result: Any) -> bool:
    expected = run(keys=settings(job["seed"]), env=ENVIRONMENT)
    right = result is not None and outcome(result) == outcome(expected)
    if not right:
        print(f"wrong: {job}", file=sys.stderr)
    return right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1, help="of the jobs and the faults")
    options = parser.parse_args()
    first = options.seed * 1_000_000
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as name, small_disk(Path(name) / "disk") as disk:
        machine = Machine(Path(name), disk, options.seed)
        users, struck = soak(machine, range(first, first + options.jobs))
    seconds = time.monotonic() - began
    right = sum(is_right(*ended) for ended in users.ended)
    print_table(["Fault", "Times"], struck.items())
    resumed = sum(job["starts"] > 1 for job, _ in users.ended)
    print(f"{right} of {len(users.ended)} jobs ended with the command line's result; {resumed} "
          f"had more than one start; {seconds:.0f} s")
    sys.exit(0 if right == len(users.ended) >= options.jobs else 1)


if __name__ == "__main__":
    main()
