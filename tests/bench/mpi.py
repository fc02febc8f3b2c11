"""How a search scales over MPI ranks on this machine, and what its messages cost."""

import argparse
import json
import os
import re
import resource
import subprocess
import time
from dataclasses import dataclass
from typing import Any, Iterator, Sequence

from harness import BENCH_BUILD, command, print_table

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe",
          "--mca", "oob_tcp_if_include", "lo", "--mca", "btl_tcp_if_include", "lo"]
SHARED_MEMORY = ["--mca", "btl", "self,vader"]
TCP = ["--mca", "btl", "self,tcp"]
MONITORING = ["--mca", "pml_monitoring_enable", "2", "--mca", "pml_monitoring_enable_output", "2"]
Rows = Iterator[Sequence[object]]


@dataclass
class Run:
    result: dict[str, Any]
    said: str
    wall: float
    cpu: float

    @property
    def per_call(self) -> float:
        return float(self.result["seconds"] / self.result["nfev"])


def search(ranks: int, calls: int, options: Sequence[str], **keys: object) -> Run:
    """One thread to a rank. One rank is a plain process, with no launcher."""
    words = command(
        "--plugin", BENCH_BUILD / "slow.so", "--seed", 1, "--threads", 1, "--json", "--quiet",
        keys={"stop.max_evaluations": calls,
              **{key.replace("__", "."): value for key, value in keys.items()}})
    launcher = [*MPIRUN, *options, "-n", str(ranks)] if ranks > 1 else []
    start, cpu = time.monotonic(), children_cpu()
    done = subprocess.run(launcher + words, capture_output=True, encoding="utf-8", check=True,
                          stdin=subprocess.DEVNULL, env={**os.environ, "CLM_MPI": "auto"})
    return Run(json.loads(done.stdout), done.stderr, time.monotonic() - start, children_cpu() - cpu)


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def two_ranks() -> Rows:
    for method, seconds in ("auto", 1e-3), ("clm", 1e-3), ("auto", 2e-4), ("auto", 5e-5):
        keys = {"search__method": method, "problem__seconds": seconds}
        one, *twos = (search(ranks, round(3 / seconds), link, **keys)
                      for ranks, link in ((1, TCP), (2, SHARED_MEMORY), (2, TCP)))
        assert all(two.result["x"] == one.result["x"] for two in twos)
        yield (method, f"{1e3 * seconds:g} ms",
               *(f"{one.per_call / two.per_call:.2f}" for two in twos),
               f"{twos[0].wall - twos[0].result['seconds']:.2f} s")


def many_ranks() -> Rows:
    keys = {"problem__sleep": "yes", "problem__seconds": 0.01}
    one = search(1, 100, TCP, **keys)
    for ranks, teams, spread in [*((2 ** k, max(2, 2 ** k // 2), 0) for k in range(1, 6)),
                                 (32, 16, 0.9), (32, 8, 0), (32, 2, 0)]:
        many = search(ranks, 200 * min(ranks, 8 * teams), TCP, search__teams=teams,
                      problem__spread=spread, **keys)
        call = f"{10 - 10 * spread:g} to {10 + 10 * spread:g} ms" if spread else "10 ms"
        yield (ranks, teams, call, f"{one.per_call / many.per_call / ranks:.0%}",
               f"{many.cpu / many.wall / ranks:.1%}")


def messages() -> Rows:
    """Bytes as Open MPI's monitor counts them. Rank 0's time includes its own few calls."""
    for dimension in 10, 100, 1000, 10000:
        many = search(16, 6400, [*TCP, *MONITORING], problem__sleep="yes", problem__seconds=0.002,
                      problem__dimension=dimension, search__teams=16)
        sizes = {(source, target): int(size) / int(count) for source, target, size, count in
                 re.findall(r"^E\t(\d+)\t(\d+)\t(\d+) bytes\t(\d+) msgs", many.said, re.MULTILINE)}
        yield (dimension, f"{sizes['0', '1']:.0f}", f"{sizes['1', '0']:.0f}",
               f"{1e6 * many.result['figures']['cpu_seconds'] / many.result['nfev']:.0f} µs")


TABLES = {
    "two": (["method", "a call", "speed-up, shared memory", "speed-up, TCP", "launch"], two_ranks),
    "many": (["ranks", "teams", "a call", "efficiency", "CPU use of a rank"], many_ranks),
    "messages": (["variables", "bytes out", "bytes back", "rank 0's time a call"], messages),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=TABLES, help="all by default")
    chosen = parser.parse_args().table
    for name, (header, rows) in TABLES.items():
        if chosen in (None, name):
            print_table(header, rows())
