"""What the benchmarks share: where the build is, running the program, and Markdown tables."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Sequence

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CLM_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "clmhost"
BENCH_BUILD = BUILD / "tests" / "bench"


def command(*arguments: object, keys: Optional[Mapping[str, object]] = None) -> list[str]:
    """The program's command line, with one `--set` for each of `keys`."""
    words = [str(PROGRAM), *map(str, arguments)]
    for key, value in (keys or {}).items():
        words += ["--set", f"{key}={value}"]
    return words


def run(
    *arguments: object,
    keys: Optional[Mapping[str, object]] = None,
    env: Optional[Mapping[str, str]] = None,
) -> dict[str, Any]:
    """The JSON result of one search, failed or not. `env` adds to the environment."""
    done = subprocess.run(
        command(*arguments, "--json", "--quiet", keys=keys),
        env={**os.environ, **(env or {})}, capture_output=True, encoding="utf-8")
    if done.returncode not in (0, 1) or not done.stdout:
        raise RuntimeError(f"{' '.join(done.args)}: exit {done.returncode}: {done.stderr}")
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, each row as soon as it is known."""
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
