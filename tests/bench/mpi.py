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
    """One rank is a plain process, with no launcher."""
    words = command(
        "--plugin", BENCH_BUILD / "slow.so", "--seed", 1, "--json", "--quiet",
        keys={"stop.max_evaluations": calls, "search.threads": 1,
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
    """The speed-up of the search over one process, and the time that the launcher adds."""
    for method, seconds, calls in ("auto", 1e-3, 3000), ("clm", 1e-3, 3000), ("auto", 2e-4, 15000):
        keys = {"search__method": method, "problem__seconds": seconds}
        one = search(1, round(0.5 / seconds), TCP, **keys)
        twos = [search(2, calls, link, **keys) for link in (SHARED_MEMORY, TCP)]
        yield (method, f"{1e3 * seconds:g} ms", f"{calls:,}",
               *(f"{one.per_call / two.per_call:.2f}" for two in twos),
               f"{twos[0].wall - twos[0].result['seconds']:.2f} s")


def many_ranks() -> Rows:
    """Efficiency is calls a second, over the workers times those of one process."""
    even = [(ranks, 1, max(2, ranks // 2), 10, 0.0) for ranks in (2, 4, 8, 16, 32)]
    others = [(32, 1, 16, 10, 0.9), (32, 1, 8, 10, 0.0), (32, 1, 2, 10, 0.0), (8, 32, 128, 50, 0.0)]
    alone = {ms: search(1, 500 // ms, TCP, problem__sleep="yes", problem__seconds=ms / 1000)
             for ms in (10, 50)}
    for ranks, threads, teams, ms, spread in even + others:
        workers = ranks * threads
        many = search(ranks, 2000 // ms * min(workers, 8 * teams), TCP, search__teams=teams,
                      search__threads=threads, problem__sleep="yes", problem__seconds=ms / 1000,
                      problem__spread=spread)
        call = f"{ms * (1 - spread):g} to {ms * (1 + spread):g} ms" if spread else f"{ms} ms"
        yield (ranks, threads, teams, call, f"{alone[ms].per_call / many.per_call / workers:.0%}",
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
    "two": (["method", "a call", "calls", "shared memory", "TCP", "launch"], two_ranks),
    "many": (["ranks", "threads", "teams", "a call", "efficiency", "CPU use of a rank"],
             many_ranks),
    "messages": (["variables", "bytes out", "bytes back", "rank 0's time a call"], messages),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=TABLES, help="all by default")
    chosen = parser.parse_args().table
    for name, (header, rows) in TABLES.items():
        if chosen in (None, name):
            print_table(header, rows())
