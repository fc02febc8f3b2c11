"""Plugins through `run`, what a result offers, and the examples in the docstrings."""

import copy
import doctest
import json
import pickle
import re
import subprocess
import sys
import threading
import types

import numpy as np
import pytest
from built import BOX, BUILD, clmhost, outcome, wells

pytestmark = pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")

LJ13 = {"settings": {"problem.atoms": 13}, "seed": 1, "max_evaluations": 3000}


def command_line(*arguments):
    return json.loads(subprocess.check_output([BUILD / "clmhost", "--json", *map(str, arguments)]))


def test_a_plugin_gives_what_the_command_line_gives_and_either_resumes_the_other(tmp_path):
    theirs = command_line("--plugin", "ljcluster.so", "--set", "problem.atoms=13", "--seed", 1,
                          "--set", "stop.max_evaluations=3000", "--threads", 2, "--out", tmp_path)
    ours = clmhost.run("ljcluster.so", workers=2, **LJ13)
    plain = json.loads(json.dumps(ours, default=np.ndarray.tolist))
    assert {**plain, "seconds": 0} == {**theirs, "seconds": 0, "nit": ours.nit}
    clmhost.run(out=tmp_path, resume=True, max_evaluations=4000)
    resumed = command_line("--out", tmp_path, "--resume", "--set", "stop.max_evaluations=5000")
    whole = clmhost.run("ljcluster.so", **{**LJ13, "max_evaluations": 5000})
    assert (resumed["x"], resumed["nfev"]) == (whole.x.tolist(), 5000)


def test_a_shipped_ini_file_is_found_and_the_callback_is_on_the_callers_thread():
    threads = set()
    r = clmhost.run(conf="lj38.ini", seed=1,
                    callback=lambda x: threads.add(threading.get_ident()) or True)
    assert r.x.shape == (114,) and threads == {threading.get_ident()}


@pytest.mark.parametrize("options, error, words", [
    ({"plugin": wells}, TypeError, "clmhost.minimize"),
    ({"plugin": "absent.so"}, ValueError, 'cannot find "absent.so"'),
    ({"conf": "absent.ini"}, ValueError, 'cannot find "absent.ini"'),
    ({"plugin": "ljcluster.so", "settings": {"problem.atom": 5}}, ValueError, '"atoms"?'),
    ({"plugin": "ljcluster.so", "workers": map}, TypeError, "number of threads"),
    ({"plugin": "ljcluster.so", "threads": 2}, TypeError, "use workers"),
    ({"plugin": "ljcluster.so", "atoms": 5}, TypeError, "problem.atoms"),
    ({"plugin": "ljcluster.so", "workers": 0}, ValueError, "workers must be"),
    ({"plugin": "lj38.ini"}, ValueError, "conf='lj38.ini'"),
    ({}, ValueError, "no plugin is named"),
])
def test_a_mistake_in_run_is_refused(options, error, words):
    with pytest.raises(error, match=re.escape(words)) as caught:
        clmhost.run(**options)
    assert "--" not in str(caught.value)


def facts_in(page):
    return json.loads(re.search(r'>(\{"state":.*?)</script>', page.read_text())[1])


def test_a_result_pickles_and_still_has_its_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    r = clmhost.minimize(wells, bounds=BOX, seed=1, max_evaluations=2000)
    assert list(tmp_path.iterdir()) == []
    for twin in (pickle.loads(pickle.dumps(r)), copy.deepcopy(r)):
        assert type(twin) is clmhost.Result and outcome(twin) == outcome(r)
        facts = facts_in(twin.report())
        assert facts["result"]["fun"] == r.fun and facts["trace"] and facts["folder"] is None
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_a_plugins_report_has_its_pictures_and_goes_into_its_folder(tmp_path):
    page = clmhost.run("ljcluster.so", out=tmp_path, **LJ13).report()
    assert page == tmp_path / "report.html"
    assert facts_in(page)["pictures"] and facts_in(page)["folder"] == str(tmp_path)


def test_a_result_prints_in_a_few_lines_however_large():
    r = clmhost.minimize(lambda x: x @ x, np.ones(500), jac=lambda x: 2 * x, max_evaluations=3)
    lines = repr(r).splitlines()
    assert len(lines) < 16 and max(map(len, lines)) <= 88 and str(r) == repr(r)
    assert f"fun: {r.fun}" in repr(r) and "success: False" in repr(r)


def test_the_bar_shows_only_if_wanted_where_nobody_watches(capsys):
    clmhost.minimize(wells, bounds=BOX, max_seconds=0.3)
    assert capsys.readouterr() == ("", "")
    r = clmhost.minimize(wells, bounds=BOX, max_evaluations=1200, progress=True)
    assert re.search(rf"\r\[#{{20}}\] 100% .* 1,200 evaluations  best {r.fun:.9g} *\n$",
                     capsys.readouterr().err)


def test_a_notebook_gets_one_bar_that_is_updated(monkeypatch, capsys):
    shown = []

    def display(bundle, raw, display_id):
        shown.append(bundle["text/html"])
        return types.SimpleNamespace(update=lambda bundle, raw: shown.append(bundle["text/html"]))

    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=display))
    clmhost.minimize(wells, bounds=BOX, max_evaluations=1e15, callback=lambda x: bool(shown))
    assert shown[0].startswith("<progress value=") and shown[-1] == ""
    assert capsys.readouterr() == ("", "")


def test_the_examples_in_the_docstrings_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for name, thing in [("clmhost", clmhost), *((name, getattr(clmhost, name))
                                                for name in clmhost.__all__ if name[0] != "_")]:
        assert thing.__doc__
        runner.run(doctest.DocTestParser().get_doctest(thing.__doc__, {}, name, None, 0))
    assert runner.failures == 0 and runner.tries > 15
