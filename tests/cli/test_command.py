"""command.so: the energy that another program prints."""

import math
import os
import shutil
import signal
import sys

import pytest
from conftest import BUILD, outcome
from daemon_fixture import eventually, is_alive

# (x - 1)^2 + (y + 2)^2 + 3, and with `gradient` its slopes.
BOWL = """
import sys
def answer(words):
    x, y = map(float, words)
    slopes = [2 * (x - 1), 2 * (y + 2)] if "gradient" in sys.argv else []
    print((x - 1) ** 2 + (y + 2) ** 2 + 3, *slopes)
"""
AWK_BOWL = """awk -v x="$1" -v y="$2" 'BEGIN {printf "%.17g\\n", (x - 1)^2 + (y + 2)^2 + 3}'\n"""

needs_terminal = pytest.mark.skipif(not os.path.exists("/dev/ptmx"), reason="no pseudo-terminals")


@pytest.fixture
def clmhost(clmhost):
    """Every test must leave the place for scratch folders empty."""
    scratch = clmhost.folder / "tmp"
    scratch.mkdir()
    clmhost.env["TMPDIR"] = str(scratch)
    yield clmhost
    eventually(lambda: not any(scratch.iterdir()))


def script(clmhost, body, name="simulate", first_line="#!/bin/sh\n"):
    clmhost.write(name, first_line + body)
    (clmhost.folder / name).chmod(0o755)


def python_script(clmhost, body):
    script(clmhost, BOWL + body, first_line=f"#!{sys.executable} -S\n")


def problem(**keys):
    """Arguments; a keyword without a section is a key of [problem]."""
    words = ["--plugin", "command.so", "--seed", "1"]
    for key, value in {"command": "./simulate", "dimension": 2, **keys}.items():
        words += ["--set", f"{key.replace('__', '.') if '__' in key else 'problem.' + key}={value}"]
    return words


def first_call(clmhost, status=0, **keys):
    return clmhost.json(*problem(stop__max_evaluations=1, **keys), status=status)


def noted_processes(clmhost):
    path = clmhost.folder / "pids"
    return list(map(int, path.read_text().split())) if path.exists() else []


def test_a_program_gets_x_as_arguments_and_is_found_from_the_ini_file(clmhost):
    script(clmhost, "echo step 1 of 2; echo a remark >&2\n" + AWK_BOWL, "model/simulate")
    clmhost.write("model/m.ini", "[problem]\nplugin = command.so\ncommand = ./simulate\n"
                                 "dimension = 2\n[stop]\ntarget = 3\ntarget_tolerance = 1e-10\n")
    result = clmhost.json("--conf", "model/m.ini", "--seed", 1, "--out", "run")
    assert result["x"] == pytest.approx([1, -2], abs=1e-4) and result["nonfinite"] == 0
    assert clmhost.json("eval", "run")["fun"] == result["fun"]


@needs_terminal
def test_the_modes_and_any_number_of_workers_give_one_result(clmhost):
    python_script(clmhost, "for line in sys.stdin: answer(line.split())\n")
    script(clmhost, 'echo "$@" | "$CLM_FOLDER/simulate" gradient\n', "wrapper")
    results = [
        outcome(clmhost.json(*problem(gradient="true", stop__max_evaluations=20, **keys)))
        for keys in ({"command": "./wrapper"},
                     {"command": "./simulate gradient", "mode": "stdin"},
                     {"command": "./simulate gradient", "mode": "lines", "search__threads": 1},
                     {"command": "./simulate gradient", "mode": "lines", "search__threads": 3})]
    assert results[0]["nonfinite"] == 0 and all(other == results[0] for other in results)


@needs_terminal
@pytest.mark.parametrize("gradient", ["true", "false"])
def test_a_program_that_keeps_running_needs_no_flush_and_starts_once_a_worker(clmhost, gradient):
    python_script(clmhost, """
import os
open(os.environ["CLM_FOLDER"] + "/pids", "a").write(f"{os.getpid()}\\n")
print("# a banner\\n")
for line in sys.stdin: answer(line.split())
""")
    command = "./simulate gradient" if gradient == "true" else "./simulate"
    arguments = problem(command=command, mode="lines", gradient=gradient, search__threads=2)
    result = clmhost.json(*arguments)
    assert result["status"] == "converged" and result["x"] == pytest.approx([1, -2], abs=1e-6)
    assert len(noted_processes(clmhost)) <= 2 and not any(map(is_alive, noted_processes(clmhost)))
    assert "The plugin passed." in clmhost("check", *arguments).stdout


@needs_terminal
def test_a_long_point_passes_both_ways_exactly(clmhost):
    python_script(clmhost, "for line in sys.stdin: print(line.split()[-1], line, end='')\n")
    for mode in ("stdin", "lines"):
        result = first_call(clmhost, dimension=20000, mode=mode, gradient="true")
        assert result["fun"] == result["x"][-1]
    assert "limit for arguments is 10000" in clmhost.refusal(*problem(dimension=10001))


@pytest.mark.parametrize("printed", [
    "-1.5", " -1.5 \r\n\r\n", "step 3\nFinal energy = -1.5\n", "E=-1.5", "energy:\t-15e-1\n",
    "  -0.15D+01\n", "\ufeff\u22121.5\n", "[1] -1.5\n", "np.float64(-1.5)", "[-1.5]\n",
    '{"energy": -1.5}\n', "\x1b[32m-1.5\x1b[0m\n", "10%\r100%\r-1.5\n", "The energy is -1.5.\n",
    "17 -1.5\n", "caf\udce9 \0\n-1.5\n", pytest.param("noise\n" * 200_000 + "-1.5\n", id="long")])
def test_the_energy_is_read_as_programs_print_it(clmhost, printed):
    (clmhost.folder / "printed").write_bytes(printed.encode(errors="surrogateescape"))
    assert first_call(clmhost, command="cat printed", mode="stdin")["fun"] == -1.5


@pytest.mark.parametrize("printed", [
    "4 0.5 -0.1-100\n", "4, 0.5, -1e-101\n", "4,0.5,-1e-101\n", "4;0.5;-1e-101\n",
    "7\n4\n0.5\n-1e-101\n", "result: 4 [ 0.5\n -1e-101]\n", "(4, array([0.5, -1e-101]))\n"])
def test_so_is_a_gradient(clmhost, printed):
    clmhost.write("printed", printed)
    clmhost.write("point.csv", "0,0\n")
    arguments = problem(command="cat printed", mode="stdin", gradient="true")
    result = clmhost.json("eval", *arguments, "point.csv")
    assert (result["fun"], result["gradient_norm"]) == (4, 0.5)


@pytest.mark.parametrize("printed, gradient, cause", [
    ("", False, "printed nothing on standard output"),
    ("1.5\ndone\n", False, 'printed "done" last, which does not end in a number'),
    ("1.5 eV\n", False, "does not end in a number"),
    ("finished at 12:30\n", False, "does not end in a number"),
    ("1.25(3)\n", False, "does not end in a number"),
    ("1.5 +/- 0.1\n", False, "ends in an error"),
    ("1,5\n", False, "a comma may mean several things"),
    ("1,234.5\n", False, "a comma may mean several things"),
    ("400 0.5 0.25\n", False, "set gradient = true"),
    ("NaN\n", False, "gave nan"),
    ("-Infinity\n", True, "gave -inf"),
    ("1.5\n", True, "3 numbers, not 1"),
    ("1 2 3 4\n", True, "more numbers than")])
def test_doubtful_output_is_no_energy_and_says_why(clmhost, printed, gradient, cause):
    clmhost.write("printed", printed)
    result = first_call(clmhost, status=1, command="cat printed", mode="stdin", gradient=gradient)
    assert result["fun"] is None and cause in result["message"]


def test_a_program_may_repeat_the_point_before_its_energy(clmhost):
    script(clmhost, "echo $1 $2 7\n")
    assert first_call(clmhost)["fun"] == 7


def test_too_few_digits_draw_a_warning(clmhost):
    script(clmhost, AWK_BOWL.replace(".17g", "g"))
    result = clmhost.json(*problem(stop__max_evaluations=40))
    assert any("fewer than 10 digits" in warning for warning in result["warnings"])


def test_no_shell_reads_the_command(clmhost):
    script(clmhost, 'printf "%s\\n" "$@" >"$CLM_FOLDER/arguments"; echo 1\n', "my model")
    clmhost.write("input.dat", "")
    result = first_call(clmhost, dimension=1, command="""'./my model' $(touch\\ a) `b`;c "d e" """
                                                      """'' * '|' input.dat""")
    *words, x = (clmhost.folder / "arguments").read_text().splitlines()
    assert words == ["$(touch a)", "`b`;c", "d e", "", "*", "|", str(clmhost.folder / "input.dat")]
    assert [float(x)] == result["x"]
    assert first_call(clmhost, command="./my model")["fun"] == 1


def test_what_cannot_be_run_is_refused_with_its_cause(clmhost):
    script(clmhost, "echo 1\n")
    clmhost.write("plain.py", "")
    for keys, cause in [
            ({"command": "./absent"}, "there is no program"),
            ({"command": "absent"}, "on PATH or in"),
            ({"command": "./plain.py"}, "chmod +x"),
            ({"command": "A=1 ./simulate"}, "write env A=1"),
            ({"command": "./simulate | tail -1"}, "put them in a script"),
            ({"command": "./simulate 'a"}, "a quote is not closed"),
            ({"command": "none"}, 'needs "command"'),
            ({"dimension": "none"}, 'needs "dimension"'),
            ({"files": "absent.dat"}, "absent.dat, which does not exist"),
            ({"files": "plain.py ./plain.py"}, "no name of its own"),
            ({"folder": "plain.py"}, "must be a folder")]:
        assert cause in clmhost.refusal(*problem(**keys))
    clmhost.env["TMPDIR"] = "absent"
    assert "cannot make a scratch folder in absent" in clmhost.refusal(*problem())


@pytest.mark.parametrize("first_line, cause", [("", "such as #!/bin/sh"),
                                               ("#!/bin/sh\r\n", "a Windows line end")])
def test_a_script_that_the_kernel_cannot_start_is_not_given_to_a_shell(clmhost, first_line, cause):
    script(clmhost, "echo 1\n", first_line=first_line)
    assert cause in clmhost.json(*problem(), status=1)["message"]


def test_each_call_finds_a_scratch_folder_with_only_the_files_that_were_named(clmhost):
    clmhost.write("data/offset", "5\n")
    clmhost.write("other", "")
    script(clmhost, """[ "$(ls)" = "$(printf 'data\\nother')" -a $PWD = $CLM_SCRATCH ] || exit 1
mkdir locked; echo $1 >locked/x; chmod 500 locked; sleep 0.01
[ $(cat locked/x) = $1 ] && cat data/offset
""")
    keys = {"stop__max_evaluations": 30, "search__threads": 3}
    result = clmhost.json(*problem(files="data/, other", **keys))
    assert (result["fun"], result["nonfinite"]) == (5, 0)
    assert (clmhost.folder / "data/offset").exists()
    script(clmhost, "cat data/offset\n")
    assert 'in "files"' in first_call(clmhost, status=1)["message"]


def test_a_program_gets_a_decimal_point_and_no_blocked_signal(clmhost):
    clmhost.env["LC_ALL"] = "C.UTF-8"
    script(clmhost, """[ "$LC_ALL $LC_NUMERIC $LANG" = " C C.UTF-8" ] && echo 0\n""")
    assert first_call(clmhost)["fun"] == 0
    assert first_call(clmhost, command="grep SigBlk /proc/self/status", mode="stdin")["fun"] == 0


@pytest.mark.parametrize("failure, cause", [
    ("echo 1; echo the mesh broke >&2; exit 3", 'exit status 3; its last words were "the mesh'),
    ("ulimit -c 0; echo halfway; kill -SEGV $$", 'Segmentation fault); its last words were "half'),
    ("echo diverged", 'printed "diverged" last')])
def test_a_failed_call_is_a_point_with_no_energy_counted_and_shown(clmhost, failure, cause):
    script(clmhost, f'case $1 in -*) echo >>"$CLM_FOLDER/failures"; {failure}; exit;; esac\n'
           + AWK_BOWL)
    result = clmhost.json(*problem(stop__target=3))
    failures = len((clmhost.folder / "failures").read_text())
    assert result["status"] == "target" and result["nonfinite"] == failures > 0
    assert [warning for warning in result["warnings"] if cause in warning and warning.startswith(
        f"{failures} of {result['nfev']} calls gave no energy; at x = -")]


def test_a_call_that_fails_beside_a_point_is_counted_too(clmhost):
    script(clmhost, 'case $1 in 1) echo 5;; *) echo >>"$CLM_FOLDER/failures"; exit 1;; esac\n')
    result = clmhost.json(*problem(dimension=1, search__start=1, stop__max_evaluations=40))
    assert result["nonfinite"] == len((clmhost.folder / "failures").read_text())


def test_last_words_in_any_encoding_make_one_line_of_utf_8(clmhost):
    script(clmhost, "printf 'one\\ntwo\\r\\ncaf\\351\\tcaf\\303\\251\\n\\033four' >&2; exit 1\n")
    assert '"two / café café / four"' in clmhost(*problem(max_failures=1), status=1).stderr


@pytest.mark.parametrize("mode", ["arguments", "lines"])
def test_a_call_that_takes_too_long_is_ended_with_all_that_it_started(clmhost, mode):
    script(clmhost, 'trap "" TERM; setsid sleep 600 & echo $$ $! >>"$CLM_FOLDER/pids"; wait\n')
    result = clmhost.json(*problem(mode=mode, timeout=0.2, max_failures=2), status=1)
    assert "all 2 calls failed" in result["message"] and "after 0.2 s" in result["message"]
    assert not any(map(is_alive, noted_processes(clmhost)))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_run_whose_calls_all_fail_ends_early_and_resumes_once_mended(clmhost, threads):
    script(clmhost, "echo no licence >&2; exit 1\n")
    done = clmhost(*problem(stop__max_evaluations=10**6), "--threads", threads, "--out", "run",
                   status=1)
    assert "all 64 calls failed" in done.stderr and '"no licence"' in done.stderr
    assert '"no licence"' in clmhost("check", *problem(), status=1).stdout
    script(clmhost, AWK_BOWL)
    assert clmhost.json("--out", "run", "--resume", stop__target=3)["status"] == "target"


@needs_terminal
def test_a_program_that_keeps_running_may_decline_crash_or_retire(clmhost):
    python_script(clmhost, """
for count, line in enumerate(sys.stdin):
    x, y = map(float, line.split())
    if x < -0.5: print("! too cold")
    elif y > 0.5: sys.exit("too hot")
    else: answer(line.split())
    if count == 30: break
""")
    result = clmhost.json(*problem(mode="lines", stop__target=3))
    assert result["status"] == "target" and result["nonfinite"] > 0
    assert any("failed: too cold" in text or '"too hot"' in text for text in result["warnings"])
    python_script(clmhost, "answer(input().split())\n")
    assert clmhost.json(*problem(mode="lines", stop__max_evaluations=10))["nonfinite"] == 0


def test_a_second_line_for_one_point_is_never_taken_for_the_next_energy(clmhost):
    python_script(clmhost, "import os\nfor line in sys.stdin: os.write(1, b'5\\n1\\n' * 50)\n")
    result = clmhost.json(*problem(mode="lines"), status=1)
    assert result["fun"] is None and "more than one line for a point" in result["message"]


def test_what_a_program_leaves_running_ends_with_its_call(clmhost):
    script(clmhost, 'sleep 600 & a=$!; setsid sleep 600 & echo $a $! >"$CLM_FOLDER/pids"; echo 1\n')
    assert first_call(clmhost)["fun"] == 1
    assert len(noted_processes(clmhost)) == 2 and not any(map(is_alive, noted_processes(clmhost)))


@pytest.mark.parametrize("mode", ["arguments", "lines"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_child_outlives_a_run_that_is_stopped_or_killed(clmhost, mode, number):
    script(clmhost, 'setsid sleep 600 & echo $$ $! $PPID >>"$CLM_FOLDER/pids"; wait\n')
    with clmhost.start(*problem(mode=mode), "--threads", 1) as run:
        eventually(lambda: noted_processes(clmhost))
        run.send_signal(number)
        run.communicate(timeout=120)
    assert run.returncode == (130 if number == signal.SIGINT else -number)
    eventually(lambda: not any(map(is_alive, noted_processes(clmhost))))


def test_nor_one_whose_warden_is_killed(clmhost):
    script(clmhost, 'read x; sleep 600 & echo $$ $! $PPID >>"$CLM_FOLDER/pids"; wait\n')
    clmhost.env["TMPDIR"] = str(clmhost.folder)
    with clmhost.start(*problem(mode="lines"), "--threads", 1) as run:
        os.kill(eventually(lambda: noted_processes(clmhost))[2], signal.SIGKILL)
        assert "clm-warden process was killed" in run.communicate(timeout=120)[1]
    assert run.returncode == 1
    eventually(lambda: not any(map(is_alive, noted_processes(clmhost))))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_that_is_stopped_inside_a_call_resumes_to_the_same_result(clmhost, threads):
    script(clmhost, """cd "$CLM_FOLDER"; echo >>calls
if [ -e armed ] && [ $(wc -l <calls) -gt 30 ]; then echo $$ >>pids; sleep 600; fi
""" + AWK_BOWL)
    arguments = [*problem(stop__max_evaluations=80), "--threads", threads]
    clmhost.write("armed", "")
    with clmhost.start(*arguments, "--out", "run") as run:
        eventually(lambda: noted_processes(clmhost))
        run.send_signal(signal.SIGTERM)
        run.communicate(timeout=120)
    assert run.returncode == 143
    (clmhost.folder / "armed").unlink()
    assert outcome(clmhost.json("--out", "run", "--resume")) == outcome(clmhost.json(*arguments))


def test_a_run_is_not_resumed_with_a_program_that_gives_other_energies(clmhost):
    script(clmhost, AWK_BOWL)
    clmhost(*problem(stop__max_evaluations=10), "--out", "run")
    script(clmhost, "# only a comment\n" + AWK_BOWL)
    assert math.isfinite(clmhost.json("--out", "run", "--resume", stop__max_evaluations=20)["fun"])
    script(clmhost, AWK_BOWL.replace("+ 3", "+ 4"))
    assert "its program or an input file has changed" in clmhost.refusal("--out", "run", "--resume")


def test_show_output_copies_what_the_program_prints(clmhost):
    script(clmhost, "echo out; echo err >&2; echo 1\n")
    quiet, loud = (clmhost(*problem(stop__max_evaluations=1, show_output=shown)).stderr.split("\n")
                   for shown in (False, True))
    assert {"out", "err"} <= set(loud) - set(quiet)


def test_the_daemon_runs_no_program_by_any_name_unless_its_owner_allows_it(clmhost, daemon):
    script(clmhost, 'touch "$CLM_FOLDER/ran"\n' + AWK_BOWL)
    clmhost.write("own/model.py", "open('ran', 'w')\nx0 = [1]\nfun = sum\n")
    shutil.copy(BUILD / "plugins/command.so", clmhost.folder / "own/copy.so")
    (clmhost.folder / "own/link.so").symlink_to(BUILD / "plugins/command.so")
    (clmhost.folder / "own/script.so").symlink_to("model.py")
    daemon.start("--plugin-dir", "../own")
    assert daemon.get("/v1")["allow_commands"] is False
    keys = {"problem__command": "./simulate", "problem__dimension": 2}
    for name in ("command.so", "command", "copy", "link.so", "model.py", "own/model.py"):
        assert "--allow-commands" in clmhost.refusal("submit", "--plugin", name, **keys)
    for name in (BUILD / "plugins/command.so", "script.so"):
        clmhost.refusal("submit", "--plugin", name, **keys)
    clmhost.refusal("submit", "--plugin", "ripple", prior__kind="model.py")
    asked = daemon.request("command", {"allow_commands": True}, **keys)
    assert daemon.ask("POST", "/v1/jobs", asked)[0] == 400
    assert daemon.jobs() == [] and not (clmhost.folder / "ran").exists()


def test_a_daemon_that_allows_it_gives_the_command_lines_result(clmhost, daemon):
    script(clmhost, AWK_BOWL)
    daemon.start("--allow-commands")
    job = int(clmhost("submit", *problem(stop__max_evaluations=50)).stdout)
    assert outcome(daemon.result(job)) == outcome(clmhost.json(*problem(stop__max_evaluations=50)))


def test_a_job_that_was_allowed_once_does_not_resume_under_a_daemon_that_forbids(clmhost, daemon):
    script(clmhost, 'echo $$ >>"$CLM_FOLDER/pids"; exec sleep 600\n')
    daemon.start("--allow-commands")
    job = int(clmhost("submit", *problem()).stdout)
    started = eventually(lambda: noted_processes(clmhost))
    daemon.stop(signal.SIGKILL)
    eventually(lambda: not is_alive(started[0]))
    ended = daemon.start().wait(job)
    assert ended["state"] == "failed" and "--allow-commands" in ended["reason"]
    assert noted_processes(clmhost) == started
