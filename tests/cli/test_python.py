"""The Python package in processes of its own: Ctrl-C, the manual, and installing it with pip."""

import os
import pty
import select
import signal
import subprocess
import sys

import pytest
from conftest import PYTHON, ROOT, SANITIZED
from test_checkpoints import plan_mishap
from test_manual import BLOCK, FILE_NAME, PAGES, link_checkout, page


@pytest.mark.skipif(not SANITIZED, reason="pytest runs tests/python itself")
@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("tests/python/test_*.py")))
def test_the_package_under_the_sanitizers(clmhost, name):
    printed = clmhost.shell(f"python3 -m pytest -q -p no:cacheprovider {ROOT}/tests/python/{name}")
    assert " passed" in printed and "skipped" not in printed


@pytest.mark.parametrize("name", [name for name in PAGES if "```python\n" in page(name)])
def test_the_python_examples_of_a_page_run_one_after_another(clmhost, name):
    blocks = [block for block in BLOCK.finditer(page(name)) if block["language"] == "python"
              and block["mark"] in (None, "prints") and not FILE_NAME.match(block["text"])]
    link_checkout(clmhost)
    clmhost.write("examples.py", "".join(block["text"] for block in blocks))
    printed = clmhost.shell("python3 examples.py")
    assert [block["words"] for block in blocks if (block["words"] or "") not in printed] == []


ENDLESS = """
import math, os, sys, threading, time, clmhost

def stuck(x):
    if x[0] != 1:
        os.write(1, b"!")
        time.sleep(600)
    return 5.0

def announce():
    while not os.path.exists("out/result.json"):
        time.sleep(0.01)
    os.write(1, b"!")

options = dict(x0=[1.0], max_evaluations=1e15, out="out")
try:
    {call}
except KeyboardInterrupt:
    r = clmhost.last_result()
    print("\\n", r.status, math.isfinite(r.fun))
"""
ANNOUNCED = "threading.Thread(target=announce).start(); "


@pytest.mark.parametrize("call", [
    "clmhost.minimize(stuck, **options)",
    "clmhost.minimize(stuck, workers=2, callback=print, **{**options, 'max_evaluations': 1}) "
    "and clmhost.minimize(stuck, workers=2, resume=True, **options)",
    ANNOUNCED + "clmhost.minimize(math.fsum, bounds=[(0, 2)], **options)",
    ANNOUNCED + "clmhost.run('ljcluster.so', max_evaluations=1e15, out='out')",
], ids=["in a call", "in workers", "compiled function", "plugin"])
def test_ctrl_c_does_not_wait_and_keeps_the_best_point(clmhost, call):
    clmhost.write("endless.py", ENDLESS.format(call=call))
    with subprocess.Popen([*PYTHON, "-W", "ignore", "endless.py"], cwd=clmhost.folder,
                          env=clmhost.env, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          start_new_session=True, bufsize=0) as process:
        try:
            while process.stdout.read(1) not in (b"!", b""):
                pass
            os.killpg(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert (process.returncode, err) == (0, b"") and out.endswith(b" interrupted True\n")
    assert '"interrupted"' in (clmhost.folder / "out/result.json").read_text()


def test_a_second_ctrl_c_gives_up_on_a_plugin_that_hangs(clmhost):
    plan_mishap(clmhost, "hang", 3000)
    clmhost.write("hung.py", """import clmhost, signal
try:
    clmhost.run("ripple", max_evaluations=1e9, workers=1, callback=lambda x: None)
except KeyboardInterrupt:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(clmhost.last_result().status, clmhost.last_result().nfev > 0)
""")
    with subprocess.Popen([*PYTHON, "-W", "ignore", "hung.py"], cwd=clmhost.folder, text=True,
                          env=clmhost.env, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        try:
            assert "hanging" in process.stderr.readline()
            for _ in range(200):
                process.send_signal(signal.SIGINT)
                if select.select([process.stdout], [], [], 0.5)[0]:
                    break
            assert process.communicate(timeout=120)[0] == "interrupted True\n"
        finally:
            process.kill()


def test_a_terminal_gets_a_bar_that_is_erased_at_the_end(clmhost):
    ours, theirs = pty.openpty()
    subprocess.run([*PYTHON, "-W", "ignore", "-c", "import clmhost, itertools, time\n"
                    "calls = itertools.count()\n"
                    "clmhost.minimize(lambda x: x @ x, [1], max_evaluations=1e15,\n"
                    "                 callback=lambda x: time.sleep(0.1) or next(calls) > 3)"],
                   stderr=theirs, env=clmhost.env, check=True)
    os.close(theirs)
    shown = os.read(ours, 65536).decode()
    os.close(ours)
    assert "evaluations  best" in shown and shown.endswith("   \r")


def test_numpy_is_all_that_it_needs(clmhost):
    assert "dict True 1.0" in clmhost.shell("""python3 -c 'import sys; sys.modules["scipy"] = None
import clmhost, pickle
r = pickle.loads(pickle.dumps(clmhost.minimize(lambda x: (x[0] - 2)**2 + 1, [0], seed=1)))
print(type(r).__mro__[2].__name__, r.success, round(r.fun, 9))'""")


def test_other_start_methods_than_fork_serve_too(clmhost):
    clmhost.write("spawned.py", """import clmhost, math, multiprocessing
if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    print(clmhost.minimize(math.fsum, bounds=[(1, 2)], workers=2, max_evaluations=50).fun)
    try:
        clmhost.minimize(lambda x: 0, [0], workers=2)
    except TypeError as error:
        print(error)
""")
    assert "1.0\nwith workers, fun, jac and args must pickle" in clmhost.shell("python3 spawned.py")


@pytest.mark.skipif(SANITIZED, reason="pip makes a build of its own, with no sanitizers")
def test_pip_makes_a_wheel_from_a_git_url_that_needs_no_checkout(clmhost):
    """One build serves both ways to install. It is not optimized, which would take most of the
    time."""
    clmhost.write("use.py", """import clmhost, pathlib
print(clmhost.__file__, pathlib.Path(clmhost.__file__).with_name("py.typed").exists())
r = clmhost.run(conf="lj38.ini", settings={"stop.rounds": 1}, out="out")
print(r.report(), round(clmhost.minimize(lambda x: (x[0] - 2)**2, [0]).x[0], 4))
""")
    printed = clmhost.shell(f"""unset CLM_PLUGIN_PATH LD_LIBRARY_PATH PYTHONPATH
        mkdir source && cd source
        cp -r {ROOT}/{{conf,core,packaging,plugins,sdk,LICENSE,README.md,meson*,pyproject.toml}} .
        git init -q && git add . && git -c user.name=test -c user.email=test commit -qm all
        cd .. && {sys.executable} -m venv --system-site-packages --without-pip venv
        pip="venv/bin/python -m pip --isolated --no-cache-dir --disable-pip-version-check -q"
        $pip wheel --no-index --no-deps --no-build-isolation \\
            --config-settings setup-args=-Doptimization=0 git+file://$PWD/source
        rm -rf source && $pip install --no-index clmhost-*.whl
        venv/bin/python use.py && ls -R venv/lib/*/site-packages/clmhost""")
    assert "_engine.abi3.so" in printed and "site-packages/clmhost/__init__.py True" in printed
    assert "out/report.html 2.0" in printed and "mlp.so" in printed
    assert "site-packages/clmhost/plugins/" in (clmhost.folder / "out/settings.ini").read_text()


@pytest.mark.skipif(SANITIZED, reason="no code of the build under test runs")
def test_the_build_of_a_wheel_names_what_is_missing(clmhost):
    printed = clmhost.shell(f"! meson setup wheel {ROOT} -Dwheel=true -Dchartjs=/absent")
    assert "sudo apt install libjs-chart.js" in printed
