"""The routes, as any HTTP client meets them."""

import contextlib
import json
import re
import shutil

from conftest import ROOT
from daemon_fixture import eventually

LIMIT = 4 << 20


def test_a_malformed_request_gets_a_4xx_with_the_cause(clmhost, daemon):
    daemon.start()
    for body, cause in [
        (b"", "not valid JSON"), (b'{"seed": ', "not valid JSON"), (b"\xff\xfe", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"), (b'{"plugin": "a\\u0000b"}', "not valid JSON"),
        (b'{"seed": 1, "seed": 2}', "duplicate"), (b"[]", "must be a JSON object"),
        ({}, "no plugin is named"), ({"plugn": "x"}, 'did you mean "plugin"'),
        ({"plugin": 3}, '"plugin" must be a string'), ({"plugin": ""}, "--plugin"),
        ({"set": "a.b=c"}, '"set" must be a list'), ({"set": [1]}, '"set" must be a list'),
        ({"set": ["a.b=c"] * 1025}, "at most 1024"), ({"folder": "here"}, "absolute"),
        ({"seed": 1.5}, "whole number"), ({"seed": 2**63}, "as a string"),
        ({"plugin": "unruly", "seed": -1}, "seed"), ({"plugin": "unruly", "threads": 0}, "threads"),
        ({"time_limit": 0}, "above 0"), ({"memory_limit": "2G"}, "number of MiB"),
    ]:
        status, answer = daemon.ask("POST", "/v1/jobs", body)
        assert status == 400 and cause in answer["error"], body
    for method, path, expected, cause in [
        ("GET", "/v2/jobs", 404, "no route"), ("GET", "/v1/jobs/x", 404, "no route"),
        ("GET", "/v1/jobs/%ff", 404, "no route"), ("GET", "/v1/jobs/0", 404, "no job 0"),
        ("GET", "/v1/jobs/" + "9" * 30, 404, "no job"), ("POST", "/v1/jobs/7/cancel", 404, "job 7"),
        ("PUT", "/v1/jobs", 405, "GET, POST"), ("GET", "/v1/jobs/1/cancel", 405, "POST"),
        ("GET", "/v1/jobs?state=asleep", 400, "queued"), ("GET", "/v1/jobs?stat=done", 400, "stat"),
        ("GET", "/v1/jobs/1?wait=soon", 400, "seconds"),
    ]:
        status, answer = daemon.ask(method, path)
        assert status == expected and cause in answer["error"], path
    assert "there is no job 7" in clmhost.refusal("status", 7)
    assert "not the number of a job" in clmhost.refusal("result", "1/../2")
    assert daemon.jobs() == []


def test_what_is_not_http_ends_only_its_own_connection(daemon):
    daemon.start()
    for request in [b"\1\xff\r\n\r\n", b"GET / HTTP/9\r\n\r\n", b"GET /" + b"a" * 100_000,
                    b"POST /v1/jobs HTTP/1.1\r\nHost: a\r\nContent-Length: -5\r\n\r\n"]:
        with daemon.connect() as line, contextlib.suppress(ConnectionError):
            line.sendall(request)
            assert re.match(rb"$|HTTP/1.1 (4|505)", line.recv(100))
    assert daemon.jobs() == []


def test_a_request_may_fill_the_limit_and_no_more(clmhost, daemon):
    daemon.start()
    full = json.dumps(daemon.request(stop__max_evaluations=1)).encode().ljust(LIMIT)
    assert daemon.ask("POST", "/v1/jobs", full)[0] == 201
    refusal = (413, {"error": "the request is larger than the limit of 4 MiB"})
    assert daemon.ask("POST", "/v1/jobs", full + b" ") == refusal
    assert daemon.ask("POST", "/v1/jobs", iter([full, b" "])) == refusal
    with daemon.connect() as line:
        line.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: a\r\nContent-Length: 99999999999\r\n\r\n")
        assert line.recv(100).startswith(b"HTTP/1.1 413")
    long_file = clmhost.write("long.ini", "; a comment\n" * (LIMIT // 10))
    assert "limit of 4 MiB" in clmhost.refusal("submit", "--conf", long_file)


def test_a_full_queue_gets_a_503_until_there_is_room(clmhost, daemon):
    daemon.start("--cores", 1, "--queue", 2)
    numbers = [daemon.submit_slow() for _ in range(3)]
    assert daemon.ask("POST", "/v1/jobs", daemon.request()) == (
        503, {"error": "the queue is full: its limit is 2 waiting jobs"})
    assert "queue is full" in clmhost("submit", "--plugin", "unruly", status=1).stderr
    clmhost("cancel", numbers[-1])
    assert daemon.submit_slow() == 4


def test_stalled_clients_and_a_stalled_check_hold_up_nobody(daemon):
    daemon.start("--grace", 0)
    slow = daemon.submit_slow()
    hanging = json.dumps(daemon.request(problem__mishap="hang", problem__early="yes"))
    starts = ["", "GET /v1/jo", "POST /v1/jobs HTTP/1.0\r\nContent-Length: 100\r\n\r\n{",
              f"GET /v1/jobs/{slow}?wait=60 HTTP/1.0\r\n\r\n"] * 50
    starts.append(f"POST /v1/jobs HTTP/1.0\r\nContent-Length: {len(hanging)}\r\n\r\n{hanging}")
    with contextlib.ExitStack() as stack:
        lines = [stack.enter_context(daemon.connect()) for _ in starts]
        for line, start in zip(lines, starts):
            line.sendall(start.encode())
        assert daemon.result(daemon.submit_small())["success"]
        daemon.ask("POST", f"/v1/jobs/{slow}/cancel")
        assert b'"cancelled"' in lines[3].makefile("rb").read()
        daemon.stop()
        # On a slow machine the check has timed out by now, and the job is taken on trust.
        assert re.match(rb"HTTP/1.. (503|201)", lines[-1].recv(100))


def test_a_wait_ends_at_its_time_and_a_deleted_result_is_gone(daemon):
    daemon.start()
    done, slow = daemon.submit_small(), daemon.submit_slow()
    assert daemon.ask("GET", f"/v1/jobs/{slow}/result?wait=0.05") == (
        409, {"error": "job 2 has no result: it is still running"})
    eventually(lambda: daemon.ask("GET", f"/v1/jobs/{done}/result?wait=10")[0] == 200)
    shutil.rmtree(daemon.job(done)["out"])
    assert daemon.ask("GET", f"/v1/jobs/{done}/result")[0] == 410


def test_every_field_and_route_is_documented(daemon):
    page = (ROOT / "docs/daemon.md").read_text()
    daemon.start()
    number = daemon.wait(daemon.submit_small())["id"]
    assert [name for name in [*daemon.job(number), *daemon.get("/v1")]
            if f"`{name}`" not in page] == []
    routes = re.findall(r"^\| `(GET|POST) (\S+)`", page, re.MULTILINE)
    assert len(routes) == 13
    for method, path in sorted(routes, key=lambda route: route[1].endswith("/remove")):
        with daemon.connect() as line:
            line.sendall(f"{method} {path.replace('ID', '1')} HTTP/1.0\r\n\r\n".encode())
            assert re.match(rb"HTTP/1.. (200|400|409)", line.recv(100)), path


def test_a_wrong_formula_is_shown_as_a_run_shows_it(clmhost, daemon):
    daemon.start()
    refused = clmhost("submit", "--plugin", "formula.so", problem__minimize="x+*2",
                      problem__variables="x in [0, 1]", status=2)
    assert refused.stderr.endswith('not "*"\n    x+*2\n      ^\n')
