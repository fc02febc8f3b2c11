"""Finding plugins and INI files, and refusing what is no plugin."""

import math
import os
import shutil
import struct
import sys
import zlib

import pytest
from conftest import FIXTURE_PLUGINS, outcome

BRIEF = ("--set", "stop.max_evaluations=50")


@pytest.mark.parametrize("plugin, words", [
    ("wrong_abi.so", "built for plugin ABI version 99, but this clmhost takes version 1"),
    ("missing_symbol.so", "undefined symbol: defined_nowhere"),
    ("no_table.so", "lacks the symbol clm_plugin_entry"),
    ("no_energy.so", 'lacks the "energy" hook'),
    ("bad_default.so", 'a default is wrong: "size" must be a whole number'),
    ("bad_host_default.so", '"search.member" is no key whose default a plugin may change'),
    ("step_prior.so", "is a prior, not a plugin"),
    ("./absent.so", "no such file"),
])
def test_a_faulty_plugin_is_refused_with_the_cause(clmhost, plugin, words):
    conf = clmhost.write("a.ini", f"[problem]\nplugin = {plugin}")
    message = clmhost.refusal("--conf", conf)
    assert "a.ini:2: " in message and plugin.lstrip("./") in message and words in message


def test_a_file_that_is_no_plugin_is_refused(clmhost):
    assert "no shared object" in clmhost.refusal("--plugin", clmhost.write("a.so", "int x;\n" * 20))
    (clmhost.folder / "b.so").write_bytes((FIXTURE_PLUGINS / "ripple.so").read_bytes()[:5000])
    assert "cut short" in clmhost.refusal("--plugin", "b.so")
    assert "is not a prior" in clmhost.refusal("--plugin", "ripple", prior__kind="ripple.so")


@pytest.mark.parametrize("keys", [{"prior__kind": "gaussian"},
                                  {"bounds__lower": 0, "bounds__upper": 9}])
def test_a_prior_or_a_box_stands_in_for_the_initial_hook(clmhost, keys):
    result = clmhost.json("--plugin", "no_initial.so", "--seed", 1, **keys)
    assert result["x"] == pytest.approx([3], abs=1e-4)


@pytest.mark.parametrize("keys", [
    {}, {"bounds__lower": 1e-12}, {"bounds__upper": 1e308}, {"bounds__lower": -1e300},
    {"bounds__lower": 1e-12, "bounds__upper": sys.float_info.max},
    {"bounds__lower": -1e300, "bounds__upper": 1e300, "prior__kind": "uniform"},
    {"bounds__lower": 1e-3, "bounds__upper": 1e308, "prior__kind": "loguniform"}])
def test_a_prior_is_derived_where_nothing_gives_one(clmhost, keys):
    result = clmhost.json("--plugin", "no_initial.so", "--seed", 1, **keys)
    assert result["x"] == pytest.approx([3], abs=1e-4)
    assert any("nothing says where to start" in warning for warning in result["warnings"])


@pytest.mark.parametrize("side, bound", [("lower", 1e6), ("upper", -1e6)])
def test_a_derived_prior_starts_inside_a_far_bound(clmhost, side, bound):
    x, = clmhost.json("--plugin", "no_initial.so", "--seed", 1, stop__max_evaluations=1,
                      **{f"bounds__{side}": bound})["x"]
    assert 1 < x / bound < 10


@pytest.mark.parametrize("key", ["problem__box", "bounds__upper"])
@pytest.mark.parametrize("huge", [1e300, sys.float_info.max])
def test_a_huge_bound_is_none_but_a_checkpoint_names_it_as_written(clmhost, key, huge):
    """Release 0.1.0 took the digest of these numbers, and its checkpoints must still match."""
    run = ("--plugin", "ripple.so", "--seed", 1, "--set", "stop.max_evaluations=2000")
    assert outcome(clmhost.json(*run, "--out", "out", **{key: huge})) == outcome(clmhost.json(*run))
    lower = -huge if key == "problem__box" else -math.inf
    digest = zlib.crc32(struct.pack("8d", *4 * [lower], *4 * [huge]))
    assert b"bounds = crc32 %08x" % digest in (clmhost.folder / "out" / "checkpoint").read_bytes()


WRAPPER = """#include <clm/plugin.h>
double Model(const double *x);
static size_t dimension(void *self) { return 1; }
static double energy(void *self, const double *x) { return Model(x); }
CLM_PLUGIN(.name = "wrapper", .dimension = dimension, .energy = energy);
"""
FORTRAN = "real(8) function Model(x) {}\nreal(8) x\n{}\nModel = x**2\nend function\n"


@pytest.mark.parametrize("source, text, build, words", [
    ("m.c", "", "cp wrapper.o a.so", "it is an object file"),
    ("m.c", "", "ar rc a.so wrapper.o", "it is a static library"),
    ("m.f90", FORTRAN.format("", ""), "gfortran -shared -fPIC m.f90 wrapper.o -o a.so",
     'bind(c, name="Model")'),
    ("m.f90", "module m\ncontains\n" + FORTRAN.format("", "") + "end module\n",
     "gfortran -shared -fPIC m.f90 wrapper.o -o a.so", 'bind(c, name="Model")'),
    ("m.f90", FORTRAN.format("", ""), "gfortran -shared -fPIC m.f90 -o a.so", "bind(c)"),
    ("m.f90", FORTRAN.format('bind(c, name="Model")', "print *, x"),
     "cc -shared -fPIC m.f90 wrapper.o -o a.so", "link it with gfortran"),
    ("m.cpp", "double Model(const double *x) { return *x; }",
     "c++ -shared -fPIC m.cpp wrapper.o -o a.so", 'extern "C"'),
], ids=["object", "archive", "external", "module", "unwrapped", "runtime", "mangled"])
def test_a_slip_in_building_is_named(clmhost, source, text, build, words):
    clmhost.write("wrapper.c", WRAPPER)
    clmhost.write(source, text)
    clmhost.shell(f"cc -c -fPIC $(pkg-config --cflags clm-plugin) wrapper.c; {build}")
    assert words in clmhost.refusal("--plugin", "a.so")


def test_a_plugin_for_another_processor_is_named(clmhost):
    whole = (FIXTURE_PLUGINS / "ripple.so").read_bytes()
    (clmhost.folder / "a.so").write_bytes(whole[:18] + struct.pack("<H", 43) + whole[20:])
    assert "another kind of processor" in clmhost.refusal("--plugin", "a.so")


def test_a_plugin_may_use_glpk_and_free_it(clmhost):
    result = clmhost.json("--plugin", "linear.so", "--seed", 1, "--threads", 2,
                          search__method="clm", stop__rounds=2)
    assert result["x"] == pytest.approx([3], abs=1e-4)


def test_settings_that_name_files_in_latin_1_repeat_the_run(clmhost):
    old = os.fsdecode("café".encode("latin-1"))
    data = clmhost.write(f"{old}/naïve/{old}.csv", "1")
    shutil.copy(FIXTURE_PLUGINS / "ripple.so", clmhost.folder / old / "mine.so")
    first = clmhost.json("--plugin", f"{old}/mine.so", "--out", "out", *BRIEF, problem__data=data)
    assert clmhost.json("--conf", "out/settings.ini")["x"] == first["x"]
    assert clmhost.json("--out", "out", "--resume", stop__max_evaluations=60)["nfev"] == 60


def test_a_text_in_latin_1_is_named_when_it_hinders_a_resume(clmhost):
    label = os.fsdecode("café".encode("latin-1"))
    clmhost("--plugin", "ripple", "--out", "out", *BRIEF, problem__label=label)
    assert "problem.label was not in UTF-8" in clmhost.refusal("--out", "out", "--resume")
    clmhost("--out", "out", "--resume", problem__label=label)


def test_a_miss_lists_the_places_tried_in_order(clmhost):
    clmhost.env["CLM_PLUGIN_PATH"] = "/first::/second"
    message = clmhost.refusal("--plugin", "absent.so")
    assert f"looked in {clmhost.folder}, /first, /second, " in message


def test_the_current_folder_comes_before_the_search_path(clmhost):
    shutil.copy(FIXTURE_PLUGINS / "ripple.so", clmhost.folder / "wrong_abi.so")
    assert clmhost.json("--plugin", "wrong_abi.so", *BRIEF)["plugin"] == "ripple"


def test_a_plugin_is_found_beside_the_file_that_names_it(clmhost):
    clmhost.write("far away/mine.ini", "[problem]\nplugin = mine.so")
    shutil.copy(FIXTURE_PLUGINS / "ripple.so", clmhost.folder / "far away" / "mine.so")
    clmhost.env["CLM_CONF_PATH"] = "far away"
    assert clmhost.json("--conf", "mine.ini", *BRIEF)["plugin"] == "ripple"


def test_describe_lists_plugins_options_and_keys(clmhost):
    listing = clmhost("describe").stdout
    assert all(word in listing for word in ("ljcluster.so", "A rippled bowl", "shuffle_fraction"))
    options = clmhost("describe", "--plugin", "ripple.so").stdout
    assert "Of the ripples" in options and "a number from 0 to 100; default: 10" in options
    assert "The first value" in clmhost("describe", "--plugin", "step_prior").stdout


def test_describe_takes_the_plugin_of_a_file_whose_other_keys_are_wrong(clmhost):
    conf = clmhost.write("a.ini", "[problem]\nplugin = ripple\nwhat = 1")
    assert clmhost("describe", "--conf", conf).stdout == clmhost(
        "describe", "--plugin", "ripple").stdout


def test_help_and_version_go_to_standard_output(clmhost):
    assert "--resume" in clmhost("--help").stdout
    assert "usage: clmhost describe" in clmhost("describe", "--help").stdout
    assert clmhost("--version").stdout.startswith("clmhost 0.")
    assert "usage" in clmhost(status=2).stderr
