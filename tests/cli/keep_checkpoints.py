"""Makes the checkpoints that test_checkpoints.py resumes: python3 keep_checkpoints.py FOLDER

Run it once for each new version of the format. Those of a released version never change.
"""

import json
import signal
import sys
import tempfile
import zlib
from pathlib import Path

from conftest import Clmhost


def keep(method: str, kept: Path, scratch: Path) -> None:
    """Stops a search in mid-flight, short of the minimum of -3."""
    clmhost = Clmhost(scratch)
    clmhost.env.update(RIPPLE_MISHAP=str(int(signal.SIGTERM)), RIPPLE_MISHAP_AT="700")
    for seed in range(100):
        arguments = ["--plugin", "ripple.so", "--seed", seed, "--set", f"search.method={method}"]
        result = clmhost.json(*arguments, "--threads", 1, "--out", "out", "--overwrite",
                              stop__max_evaluations=1e7, status=128 + signal.SIGTERM)
        if result["fun"] > -2.5:
            break
    facts = {"arguments": arguments, **{name: result[name] for name in ("fun", "x", "nfev")}}
    (kept / f"{method}.json").write_text(json.dumps(facts) + "\n")
    packed = zlib.compress((scratch / "out" / "checkpoint").read_bytes(), 9)
    (kept / f"{method}.checkpoint.z").write_bytes(packed)


def main() -> None:
    kept = Path(sys.argv[1])
    kept.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for method in ("auto", "clm", "hopping", "multistart"):
            keep(method, kept, Path(scratch))


if __name__ == "__main__":
    main()
