"""What the choice of prior does to LJ38 and to the network."""

import argparse
import statistics
from typing import Any, Iterator, Mapping

from harness import print_table, run

Keys = Mapping[str, object]

LJ38 = -173.928427  # Wales and Doye (1997)
STARTS, MEMBERS = 10_000, 50
SEEDS = range(1, 11)
MOST_CALLS = 1_000_000


def gaussian(sigma: float) -> Keys:
    return {"prior.kind": "gaussian", "prior.sigma": sigma}


def uniform(reach: float) -> Keys:
    return {"prior.kind": "uniform", "prior.lower": -reach, "prior.upper": reach}


def describe(prior: Keys) -> str:
    return ", ".join(f"{key.split('.')[1]} = {value}" for key, value in prior.items())


def times_hit(result: Mapping[str, Any]) -> int:
    return int(result["times_found"]) if result["fun"] < LJ38 + 1e-6 else 0


def cluster_rows() -> Iterator[list[object]]:
    cluster = ("--plugin", "ljcluster.so", "--set", "problem.atoms=38", "--threads", 1)
    for prior in (gaussian(0.02), gaussian(0.1), gaussian(0.3), gaussian(1), uniform(2)):
        plain = run(*cluster, "--seed", 1, keys={
            **prior, "search.method": "multistart", "search.members": MEMBERS,
            "stop.rounds": STARTS // MEMBERS})
        coupled = run(*cluster, "--conf", "lj38.ini", "--seed", 1, keys=prior)
        searches = [run(*cluster, "--seed", seed, keys={
            **prior, "stop.target": LJ38, "stop.max_evaluations": MOST_CALLS}) for seed in SEEDS]
        hits = sum(result["status"] == "target" for result in searches)
        calls = sum(result["nfev"] for result in searches)
        yield [describe(prior), f"{times_hit(plain)} of {STARTS:,}",
               f"{times_hit(coupled)} of {coupled['rounds']}",
               f"{calls / hits:,.0f}" if hits else "no hit"]


def network_cells(keys: Keys) -> list[str]:
    results = [run("--plugin", "mlp.so", "--seed", seed, "--threads", 1,
                   keys={**keys, "problem.data_seed": seed}) for seed in SEEDS]
    return [f"{statistics.median(result['figures']['test_rmse'] for result in results):.2f}",
            f"{statistics.median(result['nfev'] for result in results):,.0f}"]


def network_rows() -> Iterator[list[str]]:
    for prior in ({"prior.kind": "plugin"}, gaussian(0.1), gaussian(1), gaussian(5)):
        yield [describe(prior), *network_cells(prior),
               *network_cells({**prior, "problem.decay": 0})]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("lj38", "mlp"))
    only = parser.parse_args().only
    if only != "mlp":
        print_table(["Prior", "Plain descents that hit", "Rounds of lj38.ini that hit",
                     "Calls per hit by auto"], cluster_rows())
    if only != "lj38":
        print_table(["Prior", "RMSE to the sine", "Calls", "RMSE with decay = 0", "Calls"],
                    network_rows())


if __name__ == "__main__":
    main()
