"""What the server stores, and how it starts again."""

import itertools
import json
import random
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from botocore.exceptions import BotoCoreError
from rig import ACCOUNTS, CANONICAL, CREDENTIALS, DENIED, OK, Bucket, policy

# Written by release 0.1.0. Never change it: every later release must open it.
SAMPLE = Path(__file__).parent / "stored-v1"
# The same format, with what the first lacks: folders, metadata, an object made of parts, and an unfinished part.
NESTED_SAMPLE = SAMPLE.with_name("stored-v1-nested")
# Written by release 0.1.1.
SECOND_SAMPLE = SAMPLE.with_name("stored-v2")


def kill_during(server, write, pause):
    """Calls `write` with 0, 1, 2 and so on, kills the server, and gives the number of calls that were acknowledged."""
    has_begun = threading.Event()

    def stream():
        try:
            for number in itertools.count():
                try:
                    write(number)
                except BotoCoreError:
                    return number
                has_begun.set()
        finally:
            has_begun.set()

    with ThreadPoolExecutor(1) as pool:
        acknowledged = pool.submit(stream)
        has_begun.wait()
        time.sleep(pause)
        server.kill()
        return acknowledged.result()


def test_after_sigkill_the_policy_is_the_last_acknowledged_or_the_one_in_flight(own_server):
    bucket, dice = Bucket(own_server.start(), "demo").create(), random.Random(1)

    def text(life, number):
        # Long enough to span several pages of a file.
        prefixes = [f"{life}-{number}", *(f"filler-{index}" for index in range(number % 7 * 100))]
        return policy(bucket.allow("*", "ListBucket", when={"StringEquals": {"s3:prefix": prefixes}}))

    for life in range(50):
        count = kill_during(
            own_server,
            lambda number, life=life: bucket.do("a-root", "put_bucket_policy", Policy=text(life, number)),
            dice.uniform(0, 0.1),
        )
        assert count > 0
        own_server.start()
        stored = bucket.do("a-root", "get_bucket_policy")["Policy"]
        candidates = [count - 1, count]
        assert stored in [text(life, number) for number in candidates]
        for number in candidates:
            in_effect = bucket.ask("anonymous", "list_objects", Prefix=f"{life}-{number}") == OK
            assert in_effect == (stored == text(life, number))


def test_after_sigkill_an_objects_acl_is_that_of_its_data(own_server):
    bucket, dice = Bucket(own_server.start(), "demo").create(ObjectOwnership="ObjectWriter"), random.Random(2)

    def write(number):
        acl = ["private", "public-read"][number % 2]
        bucket.put("a", acl.encode(), ACL=acl)

    for _ in range(15):
        kill_during(own_server, write, dice.uniform(0, 0.1))
        own_server.start()
        is_public = bucket.ask("anonymous", "get_object", Key="a") == OK
        assert bucket.read("a") == (b"public-read" if is_public else b"private")


def test_a_reader_never_gets_new_data_under_an_old_acl(acl_bucket):
    bucket, is_done = acl_bucket, threading.Event()
    bucket.put("a", b"public-read", ACL="public-read")
    reader, seen = bucket.server.client("anonymous"), {bucket.read("a", "anonymous")}

    def read():
        while not is_done.is_set():
            try:
                seen.add(bucket.read("a", "anonymous"))
            except reader.exceptions.ClientError as error:
                assert error.response["Error"]["Code"] == "AccessDenied"

    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read)
        try:
            for acl in ["private", "public-read"] * 50:
                bucket.put("a", acl.encode(), ACL=acl)
        finally:
            is_done.set()
        reading.result()
    assert seen == {b"public-read"}


def test_the_first_version_of_the_format_still_opens(own_server):
    shutil.copytree(SAMPLE, own_server.root)
    bucket = Bucket(own_server.start(), "sample")
    record = json.loads((SAMPLE / "buckets/sample.json").read_text())
    assert bucket.do("a-root", "get_bucket_policy")["Policy"] == record["policy"]
    assert bucket.do("a-root", "get_public_access_block")["PublicAccessBlockConfiguration"]["BlockPublicPolicy"]
    assert [bucket.ask(who, "list_objects") for who in ["b-root", "c-root"]] == [OK, DENIED]
    assert bucket.read("public.txt", "anonymous") == b"public\n"
    assert bucket.ask("anonymous", "get_object", Key="tagged.txt") == DENIED
    assert bucket.read("tagged.txt", "b-root") == b"tagged\n"
    assert bucket.do("c-root", "get_object_acl", Key="of-c.txt")["Owner"]["ID"] == CANONICAL["c"]
    upload = next((SAMPLE / "uploads/sample").iterdir()).stem
    assert bucket.ask("a-root", "upload_part", Key="big", UploadId=upload, PartNumber=1, Body=b"part") == OK


def test_a_folder_of_version_2_opens(own_server):
    shutil.copytree(SECOND_SAMPLE, own_server.root)
    bucket, key = Bucket(own_server.start(), "sample"), "a/../é+%"
    assert bucket.keys() == ["a/", key]
    assert [bucket.ask(who, "list_objects") for who in ["b-root", "c-root"]] == [OK, DENIED]
    assert (bucket.read(key, "anonymous"), bucket.ask("anonymous", "get_object", Key="a/")) == (b"public\n", DENIED)
    found = bucket.do("a-root", "get_object", Key=key)
    assert (found["ContentType"], found["Metadata"], found["TagCount"]) == ("text/plain", {"colour": "red"}, 1)
    # Only as its initiator may this user list the parts.
    upload = {"Key": "big", "UploadId": next((SECOND_SAMPLE / "uploads/sample").iterdir()).stem}
    assert [bucket.ask(who, "list_parts", **upload) for who in ["a-plain", "b-admin"]] == [OK, DENIED]
    bucket.do("a-root", "complete_multipart_upload", MultipartUpload={"Parts": [{"PartNumber": 1}]}, **upload)
    assert bucket.read("big", "a-root") == b"half\n"


@pytest.mark.parametrize("moved", [None, "nested/*", ".*"])
def test_the_upgrade_keeps_everything_and_goes_on_after_a_crash(own_server, moved):
    shutil.copytree(NESTED_SAMPLE, own_server.root)
    if moved:
        # As a crash would leave it: only the objects, or only the files beside them, are in their new place.
        own_server.start().kill()
        for path in own_server.root.glob("files/.*" if moved == "nested/*" else "files/nested/*"):
            path.unlink()
        shutil.copytree(NESTED_SAMPLE / "data", own_server.root / "data")
        for path in own_server.root.glob(f"data/{moved}"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    own_server.start().restart()
    bucket, key = Bucket(own_server, "nested"), "a/b c/é+%.txt"
    assert (bucket.keys(), (own_server.root / "data").exists()) == ([key, "a/parts"], False)
    found = bucket.do("a-root", "get_object", Key=key)
    shown = (found["Body"].read(), found["ContentType"], found["Metadata"], found["TagCount"])
    assert shown == (b"nested\n", "text/plain", {"colour": "red"}, 1)
    assert bucket.do("a-root", "head_object", Key="a/parts")["ETag"].endswith('-1"')

    upload = {"Key": "a/unfinished", "UploadId": next((NESTED_SAMPLE / "uploads/nested").iterdir()).stem}
    bucket.do("a-root", "complete_multipart_upload", MultipartUpload={"Parts": [{"PartNumber": 1}]}, **upload)
    found = bucket.do("a-root", "get_object", Key="a/unfinished")
    assert (found["Body"].read(), found["ContentType"], found["ServerSideEncryption"]) == (
        b"half\n",
        "text/csv",
        "AES256",
    )


def test_an_object_without_its_record_stops_the_start(own_server):
    Bucket(own_server.start(), "demo").create().put("a/")
    own_server.kill()
    record = next(own_server.root.glob("objects/demo/*"))
    record.unlink()
    assert str(record) in own_server.refusal_to_start()


def edited(**changes):
    def edit(path):
        record = json.loads(path.read_text()) | changes
        path.write_text(json.dumps({name: value for name, value in record.items() if value != "left out"}))

    return edit


@pytest.mark.parametrize(
    ("records", "damage", "cause"),
    [
        ("buckets/*", lambda path: path.write_text(""), "EOF"),
        ("buckets/*", lambda path: path.write_text(path.read_text()[:200]), "EOF"),
        ("buckets/*", Path.unlink, "is missing"),
        ("buckets/*", edited(version=3), "version is 3"),
        ("buckets/*", edited(policy="left out"), "missing field `policy`"),
        ("buckets/*", edited(policy='{"Statement": {"Effect": "Deny"}}'), "Action"),
        ("buckets/*", edited(polizy=None), "unknown field `polizy`"),
        ("buckets/*", edited(objectOwnership="Nobody"), "no Object Ownership"),
        ("buckets/*", edited(name="other"), "record of the bucket"),
        ("objects/*/*", lambda path: path.write_bytes(b"\xff"), "line 1"),
        ("objects/*/*", Path.unlink, "is missing"),
        ("uploads/*/*", edited(version=0), "version is 0"),
    ],
)
def test_metadata_that_cannot_be_read_stops_the_start(own_server, records, damage, cause):
    shutil.copytree(SAMPLE, own_server.root)
    path = next(own_server.root.glob(records))
    damage(path)
    message = own_server.refusal_to_start()
    assert str(path) in message
    assert cause in message
    assert (own_server.root / "data/sample/public.txt").exists()


def test_a_policy_that_cannot_be_stored_takes_no_effect(own_server):
    bucket = Bucket(own_server.start(), "demo").create()
    (own_server.root / "tmp").rmdir()
    assert bucket.ask("a-root", "put_bucket_policy", Policy=policy(bucket.allow("*", "*"))) == (500, "InternalError")
    assert bucket.ask("anonymous", "list_objects") == DENIED
    assert bucket.ask("a-root", "get_bucket_policy") == (404, "NoSuchBucketPolicy")


def test_two_servers_do_not_share_a_root(own_server):
    assert "another server" in own_server.start().refusal_to_start()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"k": {"secretKey": "s"}}', "missing field `principal`"),
        ('{"k": {"secretKey": "s", "principal": "dev"}}', "k: the principal must be"),
        ('{"k": {"secretKey": "", "principal": "anonymous"}}', "k: the secret key is empty"),
        ('{{"k": {0}, "k": {0}}}'.format(json.dumps(CREDENTIALS["a-root"])), "k: the access key is given twice"),
    ],
)
def test_bad_credentials_stop_the_start(own_server, text, cause):
    own_server.credentials.write_text(text)
    message = own_server.refusal_to_start()
    assert all(part in message for part in [str(own_server.credentials), cause, "line 1"])


def test_an_estate_without_canonical_ids_and_with_a_bucket_of_its_own(own_server, capfd):
    described = {"arn:aws:s3:::demo": {"account": ACCOUNTS["a"]}}
    own_server.estate.write_text(json.dumps({"version": 1, "resources": described}))
    bucket = Bucket(own_server.start(), "demo")
    assert bucket.ask("a-root", "put_object", Key="a") == (404, "NoSuchBucket")
    assert bucket.ask("b-root", "create_bucket") == (409, "BucketAlreadyExists")
    bucket.create(ObjectOwnership="ObjectWriter")
    assert "the estate's entry for the bucket demo is not used" in capfd.readouterr().err
    bucket.put("a", GrantRead=f"id={ACCOUNTS['b']}")
    assert bucket.do("a-root", "get_object_acl", Key="a")["Owner"]["ID"] == ACCOUNTS["a"]
    assert [bucket.ask(who, "get_object", Key="a") for who in ["b-root", "c-root"]] == [OK, DENIED]
