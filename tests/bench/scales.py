"""Problems in wrong units and far too wide boxes: how many end right, or else admit it."""

import argparse
from statistics import median
from typing import Any, Callable, Iterable

import harness
from disguises import Case, admits_doubt, draw_case

Run = tuple[Case, dict[str, Any]]


def row(name: str, runs: list[Run]) -> list[object]:
    right = [result for case, result in runs if case.is_right(result)]
    wrong = [result for case, result in runs if not case.is_right(result)]
    return [name, len(runs), len(right), sum(result["status"] == "converged" for result in right),
            sum(map(admits_doubt, wrong)), sum(not admits_doubt(result) for result in wrong),
            f"{median(result['nfev'] for _, result in runs):,.0f}"]


def rows_by(runs: list[Run], group: Callable[[Case], str]) -> Iterable[list[object]]:
    for name in sorted({group(case) for case, _ in runs}):
        yield row(name, [run for run in runs if group(run[0]) == name])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=1, metavar="N")
    arguments = parser.parse_args()
    cases = map(draw_case, range(arguments.first_seed, arguments.first_seed + arguments.cases))
    runs = [(case, case.run()) for case in cases]
    harness.print_table(
        ["Cases", "Runs", "Right", "Of them `converged`", "Wrong, and says so", "Wrong in silence",
         "Median calls"],
        [row("all", runs), *rows_by(runs, lambda case: case.function),
         *rows_by(runs, lambda case: case.start),
         *rows_by(runs, lambda case: "with a gradient" if case.gradient else "without")])
    for case, result in runs:
        if not case.is_right(result):
            print(f"wrong: seed {case.seed}, {case.function}, {case.start}, {result['status']}")


if __name__ == "__main__":
    main()
