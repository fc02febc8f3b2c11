"""Long tables: the time to load one, and mlp.so's whole default run on it."""

import tempfile
import time
from pathlib import Path
from typing import Iterator

import numpy as np
from sklearn.datasets import make_friedman1

from harness import print_table, run


def rows(path: Path) -> Iterator[list[str]]:
    """Friedman's first function of ten inputs, with noise of standard deviation 1."""
    for count in (10_000, 100_000, 1_000_000):
        np.savetxt(path, np.column_stack(make_friedman1(count, noise=1, random_state=1)),
                   fmt="%.10g", delimiter=",")
        cells = [f"{count:,}", f"{path.stat().st_size / 1e6:.0f}"]
        one_call: dict[str, object] = {"problem.decay": 1, "stop.max_evaluations": 1}
        for threads, keys in zip((1, 2, 2), (one_call, one_call, dict[str, object]())):
            start = time.perf_counter()
            result = run("--plugin", "mlp.so", "--seed", 1, "--threads", threads,
                         keys={"problem.data": path, **keys})
            cells.append(f"{time.perf_counter() - start:.2f}")
        yield [*cells, f"{result['figures']['test_rmse']:.3f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Rows", "MB", "Seconds for one call, 1 thread", "2 threads",
                     "Default run, 2 threads", "Test RMSE"], rows(Path(folder, "table.csv")))


if __name__ == "__main__":
    main()
