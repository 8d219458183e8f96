"""Fills fuzz/corpus from the project's cases and examples, so that the fuzzers start from sound input."""

import base64
import hashlib
import json
import random
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlencode

ROOT = Path(__file__).parent.parent


def policies(value: object) -> Iterator[object]:
    if isinstance(value, dict) and "Statement" in value:
        yield value
    elif isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from policies(child)


def plans() -> Iterator[object]:
    yield json.loads((ROOT / "examples/plan.json").read_text())
    policy = json.dumps({"Statement": [{"Effect": "Allow", "Action": "s3:Get*", "Resource": "*"}]})
    shared = policy.replace('"Action"', '"Principal": "*", "Action"')
    arn = "arn:aws:iam::111122223333:policy/p"
    attributes: dict[str, dict[str, object]] = {
        "iam_policy": {"name": "p", "path": "/", "arn": arn, "policy": policy},
        "iam_role": {"name": "admin", "assume_role_policy": shared, "permissions_boundary": arn},
        "iam_role_policy": {"name": "p", "role": "analyst", "policy": policy},
        "iam_role_policy_attachment": {"role": "analyst", "policy_arn": arn},
        "iam_user_group_membership": {"user": "ann", "groups": ["staff"]},
        "organizations_policy": {"id": "p-1", "type": "SERVICE_CONTROL_POLICY", "content": policy},
        "organizations_policy_attachment": {"policy_id": "p-1", "target_id": "r-ex12"},
        "s3_bucket_policy": {"bucket": "example-reports", "policy": shared},
        "s3_bucket_acl": {"bucket": "example-reports", "acl": "public-read"},
        "lambda_permission": {"function_name": "f", "action": "lambda:InvokeFunction", "principal": "*"},
    }
    for kind, values in attributes.items():
        resource = {"address": f"aws_{kind}.a", "mode": "managed", "type": f"aws_{kind}", "name": "a"}
        for action, unknown in [("create", None), ("delete", None), *(("update", name) for name in values)]:
            after = None if action == "delete" else {name: it for name, it in values.items() if name != unknown}
            marks = {name: True for name in values if name == unknown}
            before = None if action == "create" else values
            change = {"actions": [action], "before": before, "after": after, "after_unknown": marks}
            expressions = {name: {"references": [f"aws_{kind}.a.id", "var.b"]} for name in marks}
            configuration = {"root_module": {"resources": [resource | {"expressions": expressions}]}}
            changes = [resource | {"change": change}]
            yield {"format_version": "1.2", "resource_changes": changes, "configuration": configuration}


def questions() -> Iterator[object]:
    session = base64.b64encode((ROOT / "examples/policies/read-reports.json").read_bytes()).decode()
    facts = [
        "SourceIp",
        "X-Forwarded-For",
        "X-Amz-Tagging",
        "X-Amz-Copy-Source",
        "Authorization",
        "versionid",
        "prefix",
    ]
    conditions = {name: ["192.0.2.1"] for name in facts}
    for claims in (
        {},
        {"roleArn": "arn:minio:iam:::role/admin", "sub": "a"},
        {"parent": "a", "sessionPolicy": session},
    ):
        for bucket in ("open", "locked"):
            for action in ("s3:GetObject", "s3:PutObject", "s3:DeleteObject", "admin:ListUsers"):
                resource, identity = {"bucket": bucket, "object": "a"}, {"account": "ann", "claims": claims}
                minio = {"action": action, "conditions": conditions, "denyOnly": False, "owner": False}
                yield {"input": identity | resource | minio}
                context = {"conditions": conditions, "deny_only": True}
                yield {"input": {"identity": identity, "resource": resource, "action": action, "context": context}}
    requests = [json.loads(line) for line in (ROOT / "examples/requests.jsonl").read_text().splitlines()]
    yield from [*requests, requests[:2]]


def simulations() -> Iterator[dict[str, str]]:
    role, entry = "arn:aws:iam::111122223333:role/analyst", "ContextEntries.member.1.ContextKey"
    call = {"ActionNames.member.1": "s3:GetObject", "ResourceArns.member.1": "arn:aws:s3:::open/a", "MaxItems": "5"}
    for kind, value in [("ip", "192.0.2.1/32"), ("date", "2026-03-01"), ("numeric", "1.5"), ("binaryList", "QQ==")]:
        context = {f"{entry}Name": "aws:SourceIp", f"{entry}Type": kind, f"{entry}Values.member.1": value}
        yield call | context | {"Action": "SimulatePrincipalPolicy", "PolicySourceArn": role, "Marker": "0"}
    for path in sorted((ROOT / "examples/policies").iterdir()):
        for name in (
            "PolicyInputList.member.1",
            "PermissionsBoundaryPolicyInputList.member.1",
            "OrderedOrganizationPolicyInputList.member.1.ServiceControlPolicyInputList.member.1",
            "ResourcePolicy",
        ):
            given = {name: json.dumps(json.loads(path.read_text())), "CallerArn": role, "ResourceOwner": role}
            yield call | given | {"Action": "SimulateCustomPolicy"}


def s3_calls() -> Iterator[str]:
    tagging = "<Tagging><TagSet><Tag><Key>a</Key><Value>b</Value></Tag></TagSet></Tagging>"
    policy = {"expiration": "2999-01-01T00:00:00Z", "conditions": [{"acl": "private"}, ["starts-with", "$key", "a"]]}
    fields = {"key": "a/${filename}", "acl": "private", "tagging": tagging}
    for bucket in ("open", "locked"):
        yield f"GET /{bucket}/a%20b?versionId=1\nreferer: a\nx-amz-expected-bucket-owner: 111122223333\n\n"
        yield f"GET /{bucket}?list-type=2&prefix=a&max-keys=5\n\n"
        yield f'PUT /{bucket}/a\nx-amz-tagging: a=b&c=%20\nx-amz-grant-read: id="ab", uri="b"\n\ntext'
        yield f"PUT /open/a\nx-amz-copy-source: /{bucket}/a%2Fb?versionId=1\nx-amz-acl: public-read\n\n"
        yield f"PUT /{bucket}/a?tagging\n\n{tagging}"
        for form in (fields, fields | {"policy": base64.b64encode(json.dumps(policy).encode()).decode()}):
            start = "--b\r\nContent-Disposition: form-data; name="
            body = "".join(f'{start}"{name}"\r\n\r\n{value}\r\n' for name, value in form.items())
            file = f'{start}"file"; filename="c.txt"\r\n\r\ntext\r\n--b--\r\n'
            yield f"POST /{bucket}\ncontent-type: multipart/form-data; boundary=b\n\n{body}{file}"


def seeds() -> Iterator[tuple[str, bytes]]:
    for path in sorted((ROOT / "tests/cases").glob("*.json")):
        for suite in json.loads(path.read_text()):
            estate = json.dumps(suite["estate"])
            for case in suite["cases"]:
                yield "estate", f"{estate}\n---\n{json.dumps(case['request'])}".encode()
            for policy in policies(suite):
                yield "policy", json.dumps(policy).encode()
                role = {"Arn": "arn:aws:iam::111122223333:role/loader"}
                inline = {"RolePolicyList": [{"PolicyName": "inline", "PolicyDocument": json.dumps(policy)}]}
                yield "estate", json.dumps({"RoleDetailList": [role | inline]}).encode()
    for path in sorted((ROOT / "examples/logs").iterdir()):
        for record in json.loads(path.read_text())["Records"]:
            looked_up = {"Events": [{"CloudTrailEvent": json.dumps(record)}]}
            for form in (record, [record], {"Records": [record]}, {"detail-type": "call", "detail": record}, looked_up):
                yield "cloudtrail", json.dumps(form).encode()
            yield "cloudtrail", json.dumps(record).encode("utf-16")
    for path in sorted((ROOT / "examples/access-logs").iterdir()):
        for line in path.read_bytes().splitlines(keepends=True):
            yield "access_log", line
    for path in sorted((ROOT / "tests/faults").rglob("*")):
        if path.is_file() and "exports" in path.parts:
            yield "exports", path.read_bytes()
        elif path.is_file() and b"eventSource" in path.read_bytes():
            yield "cloudtrail", path.read_bytes()
    yield from (("plan", json.dumps(plan).encode()) for plan in plans())
    yield from (("hooks", json.dumps(question).encode()) for question in questions())
    yield from (("simulator", urlencode(form, safe='{}[]":,* /').encode()) for form in simulations())
    yield from (("s3", call.encode()) for call in s3_calls())
    for seed in range(40):
        yield "against_reference", random.Random(seed).randbytes(3000 + seed)
        yield "compare", random.Random(seed).randbytes(1500 + seed)


def main() -> None:
    for target, content in seeds():
        folder = ROOT / "fuzz/corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / hashlib.sha256(content).hexdigest()[:16]).write_bytes(content)


if __name__ == "__main__":
    main()
