"""Presigned URLs, preflights, and the keys of the connection."""

import pytest
from rig import DENIED, OK, Bucket, fetch


def presign(bucket, who, operation, key, signature="s3v4", seconds=600):
    client = bucket.server.client(who, signature)
    return client.generate_presigned_url(operation, {"Bucket": bucket.name, "Key": key}, ExpiresIn=seconds)


@pytest.mark.parametrize("signature", ["s3v4", "s3"])
def test_a_presigned_url_has_the_rights_that_its_signer_has_now(bucket, signature):
    bucket.put("a")
    url = presign(bucket, "b-admin", "get_object", "a", signature)
    assert fetch(url)[0] == 403
    bucket.set_policy(bucket.allow("b-root", "GetObject"))
    assert fetch(url) == (200, b"data")
    assert fetch(url.replace("/a?", "/b?"))[0] == 403
    assert fetch(presign(bucket, "b-plain", "get_object", "a", signature))[0] == 403
    bucket.do("a-root", "delete_bucket_policy")
    assert fetch(url)[0] == 403


def test_a_policy_tells_signatures_apart(bucket):
    bucket.put("a")
    urls = [presign(bucket, "a-admin", "get_object", "a", signature) for signature in ["s3v4", "s3"]]
    bucket.set_policy(bucket.deny("*", "GetObject", when={"StringEquals": {"s3:authType": "REST-QUERY-STRING"}}))
    assert ([fetch(url)[0] for url in urls], bucket.ask("a-admin", "get_object", Key="a")) == ([403, 403], OK)
    bucket.set_policy(bucket.deny("*", "GetObject", when={"StringEquals": {"s3:signatureversion": "AWS"}}))
    assert ([fetch(url)[0] for url in urls], bucket.ask("a-admin", "get_object", Key="a")) == ([200, 403], OK)


def test_the_holder_of_a_presigned_upload_can_add_no_header(acl_bucket):
    bucket = acl_bucket
    bucket.put("secret", b"secret")
    url = presign(bucket, "a-admin", "put_object", "inbox")
    for headers in [{"x-amz-acl": "public-read"}, {"x-amz-copy-source": f"{bucket.name}/secret"}]:
        assert fetch(url, "PUT", b"", headers)[0] == 403
    assert fetch(url, "PUT", b"upload")[0] == 200
    assert (bucket.read("inbox"), bucket.ask("anonymous", "get_object", Key="inbox")) == (b"upload", DENIED)


@pytest.mark.parametrize("operation", ["get_object", "put_object"])
def test_a_url_is_presigned_for_seven_days_at_most(bucket, operation):
    bucket.put("a")
    week, method = 7 * 24 * 3600, operation[:3].upper()
    status, body = fetch(presign(bucket, "a-root", operation, "a", seconds=week + 1), method)
    assert (status, b"AuthorizationQueryParametersError" in body, bucket.read("a")) == (400, True, b"data")
    assert fetch(presign(bucket, "a-root", operation, "a", seconds=week), method)[0] == 200


def test_a_preflight_needs_an_origin_and_finds_no_rule(server, bucket):
    origin = {"Origin": "http://127.0.0.1", "Access-Control-Request-Method": "GET"}
    for url in [f"{server.url}/{bucket.name}", presign(bucket, "a-root", "get_object", "a")]:
        assert [fetch(url, "OPTIONS", headers=headers)[0] for headers in [{}, origin]] == [400, 403]


def test_an_unknown_key_or_a_wrong_secret_is_not_anonymous(server, bucket):
    bucket.set_policy(bucket.allow("*", "*"))
    assert bucket.ask("nobody", "list_objects") == (403, "InvalidAccessKeyId")
    assert b"SignatureDoesNotMatch" in fetch(presign(bucket, "a-root", "get_object", "a").replace("/a?", "/b?"))[1]


def test_a_forwarding_header_counts_only_from_a_trusted_proxy(own_server):
    bucket = Bucket(own_server.start(), "demo").create()
    for key in ["local", "remote", "secure"]:
        bucket.put(key)
    bucket.set_policy(
        bucket.allow("*", "GetObject", keys="local", when={"IpAddress": {"aws:SourceIp": "127.0.0.1"}}),
        bucket.allow("*", "GetObject", keys="remote", when={"IpAddress": {"aws:SourceIp": "203.0.113.0/24"}}),
        bucket.allow("*", "GetObject", keys="secure", when={"Bool": {"aws:SecureTransport": "true"}}),
    )

    def statuses():
        headers = {"X-Forwarded-For": "203.0.113.9", "X-Forwarded-Proto": "https"}
        return [fetch(f"{own_server.url}/demo/{key}", headers=headers)[0] for key in ["local", "remote", "secure"]]

    assert statuses() == [200, 403, 403]
    own_server.restart("--trusted-proxy", "127.0.0.1")
    assert statuses() == [403, 200, 200]
