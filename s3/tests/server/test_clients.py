"""What real clients expect of keys, listings and answers."""

import os
import subprocess
import sys

import pytest
from rig import CANONICAL, DENIED, OK, fetch

LONG_KEY = "/".join(["é" * 99 + "x"] * 5) + "y"
FILES = ["a+b", "a b", "a%20b", "100%", "dir +%/é ü/日本語.txt", "dir +%/a&b=c#d?.txt", LONG_KEY]
ODD_KEYS = ["/", "//", "/a", "a", "a/", "a//", "a/b", "a/../b", ".", "..", "b", "x\ny\x01", " x ", "k" * 1024]


def test_the_aws_cli_round_trips_a_tree(server, bucket, tmp_path):
    def aws(*arguments):
        environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        environment |= {"AWS_ACCESS_KEY_ID": "a-admin", "AWS_SECRET_ACCESS_KEY": "secret-a-admin", "PYTHONUTF8": "1"}
        environment.pop("AWS_SESSION_TOKEN", None)
        command = [sys.executable, "-m", "awscli", "--endpoint-url", server.url, "--region", "us-east-1", *arguments]
        return subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True, timeout=300).stdout

    def tree(folder):
        return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    up, down, remote = tmp_path / "up", tmp_path / "down", f"s3://{bucket.name}"
    assert len(LONG_KEY.encode()) == 1000
    # The large file goes up in parts.
    for name, content in [*((name, name.encode()) for name in FILES), ("large +", bytes(range(256)) * 36_000)]:
        (up / name).parent.mkdir(parents=True, exist_ok=True)
        (up / name).write_bytes(content)
        os.utime(up / name, (1e9, 1e9))
    markers = ["dir +%/", "empty/"]
    for key in markers:
        bucket.put(key, b"")

    aws("s3", "sync", up, remote, "--page-size", "3")
    assert bucket.keys() == sorted([*tree(up), *markers])
    assert aws("s3", "sync", up, remote, "--delete", "--page-size", "3") == b""
    aws("s3", "sync", remote, down)
    assert tree(down) == tree(up)
    aws("s3", "rm", "--recursive", remote, "--exclude", "*", "--include", "a+b")
    assert bucket.keys() == sorted({*tree(up), *markers} - {"a+b"})
    aws("s3", "rm", "--recursive", remote, "--page-size", "3")
    assert (bucket.keys(), bucket.ask("a-root", "delete_bucket")) == ([], OK)


def test_every_key_is_an_object_of_its_own(bucket):
    for key in ODD_KEYS:
        bucket.put(key, key.encode())
    assert bucket.keys() == sorted(ODD_KEYS)
    assert [bucket.read(key).decode() for key in ODD_KEYS] == ODD_KEYS
    assert bucket.ask("a-root", "put_object", Key="k" * 1025) == (400, "KeyTooLongError")
    for position, key in enumerate(sorted(ODD_KEYS)):
        assert bucket.ask("a-root", "delete_bucket") == (409, "BucketNotEmpty")
        bucket.do("a-root", "delete_object", Key=key)
        assert bucket.keys() == sorted(ODD_KEYS)[position + 1 :]


def test_a_long_key_is_copied_and_uploaded_in_parts(bucket):
    source, target = "s/" * 512, "t/" * 512
    bucket.put(source)
    bucket.do("a-root", "copy_object", Key=LONG_KEY, CopySource={"Bucket": bucket.name, "Key": source})
    begun = bucket.do("a-root", "create_multipart_upload", Key=target)
    upload = {"Key": begun["Key"], "UploadId": begun["UploadId"]}
    bucket.do("a-root", "upload_part_copy", PartNumber=1, CopySource={"Bucket": bucket.name, "Key": LONG_KEY}, **upload)
    done = bucket.do("a-root", "complete_multipart_upload", MultipartUpload={"Parts": [{"PartNumber": 1}]}, **upload)
    assert (done["Key"], bucket.read(target)) == (target, b"data")


@pytest.mark.parametrize("key", ["open/../secret", "open/./a", "open//a", "open/a/", "open/../../other/a"])
def test_a_key_is_never_tidied_into_another(server, bucket, key):
    for other in ["secret", "open/a"]:
        bucket.put(other)
    bucket.set_policy(bucket.allow("*", "*", keys="open/*"))
    assert bucket.ask("b-root", "get_object", Key=key) == DENIED
    assert bucket.ask("b-root", "copy_object", Key="open/b", CopySource={"Bucket": bucket.name, "Key": key}) == DENIED
    assert fetch(f"{server.url}/{bucket.name}/open%2F%2E%2E%2Fsecret")[0] == 403
    bucket.put(key, b"own", "b-root")
    assert [bucket.read(name) for name in [key, "secret", "open/a"]] == [b"own", b"data", b"data"]
    bucket.do("b-root", "delete_object", Key=key)
    assert bucket.keys() == ["open/a", "secret"]


@pytest.mark.parametrize("operation", ["list_objects", "list_objects_v2"])
def test_a_listing_gives_each_key_once_as_it_was_put(bucket, operation):
    keys = sorted({*FILES, *ODD_KEYS})
    etags = {key: bucket.put(key, key.encode())["ETag"] for key in keys}
    paginator = bucket.server.client("a-root").get_paginator(operation)
    for prefix, delimiter in [("", ""), ("", "/"), ("a", "+"), ("/", "/"), ("dir +%/", "é ü"), ("none", "/")]:
        rests = [key.removeprefix(prefix) for key in keys if key.startswith(prefix)]
        rolled = sorted(
            {prefix + "".join(rest.partition(delimiter)[:2]) for rest in rests if delimiter and delimiter in rest}
        )
        plain = [prefix + rest for rest in rests if not (delimiter and delimiter in rest)]
        for size in [1, 4, 1000]:
            options = {"Prefix": prefix, "Delimiter": delimiter, "PaginationConfig": {"PageSize": size}}
            found = paginator.paginate(Bucket=bucket.name, **options).build_full_result()
            listed = [(entry["Key"], entry["ETag"], entry["Size"]) for entry in found.get("Contents", [])]
            assert listed == [(key, etags[key], len(key.encode())) for key in plain]
            assert [entry["Prefix"] for entry in found.get("CommonPrefixes", [])] == rolled


def test_a_listing_is_encoded_only_on_request(server, bucket):
    bucket.put("a+b c")
    bucket.set_policy(bucket.allow("*", "ListBucket"))
    assert b"<Key>a+b c</Key>" in fetch(f"{server.url}/{bucket.name}")[1]
    assert b"<Key>a%2Bb%20c</Key>" in fetch(f"{server.url}/{bucket.name}?encoding-type=url")[1]
    asked = {"Prefix": "a+", "Delimiter": "+%", "StartAfter": "a+ "}
    found = bucket.do("a-root", "list_objects_v2", **asked)
    assert ({name: found[name] for name in asked}, found["KeyCount"]) == (asked, 1)
    empty = bucket.do("a-root", "list_objects_v2", MaxKeys=0)
    assert (empty["KeyCount"], empty["IsTruncated"]) == (0, False)
    for wrong in [{"EncodingType": "other"}, {"MaxKeys": -1}, {"ContinuationToken": "?"}]:
        assert bucket.ask("a-root", "list_objects_v2", **wrong) == (400, "InvalidArgument")


def test_the_parts_are_listed_in_order_with_their_owner(acl_bucket):
    bucket = acl_bucket
    bucket.set_policy(bucket.allow("b-root", "PutObject"))
    upload = {"Key": "a+b", "UploadId": bucket.do("b-root", "create_multipart_upload", Key="a+b")["UploadId"]}
    for number in [3, 10, 1, 2]:
        bucket.do("b-root", "upload_part", PartNumber=number, Body=b"part", **upload)
    paginator = bucket.server.client("a-root").get_paginator("list_parts")
    pages = list(paginator.paginate(Bucket=bucket.name, PaginationConfig={"PageSize": 3}, **upload))
    assert [[part["PartNumber"] for part in page["Parts"]] for page in pages] == [[1, 2, 3], [10]]
    first = pages[0]
    assert (first["Key"], first["Owner"]["ID"], first["Initiator"]["ID"]) == ("a+b", CANONICAL["b"], CANONICAL["b"])


@pytest.mark.parametrize("operation", ["get_object", "head_object"])
def test_an_object_always_has_a_content_type(bucket, operation):
    bucket.put("bare")
    bucket.put("typed", ContentType="text/csv")
    types = [bucket.do("a-root", operation, Key=key)["ContentType"] for key in ["bare", "typed"]]
    assert types == ["binary/octet-stream", "text/csv"]


def test_encryption_headers_are_echoed(bucket):
    kms = {"ServerSideEncryption": "aws:kms", "SSEKMSKeyId": "key-1"}
    answers = [
        bucket.put("put", **kms),
        bucket.do("a-root", "copy_object", Key="copied", CopySource=f"{bucket.name}/put", **kms),
        bucket.do("a-root", "create_multipart_upload", Key="parts", **kms),
    ]
    upload = {"Key": "parts", "UploadId": answers[-1]["UploadId"]}
    answers += [
        bucket.do("a-root", "upload_part", PartNumber=1, Body=b"part", **upload),
        bucket.do("a-root", "upload_part_copy", PartNumber=1, CopySource=f"{bucket.name}/put", **upload),
        bucket.do("a-root", "complete_multipart_upload", MultipartUpload={"Parts": [{"PartNumber": 1}]}, **upload),
    ]
    answers += [bucket.do("a-root", read, Key=key) for read in ["get_object", "head_object"] for key in bucket.keys()]
    assert [{name: answer.get(name) for name in kms} for answer in answers] == [kms] * 12

    own_key = {"SSECustomerAlgorithm": "AES256", "SSECustomerKey": "k" * 32}
    for answer in [bucket.put("put", **own_key), bucket.do("a-root", "head_object", Key="put", **own_key)]:
        assert (answer["SSECustomerAlgorithm"], len(answer["SSECustomerKeyMD5"])) == ("AES256", 24)
        assert "ServerSideEncryption" not in answer
