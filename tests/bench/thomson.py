"""The SDK's Thomson example against the lowest known energies, with default settings."""

import argparse
import csv
from pathlib import Path

from harness import BUILD, print_table, run

PLUGIN = BUILD / "sdk" / "examples" / "thomson.so"
# The table has nine decimals, and distinct minima lie 1e-5 or more apart.
TOLERANCE = 1e-6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with thomson_minima.csv: n,energy")
    parser.add_argument("--charges", type=int, nargs=2, default=[2, 100], metavar=("FROM", "TO"))
    parser.add_argument("--seeds", type=int, default=1, help="runs of each size")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    with open(options.data / "thomson_minima.csv", encoding="utf-8") as file:
        known = {int(row["n"]): float(row["energy"]) for row in csv.DictReader(file)}

    first, last = options.charges
    runs = [(n, seed, run("--plugin", PLUGIN, "--seed", seed, "--threads", options.threads,
                          keys={"problem.charges": n}))
            for n in known if first <= n <= last for seed in range(1, options.seeds + 1)]
    misses = [(n, seed, f"{result['fun']:.9f}", f"{known[n]:.9f}", result["nfev"])
              for n, seed, result in runs if abs(result["fun"] - known[n]) > TOLERANCE]
    print_table(
        ["Charges", "Runs that match", "Evaluations", "Of those, before the best", "Seconds"],
        [(f"{first} to {last}", f"{len(runs) - len(misses)} of {len(runs)}",
          *(f"{sum(result[field] for _, _, result in runs):,.0f}"
            for field in ("nfev", "nfev_at_best", "seconds")))])
    if misses:
        print_table(["Charges", "Seed", "Found", "Known", "Evaluations"], misses)


if __name__ == "__main__":
    main()
