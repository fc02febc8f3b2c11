"""A job gives what the command line gives, and its faults are its own."""

import json
import shutil

import pytest
from conftest import BUILD, FIXTURE_PLUGINS, outcome
from daemon_fixture import eventually, is_alive

INI = """[problem]
plugin = unruly.so
data = centre.txt ; beside this file, not in the current folder
[search]
method = clm
members = 4
[stage.1]
intervals = 2
[stop]
max_evaluations = 2000
"""


def test_a_job_gives_the_command_lines_result_and_summary(clmhost, daemon):
    daemon.start()
    clmhost.write("sweep/centre.txt", "2.5")
    words = ["--conf", clmhost.write("sweep/a.ini", INI, "utf-16"), "--seed", 2**64 - 1,
             "--set", "clm.rtol=0.02"]
    assert clmhost("submit", *words).stdout == "1\n"
    result, expected = clmhost.json("result", 1, "--wait"), clmhost.json(*words)
    assert outcome(result) == outcome(expected)
    assert clmhost("result", 1).stdout.split("cost")[0] == clmhost(*words).stdout.split("cost")[0]
    job = clmhost.json("status", 1)
    assert (job["state"], job["seed"], job["fun"], job["nfev"]) == (
        "done", 2**64 - 1, result["fun"], result["nfev"])
    assert clmhost.json("jobs") == {"jobs": [job]}
    assert "unruly.so sweep/a.ini clm.rtol=0.02" in clmhost("jobs").stdout.splitlines()[1]
    assert outcome(clmhost.json("--conf", f"{job['out']}/settings.ini")) == outcome(result)


def test_a_shipped_plugin_runs_on_the_threads_that_the_cores_allow(clmhost, daemon):
    daemon.start()
    words = ["--plugin", "ljcluster", "--set", "stop.max_evaluations=1500", "--seed", 0]
    clmhost("submit", *words, "--threads", 5)
    result = daemon.result(1)
    assert outcome(result) == outcome(clmhost.json(*words)) and result["threads"] == 2


def test_the_seed_and_the_files_are_fixed_at_submission(clmhost, daemon):
    daemon.start("--cores", 1)
    blocker = daemon.submit_slow()
    jobs = []
    for centre in (1, 7, 1):
        data = clmhost.write('données/run "#3"; (a).txt', str(centre))
        jobs.append(clmhost.json("submit", "--plugin", "unruly", problem__data=data,
                                 stop__target=0))
    clmhost("--plugin", "unruly", "--out", "earlier", problem__data=data, stop__target=0)
    warm = {"prior__kind": "file", "prior__file": "earlier", "search__seed": 1}
    expected = clmhost.json("--plugin", "unruly", stop__max_evaluations=300, **warm)
    warmed = daemon.submit_small(**warm)
    shutil.rmtree(clmhost.folder / "earlier")
    (clmhost.folder / data).unlink()
    clmhost("cancel", blocker)

    for job, centre in zip(jobs, (1, 7, 1)):
        result = daemon.result(job["id"])
        assert result["seed"] == job["seed"]
        assert result["x"] == pytest.approx([centre] * 3, abs=1e-3)
    assert outcome(daemon.result(warmed)) == outcome(expected)
    assert len(list((daemon.state / "inputs").iterdir())) == 3


@pytest.mark.parametrize("text", [
    "[problem]\nplugin = unruly\n[prior]\nkind = gaussian\nsigam = 1\n",
    "[problem]\nplugin = unruly\nmishap = tomato\n",
    "[problem]\nplugin = unruly\ndata = missing.txt\n",
    "[problem]\nplugin = unruly\ndata = bad.ini\n",
    "[problem]\nplugin = unruly\n[bounds]\nlower = 1, 2\n",
    "[problem]\nplugin = no_energy\n",
    "[problem]\nplugin = ripple\ndimension = 100000\n[search]\nmembers = 65536\nteams = 256\n",
    "[problem\n", "", "\0\1\2\3\xff\0\0\7\1"])
def test_a_bad_file_is_refused_with_the_command_lines_message(clmhost, daemon, text):
    daemon.start()
    name = clmhost.write("bad.ini", text, "latin-1")
    assert clmhost.refusal("submit", "--conf", name) == clmhost.refusal("--conf", name)
    assert daemon.jobs() == []


def test_a_job_cannot_read_a_pipe(clmhost, daemon):
    daemon.start()
    assert "a pipe or a device" in clmhost.refusal("submit", "--plugin", "unruly",
                                                   problem__data="/dev/stdin")


def test_no_request_loads_a_library_by_its_path(clmhost, daemon):
    daemon.start()
    plugin, prior = (shutil.copy(FIXTURE_PLUGINS / name, clmhost.folder / f"stray_{name}")
                     for name in ("ripple.so", "step_prior.so"))
    stage = "[search]\nmethod = clm\n[stage.1]\n"
    for fields, cause in [
        ({"plugin": str(plugin)}, "is a path"),
        ({"plugin": str(FIXTURE_PLUGINS / "ripple.so")}, "is a path"),
        ({"plugin": "../cli/ripple.so"}, "is a path"),
        ({"plugin": "~/ripple.so"}, "is a path"),
        ({"plugin": plugin.name}, "cannot find"),
        ({"plugin": None, "conf": "[problem]\nplugin = ./stray_ripple.so"}, "is a path"),
        ({"plugin": None, "set": [f"problem.plugin={plugin}"]}, "is a path"),
        ({"conf": f"[prior]\nkind = {prior}"}, "is a path"),
        ({"conf": f"[prior]\nkind = {prior.name}"}, "cannot find"),
        ({"set": [f"prior.kind={prior}"]}, "is a path"),
        ({"conf": f"{stage}plugin = {plugin}"}, "unknown key"),
        ({"conf": f"{stage}problem.plugin = {plugin}"}, "unknown key"),
        ({"conf": stage, "set": [f"stage.1.prior.kind={prior}"]}, "unknown key"),
        ({"seed": f"1\n[prior]\nkind = {prior}"}, "line break"),
        ({"plugin_folders": [str(clmhost.folder)]}, "unknown field"),
    ]:
        status, answer = daemon.ask("POST", "/v1/jobs", daemon.request("ripple", fields))
        assert status == 400 and cause in answer["error"], fields
    assert daemon.jobs() == []


def test_the_advice_for_a_file_that_names_paths_works(clmhost, daemon):
    conf = clmhost.write("model/a.ini", "[problem]\nplugin = build/mine.so\n[stop]\nrounds = 1\n"
                         "[prior]\nkind = build/step_prior.so\nstart = 2")
    built = clmhost.folder / "model" / "build"
    built.mkdir()
    shutil.copy(FIXTURE_PLUGINS / "ripple.so", built / "mine.so")
    daemon.start("--plugin-dir", built)
    words = ["submit", "--conf", conf]
    for advice in ("--plugin mine.so", "--set prior.kind=step_prior.so"):
        message = clmhost.refusal(*words)
        assert f"give {advice}," in message and message.endswith(f"--plugin-dir {built}")
        words += advice.split()
    clmhost(*words)
    assert daemon.result(1)["plugin"] == "ripple"


def test_a_job_has_the_command_lines_warnings(clmhost, daemon):
    daemon.start()
    clmhost.write("centre.txt", "2.5")
    words = ["--conf", clmhost.write("a.ini", INI), "--seed", 1, "--set", "search.method=auto",
             "--set", "search.polish=false"]
    clmhost("submit", *words)
    warnings = daemon.result(1)["warnings"]
    assert warnings == clmhost.json(*words)["warnings"] and "stages are skipped" in warnings[0]


def test_a_plugin_and_a_prior_are_usable_once_they_are_in_a_folder(clmhost, daemon):
    folders = [clmhost.folder / name for name in ("one", "two")]
    for folder in folders:
        folder.mkdir()
    daemon.start("--plugin-dir", "../one", "--plugin-dir", folders[1])
    assert "/one, " in clmhost.refusal("submit", "--plugin", "fresh.so")
    shutil.copy(FIXTURE_PLUGINS / "ripple.so", folders[0] / "fresh.so")
    shutil.copy(FIXTURE_PLUGINS / "step_prior.so", folders[1] / "steps.so")
    assert daemon.result(daemon.submit_small("fresh.so", prior__kind="steps.so"))["success"]
    with open(f"/proc/{daemon.process.pid}/maps") as maps:
        assert "fresh.so" not in maps.read()


def test_status_shows_progress_and_cancel_keeps_the_best_point(clmhost, daemon):
    daemon.start("--grace", 100)
    number = daemon.submit_slow()
    first = eventually(lambda: (job := daemon.job(number))["fun"] is not None and job)
    eventually(lambda: daemon.job(number)["nfev"] > first["nfev"])
    shown = clmhost("status", number).stdout
    assert "state     running\nenergy    " in shown and " evaluations in " in shown
    assert "still running" in clmhost("result", number, status=1).stderr

    job = clmhost.json("cancel", number)
    assert job["state"] == "cancelled" and job == clmhost.json("cancel", number)
    printed = clmhost("result", number, "--json", status=1)
    result = json.loads(printed.stdout)
    assert (result["status"], result["fun"]) == ("interrupted", job["fun"])
    assert result["fun"] <= first["fun"] and "was cancelled" in printed.stderr


def test_jobs_run_in_order_and_on_no_more_threads_than_cores(clmhost, daemon):
    daemon.start()

    def states():
        return [job["state"] for job in daemon.jobs()]

    for threads in (1, 2, 1, 1, 1):
        daemon.submit_slow(fields={"threads": threads})
    assert states() == ["running"] + ["queued"] * 4
    clmhost("cancel", 1)
    assert states() == ["cancelled", "running"] + ["queued"] * 3
    clmhost("cancel", 3)
    clmhost("cancel", 2)
    assert states() == ["cancelled"] * 3 + ["running"] * 2
    assert daemon.job(3)["starts"] == 0
    assert [job["id"] for job in daemon.jobs("?state=running")] == [4, 5]


@pytest.mark.parametrize("early", [False, True])
def test_a_plugins_fault_fails_its_job_alone_with_the_reason(clmhost, daemon, early):
    daemon.start("--grace", 0.1)
    bystander = daemon.submit_slow()
    faults = [("crash", {}, "segmentation fault (SIGSEGV) while running the plugin"),
              ("kill", {}, "was killed (SIGKILL)"),
              ("quit", {}, "ended with exit status 0 and no result"),
              ("hog", {"memory_limit": 200}, "exceeded its memory limit of 200 MiB")]
    if not early:
        faults += [("hang", {"time_limit": 0.2}, "ran past its time limit of 0.2 s")]
    for mishap, fields, reason in faults:
        number = daemon.submit(fields=fields, problem__mishap=mishap, problem__early=early)
        printed = clmhost("result", number, "--wait", status=1)
        assert printed.stdout == "" and reason in printed.stderr
        job = daemon.job(number)
        assert (job["state"], job["starts"]) == ("failed", 8 if mishap == "kill" else 1)
        assert reason in job["reason"]
        status, answer = daemon.ask("GET", f"/v1/jobs/{number}/result")
        assert status == 409 and reason in answer["error"]
    assert (daemon.job(bystander)["state"], daemon.job(bystander)["starts"]) == ("running", 1)


def test_a_plugin_that_crashes_as_it_loads_is_refused(clmhost, daemon):
    clmhost.env["UNRULY_ABORT_ON_LOAD"] = "1"
    daemon.start()
    assert "loads the plugin was ended by signal 6" in clmhost.refusal(
        "submit", "--plugin", "unruly")
    assert daemon.result(daemon.submit_small("ripple"))["success"]


def test_a_search_with_no_finite_energy_fails_and_has_its_result(clmhost, daemon):
    daemon.start()
    number = daemon.submit_small(problem__mishap="nan")
    assert clmhost.json("result", number, "--wait", status=1)["success"] is False
    assert daemon.job(number)["reason"].startswith("the search failed: ")
    assert "has ended already" in clmhost("cancel", number, status=1).stderr


def test_a_job_that_is_only_slow_saves_at_its_time_limit(clmhost, daemon):
    daemon.start("--grace", 100)
    job = daemon.wait(daemon.submit_slow(fields={"time_limit": 0.3}))
    assert job["state"] == "failed" and "time limit" in job["reason"]
    assert job["has_result"] or job["nfev"] == 0


def test_limits_come_from_the_job_then_from_max_seconds_and_the_daemon(clmhost, daemon):
    daemon.start("--time-limit", "2h", "--memory-limit", "1.5G")

    def limits(*words, **keys):
        job = clmhost.json("submit", "--plugin", "unruly", *words, stop__max_evaluations=1, **keys)
        return job["time_limit"], job["memory_limit"]

    assert limits() == (7200, 1536)
    assert limits(stop__max_seconds=100) == (210, 1536)
    assert limits("--time-limit", "3 min", "--memory-limit", 900, stop__max_seconds=1) == (180, 900)
    for option, text in [("--time-limit", "0"), ("--time-limit", "soon"), ("--memory-limit", "2h")]:
        assert f"{option} takes" in clmhost.refusal("submit", option, text)


def test_a_jobs_log_is_bounded(daemon):
    daemon.start()
    daemon.result(daemon.submit_small(problem__mishap="flood"))
    log = (daemon.state / "jobs/1/job.log").read_bytes()
    assert len(log) < 17 << 20 and log.endswith(b"the rest is left out\n")


def test_the_programs_that_a_plugin_started_end_with_its_job(daemon):
    daemon.start()
    number = daemon.submit_slow(problem__mishap="spawn", problem__journal="journal")
    spawned = eventually(lambda: dict(daemon.journal()).get("spawned"))
    daemon.ask("POST", f"/v1/jobs/{number}/cancel")
    eventually(lambda: not is_alive(spawned))


def test_an_ordinary_run_loads_none_of_the_servers_libraries():
    program = (BUILD / "clmhost").read_bytes()
    assert b"libjansson.so" in program
    assert b"libmicrohttpd.so" not in program and b"libsqlite3.so" not in program
