"""Uploads from a browser's form."""

import base64
import hmac
import json
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from rig import DENIED, OK, exchange

DONE = (204, None)


def tagging(**tags):
    listed = "".join(f"<Tag><Key>{key}</Key><Value>{value}</Value></Tag>" for key, value in tags.items())
    return f"<Tagging><TagSet>{listed}</TagSet></Tagging>"


def signed(bucket, key, fields=None, who="a-root", conditions=None, signature="s3v4"):
    """A form whose policy demands just its fields, unless `conditions` are given."""
    conditions = [{name: value} for name, value in (fields or {}).items()] if conditions is None else conditions
    return bucket.server.client(who, signature).generate_presigned_post(bucket.name, key, fields, conditions)["fields"]


def with_policy(policy, **fields):
    """A form of root's with any policy, signed with version 2."""
    encoded = base64.b64encode(json.dumps(policy).encode())
    signature = base64.b64encode(hmac.digest(b"secret-a-root", encoded, "sha1")).decode()
    return {"AWSAccessKeyId": "a-root", "policy": encoded.decode(), "signature": signature} | fields


def encode(fields, file_name="f", content=b"posted"):
    pairs = fields.items() if isinstance(fields, dict) else fields
    parts = [f'name="{name}"\r\n\r\n{value}'.encode() for name, value in pairs]
    parts.append(f'name="file"; filename="{file_name}"\r\nContent-Type: text/plain\r\n\r\n'.encode() + content)
    return b"".join(b"--edge\r\nContent-Disposition: form-data; " + part + b"\r\n" for part in parts) + b"--edge--\r\n"


def send(bucket, body):
    return exchange(
        f"{bucket.server.url}/{bucket.name}", "POST", body, {"Content-Type": "multipart/form-data; boundary=edge"}
    )


def outcome(bucket, body):
    """The status, and the code of the error if there is one."""
    status, text, _ = send(bucket, body)
    code = re.search("<Code>(.*)</Code>", text.decode())
    return status, code and code[1]


def post(bucket, fields, **file):
    return outcome(bucket, encode(fields, **file))


def test_a_form_is_decided_on_its_key_and_its_signature(bucket):
    by_form = {
        "StringEquals": {"s3:authType": "POST", "s3:signatureversion": "AWS4-HMAC-SHA256"},
        "NumericLessThan": {"s3:signatureAge": "3600000"},
    }
    bucket.set_policy(bucket.allow("b-root", "PutObject", keys="forms/*", when=by_form))
    for who, key, answer in [("b-root", "forms/a", DONE), ("b-root", "other", DENIED), ("c-root", "forms/b", DENIED)]:
        assert post(bucket, signed(bucket, key, who=who)) == answer
    assert post(bucket, signed(bucket, "forms/b", who="b-root", signature="s3")) == DENIED
    assert (bucket.keys(), bucket.read("forms/a")) == (["forms/a"], b"posted")


@pytest.mark.parametrize("name", ["acl", "ACL", "x-amz-acl"])
def test_the_acl_is_decided_and_stored(acl_bucket, name):
    bucket = acl_bucket

    def upload(key, acl):
        return post(bucket, signed(bucket, key, {name: acl}, "b-root"))

    bucket.set_policy(bucket.allow("b-root", "PutObject"))
    assert [upload("a", acl) for acl in ["public-read", "bucket-owner-full-control"]] == [DENIED, DONE]
    assert bucket.read("a") == b"posted"
    bucket.set_policy(bucket.allow("b-root", "PutObject*", when={"StringEquals": {"s3:x-amz-acl": "public-read"}}))
    assert [upload("b", acl) for acl in ["private", "public-read"]] == [DENIED, DONE]
    assert bucket.read("b", "anonymous") == b"posted"
    bucket.block("BlockPublicAcls")
    assert upload("c", "public-read") == DENIED


def test_the_tags_are_decided_and_stored(bucket):
    def upload(fields):
        return post(bucket, signed(bucket, "a", fields, "b-root"))

    bucket.set_policy(bucket.allow("b-root", "PutObject"))
    assert [upload({"tagging": tagging(team="web")}), upload({"x-amz-tagging": "team=web"})] == [DENIED, DENIED]
    bucket.set_policy(bucket.allow("b-root", "PutObject*", when={"StringEquals": {"s3:RequestObjectTag/team": "web"}}))
    assert [upload({}), upload({"tagging": tagging(team="ops")})] == [DENIED, DENIED]
    assert upload({"tagging": tagging(team="web", note="a+b c=é")}) == DONE
    stored = bucket.do("a-root", "get_object_tagging", Key="a")["TagSet"]
    assert stored == [{"Key": "team", "Value": "web"}, {"Key": "note", "Value": "a+b c=é"}]


def test_the_files_name_is_filled_in_before_any_decision(bucket):
    bucket.set_policy(bucket.allow("b-root", "PutObject", keys="in/*"), bucket.deny("*", "PutObject", keys="*.exe"))
    form = signed(
        bucket, "in/${filename}", {"x-amz-meta-was": "${filename}"}, "b-root", [["starts-with", "$x-amz-meta-was", "a"]]
    )
    for name, answer in [("a.exe", DENIED), ("b", DENIED), ("a b;c=d", DONE), ("C:\\x\\a1", DONE), ("../a2", DONE)]:
        assert post(bucket, form, file_name=name) == answer, name
    assert bucket.keys() == ["in/a b;c=d", "in/a1", "in/a2"]
    assert bucket.do("a-root", "head_object", Key="in/a1")["Metadata"] == {"was": "a1"}


@pytest.mark.parametrize("signature", ["s3v4", "s3"])
@pytest.mark.parametrize(
    "change",
    [
        {"key": "other"},
        {"acl": "public-read"},
        {"Content-Type": "text/html"},
        {"Content-Type": "image/png, text/html"},
        {"bucket": "other"},
        {"tagging": tagging(team="web")},
        {"x-amz-server-side-encryption": "aws:kms"},
    ],
)
def test_a_form_that_breaks_its_policy_is_denied(acl_bucket, signature, change):
    conditions = [{"acl": "private"}, ["starts-with", "$Content-Type", "image/"]]
    form = signed(acl_bucket, "a", {"acl": "private", "Content-Type": "image/png"}, "a-root", conditions, signature)
    assert (post(acl_bucket, form | change), acl_bucket.keys()) == (DENIED, [])
    assert post(acl_bucket, form) == DONE


def test_a_policy_needs_a_proper_expiry_and_a_bucket(bucket):
    conditions, malformed = [{"bucket": bucket.name}, {"key": "a"}], (400, "InvalidPolicyDocument")
    for expiry, listed, answer in [
        ("2999-01-01 00:00:00+00:00", conditions, malformed),
        ("tomorrow", conditions, malformed),
        ("2999-01-01T00:00:00Z", [*conditions, ["near", "$key", "a"]], malformed),
        ("2999-01-01T00:00:00Z", conditions[1:], DENIED),
        ("2001-01-01T00:00:00Z", conditions, DENIED),
        ("2999-01-01T00:00:00Z", [*conditions, ["content-length-range", 0, 2]], (400, "EntityTooLarge")),
        ("2999-01-01T00:00:00.000Z", conditions, DONE),
    ]:
        assert bucket.keys() == []
        assert post(bucket, with_policy({"expiration": expiry, "conditions": listed}, key="a")) == answer, expiry


def test_the_etag_has_its_quotes(bucket):
    redirect = {"success_action_redirect": "http://127.0.0.1/done"}
    status, _, headers = send(bucket, encode(signed(bucket, "${filename}", redirect), file_name="a b"))
    etag = bucket.do("a-root", "head_object", Key="a b")["ETag"]
    query = parse_qs(urlsplit(headers["Location"]).query)
    assert (status, query, headers["ETag"]) == (303, {"bucket": [bucket.name], "key": ["a b"], "etag": [etag]}, etag)
    status, text, _ = send(bucket, encode(signed(bucket, "a", {"success_action_status": "201"})))
    assert (status, f"<ETag>{etag}</ETag>" in text.decode().replace("&quot;", '"')) == (201, True)


def test_a_file_of_any_size_arrives_whole_however_the_form_is_cut(bucket):
    for content in [b"", b"\r\n--edg\r\n\r\n" * 100_000]:
        body = encode(signed(bucket, "a"), content=content)
        in_chunks = [*(body[at : at + 7] for at in range(0, 2100, 7)), body[2100:]]
        for sent in [body, iter(in_chunks)]:
            bucket.put("a")
            assert (outcome(bucket, sent), bucket.read("a") == content) == (DONE, True)


def test_a_malformed_form_is_refused(acl_bucket):
    bucket = acl_bucket
    bucket.set_policy(bucket.allow("*", "*"))
    for body, code in [
        (encode([("key", "a"), ("Key", "b")]), "InvalidArgument"),
        (encode({"key": "a", "acl": "open"}), "InvalidArgument"),
        (encode({"key": "a", "acl": "private", "x-amz-acl": "public-read"}), "InvalidArgument"),
        (encode({"key": "a", "tagging": tagging(a="b"), "x-amz-tagging": "a=c"}), "InvalidArgument"),
        (encode({"key": "a", "tagging": "a=b"}), "MalformedXML"),
        (encode({"key": "a", "tagging": tagging(a="b", A="c")}), "InvalidTag"),
        (encode({"key": "a", "AWSAccessKeyId": "a-root"}), "InvalidArgument"),
        (encode({"key": "${filename}"}, file_name=""), "InvalidArgument"),
        (encode({"key": "k" * 1025}), "KeyTooLongError"),
        (encode({"key": "a", "x-ignore-a": "x" * 21_000}), "MaxPostPreDataLengthExceededError"),
        (encode({"key": "${filename}" * 100}, file_name="x" * 1000), "MaxPostPreDataLengthExceededError"),
        (encode({"key": "a", "x-ignore-a": "${filename}"}, file_name="--edge"), "MalformedPOSTRequest"),
        (encode({"": "a"}), "MalformedPOSTRequest"),
        (encode({"key": "a"}).replace(b'"file"', b'"other"'), "InvalidArgument"),
        (b"no form", "InvalidArgument"),
    ]:
        assert outcome(bucket, body) == (400, code), body[:200]
    assert bucket.keys() == []
    assert post(bucket, {"key": "a", "acl": "", "tagging": ""}) == DONE
    assert bucket.ask("a-root", "delete_object", Key="a") == OK
