"""The daemon's overhead for each job, and its memory over thousands of jobs."""

import argparse
import contextlib
import http.client
import json
import os
import socket
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator, Optional

from harness import BUILD, command, print_table, run

# So small that the search itself is lost in what surrounds it.
PLUGIN, KEYS = "doublewell.so", {"stop.max_evaluations": 100}
SAMPLES = 100


class Refusal(RuntimeError):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Daemon:
    def __init__(self, folder: Path, pid: int) -> None:
        self.socket = str(folder / "sock")
        self.pid = pid

    def ask(self, method: str, path: str, body: Optional[object] = None) -> Any:
        client = http.client.HTTPConnection("localhost")
        with socket.socket(socket.AF_UNIX) as client.sock:
            client.sock.connect(self.socket)
            client.request(method, path, None if body is None else json.dumps(body))
            response = client.getresponse()
            answer = json.loads(response.read())
        if response.status >= 300:
            raise Refusal(response.status, f"{method} {path}: {answer}")
        return answer

    def job(self, seed: int) -> Any:
        """Submits one, and returns its result."""
        overrides = [f"{key}={value}" for key, value in KEYS.items()]
        job = self.ask("POST", "/v1/jobs", {"plugin": PLUGIN, "set": overrides, "seed": seed})
        return self.ask("GET", f"/v1/jobs/{job['id']}/result?wait=60")

    def resident_kib(self) -> int:
        pages = int(Path(f"/proc/{self.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGESIZE") // 1024

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.pid}/fd"))


@contextlib.contextmanager
def serving(parent: Path) -> Iterator[Daemon]:
    """The state lies under `parent`, and the socket where its path is sure to be short."""
    with tempfile.TemporaryDirectory(dir=parent) as state, tempfile.TemporaryDirectory() as near:
        words = command("serve", "--state", state, "--socket", Path(near) / "sock")
        with subprocess.Popen(words, stderr=subprocess.PIPE) as process:
            try:
                assert process.stderr and b"listening" in process.stderr.readline()
                yield Daemon(Path(near), process.pid)
            finally:
                process.terminate()


def milliseconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return 1e3 * (time.perf_counter() - began)


def direct(seed: int, *options: object) -> dict[str, Any]:
    return run("--plugin", PLUGIN, "--threads", 1, "--seed", seed, *options, keys=KEYS)


def one_at_a_time(daemon: Daemon, parent: Path) -> None:
    """The three take turns, so that they meet the same disk and the same load."""
    with tempfile.TemporaryDirectory(dir=parent) as out:
        ways: dict[str, Callable[[int], object]] = {
            "command line": direct,
            "command line with --out": lambda seed: direct(seed, "--out", f"{out}/{seed}"),
            "daemon, from submission to result": daemon.job}
        times: dict[str, list[float]] = {name: [] for name in ways}
        for seed in range(SAMPLES):
            for name, way in ways.items():
                times[name].append(milliseconds(lambda: way(seed)))
    plain = statistics.median(times["command line"])
    print_table(["One job at a time", "Median, ms", "90th percentile", "Overhead"], (
        [name, f"{statistics.median(taken):.1f}", f"{statistics.quantiles(taken, n=10)[-1]:.1f}",
         f"{statistics.median(taken) - plain:.1f}"] for name, taken in times.items()))


def many(daemon: Daemon, jobs: int, clients: int, parts: int = 5) -> Iterator[list[object]]:
    """A row for each part of the jobs. A sample of the results is held to the command line's."""
    with ThreadPoolExecutor(clients) as pool:
        for part in range(parts):
            seeds = range(part * jobs // parts, (part + 1) * jobs // parts)
            began = time.perf_counter()
            results = list(pool.map(daemon.job, seeds))
            each = 1e3 * (time.perf_counter() - began) / len(seeds)
            for seed, result in list(zip(seeds, results))[::100]:
                expected = direct(seed)
                if any(result[name] != expected[name] for name in ("fun", "x", "nfev")):
                    raise RuntimeError(f"seed {seed} gave another result than the command line")
            yield [seeds.stop, f"{each:.1f}", daemon.resident_kib(), daemon.descriptors()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=5000)
    parser.add_argument("--clients", type=int, default=8)
    parser.add_argument("--disk", type=Path, default=BUILD, help="a folder on the disk to measure")
    options = parser.parse_args()
    with serving(options.disk) as daemon:
        one_at_a_time(daemon, options.disk)
        print_table([f"Jobs from {options.clients} clients", "Wall time a job, ms",
                     "Daemon's memory, KiB", "Open files"],
                    many(daemon, options.jobs, options.clients))
        done = len(daemon.ask("GET", "/v1/jobs?state=done")["jobs"]) - SAMPLES
        print(f"{done} of {options.jobs} jobs done, on {daemon.ask('GET', '/v1')['cores']} cores")


if __name__ == "__main__":
    main()
