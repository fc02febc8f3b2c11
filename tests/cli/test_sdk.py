"""The ways to build a plugin: the headers, `clmhost new`, a subproject, and an old SDK."""

import json
import subprocess

import pytest
from conftest import ROOT

HEADERS = ROOT / "sdk" / "include"


@pytest.mark.parametrize("header", ["plugin.h", "simd.h"])
@pytest.mark.parametrize("compiler", ["cc -x c -std=c99", "c++ -x c++ -std=c++11"])
def test_a_header_compiles_alone(compiler, header):
    flags = "-pedantic -Wall -Wextra -Wshadow -Wconversion -Werror -fsyntax-only".split()
    subprocess.run([*compiler.split(), *flags, "-I", HEADERS, "-"], check=True, encoding="ascii",
                   input=f"#include <clm/{header}>\n")


@pytest.mark.parametrize("options, source", [
    ([], "my-model.c"), (["--language", "Fortran"], "my-model.f90"),
    (["--language", "python"], "my-model.py")])
def test_a_new_project_builds_and_runs_by_the_commands_that_it_prints(clmhost, options, source):
    printed = clmhost("new", "my-model", *options).stdout
    assert source in printed and (clmhost.folder / "my-model" / source).exists()
    commands = "\n".join(line for line in printed.splitlines() if line.startswith("  "))
    output = clmhost.shell("unset PKG_CONFIG_PATH\n" + commands)
    assert "The plugin passed." in output and "warning" not in output.lower()
    result = clmhost.json("--conf", "my-model/my-model.ini", "--seed", 1)
    assert result["x"] == pytest.approx([2] * (2 if "python" in options else 5), abs=1e-6)


def test_a_file_in_place_of_a_command_gets_the_option_that_it_needs(clmhost):
    assert "after --conf" in clmhost.refusal("model.ini")
    assert "after --plugin" in clmhost.refusal("model.so")


def test_new_keeps_what_is_there_and_refuses_names_that_would_not_build(clmhost):
    clmhost.write("taken/notes.txt", "mine")
    assert "exists already" in clmhost.refusal("new", "taken")
    assert [path.name for path in (clmhost.folder / "taken").iterdir()] == ["notes.txt"]
    assert "cannot name a plugin" in clmhost.refusal("new", "it's")
    assert "try my_test" in clmhost.refusal("new", "test")
    assert "c, fortran or python" in clmhost.refusal("new", "model", "--language", "cobol")
    assert "cannot make the folder" in clmhost.refusal("new", "absent/model")


def test_the_repository_serves_as_a_subproject_without_the_hosts_libraries(clmhost):
    clmhost.write("bowl.c", (ROOT / "sdk/examples/bowl.c").read_text())
    clmhost.write("meson.build", """project('bowl', 'c')
sdk = dependency('clm-plugin', fallback: 'clmhost')
shared_module('bowl', 'bowl.c', name_prefix: '', dependencies: sdk)
""")
    (clmhost.folder / "subprojects").mkdir()
    (clmhost.folder / "subprojects/clmhost").symlink_to(ROOT)
    output = clmhost.shell("meson setup build --wrap-mode=forcefallback && ninja -C build")
    assert "glpk" not in output and "Build targets in project: 1\n" in output
    assert clmhost.json("--plugin", "build/bowl.so")["x"] == pytest.approx([3])


@pytest.fixture
def old(clmhost):
    """The arguments for the plugin that is built against the frozen headers of ABI 1."""
    data = clmhost.write("data.csv", "label,centre\na,1\nb,5\n")
    return ("--plugin", "old.so", "--set", f"problem.data={data}", "--set", "problem.lift=two")


def test_a_plugin_of_abi_1_runs_with_all_its_extensions(clmhost, old):
    result = clmhost.json(*old, "--seed", 1, "--out", "run", problem__ceiling=3)
    assert result["x"] == pytest.approx([1, 3]) and result["fun"] == pytest.approx(2 + 2 ** 2)
    assert result["figures"] == dict.fromkeys(
        ["lanes", "smoothing", "improve", "kick", "begin", "identity"], 1)
    plot, scene = json.loads((clmhost.folder / "run/pictures.json").read_text())["pictures"]
    assert plot["series"][0]["x"] == [1, 5] and scene["centres"] == [1, 2, 3]
    again = clmhost.json("eval", *old, "run/old.txt")
    assert again["fun"] == result["fun"]
    clmhost("check", *old)


def test_a_prior_of_abi_1_draws(clmhost, old):
    assert clmhost.json(*old, prior__kind="old.so", stop__max_evaluations=1)["x"] == [7, 7]


def test_a_plugin_of_abi_1_can_refuse_its_options(clmhost):
    data = clmhost.write("data.csv", "centre\n1\n")
    assert "1 row is too few" in clmhost.refusal("--plugin", "old.so", problem__data=data)
