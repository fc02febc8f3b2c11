"""Noisy BBOB functions: the true energy at the answer, beside that at CMA-ES's final mean."""

import argparse
import math
from statistics import median
from typing import Mapping, Sequence

import numpy

import harness
from blackbox_cases import BbobCase, add_bbob_arguments, bbob_case
from blackbox_heights import Heights, print_wins
from suite_peers import Objective, library, open_trial
from suite_runs import add_run_arguments, extra_keys, run_clmhost, seeds

NOISES = "noise=0.01,noise=1,relative_noise=0.1"
# Multiples of the usual population. A large one is the usual advice for noise.
POPULATIONS = {"cmaes": 1, "cmaes x8": 8}


def true_energy(case: BbobCase, seed: int, x: Sequence[float]) -> float:
    with open_trial(case.without_target(), case.options(seed)) as trial:
        objective = Objective(trial)
        library().trial_start(objective.handle)
        return objective.energy(numpy.array(x))


def cmaes_mean(case: BbobCase, noise: Mapping[str, object], seed: int, times: int) -> list[float]:
    with open_trial(case.without_target(), {**case.options(seed), **noise}) as trial:
        objective = Objective(trial)
        library().trial_start(objective.handle)
        library().run_cmaes_to_mean(objective.handle, seed, times, objective.u_address)
        return list(objective.u)


def clmhost_run(case: BbobCase, keys: Mapping[str, object], seed: int) -> tuple[float, float]:
    """The true energy at its x, and its `fun` less that, in standard errors (NaN without one)."""
    result = run_clmhost(case.without_target(), {**case.options(seed), **keys}, seed)
    truth = true_energy(case, seed, result["x"])
    return truth, (result["fun"] - truth) / (result.get("fun_stderr") or math.nan)


def within(errors: Sequence[float], limit: float) -> int:
    return sum(abs(error) <= limit for error in errors)


def print_honesty(errors: Sequence[float]) -> None:
    stated = [error for error in errors if not math.isnan(error)]
    print(f"{len(stated)} of {len(errors)} runs gave a fun_stderr.", end=" " if stated else "\n\n")
    if stated:
        shares = ", ".join(f"{within(stated, limit) / len(stated):.0%}" for limit in (1, 2, 3))
        print(f"Within 1, 2 and 3 of it: {shares} (ideally 68%, 95%, 100%)."
              f" The median error is {median(stated):+.2f} of it.\n")


def compare(setting: str, arguments: argparse.Namespace) -> None:
    noise = dict([f"problem.{setting}".split("=")])
    heights: Heights = {}
    all_errors: list[float] = []

    def row(case: BbobCase) -> list[object]:
        energies, errors = zip(*(clmhost_run(case, noise | extra_keys(arguments), seed)
                                 for seed in seeds(arguments)))
        all_errors.extend(errors)
        heights[case] = {"clmhost": median(energies) - case.target}
        for name, times in POPULATIONS.items():
            heights[case][name] = median(
                true_energy(case, seed, cmaes_mean(case, noise, seed, times))
                for seed in seeds(arguments)) - case.target
        return [f"{case.name:<23}", f"{case.dimension:2}",
                *(f"{height:8.2g}" for height in heights[case].values()),
                f"{within(errors, 1)}, {within(errors, 2)} of {len(errors)}"]

    harness.print_table(
        [f"{setting:<23}", " n", " clmhost", *POPULATIONS, "fun within 1, 2 standard errors"],
        (row(bbob_case(number, n, arguments.budget))
         for n in arguments.dimensions for number in arguments.functions))
    print_wins(heights)
    print_honesty(all_errors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--noises", default=NOISES, metavar="KEY=SIZE,...",
                        help="keys of bbob.so, each tried alone (%(default)s)")
    # The functions that BBOB's own noisy suite is built on.
    add_bbob_arguments(parser, calls=1000, functions="1,7,8,10,14,17,19,21", dimensions="5,10")
    add_run_arguments(parser, seeds=5)
    arguments = parser.parse_args()
    print(f"The median true height above the minimum after {arguments.budget} n calls, over"
          f" {arguments.seeds} seeds. No solver is told the minimum.\n")
    for setting in arguments.noises.split(","):
        compare(setting, arguments)


if __name__ == "__main__":
    main()
