"""What S3 allows without a statement, and what it hides without one."""

import pytest
from rig import ARN, CANONICAL, DENIED, OK, Bucket

HANDOVERS = [{"ACL": "bucket-owner-full-control"}, {"GrantFullControl": f"id={CANONICAL['a']}"}]


@pytest.mark.parametrize("mode", ["BucketOwnerEnforced", "BucketOwnerPreferred", "ObjectWriter"])
def test_handing_an_upload_to_the_buckets_owner_needs_no_grant_of_put_object_acl(unused_bucket, mode):
    bucket = unused_bucket().create(ObjectOwnership=mode)
    bucket.put("source")
    grant = bucket.allow("b-root", "PutObject GetObject")
    calls = [
        ("put_object", {}),
        ("create_multipart_upload", {}),
        ("copy_object", {"CopySource": f"{bucket.name}/source"}),
    ]

    def answers(who, *acls):
        return {bucket.ask(who, operation, Key="a", **more, **acl) for operation, more in calls for acl in acls}

    bucket.set_policy(grant)
    assert (answers("b-admin", *HANDOVERS), answers("c-admin", *HANDOVERS)) == ({OK}, {DENIED})
    assert bucket.read("a") == b"data"
    others = [
        {"ACL": "bucket-owner-read"},
        {"GrantFullControl": f"id={CANONICAL['c']}"},
        {"GrantFullControl": f"id={CANONICAL['a']},id={CANONICAL['c']}"},
        HANDOVERS[1] | {"GrantRead": f"id={CANONICAL['c']}"},
    ]
    assert answers("b-admin", *others) == {DENIED}
    assert bucket.ask("b-admin", "put_object_acl", Key="source", **HANDOVERS[0]) == DENIED
    bucket.set_policy(grant, bucket.deny("*", "PutObjectAcl"))
    assert answers("b-admin", *HANDOVERS) == {DENIED}


def test_a_users_own_policies_must_still_allow_the_acl(own_server):
    server = own_server.give("b-plain", "PutObject").give("c-plain", "PutObject", "PutObjectAcl").start()
    bucket = Bucket(server, "demo").create()
    bucket.set_policy(bucket.allow("b-root", "PutObject"), bucket.allow("c-root", "PutObject"))
    assert bucket.ask("b-plain", "put_object", Key="a") == OK
    assert [bucket.ask(who, "put_object", Key="a", **HANDOVERS[0]) for who in ["b-plain", "c-plain"]] == [DENIED, OK]


def begin(bucket, who):
    return {"Key": "big", "UploadId": bucket.do(who, "create_multipart_upload", Key="big")["UploadId"]}


@pytest.mark.parametrize("operation", ["list_parts", "abort_multipart_upload"])
def test_an_upload_is_open_to_its_initiator_and_to_that_users_account(bucket, operation):
    bucket.set_policy(bucket.allow("*", "PutObject"))
    for initiator, who, answer in [
        ("b-root", "b-root", OK),
        ("b-admin", "b-admin", OK),
        ("a-plain", "a-plain", OK),
        ("b-admin", "b-root", OK),
        ("b-admin", "b-plain", DENIED),
        ("b-admin", "c-root", DENIED),
        ("b-root", "b-admin", DENIED),
        ("anonymous", "anonymous", DENIED),
    ]:
        assert bucket.ask(who, operation, **begin(bucket, initiator)) == answer, (initiator, who)
    upload = begin(bucket, "b-admin")
    bucket.set_policy(bucket.deny("*", "AbortMultipartUpload ListMultipartUploadParts"))
    assert bucket.ask("b-admin", operation, **upload) == DENIED


def test_the_initiator_outlasts_a_restart_and_gains_no_other_right(own_server):
    bucket = Bucket(own_server.start(), "demo").create()
    bucket.set_policy(bucket.allow("b-root", "PutObject"))
    upload = begin(bucket, "b-admin")
    bucket.do("a-root", "delete_bucket_policy")
    own_server.restart()
    assert bucket.ask("b-admin", "upload_part", PartNumber=1, Body=b"part", **upload) == DENIED
    assert bucket.do("b-admin", "list_parts", **upload)["Initiator"]["ID"] == ARN["b-admin"]
    assert bucket.ask("b-admin", "abort_multipart_upload", **upload) == OK


@pytest.mark.parametrize("operation", ["get_object", "head_object"])
def test_the_tag_count_needs_the_right_to_the_tags(bucket, operation):
    bucket.put("a", Tagging="team=web&share=yes")
    is_shared = {"StringEquals": {"s3:ExistingObjectTag/share": "yes"}}
    bucket.set_policy(
        bucket.allow("*", "GetObject GetObjectVersion"), bucket.allow("b-root", "GetObjectTagging", when=is_shared)
    )

    def count(who, **options):
        return bucket.do(who, operation, Key="a", **options).get("TagCount")

    assert [count(who) for who in ["a-root", "b-root", "c-root", "anonymous"]] == [2, 2, None, None]
    assert [count(who, VersionId="null") for who in ["a-root", "b-root"]] == [2, None]


@pytest.mark.parametrize(("operation", "options"), [("list_objects", {}), ("list_objects_v2", {"FetchOwner": True})])
def test_a_listing_shows_an_owner_only_to_who_may_read_the_acl(bucket, operation, options):
    for key in ["a b", "a+b"]:
        bucket.put(key)
    bucket.set_policy(bucket.allow("b-root", "ListBucket"), bucket.allow("b-root", "GetObjectAcl", keys="a+b"))
    for who, shown in [("a-root", [CANONICAL["a"]] * 2), ("b-root", [None, CANONICAL["a"]])]:
        assert [entry.get("Owner", {}).get("ID") for entry in bucket.do(who, operation, **options)["Contents"]] == shown
