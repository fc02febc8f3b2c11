"""A job fails only through its own fault. Trouble with the machine makes it wait or resume."""

import contextlib
import http.client
import os
import shutil
import signal
import subprocess
import sys
import threading

import pytest
from conftest import BUILD, FIXTURE_PLUGINS, PROGRAM, ROOT, outcome
from daemon_fixture import SLOW, eventually

LATIN = os.fsdecode(b"donn\xe9es")


class Disk:
    def __init__(self, folder):
        self.folder = folder

    def fill(self, what="bytes"):
        (self.folder / "filler").mkdir(exist_ok=True)
        with pytest.raises(OSError, match="No space left"):
            for name in range(len(os.listdir(self.folder / "filler")), 10**6):
                (self.folder / f"filler/{name}").write_bytes(bytes(1 << 20) * (what == "bytes"))

    def empty(self):
        shutil.rmtree(self.folder / "filler")


@pytest.fixture
def disk(daemon):
    """A small file system that holds the daemon's state."""
    folder = daemon.folder / "disk"
    folder.mkdir()
    mount = subprocess.run(["mount", "-t", "tmpfs", "-o", "size=32m,nr_inodes=2000", "t", folder],
                           capture_output=True, text=True)
    if mount.returncode != 0:
        pytest.skip(f"cannot mount a tmpfs: {mount.stderr}")
    daemon.state = folder / "state"
    yield Disk(folder)
    subprocess.run(["umount", "--lazy", folder], check=True)


def starts(daemon, name="journal"):
    return [pid for word, pid in daemon.journal(name) if word == "start"]


def waits_for(daemon, number, words):
    return eventually(lambda: words in (daemon.job(number)["waiting_for"] or ""))


def assert_ends_as_a_run(clmhost, daemon, number, **keys):
    result = daemon.result(number)
    expected = clmhost.json("--plugin", "unruly", "--seed", result["seed"], **keys)
    assert outcome(result) == outcome(expected)


@pytest.mark.parametrize("what", ["bytes", "files"])
def test_on_a_full_disk_jobs_wait_and_new_ones_are_refused(clmhost, daemon, disk, what):
    daemon.start("--cores", 1)
    running = daemon.submit_slow(problem__journal="journal")
    queued = [daemon.submit_small() for _ in range(30)]
    eventually(daemon.journal)
    disk.fill(what)
    status, answer = daemon.ask("POST", "/v1/jobs", daemon.request())
    assert status == 503 and "No space left" in answer["error"]
    clmhost.write("gate", "")
    waits_for(daemon, queued[-1], "No space left")
    assert {job["state"] for job in daemon.jobs()} == {"queued"}
    assert "No space left" in clmhost("jobs").stderr

    disk.empty()
    assert_ends_as_a_run(clmhost, daemon, running, **SLOW)
    assert [daemon.wait(n)["state"] for n in queued] == ["done"] * 30
    assert daemon.submit_small() == 32


def test_on_a_full_disk_the_daemon_starts_and_removing_jobs_makes_room(clmhost, daemon, disk):
    daemon.start("--cores", 1)
    for _ in range(20):
        daemon.result(daemon.submit_small())
    slow = daemon.submit_slow()
    queued = [daemon.submit_small() for _ in range(40)]
    daemon.stop()
    disk.fill()
    daemon.start("--cores", 1)
    disk.fill()
    assert clmhost("cancel", *queued).stdout == "cancelled 40 jobs: 22-61\n"
    waits_for(daemon, slow, "No space left")
    clmhost("remove", "--state", "done")
    eventually(lambda: daemon.job(slow)["state"] == "running")


def test_a_daemon_with_no_room_for_its_database_waits_for_some(daemon, disk):
    disk.fill()
    threading.Thread(target=lambda: (eventually(
        lambda: daemon.process and "starts once" in daemon.log()), disk.empty())).start()
    assert daemon.start().result(daemon.submit_small())["success"]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
def test_a_job_whose_process_is_ended_from_outside_resumes(clmhost, daemon, how):
    daemon.start()
    number = daemon.submit_slow(problem__journal="journal")
    for count in (1, 2):
        eventually(lambda: len(starts(daemon)) == count)
        os.kill(starts(daemon)[-1], how)
    eventually(lambda: len(starts(daemon)) == 3)
    clmhost.write("gate", "")
    assert_ends_as_a_run(clmhost, daemon, number, **SLOW)


def test_any_number_of_stops_is_borne_while_the_job_gets_further(daemon):
    daemon.start()
    number = daemon.submit_slow(problem__journal="journal")
    for count in range(1, 13):
        eventually(lambda: len(starts(daemon)) == count)
        os.kill(starts(daemon)[-1], signal.SIGTERM)
    eventually(lambda: len(starts(daemon)) == 13)
    assert daemon.job(number)["state"] == "running"


@pytest.mark.parametrize("stand_in, cause", [
    (None, "No such file"),
    ("echo 'clmhost: replaced' >&2; cat >/dev/null; exit 75", "replaced"),
    ("echo 'error while loading shared libraries' >&2; exit 127", "shared libraries")])
def test_jobs_wait_while_the_program_is_being_upgraded(clmhost, daemon, stand_in, cause):
    program = clmhost.folder / "bin/clmhost"
    program.parent.mkdir()
    shutil.copy(PROGRAM, program)
    for name in ("core", "clmhost-daemon"):
        (program.parent / name).symlink_to(BUILD / name)
    daemon.program = program
    daemon.start("--cores", 1)
    blocker, number = daemon.submit_slow(), daemon.submit_small()
    program.rename(program.with_name("old"))
    if stand_in:
        program.write_text(f"#!/bin/sh\n{stand_in}\n")
        program.chmod(0o755)
    clmhost("cancel", blocker)
    waits_for(daemon, number, cause)
    assert daemon.ask("POST", "/v1/jobs", daemon.request())[0] == 503
    program.with_name("old").rename(program)
    assert daemon.result(number)["success"] and daemon.job(number)["starts"] == 1


@pytest.mark.parametrize("content", [None, b""])
def test_a_job_waits_for_its_plugin_and_others_overtake_it(clmhost, daemon, content):
    plugin = shutil.copy(FIXTURE_PLUGINS / "ripple.so", clmhost.folder / "mine.so")
    daemon.start("--cores", 1, "--plugin-dir", clmhost.folder)
    blocker, number = daemon.submit_slow(), daemon.submit_small("mine")
    later = daemon.submit_small()
    plugin.unlink()
    if content is not None:
        plugin.write_bytes(content)
    clmhost("cancel", blocker)
    assert daemon.result(later)["success"]
    waits_for(daemon, number, "mine.so")
    assert "\nwaiting   " in clmhost("status", number).stdout
    shutil.copy(FIXTURE_PLUGINS / "ripple.so", clmhost.folder / "new")
    (clmhost.folder / "new").rename(plugin)
    assert daemon.result(number)["success"]


def test_a_crash_is_not_held_against_a_job_whose_plugin_was_just_replaced(clmhost, daemon):
    plugin = shutil.copy(FIXTURE_PLUGINS / "unruly.so", clmhost.folder / "mine.so")
    daemon.start("--plugin-dir", clmhost.folder)
    number = daemon.submit_slow("mine", problem__journal="journal")
    eventually(daemon.journal)
    plugin.touch()
    os.kill(starts(daemon)[0], signal.SIGBUS)
    clmhost.write("gate", "")
    assert_ends_as_a_run(clmhost, daemon, number, **SLOW)


def test_a_job_whose_checkpoint_is_damaged_begins_anew(clmhost, daemon):
    number = daemon.start().submit_slow(problem__journal="journal")
    eventually(daemon.journal)
    daemon.stop()
    (daemon.state / "jobs/1/checkpoint").write_text("damaged")
    clmhost.write("gate", "")
    assert_ends_as_a_run(clmhost, daemon.start(), number, **SLOW)
    assert (daemon.state / "jobs/1/checkpoint.unreadable").read_text() == "damaged"


def test_a_stop_under_long_polls_is_clean(daemon):
    def poll(answered):
        client = http.client.HTTPConnection("localhost")
        client.auto_open = False
        with contextlib.suppress(OSError, http.client.HTTPException), daemon.connect() as line:
            client.sock = line
            for path in ["/v1"] + ["/v1/jobs/1?wait=60"] * 10_000:
                client.request("GET", path)
                answered.append(client.getresponse().read())

    daemon.start().submit_slow()
    for _ in range(6):
        answers = [[] for _ in range(8)]
        clients = [threading.Thread(target=poll, args=[answered]) for answered in answers]
        for client in clients:
            client.start()
        eventually(lambda: all(answers))
        daemon.stop()
        for client in clients:
            client.join()
        assert daemon.start().job(1)["ended"] is None


@pytest.mark.parametrize("slow", ["create", "output"])
def test_only_the_search_counts_against_a_time_limit(clmhost, daemon, slow):
    clmhost.env[f"UNRULY_SLOW_{slow.upper()}"] = "1"
    daemon.start("--grace", 0)
    job = daemon.wait(daemon.submit(fields={"time_limit": 1}, stop__max_evaluations=1))
    assert job["state"] == "done" and job["elapsed"] > job["time_limit"]


def test_a_set_up_that_never_ends_has_a_limit_of_its_own(clmhost, daemon):
    clmhost.env["UNRULY_SLOW_CREATE"] = "1"
    daemon.start("--setup-limit", 0.2)
    job = daemon.wait(daemon.submit(fields={"time_limit": 0.1}))
    assert (job["state"], job["reason"]) == ("failed", "was still setting up after 0.2 s")


def test_a_socket_that_is_removed_comes_back(clmhost, daemon):
    number = daemon.start().submit_slow()
    (clmhost.folder / "sock").unlink()
    eventually(daemon.answers)
    assert daemon.job(number)["starts"] == 1
    assert (clmhost.folder / "sock").stat().st_mode & 0o777 == 0o600


def test_a_socket_comes_back_with_its_folder_and_replaces_no_other_file(clmhost, daemon):
    runtime = clmhost.folder / "runtime"
    (clmhost.folder / "sock").symlink_to("runtime/sock")
    daemon.start("--socket", "../runtime/sock")
    shutil.rmtree(runtime)
    eventually(daemon.answers)
    (clmhost.folder / clmhost.write("notes", "precious")).rename(runtime / "sock")
    eventually(lambda: "keeps trying" in daemon.log())
    daemon.stop()
    assert (runtime / "sock").read_text() == "precious"


@pytest.mark.parametrize("grace", [0, 4])
def test_a_hung_job_says_so_and_a_cancel_keeps_its_best_point(clmhost, daemon, grace):
    clmhost.env.update(RIPPLE_MISHAP="hang", RIPPLE_MISHAP_AT="200")
    number = daemon.start("--grace", grace).submit("ripple")
    waits_for(daemon, number, "the plugin has not returned from a call")
    job = eventually(lambda: (job := daemon.job(number))["fun"] is not None and job)
    assert job["nfev"] > 100
    eventually(lambda: daemon.job(number)["seconds"] > job["seconds"])
    assert clmhost.json("cancel", number)["has_result"]
    result = clmhost.json("result", number, status=1)
    assert result["fun"] == job["fun"] and len(result["x"]) == 4


def test_paths_in_latin_1_reach_the_job_as_they_are(clmhost, daemon):
    folder = clmhost.folder / LATIN
    folder.mkdir()
    shutil.copy(FIXTURE_PLUGINS / "unruly.so", folder / f"{LATIN}.so")
    clmhost.write(f"{LATIN}/{LATIN}.txt", "2.5")
    clmhost.write(f"{LATIN}/{LATIN}.ini", "[stop]\ntarget = 0\n")
    daemon.state = folder / "state"
    daemon.start("--plugin-dir", folder)
    clmhost.folder, clmhost.env["CLM_SOCKET"] = folder, "../sock"
    clmhost("submit", "--plugin", f"{LATIN}.so", "--conf", f"{LATIN}.ini",
            problem__data=f"{LATIN}.txt", problem__journal=LATIN)
    assert daemon.result(1)["x"] == pytest.approx([2.5] * 3, abs=1e-3)
    assert (folder / LATIN).exists()
    assert "données.so données.ini problem.data=données.txt" in clmhost("jobs").stdout
    assert "données/no" in clmhost.refusal("submit", "--plugin", "unruly", problem__data="no")
    shown = subprocess.check_output(clmhost.command("status", 1), cwd=folder, env=clmhost.env)
    assert shown.endswith(os.fsencode(daemon.state / "jobs/1\n"))


def test_a_line_break_in_a_jobs_name_breaks_nothing(clmhost, daemon):
    daemon.start()
    name = clmhost.write("a\nb.ini", "[problem]\nplugin = unruly\n"
                         "[search]\nmethod = clm\n[stage.1]\n")
    assert 'a\\nb.ini:2: ' in clmhost.refusal("submit", "--conf", clmhost.write(
        "x/a\nb.ini", "[problem]\nplugin = absent\n"))
    clmhost("submit", "--conf", name, search__method="auto", stop__max_evaluations=300)
    assert "stages are skipped" in daemon.result(1)["warnings"][0]
    assert clmhost("jobs").stdout.splitlines()[1].endswith("a\\nb.ini search.method=auto "
                                                           "stop.max_evaluations=300")
    assert daemon.job(1)["label"].startswith(name)


@pytest.mark.parametrize("name, value", [
    ("OMP_PROC_BIND", "true"), ("OMP_PLACES", "cores"), ("OMP_NUM_THREADS", "1")])
def test_openmp_settings_leave_the_daemon_and_its_jobs_all_cores(clmhost, daemon, name, value):
    usual = daemon.start(cores=None).get("/v1")["cores"]
    daemon.stop()
    clmhost.env[name] = value
    assert daemon.start(cores=None).get("/v1")["cores"] == usual
    daemon.submit_slow(problem__journal="journal")
    job, = eventually(lambda: starts(daemon))
    assert os.sched_getaffinity(job) == os.sched_getaffinity(0)
    with open(f"/proc/{job}/environ") as environment:
        assert f"{name}={value}" in environment.read().split("\0")


def test_a_short_soak_loses_no_job(clmhost):
    done = subprocess.run([sys.executable, ROOT / "tests/bench/soak.py", "--jobs", "40"],
                          env={**clmhost.env, "CLM_BUILD": str(BUILD)}, capture_output=True,
                          text=True)
    if done.returncode == 77:
        pytest.skip(done.stderr)
    assert done.returncode == 0, done.stdout + done.stderr
