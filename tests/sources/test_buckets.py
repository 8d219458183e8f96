import gzip
import hashlib
import json
import os
import re
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs

import exports
import pytest
import records
from command import BARE, IAMTABLE, audit, causes, run
from servers import KEY, SECRET, Proxy, error

OBJECTS = 5000


def upload(minio, bucket, files):
    client = minio.client()
    client.create_bucket(Bucket=bucket)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda key: client.put_object(Bucket=bucket, Key=key, Body=files[key]), files))


@pytest.fixture(scope="module")
def trail(minio, tmp_path_factory):
    """An organisation's 25 days, in the bucket `trail` and in a folder. Some calls are delivered a day late."""
    folder, files = tmp_path_factory.mktemp("trail"), {}
    for at in range(OBJECTS):
        account, region, day = f"11112222333{at // 25 % 4}", ["eu-west-1", "us-east-1"][at // 100 % 2], 2 + at % 25
        time = f"2026-04-{day - 1:02}T23:59:00Z" if at % 7 == 0 else f"2026-04-{day:02}T09:00:00Z"
        made = records.record(at, records.CALLS[at % len(records.CALLS)], end=records.ENDS[at % 4], time=time)
        key = f"AWSLogs/o-a1b2c3d4e5/{account}/CloudTrail/{region}/2026/04/{day:02}/{at}.json.gz"
        files[key] = gzip.compress(exports.FORMS["trail"]([made]))
        (folder / key).parent.mkdir(parents=True, exist_ok=True)
        (folder / key).write_bytes(files[key])
    upload(minio, "trail", files)
    return folder


@pytest.fixture(scope="module")
def mixed(minio):
    """The bucket `mixed`, and how many records `logs/` has."""
    # Noise keeps them large enough to be read in blocks.
    large = [records.record(at) | {"userAgent": os.urandom(4000).hex()} for at in range(1200)]
    one = exports.lines([records.record(1)])
    files = {"logs/a b+é%.json": one, "logs/empty/": b"", "logs/large": exports.lines(large), "logs-old/a": one}
    files |= {
        "logs/table": exports.FORMS["athena-parquet"](large),
        "logs/zip": exports.zipped({"a": files["logs/large"]}),
    }
    upload(minio, "mixed", files | {f"few/{name}": one for name in ["archived", "denied", "good"]})
    return 1 + 3 * len(large)


def test_a_bucket_gives_the_report_of_a_folder_even_if_the_server_restarts(minio, trail, tmp_path):
    command = [IAMTABLE, "audit", "--format", "json", "--events", "-", "s3://trail/AWSLogs"]
    with open(tmp_path / "report", "w") as report:
        process = subprocess.Popen(command, env=BARE | minio.env, stdout=subprocess.PIPE, stderr=report)
    # The audit waits for its reader, so it cannot be far ahead.
    assert all(process.stdout.readline() for _ in range(OBJECTS // 2))
    minio.stop()
    with ThreadPoolExecutor() as pool:
        rest = pool.submit(process.stdout.read)
        minio.start()
    assert process.wait() == 0 and rest.result().count(b"\n") == OBJECTS // 2
    expected = audit(trail)
    assert expected["records"] == OBJECTS and json.loads((tmp_path / "report").read_text()) == expected


def test_a_period_lists_only_its_days_and_the_next(minio, trail):
    period = ["--since", "2026-04-10", "--until", "2026-04-11"]
    with Proxy(minio) as proxy:
        found, expected = audit(*period, "s3://trail", env=proxy.env), audit(*period, trail)
    assert found["records"] > 100 and found | {"files": 0, "filtered": 0} == expected | {"files": 0, "filtered": 0}
    assert {day for path in proxy.log for day in re.findall(r"2026/04/(\d\d)", path)} == {"10", "11"}
    assert all("delimiter=/" in path or re.search("2026/04/1[01]/", path) for path in proxy.log)


def test_a_prefix_is_a_folder_an_object_or_the_start_of_keys(minio, mixed):
    for paths, count in [(["logs"], mixed), (["logs/a b+é%.json"], 1), (["logs-"], 1), (["few", "few/good"], 3)]:
        report = audit(*(f"s3://mixed/{path}" for path in paths), env=minio.env)
        assert (report["records"], causes(report)) == (count, [])
    for url, env, cause in [
        ("s3://mixed/none", minio.env, "no object"),
        ("s3://no-such-bucket", minio.env, "NoSuchBucket"),
        ("s3://mixed", minio.env | {"AWS_SECRET_ACCESS_KEY": "wrong"}, "SignatureDoesNotMatch"),
        ("s3://mixed", minio.env | {"AWS_PROFILE": "none"}, "no profile named none"),
        ("s3://mixed", {"AWS_ENDPOINT_URL": minio.url}, "no AWS credentials"),
    ]:
        done = run("audit", url, env=env)
        assert done.returncode == 2 and url in done.stderr and cause in done.stderr, done.stderr


def test_throttling_broken_bodies_and_another_region_are_got_over(minio, mixed):
    tries = Counter()

    def play(request):
        if "/eu-north-1/" not in request.headers["Authorization"]:
            return error(301, "PermanentRedirect", x_amz_bucket_region="eu-north-1")
        tries[request.path, request.headers["Range"]] += 1
        return {1: error(503, "SlowDown"), 2: "cut"}.get(tries[request.path, request.headers["Range"]])

    with Proxy(minio, play) as proxy:
        report = audit("s3://mixed/logs/", env=proxy.env)
    assert (report["records"], causes(report)) == (mixed, [])


def test_what_cannot_be_read_or_listed_is_counted_and_named(minio, mixed, trail):
    faults = {"/mixed/few/archived": error(403, "InvalidObjectState"), "/mixed/few/denied": error(403, "AccessDenied")}
    with Proxy(minio, lambda request: faults.get(request.path)) as proxy:
        report = audit("s3://mixed/few", env=proxy.env)
    archived, denied = causes(report)
    assert (report["records"], report["unreadableFiles"]) == (1, 2)
    assert archived.startswith("s3://mixed/few/archived: it is archived") and "denied: AccessDenied" in denied

    with Proxy(minio, lambda request: error(403, "AccessDenied") if "us-east-1" in request.path else None) as proxy:
        report = audit("--since", "2026-04-26", "s3://trail", env=proxy.env)
    assert report["unreadableFiles"] == 4 and "cannot be listed" in causes(report)[0]


def test_credentials_come_from_where_the_aws_cli_takes_them(minio, mixed, tmp_path):
    keys = {"AccessKeyId": KEY, "SecretAccessKey": SECRET}
    of_sts = "<Answer>" + "".join(f"<{name}>{value}</{name}>" for name, value in keys.items()) + "</Answer>"

    def play(request):
        asked = parse_qs(request.body.decode() or request.path.partition("?")[2])
        if request.headers["x-amz-sso_bearer_token"] == "signed-in" and asked["role_name"] == ["Audit"]:
            return 200, {}, json.dumps({"roleCredentials": {"accessKeyId": KEY, "secretAccessKey": SECRET}}).encode()
        is_source = "Credential=source-key/" in request.headers.get("Authorization", "")
        if is_source and asked.get("ExternalId") == ["7"] or asked.get("WebIdentityToken") == ["web-token"]:
            return 200, {}, of_sts.encode()
        return (200, {}, json.dumps(keys).encode()) if request.headers["Authorization"] == "web-token" else None

    (tmp_path / ".aws/sso/cache").mkdir(parents=True)
    for name, year in [("work", 2999), ("stale", 2001)]:
        cached = tmp_path / f".aws/sso/cache/{hashlib.sha1(name.encode()).hexdigest()}.json"
        cached.write_text(json.dumps({"accessToken": "signed-in", "expiresAt": f"{year}-01-01T00:00:00Z"}))
    (tmp_path / "token").write_text("web-token\n")
    (tmp_path / "keys").write_text(json.dumps(keys))
    (tmp_path / ".aws/credentials").write_text(
        f"[static]\naws_access_key_id = {KEY}\naws_secret_access_key = {SECRET}\n"
        "[source]\naws_access_key_id = source-key\naws_secret_access_key = s\n"
    )
    role = "role_arn = arn:aws:iam::111122223333:role/audit"
    sso = "sso_account_id = 111122223333\nsso_role_name = Audit"
    (tmp_path / ".aws/config").write_text(
        f"[profile process]\ncredential_process = cat {tmp_path}/keys\n"
        f"[profile role]\n{role}\nsource_profile = source\nexternal_id = 7\n"
        f"[profile web]\n{role}\nweb_identity_token_file = {tmp_path}/token\n"
        f"[profile sso]\nsso_session = work\n{sso}\n[sso-session work]\nsso_region = eu-west-1\n"
        f"[profile stale]\nsso_start_url = stale\nsso_region = eu-west-1\n{sso}\n"
        f"[profile static]\nservices = own\n[services own]\ns3 =\n  endpoint_url = {minio.url}\n"
    )
    with Proxy(minio, play) as proxy:
        files = {"HOME": str(tmp_path), "AWS_CONFIG_FILE": "", "AWS_SHARED_CREDENTIALS_FILE": ""}
        own = files | {"AWS_ENDPOINT_URL": proxy.url}
        container = {"AWS_CONTAINER_CREDENTIALS_FULL_URI": proxy.url, "AWS_CONTAINER_AUTHORIZATION_TOKEN": "web-token"}
        profiles = [own | {"AWS_PROFILE": name} for name in ["static", "process", "role", "web", "sso"]]
        for env in [*profiles, own | container]:
            assert audit("s3://mixed/few", env=env)["records"] == 3, env
        stale = run("audit", "s3://mixed/few", env=own | {"AWS_PROFILE": "stale", "PATH": str(tmp_path)})
        assert "aws sso login --profile stale" in stale.stderr


def test_temporary_credentials_are_signed_with_their_token(minio, mixed):
    given = minio.client("sts").assume_role(RoleArn="arn:aws:iam::111122223333:role/any", RoleSessionName="audit")
    names = {
        "AWS_ACCESS_KEY_ID": "AccessKeyId",
        "AWS_SECRET_ACCESS_KEY": "SecretAccessKey",
        "AWS_SESSION_TOKEN": "SessionToken",
    }
    env = minio.env | {name: given["Credentials"][member] for name, member in names.items()}
    assert audit("s3://mixed/few", env=env)["records"] == 3
