"""The plugins' vector kernels against scalar loops, at each CPU level."""

import subprocess

from harness import BENCH_BUILD


def main() -> None:
    """Runs every program named *_kernels; each prints a table of its own."""
    for program in sorted(BENCH_BUILD.glob("*_kernels")):
        subprocess.run([program], check=True)
        print(flush=True)


if __name__ == "__main__":
    main()
