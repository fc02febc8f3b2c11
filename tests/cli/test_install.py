"""An install into a scratch prefix is complete, and needs neither the checkout nor the build."""

import re
import subprocess

import pytest
from conftest import BUILD, ROOT, Clmhost


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Not the prefix that was configured, so this shows too that an installed tree can move."""
    staging = tmp_path_factory.mktemp("staging")
    subprocess.run(["meson", "install", "-C", BUILD, "--no-rebuild", "--quiet",
                    "--destdir", staging], check=True)
    (program,) = staging.glob("**/bin/clmhost")
    return program.parents[1].rename(tmp_path_factory.mktemp("moved") / "prefix")


@pytest.fixture
def shell(tmp_path, prefix):
    """Runs a script as a user of the installed copy would."""
    user = Clmhost(tmp_path)
    del user.env["CLM_PLUGIN_PATH"]
    profile = f"PATH={prefix}/bin:$PATH PKG_CONFIG_PATH={prefix}/share/pkgconfig\n"
    return lambda script: user.shell(profile + script)


def commands(shell):
    """Each subcommand with the options that its help names. The default one is ""."""
    general, others = shell("clmhost --help").split("Other commands")
    helps = {name: shell(f"clmhost {name} --help")
             for name in re.findall(r"^  clmhost (\w+)", others, re.M)}
    assert set("check describe eval new report serve submit jobs status result cancel".split()) \
        <= helps.keys()
    return {name: set(re.findall(r"--[a-z-]+", text))
            for name, text in {"": general, **helps}.items()}


def completions(shell, prefix, line):
    words = line.split(" ")
    return set(shell(f"""set +e; . {prefix}/share/bash-completion/completions/clmhost
        COMP_WORDS=({" ".join(map(repr, words))}) COMP_CWORD={len(words) - 1}
        _clmhost clmhost {words[-1]!r} {words[-2]!r}; echo "${{COMPREPLY[@]}}" """).split())


def test_the_lj38_command_runs_on_installed_files_alone(shell, prefix, tmp_path):
    shell("clmhost --plugin ljcluster.so --conf lj38.ini --set stop.rounds=1 --seed 1 --out run")
    settings = (tmp_path / "run/settings.ini").read_text()
    assert str(prefix) in settings and re.search(r"atoms *= 38", settings)


def test_every_plugin_ini_file_and_page_is_installed(shell, prefix):
    listing = shell("clmhost describe")
    assert "unusable" not in listing and str(BUILD) not in listing
    assert all(path.name in listing for path in (BUILD / "plugins").glob("*.so"))
    for source, installed in (("conf", "share/clmhost/conf"), ("docs", "share/doc/clmhost/docs")):
        for path in (ROOT / source).rglob("*"):
            assert (prefix / installed / path.relative_to(ROOT / source)).exists()


def test_the_installed_sdk_builds_an_example_and_starts_a_project(shell, prefix, tmp_path):
    printed = shell(f"""cp {prefix}/share/clmhost/sdk/examples/bowl.c .
        cc -shared -fPIC $(pkg-config --cflags clm-plugin) bowl.c -o bowl.so
        mv bowl.so $(pkg-config --variable=plugindir clm-plugin)
        clmhost --plugin bowl.so
        clmhost new model""")
    assert re.search(r"^point +3$", printed, re.M)
    assert f"'{prefix}/" in (tmp_path / "model/meson.build").read_text()


def test_the_installed_library_exports_only_its_header_and_finds_the_plugins(shell, prefix):
    (library,) = prefix.glob("lib*/**/libclm.so")
    header = re.sub(r"/\*.*?\*/", "", (prefix / "include/clm/clm.h").read_text(), flags=re.S)
    declared = set(re.findall(r"^(?!typedef).*?\b(clm_\w+)\(", header, re.M))
    assert set(re.findall(r" [B-Z] (\w+)", shell(f"nm -D --defined-only {library}"))) == declared
    assert "soname: [libclm.so.0]" in shell(f"readelf -d {library}")
    printed = shell(f"""cat >use.cpp <<END
#include <clm/clm.h>
int main() {{
    clm_run *run = clm_from_plugin("ljcluster.so");
    clm_set_conf(run, "lj38.ini");
    const int written = clm_write(run, "settings.ini", stdout);
    clm_free(run);
    return !written;
}}
END
        c++ -Wall -Werror -pedantic use.cpp -o use \\
            $(PKG_CONFIG_PATH={library.parent}/pkgconfig pkg-config --cflags --libs clm)
        LD_LIBRARY_PATH={library.parent} ./use""")
    assert f"plugin = {prefix}/" in printed and "atoms = 38" in printed


def test_the_installed_python_package_is_whole(shell, prefix):
    (package,) = prefix.glob("lib*/python3*/*-packages/clmhost")
    assert {path.name for path in (ROOT / "core/python/clmhost").glob("*.py*")} \
        <= {path.name for path in package.iterdir()}
    assert f"plugin = {prefix}/" in shell(f"""python3 -c 'import sys
sys.path[:0] = ["{package.parent}"]
import clmhost; clmhost.run(conf="lj38.ini", max_evaluations=1, out="run")'
cat run/settings.ini""")


def test_the_installed_daemon_runs_a_job(shell, prefix):
    printed = shell("""clmhost serve --socket socket --state state & trap "kill $!; wait" EXIT
        until clmhost jobs --socket socket; do kill -0 $!; sleep 0.05; done
        clmhost result --socket socket --wait $(clmhost submit --socket socket \\
            --plugin ljcluster.so --set problem.atoms=3 --set stop.target=-3)""")
    assert re.search(r"^energy +-(3|2\.9999)", printed, re.M)
    (unit,) = prefix.glob("*/systemd/user/clmhost.service")
    assert '/bin/clmhost" serve' in unit.read_text()


def test_the_man_page_has_every_command_and_option(shell, prefix):
    page = shell(f"groff -man -ww -Tascii -P-cbou {prefix}/share/man/man1/clmhost.1")
    assert "warning:" not in page and "@" not in page
    for name, options in commands(shell).items():
        heading = f"clmhost {name}".strip()
        assert f"\n   {heading}\n" in page
        assert options <= set(re.findall(r"--[a-z-]+", page))


def test_completion_offers_every_command_and_option(shell, prefix):
    known = commands(shell)
    assert completions(shell, prefix, "clmhost ") == known.keys() - {""}
    for name, options in known.items():
        line = " ".join(filter(None, ["clmhost", name, "--"]))
        assert completions(shell, prefix, line) == options | {"--help"}


@pytest.mark.parametrize("line, offered", [
    ("clmhost --plugin ljc", "ljcluster.so"),
    ("clmhost check --conf lj3", "lj38.ini"),
    ("clmhost --set stop.max_s", "stop.max_seconds="),
    ("clmhost --plugin ljcluster.so --set problem.at", "problem.atoms="),
])
def test_completion_offers_installed_files_and_keys(shell, prefix, line, offered):
    assert offered in completions(shell, prefix, line)
