"""What a run prints, and what it leaves in its folder."""

import csv
import json
import math
import os
import pty
import re
import subprocess

import pytest

RIPPLE = ("--plugin", "ripple.so", "--set", "stop.max_evaluations=3000")


def ripple(x):
    return -3 + sum((v - 1.25) ** 2 + 10 * (1 - math.cos(2 * math.pi * (v - 1.25))) for v in x)


def outcome(result):
    return result["fun"], result["x"], result["nfev"]


def test_json_tells_the_best_point_and_what_it_cost(clmhost):
    result = clmhost.json(*RIPPLE, "--seed", 1)
    assert (result["format"], result["success"], result["status"]) == (1, True, "max_evaluations")
    assert result["fun"] == pytest.approx(ripple(result["x"]), abs=1e-12)
    assert result["figures"] == {"excess": result["fun"] + 3, 'café "quoted"': None}
    assert sum(result["nfev_by"].values()) == result["nfev"] == 3000
    assert result["nfev_by"][result["found_by"]] > 0
    energies = [minimum["fun"] for minimum in result["minima"]]
    assert energies == sorted(energies) and energies[0] == result["fun"]
    assert list(clmhost.folder.iterdir()) == []


def test_the_summary_tells_the_same(clmhost):
    done = clmhost("--plugin", "ripple", "--seed", 1, "--quiet", problem__depth=0)
    assert done.stderr == ""
    for line in (r"problem +ripple, 4 variables; method auto, seed 1$", r"energy +-3\.000000$",
                 r"figures +excess = ", r"found +by \w+ .* independent starts", r"cost +\d+ eval",
                 r"status +converged: "):
        assert re.search(f"^{line}", done.stdout, re.MULTILINE), line


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_one_log_has_each_warning_once(clmhost, flags):
    command = clmhost.command("--plugin", "no_initial.so", *flags, prior__kind="gaussian",
                              search__method="clm", stop__max_evaluations=4)
    log = subprocess.check_output(command, env=clmhost.env, stderr=subprocess.STDOUT, text=True)
    prose = "".join(line for line in log.splitlines() if not line.startswith("{"))
    assert prose.count("only once") == prose.count("has no gradient") == 1


def summary(done):
    return dict(line.split(maxsplit=1) for line in done.stdout.splitlines() if line[0] != " ")


@pytest.mark.parametrize("flags, errors, words", [
    ([], subprocess.DEVNULL, "the gradient disagrees"),
    (["--quiet"], subprocess.STDOUT, "the gradient disagrees"),
    ([], subprocess.STDOUT, "given above, 1 in all")])
def test_a_summary_has_its_warnings_or_points_to_them(clmhost, flags, errors, words):
    command = clmhost.command("--plugin", "hazard", "--seed", 1, *flags, problem__dimension=4,
                              problem__wrong=2, stop__max_evaluations=3000)
    log = subprocess.check_output(command, env=clmhost.env, stderr=errors, text=True)
    assert f"\nwarning   {words}" in log and log.count("the gradient disagrees") == 1


def test_starts_at_other_points_of_the_lowest_energy_are_told_apart(clmhost):
    """The six-hump camel has each of its three minima twice."""
    result = clmhost.json("--plugin", "four_hooks", "--seed", 1)
    lines = summary(clmhost("--plugin", "four_hooks", "--seed", 1))
    assert (lines["energy"], lines["next"]) == ("-1.031628", "-0.215463824, 2.104250")
    assert (f"{result['times_found']} independent starts in all "
            f"({result['minima'][0]['times_found']} at this point") in lines["found"]


@pytest.mark.parametrize("floor", [1e9, -1e10, 0])
def test_energies_have_the_digits_that_tell_them_apart(clmhost, floor):
    """Rastrigin's function has its next minima at 0.994959 and 3.979831, each twice."""
    lines = summary(clmhost("--plugin", "ripple", "--seed", 1, problem__floor=floor,
                            problem__dimension=1))
    assert float(lines["energy"]) - floor == pytest.approx(0, abs=1e-4)
    heights = [float(text) - floor for text in lines["next"].split(",")]
    assert heights[:2] == pytest.approx([0.994959, 3.979831], abs=1e-4)


@pytest.mark.parametrize("keys, warned", [
    ({}, True), ({"prior__sigma": 0.01, "stop__rounds": 1}, True), ({"stop__target": 99}, False)])
def test_a_warm_start_claims_only_its_own_region(clmhost, keys, warned):
    result = clmhost.json("--plugin", "ripple", "--seed", 1, prior__kind="file",
                          prior__file=clmhost.write("x0.csv", "3,3,3,3"), **keys)
    assert any("only surround the given points" in one for one in result["warnings"]) == warned


def test_what_a_plugin_prints_stays_out_of_the_result(clmhost):
    done = clmhost(*RIPPLE, "--json", problem__chatter="yes")
    assert json.loads(done.stdout)["success"] and "ripple speaking" in done.stderr


@pytest.mark.parametrize("seed", [0, 2**53 + 1, 2**64 - 1])
def test_any_seed_is_reported_exactly(clmhost, seed):
    assert clmhost.json(*RIPPLE, "--seed", seed, "--out", "out")["seed"] == seed
    assert clmhost.json("--conf", "out/settings.ini")["seed"] == seed


def test_a_drawn_seed_repeats_the_run(clmhost):
    first, second = clmhost.json(*RIPPLE), clmhost.json(*RIPPLE)
    assert first["seed"] != second["seed"]
    assert outcome(clmhost.json(*RIPPLE, "--seed", first["seed"])) == outcome(first)


def test_the_folder_holds_the_result_the_trace_and_the_ensemble(clmhost):
    printed = clmhost(*RIPPLE, "--json", "--out", "a/b", search__members=6, search__method="clm")
    out = clmhost.folder / "a" / "b"
    assert (out / "result.json").read_text() == printed.stdout
    result = json.loads(printed.stdout)
    trace = list(csv.DictReader((out / "trace.csv").read_text().splitlines()))
    best = [float(row["best"]) for row in trace if row["best"]]
    assert best == sorted(best, reverse=True) and best[-1] >= result["fun"]
    members = list(csv.reader((out / "members.csv").read_text().splitlines()))
    assert [len(row) for row in members] == [4] * 6
    assert not list(out.glob("*.partial"))


@pytest.mark.parametrize("intervals", [1, 253, 254, 1001])
def test_one_round_is_kept_from_end_to_end_in_few_rows(clmhost, intervals):
    clmhost("--plugin", "ripple", "--seed", 1, "--out", "out", search__method="clm",
            clm__intervals=intervals, stop__rounds=2, problem__depth=0, search__members=4)
    rows = list(csv.DictReader((clmhost.folder / "out" / "ring.csv").read_text().splitlines()))
    marks = [int(row["interval"]) for row in rows]
    assert marks == sorted(set(marks)) and (marks[0], marks[-1]) == (0, intervals)
    assert min(intervals, 127) < len(rows) <= 256
    assert all(-3 <= float(row["lowest"]) <= float(row["highest"]) for row in rows)


@pytest.mark.parametrize("intervals, stage", [(9, "1"), (11, "0")])
def test_the_longest_part_of_a_staged_round_is_kept(clmhost, intervals, stage):
    clmhost("--plugin", "ripple", "--seed", 1, "--out", "out", search__method="clm", stop__rounds=2,
            clm__intervals=intervals, stage__1__intervals=10, stage__1__depth=0)
    rows = list(csv.DictReader((clmhost.folder / "out" / "ring.csv").read_text().splitlines()))
    assert [row["stage"] for row in rows] == [stage] * (max(intervals, 10) + 1)


@pytest.mark.parametrize("label", ['a ; b # "c" \'d\' \\', "=1+1,", "σ [x]"])
def test_the_saved_settings_repeat_the_run_from_any_folder(clmhost, label):
    clmhost.write("starts;1.csv", "1,2,3,4\n0,0,1,1\n")
    first = clmhost.json(*RIPPLE, "--out", "one", problem__label=label, prior__kind="file",
                         prior__file="starts;1.csv", prior__sigma=0.1 + 0.2, bounds__upper="inf",
                         search__method="clm", stage__1__depth=1, stage__1__clm__intervals=3)
    clmhost.folder /= "one"
    del clmhost.env["CLM_PLUGIN_PATH"]
    assert outcome(clmhost.json("--conf", "settings.ini", "--out", "two")) == outcome(first)
    assert (clmhost.folder / "two" / "label.txt").read_text(encoding="utf-8") == label


def test_an_earlier_run_is_replaced_only_when_asked(clmhost):
    first = clmhost(*RIPPLE, "--json", "--out", "out").stdout
    assert "--overwrite" in clmhost.refusal(*RIPPLE, "--out", "out")
    assert (clmhost.folder / "out" / "result.json").read_text() == first
    second = clmhost(*RIPPLE, "--json", "--out", "out", "--overwrite").stdout
    assert (clmhost.folder / "out" / "result.json").read_text() == second != first


@pytest.mark.parametrize("start", ["out", "out/result.json"])
def test_a_warm_start_begins_at_the_earlier_best(clmhost, start):
    first = clmhost.json(*RIPPLE, "--out", "out")
    warm = clmhost.json(*RIPPLE, prior__kind="file", prior__file=start, stop__max_evaluations=100)
    assert warm["fun"] <= first["fun"]


def test_points_of_another_size_are_refused(clmhost):
    clmhost(*RIPPLE, "--out", "out")
    for start in ("out/result.json", "out/members.csv"):
        message = clmhost.refusal(*RIPPLE, prior__kind="file", prior__file=start,
                                  problem__dimension=7)
        assert start in message and "have 4 " in message and "the problem has 7" in message


def test_a_result_that_cannot_be_printed_is_a_failure(clmhost):
    with open("/dev/full", "w") as full:
        done = subprocess.run(clmhost.command(*RIPPLE), env=clmhost.env, stdout=full,
                              stderr=subprocess.PIPE, encoding="utf-8")
    assert done.returncode == 1 and "No space left" in done.stderr


def test_a_progress_line_appears_on_a_terminal_only(clmhost):
    assert "\r" not in clmhost("--plugin", "ripple", "--threads", 1, stop__max_seconds=0.25).stderr
    screen, terminal = pty.openpty()
    command = clmhost.command("--plugin", "ripple", problem__floor=1e9, stop__max_seconds=100)
    with subprocess.Popen(command, env=clmhost.env, stdout=subprocess.DEVNULL,
                          stderr=terminal) as process:
        os.close(terminal)
        line = os.read(screen, 200).decode()
        process.terminate()
    os.close(screen)
    assert re.match(r"\r[\d.]+ s  \d+ evaluations  (best 1\d{9}\.\d{5} |no finite)", line)
