"""Fixtures for the tests that run the whole program. CLM_BUILD names the build under test."""

import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from daemon_fixture import Daemon

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CLM_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "clmhost"
FIXTURE_PLUGINS = BUILD / "tests" / "cli"
METHODS = ["auto", "clm", "hopping", "multistart"]
SANITIZED = b"__asan_init" in PROGRAM.read_bytes()

# A command for a Python that can import the package. The interpreter leaks by design.
PYTHON = ["env", f"PYTHONPATH={BUILD}/core/python", sys.executable]
if SANITIZED:
    RUNTIME = subprocess.check_output(["cc", "-print-file-name=libasan.so"], text=True).strip()
    PYTHON[1:1] = [f"LD_PRELOAD={RUNTIME} libstdc++.so.6",
                   "ASAN_OPTIONS=detect_leaks=0:exitcode=99"]


def pytest_configure():
    """A signal that is ignored or blocked here would be so in every program that a test starts, as
    under nohup or after a shell's &. One with a handler is not, so the tests still outlive it."""
    numbers = {signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, signal.SIGUSR1}
    signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)
    for number in numbers:
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)


def outcome(result):
    """A result without what depends on who computed it."""
    return {key: result[key] for key in result.keys() - {"seconds", "threads", "ranks"}}


class Clmhost:
    """Runs the program in a scratch folder. Keyword arguments become `--set` overrides:
    `stop__rounds=2` is `--set stop.rounds=2`."""

    def __init__(self, folder):
        self.folder = folder
        self.env = {key: value for key, value in os.environ.items() if key != "OMP_NUM_THREADS"}
        self.env.update(CLM_PLUGIN_PATH=str(FIXTURE_PLUGINS), OMP_WAIT_POLICY="passive")

    def command(self, *arguments, **keys):
        words = [str(PROGRAM), *map(str, arguments)]
        for key, value in keys.items():
            words += ["--set", f"{key.replace('__', '.')}={value}"]
        return words

    def start(self, *arguments, **keys):
        """The running process, with both outputs piped."""
        return subprocess.Popen(
            self.command(*arguments, **keys), cwd=self.folder, env=self.env, encoding="utf-8",
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def __call__(self, *arguments, status=0, **keys):
        """The finished process, which must have ended with `status` unless that is None."""
        done = subprocess.run(
            self.command(*arguments, **keys), cwd=self.folder, env=self.env, encoding="utf-8",
            stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
        assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
        return done

    def json(self, *arguments, status=0, **keys):
        """The parsed result of a run with --json."""
        return json.loads(self(*arguments, "--json", status=status, **keys).stdout)

    def refusal(self, *arguments, **keys):
        """The one line with which bad input must be refused."""
        done = self(*arguments, status=2, **keys)
        assert done.stdout == "" and done.stderr.count("\n") == 1, done.stderr
        return done.stderr.strip()

    def shell(self, script):
        """All that a script prints, which must succeed. It finds the program, the SDK and the
        library, and its `python3` finds the package."""
        env = {**self.env, "PATH": f"{BUILD}:{self.env['PATH']}"}
        env["PKG_CONFIG_PATH"] = str(BUILD / "meson-uninstalled")
        env["LD_LIBRARY_PATH"] = str(BUILD)
        script = f'python3() {{ {shlex.join(PYTHON)} "$@"; }}\n{script}'
        done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=self.folder, env=env,
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                              timeout=300)
        assert done.returncode == 0, script + done.stdout + done.stderr
        return done.stdout + done.stderr

    def write(self, name, text, encoding="utf-8"):
        """Makes a file in the scratch folder, and returns its name."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return name


@pytest.fixture
def clmhost(tmp_path):
    """The program. Shipped plugins and those of tests/cli/plugins are found by bare name."""
    return Clmhost(tmp_path)


@pytest.fixture
def daemon(clmhost):
    """A daemon that has yet to be started. If it is left running, it must stop cleanly."""
    made = Daemon(clmhost)
    yield made
    made.close()
