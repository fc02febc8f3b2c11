"""Many jobs at once: choosing, retrying, removing and tabulating them."""

import csv
import io
import json

from conftest import outcome
from daemon_fixture import SLOW, eventually


def ids(daemon, query=""):
    return [job["id"] for job in daemon.jobs(query)]


def table(clmhost, *words):
    return list(csv.DictReader(io.StringIO(clmhost("results", *words).stdout)))


def test_jobs_are_chosen_by_ids_ranges_and_state(clmhost, daemon):
    daemon.start("--cores", 1)
    for _ in range(7):
        daemon.submit_slow()
    assert clmhost("cancel", 6, "2-3", 3).stdout == "cancelled 3 jobs: 2-3 6\n"
    assert ids(daemon, "?ids=5-99,1-6,2&state=queued") == [4, 5, 7]
    listed = clmhost.json("jobs", "--state", "cancelled", "3-7")["jobs"]
    assert [job["id"] for job in listed] == [3, 6]
    assert clmhost("status", 1, 2).stdout.count("\nstate  ") == 2
    assert "there is no job 8" in clmhost.refusal("cancel", 4, 8)
    assert clmhost.json("cancel", "--state", "queued") == {"changed": [4, 5, 7], "refused": []}
    assert ids(daemon, "?state=running") == [1]
    clmhost("cancel", "1-7")
    assert [(job["state"], job["starts"]) for job in daemon.jobs()] == (
        [("cancelled", 1)] + [("cancelled", 0)] * 6)


def test_a_bad_choice_changes_nothing(clmhost, daemon):
    daemon.start().result(daemon.submit_small())
    for words, cause in [([], "ID is missing"), (["all"], '"all" is'), (["3-1"], '"3-1" is not'),
                         (["1,"], "is not the number"), (["--state", "dead"], "must be queued"),
                         (["--state", "done&x"], "--state takes"), ([1, 2], "no job 2"),
                         (range(1, 9000, 2), "too many ids")]:
        assert cause in clmhost.refusal("remove", *words)
    for path, cause in [("remove", '"ids" or "state"'), ("remove?ids=", "is not the number"),
                        ("remove?ids=1&ids=2", "twice"), ("1/retry?time_limit=0", "above 0")]:
        status, answer = daemon.ask("POST", f"/v1/jobs/{path}")
        assert status == 400 and cause in answer["error"]
    assert ids(daemon) == [1]


def test_a_retried_job_goes_on_from_its_checkpoint(clmhost, daemon):
    daemon.start()
    number = daemon.submit_slow(problem__journal="journal", search__seed=3)
    eventually(daemon.journal)
    assert "is running; only one that failed" in clmhost("retry", number, status=1).stderr
    clmhost("cancel", number)
    shown = clmhost("result", number, status=1).stdout
    assert "`clmhost retry 1` continues" in shown and "--resume" not in shown
    clmhost.write("gate", "")
    assert clmhost("retry", number).stdout == "queued 1 job: 1\n"
    result = daemon.result(number)
    assert outcome(result) == outcome(clmhost.json("--plugin", "unruly", "--seed", 3, **SLOW))
    assert sum(calls for word, calls in daemon.journal() if word == "calls") == result["nfev"]


def test_all_failed_jobs_are_retried_once_their_cause_is_mended(clmhost, daemon):
    clmhost.env.update(RIPPLE_MISHAP="abort", RIPPLE_MISHAP_AT="100")
    daemon.start()
    for plugin in ("ripple", "unruly", "ripple"):
        daemon.wait(daemon.submit_small(plugin))
    reason = daemon.job(3)["reason"]
    assert "`clmhost retry 3` continues" in reason and "--resume" not in reason
    daemon.stop()
    del clmhost.env["RIPPLE_MISHAP"]
    daemon.start()
    assert clmhost("retry", "--state", "failed").stdout == "queued 2 jobs: 1 3\n"
    printed = clmhost("result", "1-3", "--wait", "--json").stdout
    assert [json.loads(line)["plugin"] for line in printed.splitlines()] == [
        "ripple", "unruly", "ripple"]
    assert daemon.job(3)["reason"] is None
    assert clmhost("retry", 1, 2, status=1).stderr.count("is done") == 2


def test_a_retry_takes_new_limits_or_a_fresh_start(clmhost, daemon):
    daemon.start("--grace", 100)
    failed = daemon.wait(daemon.submit_slow(fields={"time_limit": 0.2}, problem__journal="journal"))
    assert clmhost.json("retry", 1)["time_limit"] == failed["seconds"] + 0.2
    assert daemon.wait(1)["nfev"] > failed["nfev"]
    clmhost.write("gate", "")
    job = clmhost.json("retry", 1, "--time-limit", "1h", "--memory-limit", "2G", "--fresh")
    assert (job["time_limit"], job["memory_limit"], job["nfev"]) == (3600, 2048, 0)
    assert daemon.result(1)["nfev"] == daemon.journal()[-1][1]


def test_a_removed_job_leaves_no_files_and_its_id_is_not_used_again(clmhost, daemon):
    daemon.start("--cores", 1)
    for centre in (1, 2, 1):
        daemon.wait(daemon.submit_small(problem__data=clmhost.write("centre.txt", str(centre))))
    daemon.submit_slow(), daemon.submit_slow()
    (daemon.state / "jobs/1/link").symlink_to(clmhost.folder)
    done = clmhost("remove", 1, 2, 4, 5, status=1)
    assert done.stdout == "removed 3 jobs: 1-2 5\n" and "4 is running; cancel it" in done.stderr
    assert ids(daemon) == [3, 4] and (clmhost.folder / "centre.txt").exists()
    assert not any((daemon.state / f"jobs/{number}").exists() for number in (1, 2))
    eventually(lambda: len(list((daemon.state / "inputs").iterdir())) == 1)
    assert clmhost.json("--conf", daemon.state / "jobs/3/settings.ini")["success"]
    assert daemon.submit_small() == 6


def test_the_table_has_the_results_and_the_settings_that_differ(clmhost, daemon):
    daemon.start()
    assert clmhost("results").stdout == (
        "id,state,fun,nfev,seconds,status,converged,times_found,reason\n")
    for floor, more in [(-1, {}), (-2, {"problem__label": 'a, "b"'}), (-1, {})]:
        daemon.submit_small("ripple", {"seed": 2**63 - 1}, problem__floor=floor, **more)
    rows = table(clmhost, "--wait", "--x")
    assert list(rows[0])[:5] == ["id", "state", "problem.floor", "problem.label", "fun"]
    assert [(row["problem.floor"], row["problem.label"]) for row in rows] == [
        ("-1", ""), ("-2", 'a, "b"'), ("-1", "")]
    for row in rows:
        result = daemon.result(row["id"])
        assert (float(row["fun"]), int(row["nfev"]), row["status"]) == (
            result["fun"], result["nfev"], result["status"])
        assert float(row["figures.excess"]) == result["figures"]["excess"]
        assert [float(row[f"x[{i}]"]) for i in range(4)] == result["x"]
    assert not {"problem.floor", "x[0]"} & table(clmhost, 1, 3)[0].keys()


def test_the_table_names_the_files_that_differ_and_why_a_job_failed(clmhost, daemon):
    daemon.start()
    for name, mishap in [("a", "none"), ("b", "crash")]:
        daemon.submit_small(problem__data=clmhost.write(f"{name}/c.txt", str(ord(name))),
                            problem__mishap=mishap)
    done, failed = table(clmhost, "--wait")
    assert "a/c.txt" in done["label"] and done["problem.data"] != failed["problem.data"]
    assert (failed["state"], failed["fun"]) == ("failed", "") and "SIGSEGV" in failed["reason"]
    assert [row["id"] for row in table(clmhost, "--state", "done")] == ["1"]


def test_the_list_shows_the_time_since_a_job_started(clmhost, daemon):
    daemon.start("--cores", 1)
    done = daemon.wait(daemon.submit_small())
    running, queued = daemon.submit_slow(), daemon.submit_slow()
    assert done["elapsed"] == done["ended"] - done["started"]
    assert daemon.job(running)["elapsed"] < daemon.job(running)["elapsed"]
    assert daemon.job(queued)["elapsed"] is None
    header, *lines = map(str.split, clmhost("jobs").stdout.splitlines())
    assert [line[header.index("elapsed")][:2] for line in lines] == ["0:", "0:", "-"]
