"""/v1/decide, reloads, limits and shutdown."""

import http.client
import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from command import REPOSITORY, run
from prometheus_client.parser import text_string_to_metric_families
from service import allow, eventually, iam, policy, user

ANN = iam("user/ann")
READ = {"principal": ANN, "action": "s3:GetObject", "resource": "arn:aws:s3:::demo/a"}
READER = {"principals": {ANN: user(allow("s3:Get*"))}}


def decision(service):
    return service.call("/v1/decide", READ)[1]["decision"]


def metrics(service):
    families = text_string_to_metric_families(service.call("/metrics")[1])
    return {(it.name, *it.labels.values()): it.value for family in families for it in family.samples}


def test_answers_are_those_of_eval_and_so_is_the_replayed_log(serve, tmp_path):
    estate, log = REPOSITORY / "examples/estate.json", tmp_path / "decisions.jsonl"
    requests = [json.loads(line) for line in (REPOSITORY / "examples/requests.jsonl").read_text().splitlines()]
    requests.append(requests[0] | {"sessionPolicies": [policy(allow("sqs:*"))], "unknown": ["aws:SourceIp"]})
    service = serve({}, "--estate", estate, "--decision-log", log)
    answers = [service.call("/v1/decide", json.dumps(it, indent=at % 2 or None))[1] for at, it in enumerate(requests)]
    assert service.call("/v1/decide", requests) == (200, answers) and len({it["decision"] for it in answers}) > 1
    assert [json.loads(line) for line in run("eval", "--estate", estate, log).stdout.splitlines()] == 2 * answers
    assert json.loads(log.read_text().splitlines()[0])["logged"].items() > answers[0].items()
    allowed = sum(it["decision"] == "allowed" for it in answers)
    assert metrics(service)["iamtable_decisions_total", "allowed"] == 2 * allowed

    log.rename(tmp_path / "rotated")
    service.process.send_signal(signal.SIGHUP)
    eventually(lambda: service.call("/v1/decide", READ) and log.exists() and log.read_text())


def test_bad_requests_get_errors_and_no_decision(serve):
    service = serve(READER, "--max-batch", 3, "--max-body", 2000)
    for body, status, cause in [
        (READ | {"contxt": {}}, 400, "context"),
        (READ | {"action": "GetObject"}, 400, "action"),
        (json.dumps(READ) + "\n" + json.dumps(READ), 400, ""),
        (b"\xff", 400, "UTF-8"),
        ("", 400, "empty"),
        ("[" * 1000, 400, ""),
        ([READ] * 4, 413, "--max-batch"),
        (" " * 2001, 413, "--max-body"),
        (iter([b" " * 1500] * 2), 413, "--max-body"),
        (None, 405, "POST"),
    ]:
        found, answer = service.call("/v1/decide", body)
        assert (found, list(answer)) == (status, ["error"]) and cause in answer["error"], body
    assert [next(iter(it)) for it in service.call("/v1/decide", [READ, 1, READ])[1]] == [
        "decision",
        "error",
        "decision",
    ]
    assert service.call("/v1/decide", []) == (200, []) and service.call("/v2", READ)[0] == 404


def test_a_decision_that_cannot_be_logged_is_refused(serve):
    service = serve(READER, "--decision-log", "/dev/full")
    assert service.call("/v1/decide", READ)[0] == 500 and "cannot be written" in service.log.read_text()


def test_a_token_guards_every_route_and_is_needed_off_loopback(serve, tmp_path):
    service = serve(READER, token="secret")
    for path, body in [("/v1/decide", READ), ("/v1/minio", ""), ("/healthz", None), ("/metrics", None)]:
        given = ["", "secre", "secrets", "Bearer ", "secret", "bearer secret"]
        assert [service.call(path, body, Authorization=it)[0] for it in given] == [401] * 4 + [200] * 2
    # The address is refused before it is bound. It is reserved for documentation, so no machine could bind it.
    assert "needs a token" in run("serve", "--listen", "192.0.2.1:0").stderr
    (tmp_path / "empty").write_text("\n")
    assert (
        "empty: a token must be" in run("serve", "--listen", "127.0.0.1:0", "--token-file", tmp_path / "empty").stderr
    )


def test_a_broken_estate_leaves_the_last_good_one_in_force(serve, tmp_path):
    own = tmp_path / "own.json"
    own.write_text(json.dumps(policy(allow("s3:Get*"))))
    service = serve({"policies": {"Own": "own.json"}, "principals": {ANN: {"policies": ["Own"]}}})
    own.write_text("{")
    eventually(lambda: service.health()["status"] == "stale" and "own.json" in service.log.read_text())
    assert decision(service) == "allowed" and "own.json" in service.health()["error"]
    assert metrics(service)["iamtable_estate_stale",] == 1
    own.write_text(json.dumps(policy(allow("s3:Put*"))))
    eventually(lambda: decision(service) == "implicitDeny" and service.health()["status"] == "ok")


def test_reloads_lose_no_request(serve):
    service, is_over = serve(READER), []

    def load():
        seen = set()
        while not is_over:
            seen.add(decision(service))
        return seen

    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(load) for _ in range(2)]
        try:
            for _ in range(20):
                before = service.health()["generation"]
                service.process.send_signal(signal.SIGHUP)
                eventually(lambda before=before: service.health()["generation"] > before)
        finally:
            is_over.append(True)
        assert [client.result() for client in clients] == [{"allowed"}] * 2


@pytest.mark.parametrize("sent", [b"", b"POST /v1/dec", b"POST /v1/decide HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"])
def test_a_slow_client_gives_its_place_up(serve, sent):
    service = serve(READER, "--max-connections", 1, "--timeout", 1)
    with socket.create_connection(service.address, timeout=60) as slow:
        slow.sendall(sent)
        assert decision(service) == "allowed"
        # The one place came free only when this was closed.
        slow.setblocking(False)
        assert slow.recv(1) == b""


def test_a_call_in_progress_is_answered_before_it_stops(serve):
    service, body = serve(READER), json.dumps(READ).encode()
    connection = http.client.HTTPConnection(*service.address, timeout=60)
    connection.request("POST", "/v1/decide", headers={"Content-Length": len(body), "Expect": "100-continue"})
    assert b" 100 " in connection.sock.recv(100)
    service.process.terminate()

    def is_closed():
        with socket.socket() as probe:
            return probe.connect_ex(service.address) != 0

    eventually(is_closed)
    connection.send(body)
    assert json.load(connection.getresponse())["decision"] == "allowed"
    assert service.process.wait(60) == 0
