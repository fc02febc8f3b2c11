"""clmhost check names each fault that a plugin can have, and raises no false alarm."""

import json
import re

import pytest
from conftest import BUILD, ROOT

HOOKS = """create dimension extension fill initial energy gradient evaluate kick write draw
    destroy""".split()
SHAPES = "scaled offset steep wall ripples kinks hinge cancelling single logarithm far".split()


def faults(clmhost, plugin, *arguments, threads=1, **keys):
    """The lines that report a fault, of a check that must fail."""
    done = clmhost("check", "--plugin", plugin, "--threads", threads, *arguments, status=1, **keys)
    lines = done.stdout.splitlines()
    assert lines[-1] == "The plugin failed."
    return "\n".join(line for line in lines if line.startswith("FAIL"))


def passes(clmhost, *arguments, **keys):
    done = clmhost("check", *arguments, status=None, **keys)
    assert done.returncode == 0 and "FAIL" not in done.stdout, done.stdout + done.stderr
    return done.stdout


def test_a_sound_plugin_passes_and_its_cost_is_printed(clmhost):
    report = passes(clmhost, "--plugin", "contract.so")
    for subject in ("finite differences", "threads", "lanes", "moves", "output"):
        assert re.search(f"^ok .*{subject}", report, re.M)
    time = r"[\d.]+ [num]?s"
    assert re.search(f"cost per call: energy {time}, gradient {time}, in lanes {time}", report)


@pytest.mark.parametrize("fault, words", [
    ("sign", r"gradient hook is wrong, worst at index 3: .*the sign is reversed"),
    ("slight", r"worst at index 3: .*a factor of 1\.001"),
    ("zero", r"worst at index 3: g\[3\] is 0,"),
    ("branch", r"worst at index 3: g\[3\] is 0,"),
    ("nan", r"gradient hook gives g\[3\] = nan"),
    ("returns_zero", r"the gradient hook and the energy hook disagree"),
    ("unwritten", r"gradient hook leaves g\[3\] unwritten"),
    ("adds", r"set g to zero first"),
    ("writes_past", r"gradient hook writes g\[6\], past the end"),
    ("writes_before", r"gradient hook writes g\[-1\], before the start"),
    ("short_start", r"initial hook leaves x\[5\] unwritten"),
    ("long_start", r"initial hook writes x\[6\], past the end"),
    ("kicks_past", r"kick hook .* writes x\[6\], past the end"),
    ("changes_x", r"energy hook changes x\[3\]"),
    ("reads_past", r"energy hook reads past the end of x"),
    ("always_nan", r"energy hook gives NaN or infinity at all"),
    ("own_random", r"initial hook gives an x\[3\] that varies"),
    ("drift", r"varies between calls"),
    ("stale", r"gradient hook varies between calls: g\[3\]"),
    ("lane_skipped", r"lanes extension leaves block->energy\[7\] unwritten"),
    ("lane_energy", r"lane 5 of the lanes extension disagree: they give the energies"),
    ("lane_gradient", r"lane 5 of the lanes extension disagree: they give g\[3\]"),
    ("lane_rounding", r"different results in lanes 4 and 5"),
])
def test_a_fault_is_named(clmhost, fault, words):
    assert re.search(words, faults(clmhost, "contract.so", problem__fault=fault))


@pytest.mark.parametrize("fault, words", [
    ("unlike_instances", r"energy hook varies between instances"),
    ("global", r"energy hook varies when threads call it at once.*CLM_SERIAL"),
])
def test_a_fault_of_threads_is_named(clmhost, fault, words):
    assert re.search(words, faults(clmhost, "contract.so", threads=4, problem__fault=fault))


@pytest.mark.parametrize("hook", HOOKS)
def test_a_crash_names_its_hook(clmhost, hook):
    found = faults(clmhost, "contract.so", problem__fault="crash", problem__hook=hook)
    assert re.search(f"the {hook} hook.* crashed with SIGABRT", found)


def test_a_hook_that_ends_the_process_is_named(clmhost):
    found = faults(clmhost, "contract.so", problem__fault="exit", problem__hook="gradient")
    assert "the gradient hook ended the process, with exit status 0" in found


def test_a_hang_names_its_hook(clmhost):
    found = faults(clmhost, "contract.so", "--timeout", 1,
                   problem__fault="hang", problem__hook="initial")
    assert "the initial hook hangs" in found


def test_one_wrong_entry_is_found_among_many(clmhost):
    found = faults(clmhost, "contract.so", problem__fault="sign", problem__dimension=500,
                   problem__index=377)
    assert "worst at index 377:" in found and "also wrong" not in found


@pytest.mark.parametrize("shape", SHAPES)
def test_an_awkward_energy_raises_no_false_alarm(clmhost, shape):
    passes(clmhost, "--plugin", "awkward.so", "--threads", 1, problem__shape=shape)


@pytest.mark.parametrize("shape", SHAPES)
def test_an_awkward_energy_does_not_hide_a_fault(clmhost, shape):
    found = faults(clmhost, "awkward.so", problem__shape=shape, problem__wrong=17)
    assert "worst at index 17:" in found and "also wrong" not in found


@pytest.mark.parametrize("plugin, keys", [
    ("doublewell", {}),
    ("ljcluster", {"problem__atoms": 13}),
    ("ljcluster", {"problem__atoms": 13, "prior__kind": "gaussian", "prior__sigma": 0.01}),
    ("mlp", {"problem__data": ROOT / "sdk/examples/ringdown.csv", "problem__hidden": 3}),
    ("metal", {"problem__composition": "Cu7Au6"}),
    ("molecules", {"problem__count": 5}),
    ("morse", {"problem__atoms": 13}),
    ("morse", {"problem__atoms": 2, "prior__kind": "gaussian", "prior__sigma": 5}),
    ("styblinski", {}),
])
def test_our_own_plugins_pass(clmhost, plugin, keys):
    passes(clmhost, "--plugin", plugin, "--threads", 1, **keys)


def test_every_benchmark_function_passes(clmhost):
    suite = ("--plugin", BUILD / "tests/bench/suite/suite.so", "--threads", 1)
    source = (ROOT / "tests/bench/suite/suite.c").read_text()
    choices = "".join(re.findall(r'"(.*)"', re.search(r"\.choices = ([^}]*)", source)[1]))
    for function in choices.split("|"):
        dimension = {"schaffer6": 2, "shubert": 2, "shekel": 4, "hartmann": 6}.get(function, 10)
        passes(clmhost, *suite, problem__function=function, problem__dimension=dimension)


def test_a_run_warns_of_a_wrong_gradient_within_its_budget(clmhost):
    run = ("--plugin", "awkward.so", "--seed", 1, "--json")
    assert "gradient" not in clmhost(*run, stop__max_evaluations=500).stderr
    done = clmhost(*run, problem__wrong=17, stop__max_evaluations=500)
    assert "clmhost check" in done.stderr and json.loads(done.stdout)["nfev"] <= 500


def test_no_hook_is_called_outside_the_bounds(clmhost):
    passes(clmhost, "--plugin", "hazard.so", "--threads", 1, problem__dimension=3,
           bounds__lower="-1,0,2", bounds__upper=2, problem__low=-1, problem__high=2)


def test_the_cost_of_having_no_gradient_is_stated(clmhost):
    report = passes(clmhost, "--plugin", "hazard_no_gradient", "--threads", 1, problem__dimension=5)
    assert "central differences take 11 calls" in report


def test_what_a_plugin_prints_stays_out_of_the_report(clmhost):
    report = passes(clmhost, "--plugin", "ripple.so", "--threads", 1, problem__chatter="yes")
    assert all(line.startswith(("ok ", "cost ", "The plugin")) for line in report.splitlines()[1:])


def test_bad_usage_is_refused_and_is_no_verdict(clmhost):
    assert "--timeout" in clmhost.refusal("check", "--plugin", "contract.so", "--timeout", "soon")
    assert "cannot find" in clmhost.refusal("check", "--plugin", "absent.so")
    assert '"energy" hook' in clmhost.refusal("check", "--plugin", "no_energy.so")


@pytest.mark.parametrize("hook, words", [
    ("energy", "energy hook"), ("gradient", "gradient hook"), ("initial", "initial hook"),
    ("evaluate", "lanes extension"), ("coarse", "lanes extension"),
    ("smoothed_lanes", "lanes extension"), ("draw", "draw hook of the smoothing extension"),
    ("smoothed", "gradient hook of the smoothing extension"),
    *((hook, f"{hook} hook of the moves extension") for hook in ("improve", "kick", "begin")),
    *((hook, f"{hook} hook of the identity extension") for hook in ("same", "valid"))])
def test_every_hook_is_raced(clmhost, hook, words):
    found = faults(clmhost, "racer.so", threads=4, problem__hook=hook)
    assert f"{words} varies when threads call it at once" in found


@pytest.mark.parametrize("plugin", ["racer.so", "ljcluster.so"])
def test_hooks_that_share_nothing_survive_every_race(clmhost, plugin):
    assert "ok    threads" in passes(clmhost, "--plugin", plugin, "--threads", 3)


@pytest.mark.parametrize("section", ["prior", "bounds"])
@pytest.mark.parametrize("lower, upper", [(1e-6, 1e6), (1e-12, 1e20)])
@pytest.mark.parametrize("shape", ["reciprocal", "logarithm", "root", "saturation", "decay"])
def test_a_gradient_is_judged_rightly_over_many_decades(clmhost, shape, lower, upper, section):
    keys = {"problem__shape": shape, "prior__kind": "loguniform",
            f"{section}__lower": lower, f"{section}__upper": upper}
    for seed in range(4):
        passes(clmhost, "--plugin", "decades.so", "--threads", 1, "--seed", seed, **keys,
               problem__dimension=1 + seed)
    assert "gradient hook is wrong" in faults(clmhost, "decades.so", problem__wrong="yes", **keys)
