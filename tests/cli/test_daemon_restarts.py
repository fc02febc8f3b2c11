"""Whatever ends the daemon, the next one has every job and goes on with it."""

import contextlib
import http.client
import itertools
import json
import os
import random
import resource
import signal
import socket
import sqlite3
import stat
import threading
from pathlib import Path

import pytest
from conftest import outcome
from daemon_fixture import SLOW, eventually, is_alive

DATABASES = sorted((Path(__file__).parent / "databases").glob("*.sql"))


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_a_running_job_goes_on_from_its_checkpoint(clmhost, daemon, how):
    daemon.start("--cores", 1, "--grace", 100)
    keys = {"search__seed": 5, "output__checkpoint_seconds": 0.01}
    running = daemon.submit_slow(problem__journal="journal", **keys)
    queued, cancelled = daemon.submit_small(), daemon.submit_small()
    clmhost("cancel", cancelled)
    # The first save may come before the first call.
    saved = daemon.state / "jobs/1/result.json"
    eventually(lambda: saved.exists() and json.loads(saved.read_text())["nfev"] > 0)
    daemon.stop(how)
    eventually(lambda: not is_alive(dict(daemon.journal())["start"]))
    assert (clmhost.folder / "sock").exists() == (how == signal.SIGKILL)

    clmhost.write("gate", "")
    daemon.start()
    result = daemon.result(running)
    assert outcome(result) == outcome(clmhost.json("--plugin", "unruly", **SLOW, **keys))
    calls = [number for word, number in daemon.journal() if word == "calls"]
    assert calls[-1] < result["nfev"]
    assert how == signal.SIGKILL or sum(calls) == result["nfev"]
    assert [daemon.wait(n)["starts"] for n in (running, queued, cancelled)] == [2, 1, 0]


def test_no_process_outlives_a_killed_daemon(daemon):
    daemon.start()
    daemon.submit_slow(problem__mishap="spawn", problem__journal="journal")
    daemon.submit(problem__mishap="hang", problem__journal="hung")
    eventually(lambda: len(daemon.journal()) == 2 and daemon.journal("hung"))
    daemon.stop(signal.SIGKILL)
    for _, pid in daemon.journal() + daemon.journal("hung"):
        eventually(lambda: not is_alive(pid))


def test_a_hung_job_delays_neither_a_stop_nor_a_cancel_that_a_kill_cuts_short(daemon):
    daemon.start("--grace", 0)
    number = daemon.submit(problem__mishap="hang", problem__journal="journal")
    eventually(daemon.journal)
    daemon.stop()
    daemon.start("--grace", 100)
    eventually(lambda: len(daemon.journal()) == 2)
    with daemon.connect() as line, database(daemon) as jobs:
        line.sendall(b"POST /v1/jobs/1/cancel HTTP/1.0\r\n\r\n")
        eventually(lambda: jobs.execute("SELECT cancel_wanted FROM jobs").fetchall() == [(1,)])
        daemon.stop(signal.SIGKILL)
    job = daemon.start().job(number)
    assert (job["state"], job["starts"]) == ("cancelled", 2)


def test_a_job_that_ended_unnoticed_is_not_searched_again(daemon):
    daemon.start()
    before = daemon.result(daemon.submit_small(problem__journal="journal"))
    daemon.stop()
    with database(daemon) as jobs:
        jobs.execute("UPDATE jobs SET state = 'running', ended = NULL")
    assert outcome(daemon.start().result(1)) == outcome(before)
    assert [word for word, _ in daemon.journal()] == ["start", "calls"]


def test_200_jobs_across_10_kills_all_end_once_with_the_right_result(clmhost, daemon):
    total, kills, seeds = (40, 4, 2) if "ASAN_OPTIONS" in os.environ else (200, 10, 5)
    acknowledged, ended, names = {}, {}, itertools.count()
    keys = {"stop__max_evaluations": 400, "output__checkpoint_seconds": 0.001}

    def feed():
        with contextlib.suppress(OSError, http.client.HTTPException):
            while len(acknowledged) < total:
                name = next(names)
                number = daemon.submit(search__seed=name % seeds, problem__journal=f"j{name}",
                                       **keys)
                assert acknowledged.setdefault(number, name) == name

    moments = random.Random(1)
    for kill in range(kills + 1):
        daemon.start()
        feeders = [threading.Thread(target=feed) for _ in range(3)]
        for feeder in feeders:
            feeder.start()
        if kill < kills:
            due = (kill + 1) * total // (kills + 1) - moments.randrange(5)
            eventually(lambda: len(acknowledged) >= due)
            ended.update((job["id"], job) for job in daemon.jobs("?state=done"))
            daemon.stop(signal.SIGKILL)
        for feeder in feeders:
            feeder.join()

    expected = [outcome(clmhost.json("--plugin", "unruly", "--seed", seed, **keys))
                for seed in range(seeds)]
    assert len(acknowledged) >= total
    for number, name in acknowledged.items():
        assert outcome(daemon.result(number)) == expected[name % seeds]
        assert daemon.job(number)["label"].count(f"journal=j{name} ") == 1
        assert "overlap" not in dict(daemon.journal(f"j{name}"))
    assert all(daemon.job(number) == job for number, job in ended.items())
    assert sum(job["starts"] - 1 for job in daemon.jobs("?state=done")) <= 2 * kills


def is_connected(pid):
    """A Unix socket's state is the sixth column of the kernel's table, and its inode the next."""
    rows = map(str.split, Path("/proc/net/unix").read_text().splitlines())
    connected = {f"socket:[{row[6]}]" for row in rows if row[5] == "03"}
    with contextlib.suppress(OSError):
        return any(os.readlink(link) in connected for link in Path(f"/proc/{pid}/fd").iterdir())


def test_a_wait_outlasts_a_restart(clmhost, daemon):
    daemon.start()
    daemon.submit_slow()
    waiter = clmhost.start("result", 1, "--wait")
    eventually(lambda: is_connected(waiter.pid))
    daemon.stop(signal.SIGKILL)
    clmhost.write("gate", "")
    daemon.start()
    assert "status    max_evaluations" in waiter.communicate()[0] and waiter.returncode == 0


def test_a_second_daemon_is_refused_and_harms_nothing(clmhost, daemon):
    daemon.start()
    number = daemon.submit_slow()
    assert f"in use by another daemon (process {daemon.process.pid})" in clmhost.refusal(
        "serve", "--socket", "other", "--state", "state")
    assert "socket sock is in use" in clmhost.refusal("serve", "--state", "other")
    assert (daemon.job(number)["state"], daemon.job(number)["starts"]) == ("running", 1)


def test_only_the_owner_can_open_the_socket_and_the_state(clmhost, daemon):
    daemon.start(umask=0)
    assert stat.S_IMODE((clmhost.folder / "sock").stat().st_mode) == 0o600
    assert stat.S_IMODE(daemon.state.stat().st_mode) == 0o700


def test_bad_options_are_refused(clmhost, daemon):
    clmhost.write("notes", "precious")
    for words, cause in [(["--socket", "notes"], "is not a socket"),
                         (["--socket", "x" * 108], "at most 107 bytes"),
                         (["--state", "notes"], "cannot write to the state folder"),
                         (["--plugin-dir", "missing"], "missing is not a folder"),
                         (["--cores", 0], "--cores takes"), (["--grace", "-1"], "--grace takes"),
                         (["--port", 80], "unknown option")]:
        assert cause in clmhost.refusal("serve", "--state", "state", *words)
    assert (clmhost.folder / "notes").read_text() == "precious"
    assert "no daemon answers at sock" in clmhost("jobs", status=1).stderr


def test_systemd_is_told_when_requests_can_be_made(clmhost, daemon):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"/proc/self/fd/{daemon.handle}/manager")
        clmhost.env["NOTIFY_SOCKET"] = "../manager"
        daemon.start()
        assert manager.recv(100, socket.MSG_DONTWAIT) == b"READY=1"


def test_a_full_disk_refuses_new_jobs_and_loses_no_old_one(clmhost, daemon):
    daemon.start()
    number = daemon.submit_slow(problem__journal="journal")
    eventually(daemon.journal)
    room = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (8192, room[1]))
    status, answer = daemon.ask("POST", "/v1/jobs", daemon.request())
    assert status == 503 and "was not stored" in answer["error"]
    clmhost.write("gate", "")
    eventually(lambda: "jobs wait until" in daemon.log())
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, room)
    assert daemon.result(number)["success"] and daemon.job(number)["starts"] == 1
    assert daemon.submit_small() == number + 1


def database(daemon):
    daemon.state.mkdir(exist_ok=True)
    return contextlib.closing(sqlite3.connect(daemon.state / "jobs.sqlite", isolation_level=None))


@pytest.mark.parametrize("path", DATABASES, ids=lambda path: path.stem)
def test_the_database_of_every_release_opens(clmhost, daemon, path):
    with database(daemon) as jobs:
        jobs.executescript(path.read_text())
    daemon.start()
    jobs = [daemon.wait(job["id"]) for job in daemon.jobs()]
    assert [job["state"] for job in jobs] == ["done", "failed", "cancelled", "done", "done"]
    assert (jobs[0]["fun"], jobs[0]["nfev"], jobs[0]["seed"]) == (-3, 500, 2**64 - 1)
    assert jobs[1]["reason"] == "ran past its time limit of 60 s"
    assert [daemon.result(n)["fun"] for n in (4, 5)] == pytest.approx([-3, -6], abs=1e-6)
    assert daemon.submit_small() == 6


def test_the_current_version_of_the_database_is_kept_among_the_tests(daemon):
    daemon.start().stop()
    tables = "SELECT sql FROM sqlite_master ORDER BY name"
    with database(daemon) as jobs, contextlib.closing(sqlite3.connect(":memory:")) as kept:
        version, = jobs.execute("PRAGMA user_version").fetchone()
        kept.executescript((DATABASES[0].parent / f"version{version}.sql").read_text())
        assert jobs.execute(tables).fetchall() == kept.execute(tables).fetchall()


def test_a_newer_damaged_or_missing_database_is_refused_and_left_alone(clmhost, daemon):
    daemon.start().result(daemon.submit_small())
    daemon.stop()
    path = daemon.state / "jobs.sqlite"
    with database(daemon) as jobs:
        jobs.execute("PRAGMA user_version = 1000")
    for content, cause in [(path.read_bytes(), "from a newer clmhost: it has version 1000"),
                           (b"x" * 4096, "not a database"), (b"", "not a database")]:
        path.write_bytes(content)
        assert cause in clmhost.refusal("serve", "--state", "state")
        assert path.read_bytes() == content
    os.remove(path)
    assert "jobs.sqlite is missing" in clmhost.refusal("serve", "--state", "state")
