"""Checkpoints that release 0.1.0 wrote in mid-flight, each beside what that release showed of it.

The files in checkpoint_v1 never change.
"""

import json
import struct
import zlib
from pathlib import Path

import pytest
from conftest import outcome

KEPT = Path(__file__).resolve().parent / "checkpoint_v1"
every_case = pytest.mark.parametrize("name", sorted(path.stem for path in KEPT.glob("*.json")))


def unpack(clmhost, name, folder="out", change=lambda whole: whole):
    """Returns the arguments that resume it, and the facts."""
    (clmhost.folder / folder).mkdir()
    whole = zlib.decompress((KEPT / f"{name}.checkpoint.z").read_bytes())
    (clmhost.folder / folder / "checkpoint").write_bytes(change(whole))
    saved = json.loads((KEPT / f"{name}.json").read_text())
    return (*saved["arguments"], "--out", folder, "--resume"), saved


@every_case
def test_all_that_a_user_could_see_is_kept(clmhost, name):
    command, saved = unpack(clmhost, name)
    for _ in "converted", "and saved again":
        result = clmhost.json(*command, stop__max_evaluations=saved["result"]["nfev"])
        result["nfev_by"] = {name: calls for name, calls in result["nfev_by"].items()
                             if calls or name in saved["result"]["nfev_by"]}
        assert {field: result[field] for field in saved["result"]} == saved["result"]
        for file, checksum in saved["checksums"].items():
            assert zlib.crc32((clmhost.folder / "out" / file).read_bytes()) == checksum
        rows = (clmhost.folder / "out" / "trace.csv").read_text().splitlines()
        kept = "".join(rows[:saved["trace"]["rows"]])
        assert zlib.crc32(kept.encode()) == saved["trace"]["checksum"]


@every_case
@pytest.mark.parametrize("cpu", ["portable", "avx512"])
def test_the_search_goes_on_to_the_minimum(clmhost, name, cpu):
    clmhost.env["CLM_CPU"] = cpu
    command, saved = unpack(clmhost, name)
    result = clmhost.json(*command, stop__max_evaluations="none")
    assert result["status"] == "converged" and result["nfev"] > saved["result"]["nfev"]
    assert result["fun"] == pytest.approx(saved["minimum"], abs=1e-6)


@every_case
def test_later_stops_change_nothing(clmhost, name):
    whole, saved = unpack(clmhost, name, "whole")
    broken, _ = unpack(clmhost, name, "broken")
    nfev = saved["result"]["nfev"]
    clmhost(*broken, stop__max_evaluations=nfev + 777)
    results = [clmhost.json(*command, stop__max_evaluations=nfev + 3000)
               for command in (whole, broken)]
    assert outcome(results[0]) == outcome(results[1])


@pytest.mark.parametrize("field", [b"prior_scale", b"minima.0.order", b"hopping.0.turn"])
def test_one_that_lacks_a_field_is_refused(clmhost, field):
    def rename(whole):
        body = whole[:-8].replace(field, field[:-1] + b"?")
        return body + struct.pack("<Q", zlib.crc32(body))
    command, _ = unpack(clmhost, "auto", change=rename)
    assert "is missing or of another size" in clmhost.refusal(*command)
