"""Each operation needs its own actions, on its own resources, with its own context keys."""

import datetime

import pytest
from rig import DENIED, OK

NO_SUCH_KEY = (404, "NoSuchKey")


def test_a_list_is_on_the_bucket_and_an_absent_prefix_is_not_an_empty_one(bucket):
    objects_only = bucket.allow("c-root", "*", keys="*")
    bucket.set_policy(
        objects_only, bucket.allow("b-root", "ListBucket", when={"StringLike": {"s3:prefix": ["", "b/*"]}})
    )
    for operation in ["list_objects", "list_objects_v2"]:
        assert bucket.ask("c-root", operation, Prefix="a") == DENIED
        assert [bucket.ask("b-root", operation, Prefix=prefix) for prefix in ["b/x", "", "a/"]] == [OK, OK, DENIED]
        assert bucket.ask("b-root", operation) == DENIED


def test_a_slash_before_a_prefix_gets_round_no_deny(bucket):
    bucket.put("secret/a")
    bucket.set_policy(bucket.deny("*", "ListBucket", when={"StringLike": {"s3:prefix": "secret*"}}))
    assert bucket.do("a-root", "list_objects_v2", Prefix="/secret")["KeyCount"] == 0


@pytest.mark.parametrize(
    ("operation", "action", "version_action"),
    [
        ("get_object", "GetObject", "GetObjectVersion"),
        ("get_object_acl", "GetObjectAcl", "GetObjectVersionAcl"),
        ("get_object_tagging", "GetObjectTagging", "GetObjectVersionTagging"),
        ("delete_object", "DeleteObject", "DeleteObjectVersion"),
    ],
)
def test_a_version_id_switches_the_action(bucket, operation, action, version_action):
    bucket.put("a")
    bucket.set_policy(bucket.allow("b-root", action), bucket.allow("c-root", version_action))
    assert [bucket.ask(who, operation, Key="a") for who in ["b-root", "c-root"]] == [OK, DENIED]
    assert [bucket.ask(who, operation, Key="a", VersionId="null") for who in ["b-root", "c-root"]] == [DENIED, OK]


def test_another_version_is_not_the_current_one(bucket):
    bucket.put("a")
    assert bucket.ask("a-root", "get_object", Key="a", VersionId="v1") == (404, "NoSuchVersion")
    bucket.do("a-root", "delete_object", Key="a", VersionId="v1")
    assert bucket.keys() == ["a"]


def test_a_copy_reads_its_source_under_the_sources_policy(bucket, unused_bucket):
    target = unused_bucket()
    target.do("b-root", "create_bucket")
    bucket.put("open a+b")
    bucket.put("closed")
    upload = {"UploadId": target.do("b-root", "create_multipart_upload", Key="new")["UploadId"], "PartNumber": 1}
    bucket.set_policy(bucket.allow("b-root", "GetObject", keys="open*"))
    for operation, options in [("copy_object", {}), ("upload_part_copy", upload)]:
        for key, answer in [("closed", DENIED), ("open missing", DENIED), ("open a+b", OK)]:
            source = {"Bucket": bucket.name, "Key": key}
            assert target.ask("b-root", operation, Key="new", CopySource=source, **options) == answer
        assert target.ask("a-root", operation, Key="new", CopySource=source, **options) == DENIED
        assert (
            target.ask("b-root", operation, Key="new", CopySource=source | {"VersionId": "null"}, **options) == DENIED
        )
    assert target.read("new", "b-root") == b"data"


def test_a_copy_needs_the_right_to_the_tags_that_it_carries(bucket):
    bucket.put("a", Tagging="team=web+ops")
    copy = {"Key": "b", "CopySource": f"{bucket.name}/a"}
    bucket.set_policy(bucket.allow("b-root", "GetObject PutObject"))
    assert bucket.ask("b-root", "copy_object", **copy) == DENIED
    assert bucket.ask("b-root", "copy_object", TaggingDirective="REPLACE", **copy) == OK
    assert bucket.do("a-root", "get_object_tagging", Key="b")["TagSet"] == []
    bucket.set_policy(bucket.allow("b-root", "GetObject PutObject GetObjectTagging PutObjectTagging"))
    assert bucket.ask("b-root", "copy_object", **copy) == OK
    assert bucket.do("a-root", "get_object_tagging", Key="b")["TagSet"] == [{"Key": "team", "Value": "web ops"}]

    bucket.set_policy(
        bucket.allow("b-root", "GetObject*"),
        bucket.allow("b-root", "PutObject*", when={"StringEquals": {"s3:RequestObjectTag/team": "b"}}),
    )
    assert bucket.ask("b-root", "copy_object", Tagging="team=b", **copy) == DENIED
    assert bucket.ask("b-root", "copy_object", Tagging="team=b", TaggingDirective="REPLACE", **copy) == OK


def test_delete_objects_is_decided_key_by_key(bucket):
    keys = ["kept/1", "tmp/1", "kept/2", "tmp/2"]
    for key in keys:
        bucket.put(key)
    bucket.set_policy(bucket.allow("b-root", "DeleteObject", keys="tmp/*"))
    objects = [{"Key": key} for key in [*keys, "tmp/../kept/1"]] + [{"Key": "tmp/3", "VersionId": "null"}]

    refused = bucket.do("c-root", "delete_objects", Delete={"Objects": objects})
    assert ([error["Code"] for error in refused["Errors"]], "Deleted" in refused) == (["AccessDenied"] * 6, False)
    result = bucket.do("b-root", "delete_objects", Delete={"Objects": objects})
    assert [entry["Key"] for entry in result["Deleted"]] == ["tmp/1", "tmp/2", "tmp/../kept/1"]
    denied = dict.fromkeys(["kept/1", "kept/2", "tmp/3"], "AccessDenied")
    assert {error["Key"]: error["Code"] for error in result["Errors"]} == denied
    assert bucket.keys() == ["kept/1", "kept/2"]


def test_delete_objects_heeds_a_deny_a_further_action_and_the_expected_owner_for_each_key(bucket):
    keys = ["a.tmp", "b.log", "c.tmp"]
    for key in keys:
        bucket.put(key)
    deny = bucket.allow("b-root", "DeleteObject", keys="*.log") | {"Effect": "Deny"}
    bucket.set_policy(bucket.allow("b-root", "DeleteObject"), deny)
    delete = {"Objects": [{"Key": key} for key in keys]}

    for more in [{"ExpectedBucketOwner": "000000000000"}, {"BypassGovernanceRetention": True}]:
        assert len(bucket.do("b-root", "delete_objects", Delete=delete, **more)["Errors"]) == len(keys)
    bucket.do("b-root", "delete_objects", Delete=delete)
    assert bucket.keys() == ["b.log"]


def test_multipart_calls_need_put_object_and_aborting_and_listing_their_own_actions(bucket):
    bucket.set_policy(
        bucket.allow("b-root", "PutObject"), bucket.allow("c-root", "AbortMultipartUpload ListMultipartUploadParts")
    )
    bucket.put("big", b"replaced")
    assert bucket.ask("c-root", "create_multipart_upload", Key="big") == DENIED
    first, second = (
        {"Key": "big", "UploadId": bucket.do("b-root", "create_multipart_upload", Key="big")["UploadId"]} for _ in "12"
    )
    assert bucket.ask("c-root", "upload_part", PartNumber=1, Body=b"part", **first) == DENIED
    etag = bucket.do("b-admin", "upload_part", PartNumber=1, Body=b"part", **first)["ETag"]
    assert [bucket.ask(who, "list_parts", **first) for who in ["b-admin", "c-root"]] == [DENIED, OK]
    complete = first | {"MultipartUpload": {"Parts": [{"PartNumber": 1, "ETag": etag}]}}
    assert [bucket.ask(who, "complete_multipart_upload", **complete) for who in ["c-root", "b-root"]] == [DENIED, OK]
    assert bucket.read("big") == b"part"
    assert [bucket.ask(who, "abort_multipart_upload", **second) for who in ["b-admin", "c-root"]] == [DENIED, OK]
    assert bucket.ask("c-root", "list_parts", **second) == (404, "NoSuchUpload")


def test_an_upload_keeps_its_key_and_its_headers(bucket):
    encrypted = {"StringEquals": {"s3:x-amz-server-side-encryption": "AES256"}}
    bucket.set_policy(
        bucket.allow("b-root", "PutObject", keys="b/*", when=encrypted), bucket.allow("c-root", "*", keys="c/*")
    )
    assert bucket.ask("b-root", "create_multipart_upload", Key="b/big") == DENIED
    upload = bucket.do("b-root", "create_multipart_upload", Key="b/big", ServerSideEncryption="AES256")["UploadId"]
    assert bucket.ask("b-root", "upload_part", Key="b/big", UploadId=upload, PartNumber=1, Body=b"part") == OK
    parts = {"MultipartUpload": {"Parts": [{"PartNumber": 1}]}}
    for operation, options in [
        ("list_parts", {}),
        ("complete_multipart_upload", parts),
        ("abort_multipart_upload", {}),
    ]:
        assert bucket.ask("c-root", operation, Key="c/taken", UploadId=upload, **options) == (404, "NoSuchUpload")


@pytest.mark.parametrize(
    ("operation", "action", "when_allowed"),
    [
        ("delete_bucket_ownership_controls", "PutBucketOwnershipControls", OK),
        ("delete_public_access_block", "PutBucketPublicAccessBlock", OK),
        ("delete_bucket_cors", "PutBucketCORS", (501, "NotImplemented")),
        ("delete_bucket_tagging", "PutBucketTagging", (501, "NotImplemented")),
        ("delete_bucket_policy", "DeleteBucketPolicy", OK),
    ],
)
def test_deleting_a_setting_needs_its_put_action(bucket, operation, action, when_allowed):
    bucket.set_policy(bucket.allow("a-plain", "*"), bucket.deny("a-plain", action))
    assert bucket.ask("a-plain", operation) == DENIED
    bucket.set_policy(bucket.allow("a-plain", action))
    assert bucket.ask("a-plain", operation) == when_allowed


RETAINED = {"ObjectLockMode": "GOVERNANCE", "ObjectLockRetainUntilDate": datetime.datetime(2099, 1, 1)}


@pytest.mark.parametrize("operation", ["put_object", "create_multipart_upload"])
@pytest.mark.parametrize(
    ("headers", "action", "when_allowed"),
    [
        ({"ACL": "private"}, "PutObjectAcl", OK),
        ({"GrantRead": "id=" + "c" * 64}, "PutObjectAcl", OK),
        ({"Tagging": "team=web"}, "PutObjectTagging", OK),
        (RETAINED, "PutObjectRetention", (400, "InvalidRequest")),
        ({"ObjectLockLegalHoldStatus": "ON"}, "PutObjectLegalHold", (400, "InvalidRequest")),
    ],
)
def test_a_header_needs_its_extra_action(acl_bucket, operation, headers, action, when_allowed):
    bucket = acl_bucket
    bucket.set_policy(bucket.allow("b-root", "PutObject"), bucket.allow("c-root", f"PutObject {action}"))
    assert bucket.ask("b-root", operation, Key="a") == OK
    assert [bucket.ask(who, operation, Key="b", **headers) for who in ["b-root", "c-root"]] == [DENIED, when_allowed]


def test_a_missing_key_is_404_only_for_a_caller_who_may_list(bucket):
    lists_own = bucket.allow("c-root", "ListBucket", when={"StringLike": {"s3:prefix": "c/*"}})
    bucket.set_policy(bucket.allow("b-root", "GetObject"), bucket.allow("c-root", "GetObject"), lists_own)
    for who, key, answer in [
        ("a-root", "gone", NO_SUCH_KEY),
        ("b-root", "gone", DENIED),
        ("c-root", "gone", DENIED),
        ("c-root", "c/gone", NO_SUCH_KEY),
        ("anonymous", "gone", DENIED),
    ]:
        assert bucket.ask(who, "get_object", Key=key) == answer, (who, key)
        assert bucket.ask(who, "head_object", Key=key)[0] == answer[0]
    assert bucket.ask("a-root", "copy_object", Key="new", CopySource=f"{bucket.name}/gone") == NO_SUCH_KEY


def test_colons_and_stars_in_keys_mean_nothing(bucket):
    keys = ["*", "a:b:c:d:e:f:g", "open/*", "open/a:b?c%2F..", "open/${aws:username}", "closed"]
    for key in keys:
        bucket.put(key, key.encode())
    bucket.set_policy(bucket.allow("b-root", "GetObject", keys="open/*"))
    for key in keys:
        assert bucket.ask("b-root", "get_object", Key=key) == (OK if key.startswith("open/") else DENIED)
        assert bucket.read(key) == key.encode()


def test_existing_tags_decide_a_read(bucket):
    shared = {"StringEquals": {"s3:ExistingObjectTag/share": "yes"}}
    bucket.set_policy(bucket.allow("b-root", "GetObject", when=shared))
    bucket.put("a", Tagging="share=no")
    assert bucket.ask("b-root", "get_object", Key="a") == DENIED
    bucket.do("a-root", "put_object_tagging", Key="a", Tagging={"TagSet": [{"Key": "share", "Value": "yes"}]})
    assert bucket.ask("b-root", "get_object", Key="a") == OK
    bucket.do("a-root", "delete_object_tagging", Key="a")
    assert bucket.ask("b-root", "get_object", Key="a") == DENIED
    for tags in ["share=no&Share=yes", "&".join(f"k{number}=v" for number in range(11))]:
        assert bucket.ask("a-root", "put_object", Key="a", Tagging=tags) == (400, "InvalidTag")
