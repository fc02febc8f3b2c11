"""mlp.so against scikit-learn's MLPRegressor, on tables that scikit-learn ships.

Both get the same splits, ten tanh units, standardized columns and one thread. mlp.so runs with no
setting but the files, and its time is the whole process's. The peer runs L-BFGS from as many starts
as mlp.so has members and keeps the lowest loss; its time leaves out Python's start and the files.
It runs twice: with its default weight decay, and with ours, whose choice then costs it nothing.
"""

import argparse
import resource
import statistics
import tempfile
import time
import warnings
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn import datasets
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor
from threadpoolctl import threadpool_limits

from harness import print_table, run

Table = NDArray[np.float64]  # the target is the last column

MEMBERS = 16
HIDDEN = 10
DEFAULT_ALPHA = 1e-4
TEST_SHARE = 0.2


def labelled(bunch: object) -> Table:
    return np.column_stack([getattr(bunch, "data"), getattr(bunch, "target")])


TABLES: dict[str, Callable[[], Table]] = {
    "diabetes": lambda: labelled(datasets.load_diabetes()),
    "breast cancer": lambda: labelled(datasets.load_breast_cancer()),
    "wine": lambda: labelled(datasets.load_wine()),
    "iris": lambda: labelled(datasets.load_iris()),
}


class Fit(NamedTuple):
    rmse: float
    seconds: float


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fit_ours(train: Table, test: Table, seed: int) -> tuple[Fit, float]:
    """The fit, and the weight decay that it chose."""
    with tempfile.TemporaryDirectory() as folder:
        files = {key: Path(folder, key) for key in ("problem.data", "problem.test")}
        for path, table in zip(files.values(), (train, test)):
            np.savetxt(path, table, fmt="%.17g", delimiter=",")
        start = children_seconds()
        figures = run("--plugin", "mlp.so", "--seed", seed, "--threads", 1, keys=files)["figures"]
        return Fit(figures["test_rmse"], children_seconds() - start), figures["decay"]


def fit_peer(train: Table, test: Table, seed: int, alpha: float) -> Fit:
    """`alpha` is our mu: the peer divides both terms of the same cost by the number of rows."""
    start = time.process_time()
    centre, scale = train.mean(axis=0), train.std(axis=0)
    scaled = (train - centre) / scale
    models = [
        MLPRegressor((HIDDEN,), activation="tanh", solver="lbfgs", alpha=alpha,
                     random_state=seed * MEMBERS + restart).fit(scaled[:, :-1], scaled[:, -1])
        for restart in range(MEMBERS)]
    best = min(models, key=lambda model: float(model.loss_))
    predicted = centre[-1] + scale[-1] * best.predict(((test - centre) / scale)[:, :-1])
    return Fit(float(np.sqrt(np.mean((predicted - test[:, -1]) ** 2))), time.process_time() - start)


def compare(name: str, splits: int) -> Iterator[list[str]]:
    table = TABLES[name]()
    fits: dict[str, list[Fit]] = {}
    for seed in range(1, splits + 1):
        test, train = np.split(np.random.default_rng(seed).permutation(table),
                               [round(TEST_SHARE * len(table))])
        ours, decay = fit_ours(train, test, seed)
        for who, fit in (("mlp.so", ours),
                         ("MLPRegressor", fit_peer(train, test, seed, DEFAULT_ALPHA)),
                         ("MLPRegressor, our decay", fit_peer(train, test, seed, decay))):
            fits.setdefault(who, []).append(fit)
    our_seconds = statistics.mean(fit.seconds for fit in fits["mlp.so"])
    for who, done in fits.items():
        rmse = statistics.mean(fit.rmse for fit in done)
        seconds = statistics.mean(fit.seconds for fit in done)
        yield [name, who, f"{rmse:.4g}", f"{seconds:.3f}", f"{seconds / our_seconds:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--splits", type=int, default=5, help="random splits of each table")
    parser.add_argument("--table", action="append", choices=TABLES, help="all by default")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", ConvergenceWarning)
    with threadpool_limits(1):
        print_table(["Table", "Fitted by", "Test RMSE", "CPU seconds", "Times ours"],
                    (row for name in arguments.table or TABLES
                     for row in compare(name, arguments.splits)))


if __name__ == "__main__":
    main()
