"""Comparing solvers by how far above the minimum they end."""

from statistics import geometric_mean
from typing import Sequence

import harness
from suite_cases import Case
from suite_runs import rounded

# For each case, each solver's median height above the minimum.
Heights = dict[Case, dict[str, float]]

# Heights below this count as equal, as they do in COCO.
FLOOR = 1e-8


def score(ratios: Sequence[float]) -> str:
    wins, losses = sum(ratio < 1 for ratio in ratios), sum(ratio > 1 for ratio in ratios)
    return f"{wins}-{len(ratios) - wins - losses}-{losses}, x{rounded(geometric_mean(ratios))}"


def print_wins(heights: Heights) -> None:
    """Sets the first solver beside each of the others, and beside the best of them in each case."""
    base, *peers = next(iter(heights.values()))
    if not peers:
        return
    dimensions = sorted({case.dimension for case in heights})

    def scores(rivals: Sequence[str]) -> list[str]:
        return [score([max(row[base], FLOOR) / max(min(row[name] for name in rivals), FLOOR)
                       for case, row in heights.items() if case.dimension in group])
                for group in [*([n] for n in dimensions), dimensions]]

    print(f"Wins, ties and losses of {base}, and the geometric mean of its height over the"
          f" other's. Heights below {FLOOR:g} count as equal.\n")
    harness.print_table(["Beside", *(f"n = {n}" for n in dimensions), "All"],
                        [*([name, *scores([name])] for name in peers),
                         ["the best of them", *scores(peers)]])
