"""Shifted, rotated Rastrigin in 50 to 1,000 variables: calls per hit and the host's time a call."""

import argparse
import ctypes
from dataclasses import replace

import harness
from suite_cases import CASES, Case
from suite_peers import library, open_trial
from suite_runs import (add_arguments, choose_cases, clmhost, extra_keys, rounded, seconds_text,
                        tally)

CALLS_PER_VARIABLE = 20_000
TIMED_SECONDS, TIMED_CALLS = 0.2, 200_000


def plugin_seconds(case: Case) -> float:
    """The time of one call of the gradient hook, alone in a loop."""
    with open_trial(case, case.options(1, None)) as trial:
        seconds: float = library().trial_time_call(ctypes.byref(trial),
                                                   ctypes.c_double(TIMED_SECONDS))
    return seconds


def host_seconds(case: Case, arguments: argparse.Namespace) -> float:
    """The host's time a call. Without the rotation the plugin's is too small to hide it."""
    plain = replace(case, rotate=False, target=-1, calls=TIMED_CALLS)
    run = clmhost(extra_keys(arguments))(plain, plain.options(1, None), 1)
    return run.seconds / run.calls - plugin_seconds(plain)


def row(case: Case, arguments: argparse.Namespace) -> list[object]:
    total = tally(clmhost(extra_keys(arguments)), case, arguments)
    host = 1e6 * host_seconds(case, arguments)
    return [case.dimension, f"{total.hits}/{total.runs}",
            f"{total.calls_per_hit:,.0f}" if total.solved else "-",
            seconds_text(total.seconds_per_hit) if total.solved else "-",
            rounded(host), rounded(1e3 * host / case.dimension)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, seeds=10)
    arguments = parser.parse_args()
    cases = [replace(case, calls=CALLS_PER_VARIABLE * case.dimension) for case in CASES
             if case.function == "rastrigin" and case.dimension >= 50]
    harness.print_table(
        ["Variables", "Hits of runs", "Calls per hit", "Time per hit", "Host, µs a call",
         "Host, ns a call and variable"],
        (row(case, arguments) for case in choose_cases(arguments, cases)))


if __name__ == "__main__":
    main()
