"""Fills fuzz/corpus from the project's cases and examples, so that the fuzzers start from sound input."""

import base64
import hashlib
import io
import json
import random
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from urllib.parse import urlencode

import pyarrow  # type: ignore[import-untyped]
import pyarrow.parquet  # type: ignore[import-untyped]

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


def collected() -> Iterator[str]:
    def joined(files: dict[str, str]) -> str:
        return "\n--- ".join(f"{path}\n{text}" for path, text in files.items())

    for folder in sorted(ROOT.glob("tests/faults/*/iam-data")):
        yield joined({str(path.relative_to(folder)): path.read_text() for path in sorted(folder.rglob("*.json"))})
    own, iam = "accounts/111122223333", "arn:aws:iam::111122223333"
    policy = {"Statement": {"Effect": "Allow", "Action": "s3:Get*", "Resource": "*"}}
    shared = {"Statement": policy["Statement"] | {"Principal": "*"}}
    identities: dict[str, object] = {
        f"{own}/iam/role/a/metadata": {"arn": f"{iam}:role/loader", "id": "A", "permissionBoundary": f"{iam}:policy/p"},
        f"{own}/iam/role/a/inline-policies": [{"PolicyName": "a", "PolicyDocument": policy}],
        f"{own}/iam/role/a/tags": {"team": "web"},
        f"{own}/iam/user/a/metadata": {"arn": f"{iam}:user/a"},
        f"{own}/iam/user/a/groups": [f"{iam}:group/g"],
        f"{own}/iam/group/g/metadata": {"arn": f"{iam}:group/g"},
        f"{own}/iam/group/g/managed-policies": [f"{iam}:policy/p"],
        f"{own}/iam/policy/p/metadata": {"arn": f"{iam}:policy/p"},
        f"{own}/iam/policy/p/current-policy": policy,
    }
    resources: dict[str, object] = {
        f"{own}/s3/reports/metadata": {"name": "reports", "abacEnabled": True},
        f"{own}/s3/reports/policy": shared,
        f"{own}/s3/reports/bpa": {"BlockPublicPolicy": True},
        f"{own}/ram/a/reports": {"arn": "arn:aws:s3:::reports", "policy": shared},
        f"{own}/s3/a/point/metadata": {"arn": "arn:aws:s3:a:111122223333:accesspoint/p", "bucket": "b", "vpc": "v"},
        f"{own}/ec2/a/vpce/metadata": {"arn": "arn:aws:ec2:a:111122223333:vpc-endpoint/vpce-1"},
        f"{own}/ec2/a/vpce/endpoint-policy": shared,
        f"{own}/s3-bpa": {"RestrictPublicBuckets": True},
    }
    features = {"SERVICE_CONTROL_POLICY": True}
    organization: dict[str, object] = {
        "organizations/o-1/metadata": {"id": "o-1", "rootAccountId": "999999999999", "features": features},
        "organizations/o-1/ous": {"r-1": {"scps": ["/p-FullAWSAccess"]}, "ou-1": {"parent": "r-1", "rcps": ["a"]}},
        "organizations/o-1/accounts": {"111122223333": {"ou": "ou-1", "scps": ["a"]}},
        "organizations/o-1/scps/a/metadata": {"arn": "a", "name": "A"},
        "organizations/o-1/scps/a/policy": policy,
        "indexes/accounts-to-orgs": {"444455556666": "o-2"},
        f"{own}/organization": {"organizationId": "o-3"},
    }
    for files in (identities, resources, organization):
        yield joined({f"{path}.json": json.dumps(value) for path, value in files.items()})


def parquet_files() -> Iterator[bytes]:
    """Small, and some not compressed, so that a changed byte is a changed value."""
    tables = [pyarrow.parquet.read_table(path).slice(0, 1) for path in sorted(ROOT.glob("tests/faults/**/*.parquet"))]
    values = [None, True, 1, 1.5, "a", b"a", [1], {"a": [{"b": 1}]}, date(2026, 3, 1), datetime(2026, 3, 1), Decimal(1)]
    call = {"eventSource": ["s3.amazonaws.com"] * 3, "eventName": ["ListBuckets"] * 3}
    tables += [pyarrow.table(call | {"eventTime": [value, None, value]}) for value in values]
    tables.append(pyarrow.table(call | {"a": pyarrow.array([[(1, "a")]] * 3, pyarrow.map_(pyarrow.int8(), "string"))}))
    plain: dict[str, object] = {"compression": "none", "use_dictionary": False}
    delta = plain | {"column_encoding": {"eventSource": "DELTA_BYTE_ARRAY", "eventName": "DELTA_LENGTH_BYTE_ARRAY"}}
    packed: list[dict[str, object]] = [{"compression": codec} for codec in ("none", "snappy", "gzip", "lz4", "zstd")]
    for table in tables:
        for options in (plain, delta | {"data_page_version": "2.0"}, *packed):
            file = io.BytesIO()
            pyarrow.parquet.write_table(table, file, store_schema=False, write_statistics=False, **options)
            yield file.getvalue()


def bucket_texts() -> Iterator[str]:
    yield "[default]\nregion = cn-north-1\nuse_fips_endpoint = true\ns3 =\n  addressing_style = path\nservices = a\n"
    yield "[profile default] # a\r\nservices=a\r\n[services 'a']\r\ns3 =\r\n\tendpoint_url = http://localhost/\r\n"
    more = "<IsTruncated>true</IsTruncated><NextContinuationToken>a</NextContinuationToken>"
    for key in ("AWSLogs/1/CloudTrail/eu-west-1/2026/02/01/a+b%2B", "CloudTrail/a-1/2026/", "a/eventDay%3D20260301/a"):
        entries = f"<Contents><Key>{key}</Key><Size>1</Size><ETag>a</ETag></Contents>"
        entries += f"<CommonPrefixes><Prefix>{key}</Prefix></CommonPrefixes>"
        yield f"<ListBucketResult><EncodingType>url</EncodingType>{more}{entries}</ListBucketResult>"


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
    yield from (("collect", files.encode()) for files in collected())
    yield from (("parquet", file) for file in parquet_files())
    yield from (("bucket", text.encode()) for text in bucket_texts())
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
