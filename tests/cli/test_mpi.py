"""One search on several MPI ranks, all on this machine's loopback interface."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest
from conftest import METHODS, PROGRAM, SANITIZED, outcome

pytestmark = pytest.mark.skipif(not shutil.which("mpirun"), reason="Open MPI is not installed")
forks = pytest.mark.skipif(SANITIZED, reason="unlike glibc's, the sanitizer's malloc may stay "
                           "locked in a process that was forked beside one of MPI's threads")

RIPPLE = ["--plugin", "ripple", "--seed", "5", "--set", "search.teams=8",
          "--set", "stop.max_evaluations=1500"]
OUT = ["--out", "out", "--resume"]
SETTINGS = {
    "oob_tcp_if_include": "lo", "btl_tcp_if_include": "lo", "btl": "self,tcp",
    "rmaps_base_oversubscribe": "1",
    # For speed: no probing for other networks, and no second's wait after a rank's failure.
    "pml": "ob1", "odls_base_sigkill_timeout": "0",
}


class Mpirun:
    """Each argument is the command of one rank."""

    def __init__(self, clmhost):
        self.clmhost = clmhost
        self.started = []
        self.options = []
        self.env = {
            "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_orte_tmpdir_base": str(clmhost.folder), "CLM_MPI": "always",
            # Open MPI does not free all that it takes.
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0",
            **{f"OMPI_MCA_{key}": value for key, value in SETTINGS.items()}}

    def start(self, *commands):
        words = [word for command in commands for word in (":", "-n", "1", *command)]
        self.started.append(subprocess.Popen(
            ["mpirun", *self.options, *words[1:]], cwd=self.clmhost.folder,
            env={**self.clmhost.env, **self.env}, encoding="utf-8", stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        return self.started[-1]

    def __call__(self, *commands, status=0):
        return finish(self.start(*commands), status)


def finish(process, status):
    """The result, if any, and the lines that clmhost said."""
    out, err = process.communicate(timeout=120)
    assert process.returncode == status, err
    return json.loads(out) if out else None, re.findall(r"^clmhost: (.*)", err, re.MULTILINE)


@pytest.fixture
def mpirun(clmhost):
    launcher = Mpirun(clmhost)
    yield launcher
    for process in launcher.started:
        process.terminate()
        process.wait()


def rank(*arguments, threads=1, **env):
    """One rank's command, with variables for it alone."""
    return ["env", *(f"{key}={value}" for key, value in env.items()), str(PROGRAM), "--json",
            *(["--threads", str(threads)] if threads else []), *map(str, arguments)]


def mishap(what, at=20):
    return {"RIPPLE_MISHAP": what if isinstance(what, str) else int(what), "RIPPLE_MISHAP_AT": at}


SLOW = {"RIPPLE_MICROSECONDS": 2000}
# Between them: every method, and every kind of packet.
SEARCHES = {
    "residuals": "--plugin squares --set stop.max_evaluations=1502",
    "auto": "--plugin ljcluster --set problem.atoms=13 --set stop.max_evaluations=1503",
    "clm": "--plugin styblinski --set problem.dimension=2000 --set search.members=21 "
           "--set stop.max_evaluations=501 --set stage.1.problem.shift=1 --set stage.1.intervals=2",
    "hopping": "--plugin hazard_no_gradient --set problem.shape=barrier --set problem.dimension=2 "
               "--set bounds.upper=4 --set search.teams=6 --set stop.max_evaluations=5002",
    "multistart": "--plugin ripple --set search.teams=5 --set stop.rounds=7",
}


@pytest.mark.parametrize("method", METHODS)
def test_ranks_with_threads_give_the_result_of_one_process(clmhost, mpirun, method):
    search = [*SEARCHES[method].split(), "--seed", 2, "--set", f"search.method={method}"]
    result, _ = mpirun(rank(*search), rank(*search, threads=2), rank(*search, threads=3))
    assert (result["ranks"], result["threads"]) == (3, 6)
    assert outcome(result) == outcome(clmhost.json(*search))


def test_every_rank_works_and_only_rank_0_writes(clmhost, mpirun):
    del mpirun.env["CLM_MPI"]
    search = ["--plugin", "hazard", "--set", "problem.slow=yes", "--set", "search.teams=4",
              "--set", "stop.max_evaluations=1000"]
    process = mpirun.start(*(rank(*search, "--out", f"out{k}") for k in range(3)))
    _, said = process.communicate(timeout=120)
    calls = [int(count) for count in re.findall(r'"calls": (\d+)', said)]
    assert len(calls) == 3 and min(calls) > 0 and sum(calls) == 1000
    assert [path.name for path in clmhost.folder.glob("out*")] == ["out0"]


def test_a_run_stopped_on_any_rank_resumes_on_any_number(clmhost, mpirun):
    whole = clmhost.json(*RIPPLE)
    clmhost(*RIPPLE, *OUT, "--set", "stop.max_evaluations=101")
    stopped, _ = mpirun(rank(*RIPPLE, *OUT, **SLOW),
                        rank(*RIPPLE, *OUT, **SLOW, **mishap(signal.SIGTERM)), status=143)
    assert stopped["status"] == "interrupted" and 101 < stopped["nfev"] < 1500
    mpirun(*[rank(*RIPPLE, *OUT, "--set", "stop.max_evaluations=1402")] * 4)
    assert outcome(clmhost.json(*RIPPLE, *OUT)) == outcome(whole)


def test_pauses_inside_central_differences_change_nothing(clmhost, mpirun):
    search = ["--plugin", "hazard_no_gradient", "--seed", 1, "--set", "problem.dimension=6",
              "--set", "problem.shape=ripples", "--set", "stop.max_evaluations=400",
              "--set", "search.teams=2"]
    slowly = rank(*search, *OUT, "--set", "problem.slow=yes",
                  "--set", "output.checkpoint_seconds=0.004", threads=3)
    result, _ = mpirun(slowly, slowly)
    assert outcome(result) == outcome(clmhost.json(*search))


def test_a_time_limit_acts_within_one_call_on_every_rank(mpirun):
    command = rank(*RIPPLE, "--set", "stop.max_seconds=0.3", RIPPLE_MICROSECONDS=50000)
    result, _ = mpirun(command, command, command)
    # Calls are counted, not timed. A busy machine may pass the news on a spare packet late.
    assert result["status"] == "max_seconds" and result["nfev"] <= 3 * 8


def test_signals_sent_to_mpirun_save_and_stop_the_run(clmhost, mpirun):
    mpirun.env["OMPI_MCA_odls_base_sigkill_timeout"] = "2"
    command = rank("--plugin", "ripple", "--set", "stop.max_seconds=100", *OUT, **SLOW)
    process = mpirun.start(command, command)
    while not (clmhost.folder / "out" / "settings.ini").exists():
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(signal.SIGUSR1)
    assert any("saved a checkpoint" in line for line in process.stderr)
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=120)
    saved = json.loads((clmhost.folder / "out" / "result.json").read_text())
    assert saved["status"] == "interrupted"


@pytest.mark.parametrize("victim", [0, 1])
def test_a_crash_on_one_rank_ends_all_and_names_the_plugin(mpirun, victim):
    commands = [rank(*RIPPLE, **SLOW, **(mishap("abort") if k == victim else {})) for k in (0, 1)]
    _, said = mpirun(*commands, status=1)
    assert re.search(r"crashed .*ripple\.so" + " on rank 1" * victim, "\n".join(said))


def test_a_rank_that_falls_silent_ends_the_run_with_its_result_saved(clmhost, mpirun):
    mpirun.env["CLM_MPI_TIMEOUT"] = "2"
    result, said = mpirun(rank(*RIPPLE, *OUT, **SLOW),
                          rank(*RIPPLE, *OUT, **mishap(signal.SIGSTOP)), status=1)
    assert "the loss of rank 1" in said[0]
    assert "the loss of rank 1" in (clmhost.folder / "out" / "result.json").read_text()
    assert outcome(clmhost.json(*RIPPLE, *OUT)) == outcome(clmhost.json(*RIPPLE))


@pytest.mark.parametrize("first, second, words", [
    (["--sed", "1"], ["--sed", "1"], "--sed"),
    ([], ["--plugin", "absent"], 'rank 1 .*cannot find "absent"'),
    ([], ["--seed", "6"], 'rank 1 .* has "search.seed = 6" where rank 0 has "search.seed = 5"'),
    ([], ["--plugin", "ripple_changed"], "rank 1 .*the plugin's file"),
])
def test_bad_input_on_any_rank_is_refused_once(clmhost, mpirun, first, second, words):
    common = ["--set", "problem.plugin=ripple", "--set", "search.seed=5", *OUT]
    result, said = mpirun(rank(*common, *first), rank(*common, *second), status=2)
    assert result is None and len(said) == 1 and re.search(words, said[0])
    assert not (clmhost.folder / "out").exists()


AS_VERSION_5 = ["sh", "version5.sh"]


@pytest.fixture
def version_5(clmhost):
    """Open MPI 5 tells a rank neither that it is bound nor how mpirun was called."""
    clmhost.write("version5.sh", 'unset OMPI_MCA_orte_bound_at_launch '
                                 'OMPI_MCA_hwloc_base_binding_policy; exec "$@"')


@pytest.mark.parametrize("prefix", [[], AS_VERSION_5, ["env", "OMP_PROC_BIND=true"]])
def test_ranks_divide_the_cores_that_mpirun_has(clmhost, mpirun, version_5, prefix):
    """By itself mpirun would hold a lone rank to one core."""
    cores = clmhost.json(*RIPPLE)["threads"]
    command = prefix + rank(*RIPPLE, threads=None)
    assert mpirun(command)[0]["threads"] == cores
    mpirun.options = ["--bind-to", "none"]
    assert mpirun(command, command)[0]["threads"] == 2 * max(cores // 2, 1)


@pytest.mark.parametrize("prefix, options", [
    ([], ["--bind-to", "hwthread"]),
    (AS_VERSION_5, ["--bind-to", "hwthread"]),
    ([*AS_VERSION_5, "env", "PRTE_MCA_hwloc_default_binding_policy=hwthread"], []),
])
def test_a_binding_that_was_asked_for_stays(mpirun, version_5, prefix, options):
    mpirun.env["OMPI_MCA_hwloc_base_use_hwthreads_as_cpus"] = "1"
    mpirun.options = options
    assert mpirun(prefix + rank(*RIPPLE, threads=None))[0]["threads"] == 1


def test_a_stop_does_not_wait_for_the_long_call_of_another_rank(clmhost, mpirun):
    """The save must not depend on what mpirun does next, so it is awaited first."""
    process = mpirun.start(rank(*RIPPLE, *OUT, **SLOW, **mishap(signal.SIGTERM, at=4)),
                           rank(*RIPPLE, *OUT, RIPPLE_MICROSECONDS=1000 * 1000 * 1000))
    saved = clmhost.folder / "out" / "result.json"
    while not (saved.exists() and json.loads(saved.read_text())["status"] == "interrupted"):
        assert process.poll() is None
        time.sleep(0.01)


def test_only_a_launcher_makes_the_program_load_mpi(clmhost):
    clmhost.env["LD_DEBUG"] = "files"
    assert "libmpi" not in clmhost(*RIPPLE).stderr
    clmhost.env.update(OMPI_COMM_WORLD_SIZE="2", CLM_MPI="off")
    assert "libmpi" not in clmhost(*RIPPLE).stderr


def test_a_program_without_the_module_refuses_to_run_once_for_each_rank(clmhost):
    home = clmhost.folder / "bare"
    clmhost.write("bare/core/base/install.h", "")
    program = shutil.copy(PROGRAM, home)
    done = subprocess.run([program, *RIPPLE], env={**clmhost.env, "OMPI_COMM_WORLD_SIZE": "2"},
                          capture_output=True, encoding="utf-8")
    assert done.returncode == 2 and "built without MPI" in done.stderr


def test_pauses_change_nothing_when_rank_0_leaves_the_calls_to_many_others(clmhost, mpirun):
    search = [*RIPPLE, *OUT, "--set", "output.checkpoint_seconds=0.01"]
    result, _ = mpirun(rank(*search, **SLOW), rank(*search, threads=16, **SLOW))
    assert outcome(result) == outcome(clmhost.json(*RIPPLE))


@forks
def test_ranks_share_the_calls_of_a_python_file_and_say_why_theirs_fail(clmhost, mpirun):
    clmhost.write("model.py", """import os
assert "OMPI_COMM_WORLD_SIZE" not in os.environ
bounds = [(-3, 3)] * 2
def fun(x):
    if os.environ.get("BROKEN"):
        raise OSError("no disk here")
    return (x[0] - 1) ** 2 + (x[1] + 2) ** 2
""")
    arguments = ["--plugin", "model.py", "--seed", 1, "--set", f"problem.python={sys.executable}",
                 "--set", "stop.max_evaluations=400"]
    shared, _ = mpirun(rank(*arguments), rank(*arguments))
    assert shared["ranks"] == 2 and outcome(shared) == outcome(clmhost.json(*arguments))
    result, said = mpirun(rank(*arguments), rank(*arguments, BROKEN=1))
    assert result["nonfinite"] > 0
    assert any("on rank 1" in line and "OSError: no disk here" in line for line in said)


@forks
def test_ranks_with_different_programs_are_refused(clmhost, mpirun):
    ranks = []
    for energy in (1, 2):
        clmhost.write(f"node{energy}/model.sh", f"echo {energy}\n")
        ranks.append(rank("--plugin", "command.so", "--set", "problem.command=sh model.sh", "--set",
                          "problem.dimension=1", "--set", f"problem.folder=node{energy}"))
    assert "give all ranks the same files" in mpirun(*ranks, status=2)[1][0]
