"""Nothing is lost: stops, kills, crashes and full disks, and checkpoints that must be refused."""

import contextlib
import csv
import json
import math
import os
import random
import resource
import signal
import struct
import subprocess
import time
import zlib

import pytest
from conftest import FIXTURE_PLUGINS, METHODS

RIPPLE = ("--plugin", "ripple.so", "--seed", 5, "--set", "stop.max_evaluations=6000")
OUT = ("--out", "out", "--resume")


def story(folder):
    """All that a stop and a resume must leave unchanged."""
    result = json.loads((folder / "result.json").read_text())
    trace = list(csv.DictReader((folder / "trace.csv").read_text().splitlines()))
    for record in [result, *trace]:
        del record["seconds"]
    del result["threads"]
    tables = {path.name: path.read_text() for path in folder.glob("*.csv")}
    return result, {**tables, "trace.csv": trace}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def unbroken(clmhost, *arguments, **keys):
    clmhost(*arguments, "--out", "whole", **keys)
    return story(clmhost.folder / "whole")


def plan_mishap(clmhost, what, at):
    """The plugin suffers it, or raises that signal, in its call number `at`."""
    clmhost.env.update(RIPPLE_MISHAP=what if isinstance(what, str) else str(int(what)),
                       RIPPLE_MISHAP_AT=str(at))


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.0005)


def stamp(path):
    try:
        return path.stat().st_mtime_ns
    except FileNotFoundError:
        return None


@pytest.mark.parametrize("method", METHODS)
def test_twenty_five_kills_change_nothing(clmhost, method):
    """With the four methods, 100 kills. Saving fills most of the time, so many land inside one."""
    keys = {"search__method": method, "stop__max_evaluations": 40000}
    expected = unbroken(clmhost, *RIPPLE, **keys)
    moments = random.Random(method)
    checkpoint = clmhost.folder / "out" / "checkpoint"
    clmhost.env["RIPPLE_MICROSECONDS"] = "1"
    for _ in range(25):
        before = stamp(checkpoint)
        # Should this test be held up, the plugin waits for it before the run can end.
        plan_mishap(clmhost, "hang", 1500)
        with clmhost.start(*RIPPLE, *OUT, "--threads", moments.randint(1, 3), **keys,
                           output__checkpoint_seconds=0.002) as process:
            wait_for(lambda: stamp(checkpoint) != before, process)
            time.sleep(moments.uniform(0, 0.02))
            process.kill()
        assert process.returncode == -signal.SIGKILL
    del clmhost.env["RIPPLE_MICROSECONDS"], clmhost.env["RIPPLE_MISHAP"]
    assert "after 0 evaluations" not in clmhost(*RIPPLE, *OUT, **keys).stderr
    assert story(clmhost.folder / "out") == expected


@pytest.mark.parametrize("method", METHODS)
def test_stops_on_any_number_of_threads_change_nothing(clmhost, method):
    keys = {"search__method": method, "bounds__lower": -4, "stop__max_evaluations": 20000}
    if method == "clm":
        keys.update(stage__1__depth=1, clm__intervals=5)
    expected = unbroken(clmhost, *RIPPLE, **keys)
    for stop, at in enumerate([1, 7, 60, 333, 900, 1501, 2000, 2500]):
        number = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP][stop % 3]
        plan_mishap(clmhost, number, at)
        result = clmhost.json(*RIPPLE, *OUT, "--threads", 1 + stop % 4, status=128 + number, **keys)
        assert result["status"] == "interrupted"
        assert result == json.loads((clmhost.folder / "out" / "result.json").read_text())
    del clmhost.env["RIPPLE_MISHAP"]
    clmhost(*RIPPLE, *OUT, **keys)
    assert story(clmhost.folder / "out") == expected


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", [("ripple",), ("morse", "--set", "problem.rho=1.5")])
def test_a_finished_run_goes_on_as_if_its_budget_had_been_larger(clmhost, problem, method):
    command = ("--plugin", *problem, "--seed", 1, "--set", f"search.method={method}")
    expected = unbroken(clmhost, *command, stop__max_evaluations=5000)
    first = clmhost.json(*command, *OUT, stop__max_evaluations=777)
    again = clmhost.json(*OUT)
    assert (again["x"], again["nfev"]) == (first["x"], 777)
    for threads, budget in ((1, 2501), (3, 5000)):
        clmhost(*OUT, "--threads", threads, stop__max_evaluations=budget)
    assert story(clmhost.folder / "out") == expected


def test_a_run_with_nothing_left_to_do_says_so_until_its_limit_is_taken_off(clmhost):
    clmhost(*RIPPLE, *OUT, stop__max_evaluations=100, problem__depth=0)
    idle = clmhost(*OUT, stop__patience=2)
    assert "nothing is left to do: the limit on evaluations, 100," in idle.stderr
    assert "stop.max_evaluations" in idle.stderr and "patience has no effect" in idle.stdout
    done = clmhost(*OUT, stop__max_evaluations="none")
    assert "status    converged" in done.stdout and "nothing is left" not in done.stderr
    assert "to go on, raise stop.patience" in clmhost(*OUT).stderr


def test_threads_are_remembered_as_a_key_but_not_as_an_option(clmhost):
    clmhost.env["OMP_NUM_THREADS"] = "2"
    clmhost(*RIPPLE, *OUT, "--threads", 1, stop__max_evaluations=10)
    later = [(), ("--set", "search.threads=3"), ("--threads", 1), ()]
    assert [clmhost.json(*OUT, *words)["threads"] for words in later] == [2, 3, 1, 3]


@pytest.mark.parametrize("command", [OUT, ("eval", "out")])
def test_a_folder_that_should_give_the_settings_is_named_if_it_has_none(clmhost, command):
    assert "out holds no run (there is no such folder)" in clmhost.refusal(*command)
    (clmhost.folder / "out").mkdir()
    assert "out holds no run (it has no settings.ini)" in clmhost.refusal(*command)


def test_a_checkpoint_resumes_with_other_vector_instructions(clmhost):
    clmhost("--plugin", "ljcluster", "--seed", 1, *OUT, problem__atoms=13, stop__max_evaluations=99)
    clmhost.env["CLM_CPU"] = "portable"
    result = clmhost.json(*OUT, stop__max_evaluations=1e6, stop__target=-44.326801)
    assert (result["cpu"], result["status"]) == ("portable", "target")


def test_a_requeued_job_keeps_the_seed_that_was_drawn(clmhost):
    command = ("--plugin", "ripple", *OUT)
    plan_mishap(clmhost, signal.SIGKILL, 10)
    clmhost(*command, status=-signal.SIGKILL, stop__max_evaluations=500)
    settings = (clmhost.folder / "out" / "settings.ini").read_text()
    del clmhost.env["RIPPLE_MISHAP"]
    assert f"seed = {clmhost.json(*command, stop__max_evaluations=500)['seed']}\n" in settings


def test_a_signal_stops_the_run_within_a_call_and_prints_the_whole_point(clmhost):
    plan_mishap(clmhost, signal.SIGTERM, 100)
    done = clmhost(*RIPPLE, "--threads", 1, status=143, problem__dimension=30)
    lines = dict(line.split(maxsplit=1) for line in done.stdout.splitlines() if line[0] != " ")
    assert len(lines["point"].split(",")) == 30 and lines["cost"].startswith("100 evaluations")


def test_sigusr1_saves_and_goes_on(clmhost):
    expected = unbroken(clmhost, *RIPPLE)
    plan_mishap(clmhost, signal.SIGUSR1, 1000)
    assert "saved a checkpoint" in clmhost(*RIPPLE, *OUT).stderr
    assert story(clmhost.folder / "out") == expected


def test_a_running_search_shows_itself_and_keeps_its_folder(clmhost):
    snapshot = clmhost.folder / "out" / "result.json"
    with clmhost.start(*RIPPLE, *OUT, "--threads", 1, stop__max_evaluations=1e12,
                       output__checkpoint_seconds=0.01) as process:
        wait_for(snapshot.exists, process)
        refusals = [clmhost(*RIPPLE, "--out", "out", flag, status=None)
                    for flag in ("--resume", "--overwrite")]
        result = json.loads(snapshot.read_text())
        process.terminate()
    assert process.returncode == 143 and result["status"] == "running"
    assert all(done.returncode == 2 and "in use by another run" in done.stderr for done in refusals)


def test_an_interrupt_before_any_valid_point_says_so(clmhost):
    """In so small a box the atoms always overlap."""
    with clmhost.start("--plugin", "ljcluster.so", *OUT, "--threads", 1, stop__max_seconds=200,
                       bounds__lower=-0.1, bounds__upper=0.1,
                       output__checkpoint_seconds=0.01) as process:
        wait_for((clmhost.folder / "out" / "result.json").exists, process)
        process.send_signal(signal.SIGINT)
        summary = process.communicate()[0]
    assert process.returncode == 130
    assert "stopped by SIGINT before it" in summary


def read_until(stream, words):
    """The first line that holds the words."""
    return next(line for line in stream if words in line)


@contextlib.contextmanager
def hung(clmhost, *arguments, **keys):
    """A run whose call 100 never returns, and the result of its first 99 calls on one thread."""
    before = clmhost.json(*RIPPLE, stop__max_evaluations=99)
    plan_mishap(clmhost, "hang", 100)
    with clmhost.start(*RIPPLE, *arguments, **keys) as process:
        try:
            read_until(process.stderr, "hanging")
            yield process, before
        finally:
            process.kill()


@pytest.mark.parametrize("threads", [1, 3])
def test_a_second_interrupt_ends_a_hung_plugin_and_gives_the_best_point(clmhost, threads):
    with hung(clmhost, *OUT, "--json", "--threads", threads) as (process, _):
        process.send_signal(signal.SIGINT)
        assert "ripple.so to return from a call" in read_until(process.stderr, "waiting for")
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.stdout.read())
        assert process.wait() == 130
    assert printed == json.loads((clmhost.folder / "out" / "result.json").read_text())
    assert printed["status"] == "interrupted" and printed["nfev"] > 50
    del clmhost.env["RIPPLE_MISHAP"]
    assert clmhost.json("eval", "out")["fun"] == printed["fun"]
    clmhost(*RIPPLE, *OUT)
    assert story(clmhost.folder / "out") == unbroken(clmhost, *RIPPLE)


def test_a_stop_that_a_hung_plugin_ignores_still_prints_and_saves_the_best_point(clmhost):
    with hung(clmhost, *OUT, "--quiet", "--threads", 1) as (process, before):
        process.terminate()
        point = read_until(process.stdout, "point ").removeprefix("point")
    saved = json.loads((clmhost.folder / "out" / "result.json").read_text())
    assert (saved["status"], saved["nfev"]) == ("interrupted", 99)
    assert saved["x"] == [float(x) for x in point.split(",")]
    assert saved["fun"] == pytest.approx(before["fun"], abs=1e-9)


def test_a_hung_plugin_is_named_at_the_time_limit(clmhost):
    with hung(clmhost, *OUT, "--threads", 1, stop__max_seconds=2) as (process, _):
        assert "waiting for the plugin" in read_until(process.stderr, "the time limit has passed")
    saved = json.loads((clmhost.folder / "out" / "result.json").read_text())
    assert (saved["status"], saved["nfev"]) == ("running", 99) and saved["seconds"] > 2


def test_a_slow_call_outlasts_the_early_result_and_gives_the_only_json(clmhost):
    plan_mishap(clmhost, signal.SIGTERM, 1)
    clmhost.env["RIPPLE_MICROSECONDS"] = "3000000"
    assert clmhost.json(*RIPPLE, *OUT, "--threads", 1, status=143)["nfev"] == 1
    assert json.loads((clmhost.folder / "out" / "result.json").read_text())["nfev"] == 1


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("mishap, words", [
    (signal.SIGSEGV, "SIGSEGV"), ("abort", "SIGABRT"), ("exit", "call of exit"),
    ("overflow", "SIGSEGV")])
def test_a_crash_names_the_plugin_and_leaves_the_checkpoint(clmhost, mishap, words, threads):
    clmhost(*RIPPLE, *OUT, stop__max_evaluations=500)
    before = (clmhost.folder / "out" / "checkpoint").read_bytes()
    plan_mishap(clmhost, mishap, 1000)
    message = clmhost(*RIPPLE, *OUT, "--threads", threads, status=1).stderr
    assert "ripple.so" in message and words in message and "--resume" in message
    assert "clmhost check" in message
    point = message.split("at x = ")[1].splitlines()[0]
    assert all(math.isfinite(float(x)) for x in point.split(","))
    assert (clmhost.folder / "out" / "checkpoint").read_bytes() == before


def with_checksum(body):
    return body + struct.pack("<Q", zlib.crc32(body))


@pytest.mark.parametrize("damage, words", [
    (lambda whole: b"", "truncated"),
    (lambda whole: whole[:11], "truncated"),
    (lambda whole: whole[:-1], "truncated"),
    (lambda whole: whole + b"\0", "corrupt"),
    (lambda whole: b"some other file, of some length", "no checkpoint"),
    (lambda whole: whole[:-99] + bytes([whole[-99] ^ 1]) + whole[-98:], "checksum"),
    (lambda whole: with_checksum(whole[:8] + struct.pack("<Q", 3) + whole[16:-8]), "newer"),
    (lambda whole: with_checksum(whole[:40] + b"\xff" * 8 + whole[48:-8]), "malformed"),
])
def test_a_damaged_checkpoint_is_refused_and_left_untouched(clmhost, damage, words):
    clmhost(*RIPPLE, *OUT, stop__max_evaluations=100)
    checkpoint = clmhost.folder / "out" / "checkpoint"
    checkpoint.write_bytes(damage(checkpoint.read_bytes()))
    before = contents(checkpoint.parent)
    assert words in clmhost.refusal(*RIPPLE, *OUT)
    assert contents(checkpoint.parent) == before


@pytest.mark.parametrize("change, words", [
    (["--seed", 6], "search.seed was 5, and is now 6"),
    (["--set", "problem.depth=9"], "problem.depth was 10, and is now 9"),
    (["--set", "search.members=12"], "search.members was not set, and is now 12"),
    (["--set", "bounds.lower=-7"], "bounds.lower"),
    (["--set", "problem.data=other.csv"], "the contents of problem.data have changed"),
    (["--set", "prior.file=other.csv"], "the contents of prior.file have changed"),
    (["--plugin", "ripple_changed.so"], "different problem"),
])
def test_a_checkpoint_of_another_run_is_refused_and_left_untouched(clmhost, change, words):
    clmhost.write("data.csv", "1,2,3,4\n")
    clmhost.write("other.csv", "1,2,3,5\n")
    clmhost(*RIPPLE, *OUT, stop__max_evaluations=100, problem__data="data.csv", prior__kind="file",
            prior__file="data.csv")
    before = contents(clmhost.folder / "out")
    assert words in clmhost.refusal("--conf", "out/settings.ini", *OUT, *change)
    assert contents(clmhost.folder / "out") == before


def test_moved_files_and_a_rebuilt_plugin_do_not_hinder_a_resume(clmhost):
    clmhost(*RIPPLE, *OUT, stop__max_evaluations=100, problem__data=clmhost.write("a.csv", "1"))
    os.rename(clmhost.folder / "a.csv", clmhost.folder / "b.csv")
    (clmhost.folder / "ripple.so").write_bytes((FIXTURE_PLUGINS / "ripple.so").read_bytes() + b"2")
    done = clmhost(*RIPPLE, *OUT, problem__data="b.csv", problem__depth="1e1")
    assert "after 100 evaluations" in done.stderr


def test_a_result_without_its_checkpoint_is_set_aside(clmhost):
    first = clmhost(*RIPPLE, *OUT, "--json", stop__max_evaluations=100).stdout
    (clmhost.folder / "out" / "checkpoint").unlink()
    assert clmhost.json(*RIPPLE, *OUT)["nfev"] == 6000
    assert (clmhost.folder / "out" / "result.earlier.json").read_text() == first


def test_an_unwritable_folder_is_found_before_the_search(clmhost):
    plan_mishap(clmhost, "abort", 1)
    assert "cannot write" in clmhost.refusal(*RIPPLE, "--out", clmhost.write("file", "") + "/out")


@pytest.mark.parametrize("room", [0, 2000])
def test_a_full_disk_costs_neither_the_checkpoint_nor_the_result(clmhost, room):
    command = ("--conf", clmhost.write("a.ini", "[search]\nmembers = 8"), *RIPPLE, *OUT, "--json")
    clmhost(*command, stop__max_evaluations=100)
    before = (clmhost.folder / "out" / "checkpoint").read_bytes()
    done = subprocess.run(
        clmhost.command(*command, output__checkpoint_seconds=1e-4), cwd=clmhost.folder,
        env=clmhost.env, capture_output=True, encoding="utf-8",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert done.returncode == 1 and "cannot write out/checkpoint" in done.stderr
    assert json.loads(done.stdout)["nfev"] == 6000
    assert (clmhost.folder / "out" / "checkpoint").read_bytes() == before
    assert not list((clmhost.folder / "out").glob("*.partial"))


def test_the_format_is_as_documented(clmhost):
    result = clmhost.json(*RIPPLE, *OUT)
    whole = (clmhost.folder / "out" / "checkpoint").read_bytes()
    assert whole == with_checksum(whole[:-8])
    assert struct.unpack_from("<8s3Q", whole) == (b"CLMCHKPT", 2, len(whole), 5)
    at = 40

    def take(words):
        nonlocal at
        at += 8 * words
        return whole[at - 8 * words:at]

    def word():
        return int.from_bytes(take(1), "little")

    def text():
        length = word()
        return take(length // 8 + 1)[:length].decode()

    assert "problem.plugin = ripple\n" in text()
    fields = [(text(), word(), take(word())) for _ in range(word())]
    assert at == len(whole) - 8 and len({name for name, _, _ in fields}) == len(fields)
    assert any(kind == 0 and struct.pack("<d", result["fun"]) in data for _, kind, data in fields)
