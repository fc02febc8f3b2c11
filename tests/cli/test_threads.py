"""Threads change nothing in a result, and a plugin needs no more than its four hooks."""

import json
import os
import resource
import shlex
from pathlib import Path

import pytest
from conftest import METHODS, PROGRAM, outcome
from pytest import approx

PROBLEMS = {
    "four hooks": "--plugin four_hooks --set stop.rounds=3",
    "differences": "--plugin hazard_no_gradient --set problem.shape=ripples "
                   "--set problem.dimension=5 --set bounds.upper=2.5 "
                   "--set stop.max_evaluations=10007",
    "lanes": "--plugin styblinski --set search.members=21 --set search.teams=3 "
             "--set stop.max_evaluations=20011",
    "large": "--plugin styblinski --set problem.dimension=300 --set search.members=24 "
             "--set search.teams=1 --set stop.max_evaluations=1501",
    # Atoms so soft that no start overlaps, which gives every method a result at once.
    "cluster": "--plugin morse --set problem.rho=1.5 --set problem.atoms=13 "
               "--set stop.max_evaluations=10007",
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_any_number_of_threads_gives_the_result_of_one(clmhost, method, problem):
    one, two, five = (
        outcome(clmhost.json(*PROBLEMS[problem].split(), "--seed", 3, "--threads", threads,
                             search__method=method)) for threads in (1, 2, 5))
    assert one == two == five


@pytest.mark.parametrize("method", METHODS)
def test_the_speed_of_the_energy_changes_nothing(clmhost, method):
    """Cheap, middling and dear calls are each spread over the threads in a way of their own."""
    results = []
    for microseconds, threads in (0, 1), (50, 8), (1000, 8):
        clmhost.env["RIPPLE_MICROSECONDS"] = str(microseconds)
        results.append(outcome(clmhost.json("--plugin", "ripple", "--seed", 3, "--threads", threads,
                                            search__method=method, stop__max_evaluations=701)))
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("method", METHODS)
def test_four_hooks_and_no_settings_find_the_minimum(clmhost, method):
    result = clmhost.json("--plugin", "four_hooks", "--seed", 1, search__method=method)
    assert result["status"] == "converged" and result["fun"] == approx(-1.0316284535, abs=1e-9)
    assert [abs(value) for value in result["x"]] == approx([0.089842, 0.712656], abs=1e-6)


@pytest.mark.parametrize("teams", [3, 7])
@pytest.mark.parametrize("budget", [40_001, 61_234])
def test_teams_that_run_ahead_take_no_calls_from_the_others(clmhost, teams, budget):
    one, two, three = (
        outcome(clmhost.json("--plugin", "ripple", "--seed", 3, "--threads", threads,
                             problem__dimension=30, search__teams=teams,
                             stop__max_evaluations=budget)) for threads in (1, 2, 3))
    assert one == two == three and one["nfev"] == budget


WORKERS = ["--plugin", "workers", "--seed", 1, "--set", "search.teams=8",
           "--set", "stop.max_evaluations=600"]
CORES = len(os.sched_getaffinity(0))


def after(clmhost, script, *arguments, **keys):
    """The result of a run in a shell that has first done that."""
    command = shlex.join(clmhost.command(*WORKERS, "--json", "--quiet", *arguments, **keys))
    return json.loads(clmhost.shell(f"{script}; exec {command}"))


def test_a_run_that_ends_at_once_starts_no_thread(clmhost):
    one, many = (clmhost.json(*WORKERS, "--threads", threads, stop__max_evaluations=1)["figures"]
                 for threads in (1, 64))
    assert many["threads_alive"] == one["threads_alive"]


def test_a_slow_energy_reaches_every_thread(clmhost):
    result = clmhost.json(*WORKERS, "--threads", 32, problem__milliseconds=10)
    assert result["figures"]["threads_called"] == 32


@pytest.mark.parametrize("plugin", ["workers", "workers_openmp"])
@pytest.mark.parametrize("name, value", [("OMP_PROC_BIND", "true"), ("OMP_PLACES", "cores")])
def test_binding_meant_for_openmp_takes_no_core_away(clmhost, plugin, name, value):
    search = ["--plugin", plugin, *WORKERS[2:]]
    usual = clmhost.json(*search)["threads"]
    clmhost.env[name] = value
    result = clmhost.json(*search)
    assert result["threads"] == usual and result["figures"]["fewest_cores"] == CORES


@pytest.mark.parametrize("value, threads", [("3", 3), ("5,2", 5), ("0", 1), ("many", 1), ("", 1)])
def test_omp_num_threads_counts_for_more_than_the_affinity_mask(clmhost, value, threads):
    clmhost.env["OMP_NUM_THREADS"] = value
    pin = f"taskset -pc {min(os.sched_getaffinity(0))} $$ >/dev/null"
    assert after(clmhost, pin)["threads"] == threads


@pytest.fixture
def group_of_one_core():
    """A real control group, inside another that has the quota."""
    limits = {"/sys/fs/cgroup/cpu": ("cpu.cfs_quota_us", "100000"),
              "/sys/fs/cgroup": ("cpu.max", "100000 100000")}
    root = next((root for root in limits if Path(root, "cgroup.procs").exists()), None)
    if not root or not os.access(root, os.W_OK):
        pytest.skip("control groups cannot be made here")
    outer = Path(root, f"clmhost-test-{os.getpid()}")
    (outer / "inner").mkdir(parents=True)
    try:
        name, quota = limits[root]
        if not (outer / name).exists():
            pytest.skip("control groups have no CPU controller here")
        (outer / name).write_text(quota)
        yield outer / "inner"
    finally:
        (outer / "inner").rmdir()
        outer.rmdir()


def test_a_cpu_quota_limits_the_threads(clmhost, group_of_one_core):
    assert after(clmhost, f"echo $$ >{group_of_one_core}/cgroup.procs")["threads"] == 1


@pytest.mark.parametrize("script, megabytes", [
    ("ulimit -s unlimited", 7), ("ulimit -s 40000", 30),
    ("ulimit -s unlimited; export OMP_STACKSIZE=100M", 90)])
def test_workers_have_as_much_stack_as_a_plugin_may_expect(clmhost, script, megabytes):
    if resource.getrlimit(resource.RLIMIT_STACK)[1] != resource.RLIM_INFINITY:
        pytest.skip("the limit on stacks cannot be raised here")
    result = after(clmhost, script, "--threads", 3, problem__stack_megabytes=megabytes,
                   stop__max_evaluations=100)
    assert result["figures"]["threads_called"] > 1


def test_a_stack_that_overflows_on_a_worker_is_reported(clmhost):
    done = clmhost(*WORKERS, "--threads", 3, problem__stack_megabytes=10_000,
                   problem__spare_first_thread="yes", status=1)
    assert "segmentation fault" in done.stderr and "workers.so" in done.stderr


def test_a_run_goes_on_with_the_threads_that_the_system_gives(clmhost):
    if b"__asan_init" in PROGRAM.read_bytes():
        pytest.skip("AddressSanitizer cannot start under a limit on memory")
    result = after(clmhost, "ulimit -s 8192 -v 200000", "--threads", 100)
    assert result.pop("figures")["threads_alive"] < 100
    assert outcome(result).items() <= clmhost.json(*WORKERS, "--threads", 8).items()


def test_a_search_that_has_widened_resumes_on_other_threads(clmhost):
    search = ("--plugin", "ripple", "--seed", 4)
    whole = clmhost.json(*search, "--threads", 1, stop__max_evaluations=3e5)
    sizes = []
    for threads, budget in (3, 500), (2, 20001), (5, 3e5):
        result = clmhost.json(*search, "--threads", threads, "--out", "out", "--resume",
                              stop__max_evaluations=budget)
        sizes.append((clmhost.folder / "out" / "checkpoint").stat().st_size)
    assert outcome(result) == outcome(whole) and sizes[0] < sizes[1] < sizes[2]
