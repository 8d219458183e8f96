"""The hooks' bodies, without a server before them."""

import base64
import json

from command import run
from service import ACCOUNT, allow, deny, iam, policy, user


def bodies(key="ann", action="s3:GetObject", name="a", claims=None, deny_only=False, **conditions):
    minio = {"account": key, "groups": None, "action": action, "bucket": "demo", "object": name, "owner": False}
    minio |= {"claims": claims, "conditions": conditions, "denyOnly": deny_only}
    rustfs = {
        "identity": {"account": key, "groups": [], "is_owner": False, "claims": claims or {}},
        "resource": {"bucket": "demo", "object": name},
        "action": action,
        "context": {"conditions": conditions, "deny_only": deny_only},
    }
    return {"/v1/minio": {"input": minio}, "/v1/rustfs": {"input": rustfs}}


def results(service, **question):
    return [service.call(path, body)[1]["result"] for path, body in bodies(**question).items()]


def test_users_roles_and_claims_map_to_the_estate(serve, tmp_path):
    principals = {
        iam("user/staff/ann"): user(allow("s3:GetObject", IpAddress={"aws:SourceIp": "192.0.2.0/24"})),
        iam("user/lea"): user(allow("s3:GetObject", "arn:aws:s3:::demo/${ldap:username}")),
        iam("role/web"): user(allow("s3:GetObject", "arn:aws:s3:::demo/${jwt:preferred_username}")),
    }
    service = serve({"principals": principals}, "--decision-log", tmp_path / "log")
    inside, web = {"SourceIp": ["192.0.2.1"]}, {"roleArn": "arn:minio:iam:::role/web", "preferred_username": "a"}
    narrowed = base64.b64encode(json.dumps(policy(allow("s3:PutObject"))).encode()).decode()
    for question, expected in [
        (inside, True),
        ({"SourceIp": ["203.0.113.1", "192.0.2.1"]}, False),
        ({"sourceip": ["192.0.2.1"], "aws:SourceIp": ["192.0.2.1"]}, False),
        (inside | {"X-Real-Ip": ["192.0.2.1"]}, False),
        (inside | {"key": "staff/ann"}, False),
        (inside | {"key": "bob", "username": ["ann"], "parent": ["ann"]}, False),
        (inside | {"key": "TEMPORARY", "claims": {"parent": "ann"}}, True),
        (inside | {"claims": {"parent": "ann", "sessionPolicy": narrowed}}, False),
        (inside | {"claims": {"parent": "ann", "sessionPolicy": "?"}}, False),
        ({"claims": web}, True),
        ({"claims": web, "name": "b", "preferred_username": ["b"]}, False),
        ({"claims": {"ldapUser": "uid=lea", "ldapUsername": "lea", "parent": "uid=lea"}, "name": "lea"}, True),
    ]:
        assert results(service, **question) == [expected] * 2, question
    logged = [json.loads(line)["logged"]["decision"] for line in (tmp_path / "log").read_text().splitlines()]
    replayed = run("eval", "--estate", service.file, tmp_path / "log").stdout.splitlines()
    assert [json.loads(line)["decision"] for line in replayed] == logged and "indeterminate" in logged


def test_deny_only_passes_only_where_no_deny_may_apply(serve):
    unseen = deny("s3:*", "arn:aws:s3:::demo/b", StringEquals={"s3:ExistingObjectTag/keep": "yes"})
    service = serve({"principals": {iam("user/ann"): user(deny("s3:*", "arn:aws:s3:::demo/a"), unseen)}})
    found = [results(service, action="s3:DeleteObjectVersion", name=name, deny_only=True) for name in "abc"]
    assert found == [[False] * 2, [False] * 2, [True] * 2]


def test_options_give_what_the_server_does_not(serve):
    known = allow(StringEquals={"aws:RequestedRegion": "eu-west-1"}, IpAddress={"aws:SourceIp": "192.0.2.1"})
    estate = {"principals": {iam("user/ann"): user(known), "arn:aws:iam::444455556666:user/ann": user(allow())}}
    forwarded = {"SourceIp": ["192.0.2.1"], "X-Forwarded-For": ["192.0.2.1"]}
    assert "--account" in serve(estate).call("/v1/minio", bodies()["/v1/minio"])[1]["error"]
    options = ["--account", ACCOUNT, "--context", "aws:RequestedRegion=eu-west-1", "--trust-forwarded"]
    assert results(serve(estate, *options), **forwarded) == [True] * 2


def test_every_error_is_a_refusal(serve):
    service, good = serve({"principals": {iam("user/ann"): user(allow())}}), bodies()["/v1/minio"]
    assert service.call("/v1/minio", good)[1]["result"] is True
    changes = [{"owner": "true"}, {"action": "Get"}, {"bucket": "a/b"}, {"conditions": {"SourceIp": "x"}}]
    for body in [
        "",
        "{",
        [],
        {"input": {}},
        bodies()["/v1/rustfs"],
        *({"input": good["input"] | it} for it in changes),
    ]:
        assert service.call("/v1/minio", body)[1]["result"] is False, body
