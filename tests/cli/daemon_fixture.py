"""A daemon in a test's scratch folder, and a client that shares no code with the program."""

import http.client
import json
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

PATIENCE = 120


def eventually(condition):
    """The first true value that the function gives."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "ZX"
    except OSError:
        return False


class Daemon:
    """Its socket is `sock` in the scratch folder, where the program's own clients find it."""

    def __init__(self, clmhost):
        self.clmhost = clmhost
        self.folder = clmhost.folder
        self.state = self.folder / "state"
        self.process = self.program = None
        clmhost.env["CLM_SOCKET"] = "sock"
        clmhost.env.pop("NOTIFY_SOCKET", None)
        (self.folder / "elsewhere").mkdir()
        self.handle = os.open(self.folder, os.O_RDONLY)

    def start(self, *options, cores=2, **popen):
        """Runs in another folder than its clients, and returns once it answers."""
        words = self.clmhost.command("serve", "--socket", "../sock", "--state", self.state,
                                     *(["--cores", cores] if cores else []), *options)
        words[0] = self.program or words[0]
        with open(self.folder / "daemon.log", "ab") as log:
            self.process = subprocess.Popen(words, cwd=self.folder / "elsewhere", stderr=log,
                                            env=self.clmhost.env, stdin=subprocess.DEVNULL, **popen)
        eventually(self.answers)
        return self

    def answers(self):
        assert self.process.poll() is None, self.log()
        try:
            return self.ask("GET", "/v1")[0] == 200
        except OSError:
            return False

    def log(self):
        return (self.folder / "daemon.log").read_text(errors="replace")

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        status = self.process.wait(PATIENCE)
        assert status == (-how if how == signal.SIGKILL else 0), self.log()

    def close(self):
        os.close(self.handle)
        if self.process and self.process.returncode is None:
            self.stop()

    def connect(self):
        """Through the folder's descriptor, since a socket's path has to be short."""
        line = socket.socket(socket.AF_UNIX)
        try:
            line.connect(f"/proc/self/fd/{self.handle}/sock")
        except OSError:
            line.close()
            raise
        line.settimeout(PATIENCE)
        return line

    def ask(self, method, path, body=None):
        """The status and the parsed answer. A dictionary is sent as JSON."""
        client = http.client.HTTPConnection("localhost")
        with self.connect() as client.sock:
            client.request(method, path, json.dumps(body) if isinstance(body, dict) else body)
            response = client.getresponse()
            return response.status, json.loads(response.read())

    def get(self, path):
        status, answer = self.ask("GET", path)
        assert status == 200, answer
        return answer

    def request(self, plugin="unruly", fields=None, **keys):
        """A submission. Keyword arguments are overrides, as for `clmhost`."""
        overrides = [f"{key.replace('__', '.')}={value}" for key, value in keys.items()]
        return {"plugin": plugin, "folder": str(self.folder), "set": overrides, **(fields or {})}

    def submit(self, *arguments, **keys):
        status, job = self.ask("POST", "/v1/jobs", self.request(*arguments, **keys))
        assert status == 201, job
        return job["id"]

    def submit_small(self, *arguments, **keys):
        return self.submit(*arguments, stop__max_evaluations=300, **keys)

    def submit_slow(self, *arguments, **keys):
        """A job that takes a minute, or no time once the file `gate` exists."""
        return self.submit(*arguments, **SLOW, **keys)

    def job(self, number):
        return self.get(f"/v1/jobs/{number}")

    def jobs(self, query=""):
        return self.get("/v1/jobs" + query)["jobs"]

    def wait(self, number):
        """The job, once it has ended."""
        eventually(lambda: self.get(f"/v1/jobs/{number}?wait=10")["ended"])
        return self.job(number)

    def result(self, number):
        job = self.wait(number)
        assert job["state"] == "done", job
        return self.get(f"/v1/jobs/{number}/result")

    def journal(self, name="journal"):
        """The lines that unruly.so wrote, as pairs of a word and a number."""
        path = self.folder / name
        lines = path.read_text().splitlines() if path.exists() else []
        return [(word, int(number)) for word, number in map(str.split, lines)]


SLOW = {"problem__gate": "gate", "stop__max_evaluations": 30_000}
