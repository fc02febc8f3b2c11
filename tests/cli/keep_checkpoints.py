#!/usr/bin/python3
"""Writes the checkpoints that test_checkpoints.py resumes, from the built program.

Run it once for each new version of the format. Those of a released version never change.
"""

import json
import tempfile
import zlib
from pathlib import Path

from conftest import Clmhost

KEPT = Path(__file__).resolve().parent / "checkpoint_v1"
RIPPLE = "--plugin ripple.so --set problem.dimension=3 --set search.method="
# The arguments, and the global minimum. A plugin's own moves have a state of their own.
CASES = {
    **{method: (RIPPLE + method, -3) for method in ("auto", "clm", "hopping", "multistart")},
    "moves": ("--plugin ljcluster.so --set problem.atoms=38 --set search.method=hopping "
              "--set search.teams=1", -173.928426),
}


def keep(name: str, scratch: Path) -> None:
    """Stops a search in mid-flight, well short of its minimum."""
    words, minimum = CASES[name]
    for seed in range(100):
        arguments = [*words.split(), "--seed", seed]
        result = Clmhost(scratch).json(*arguments, "--out", "out", "--overwrite",
                                       stop__max_evaluations=401)
        if result["fun"] > minimum + 0.5:
            break
    else:
        raise SystemExit(f"{name}: every seed is at the minimum too soon")
    facts = {"arguments": arguments, "minimum": minimum,
             **{field: result[field] for field in ("fun", "x", "nfev")}}
    (KEPT / f"{name}.json").write_text(json.dumps(facts) + "\n")
    packed = zlib.compress((scratch / "out" / "checkpoint").read_bytes(), 9)
    (KEPT / f"{name}.checkpoint.z").write_bytes(packed)


def main() -> None:
    KEPT.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for name in CASES:
            keep(name, Path(scratch))


if __name__ == "__main__":
    main()
