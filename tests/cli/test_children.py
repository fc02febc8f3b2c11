"""A signal that stops a run reaches the plugin's child processes too, and spoils their calls."""

import subprocess

import pytest
from conftest import outcome

CALLS = 60

# While there is a file `armed`, the call with that number signals the whole process group.
CHILD = """
echo >>calls
if [ -e armed ] && [ $(wc -l <calls) -ge {number} ]; then kill -{name} 0; sleep 60; fi
echo $1
"""


@pytest.mark.parametrize("through, name, number, threads, keys", [
    ("popen", "INT", 1, 1, {}),
    ("popen", "INT", 23, 1, {}),
    ("popen", "TERM", 24, 2, {"problem__missing": 0}),
    ("popen", "INT", 20, 1, {"problem__gradient": "true"}),
    ("popen", "HUP", CALLS, 1, {}),  # the call that confirms the answer
    ("system", "INT", 25, 1, {"problem__missing": 0}),
])
def test_a_call_that_a_signal_spoilt_is_made_again(clmhost, through, name, number, threads, keys):
    clmhost.write("child.sh", CHILD.format(number=number, name=name))
    keys = {**keys, "problem__through": through, "stop__max_evaluations": CALLS}
    arguments = ("--plugin", "parent", "--seed", 3, "--threads", threads)
    clmhost.write("armed", "")
    stopped = subprocess.run(clmhost.command(*arguments, "--out", "run", **keys), env=clmhost.env,
                             cwd=clmhost.folder, start_new_session=True, capture_output=True)
    assert stopped.returncode == 128 + {"HUP": 1, "INT": 2, "TERM": 15}[name], stopped.stderr
    (clmhost.folder / "armed").unlink()
    resumed = clmhost.json("--out", "run", "--resume")
    assert resumed["nonfinite"] == 0 and resumed["nfev"] == CALLS
    assert outcome(resumed) == outcome(clmhost.json(*arguments, **keys))
