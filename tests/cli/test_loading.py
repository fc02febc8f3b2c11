"""Finding plugins and INI files, and refusing what is no plugin."""

import shutil

import pytest
from conftest import FIXTURE_PLUGINS

BRIEF = ("--set", "stop.max_evaluations=50")


@pytest.mark.parametrize("plugin, words", [
    ("wrong_abi.so", "built for plugin ABI version 99, but this clmhost takes version 1"),
    ("missing_symbol.so", "undefined symbol: defined_nowhere"),
    ("no_table.so", "lacks the symbol clm_plugin_entry"),
    ("no_energy.so", 'lacks the "energy" hook'),
    ("no_initial.so", 'lacks the "initial" hook'),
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
