"""The time of a typed formula beside that of plain C."""

import subprocess

from harness import BENCH_BUILD

if __name__ == "__main__":
    subprocess.run([BENCH_BUILD / "formula_speed"], check=True)
