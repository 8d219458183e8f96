"""A real MinIO with `iamtable serve` as its hook, and boto3 as its client."""

import json
from types import SimpleNamespace

import pytest
from botocore.exceptions import ClientError
from minio import MinioAdmin
from minio.credentials import StaticProvider
from minio.error import MinioAdminException
from servers import KEY, SECRET, Minio
from service import ACCOUNT, Service, allow, deny, eventually, iam, policy, user

HOME = [
    allow(["s3:GetObject", "s3:PutObject", "s3:DeleteObject"], "arn:aws:s3:::demo/${aws:username}/*"),
    allow("s3:ListBucket", "arn:aws:s3:::demo", StringLike={"s3:prefix": "${aws:username}/*"}),
]
USERS = {
    "ann": user(*HOME),
    "admin": user(allow("s3:*")),
    "bounded": user(allow("s3:*"), boundary=policy(allow("s3:Get*"))),
    "local": user(allow("s3:*", IpAddress={"aws:SourceIp": "127.0.0.0/8"})),
    "remote": user(allow("s3:*", IpAddress={"aws:SourceIp": "192.0.2.0/24"})),
    "classed": user(allow("s3:PutObject", StringEquals={"s3:x-amz-storage-class": "REDUCED_REDUNDANCY"})),
    "guarded": user(
        allow("s3:*"),
        deny("s3:Delete*", "arn:aws:s3:::demo/tree/keep/*"),
        deny("s3:PutObject", StringLike={"s3:x-amz-copy-source": "demo/bob/*"}),
    ),
    "tagged": user(allow("s3:GetObject", StringEquals={"s3:ExistingObjectTag/open": "yes"})),
}
SCP = policy(allow(), deny("s3:DeleteObject", "arn:aws:s3:::demo/kept/*"))


def estate(users):
    root = {"id": "r-ab12", "scps": [SCP], "children": [{"id": ACCOUNT}]}
    return {
        "organizations": [{"id": "o-example1234", "managementAccount": "999988887777", "root": root}],
        "principals": {iam(f"user/{name}"): entry for name, entry in users.items()},
    }


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    hook = Service(tmp_path_factory.mktemp("hook"), estate(USERS), token="example-token")
    settings = {"MINIO_POLICY_PLUGIN_URL": f"{hook.url}/v1/minio", "MINIO_POLICY_PLUGIN_AUTH_TOKEN": hook.token}
    minio = Minio(tmp_path_factory.mktemp("minio"), **settings)

    def client(name, query="", headers=None):
        """It adds the query and the headers before it signs."""

        def forge(request, **_):
            request.url += f"{'&' if '?' in request.url else '?'}{query}" if query else ""
            for header, value in (headers or {}).items():
                request.headers[header] = value

        made = minio.client(key=name, secret=SECRET)
        made.meta.events.register("before-sign.s3", forge)
        return made

    try:
        root = minio.start().client()
        admin = MinioAdmin(endpoint=f"127.0.0.1:{minio.port}", credentials=StaticProvider(KEY, SECRET), secure=False)
        for name in USERS:
            admin.user_add(name, SECRET)
        root.create_bucket(Bucket="demo")
        root.put_bucket_versioning(Bucket="demo", VersioningConfiguration={"Status": "Enabled"})
        for key in ["ann/a", "bob/a", "kept/a"]:
            root.put_object(Bucket="demo", Key=key, Body=b"x")
        yield SimpleNamespace(hook=hook, minio=minio, root=root, client=client)
    finally:
        minio.stop()
        hook.stop()


def can(call, key=None, **arguments):
    try:
        answer = call(Bucket="demo", **({"Key": key} if key else {}), **arguments)
    except ClientError as error:
        assert error.response["Error"]["Code"] == "AccessDenied"
        return False
    return not answer.get("Errors")


def test_an_scp_a_boundary_a_prefix_and_an_address_are_enforced(site):
    ann, admin, bounded = map(site.client, ["ann", "admin", "bounded"])
    assert can(admin.delete_object, "other") and not can(admin.delete_object, "kept/a")
    assert not can(site.root.delete_object, "kept/a")
    assert not can(admin.delete_objects, Delete={"Objects": [{"Key": "kept/a"}]})
    assert can(bounded.get_object, "bob/a") and not can(bounded.put_object, "bob/a")
    assert can(ann.get_object, "ann/a") and can(ann.put_object, "ann/b") and not can(ann.get_object, "bob/a")
    assert [can(ann.list_objects_v2, Prefix=it) for it in ["ann/", "bob/", ""]] == [True, False, False]
    assert can(site.client("local").get_object, "bob/a") and not can(site.client("remote").get_object, "bob/a")


def test_forged_headers_and_parameters_gain_nothing(site):
    for header in ["X-Forwarded-For", "X-Real-IP", "SourceIp"]:
        assert not can(site.client("remote", headers={header: "192.0.2.1"}).get_object, "bob/a"), header
    assert not can(site.client("remote", headers={"Forwarded": "for=192.0.2.1"}).get_object, "bob/a")
    assert not can(site.client("remote", "SourceIp=192.0.2.1").get_object, "bob/a")
    assert not can(site.client("ann", "username=bob&parent=admin", {"username": "bob"}).get_object, "bob/a")
    assert not can(site.client("ann", "Prefix=ann%2F", {"prefix": "ann/"}).list_objects_v2)
    assert not can(site.client("ann", "prefix=ann%2F").list_objects_v2, Prefix="")
    assert not can(site.client("tagged", "ExistingObjectTag%2Fopen=yes").get_object, "bob/a")
    assert not can(site.client("tagged", headers={"x-amz-tagging": "open=yes"}).get_object, "bob/a")
    assert can(site.client("classed").put_object, "c", StorageClass="REDUCED_REDUNDANCY")
    assert not can(site.client("classed", "X-Amz-Storage-Class=REDUCED_REDUNDANCY").put_object, "c")


def test_another_spelling_gains_nothing(site):
    def respelt(name, header, change, query=""):
        def respell(request, **_):
            request.headers[header] = change(request.headers[header].decode())

        client = site.client(name, query)
        client.meta.events.register("before-send.s3", respell)
        return client

    forged = "X-Amz-Storage-Class=REDUCED_REDUNDANCY"
    spaced = respelt("classed", "Authorization", lambda it: it.replace("SignedHeaders", "Signed Headers"), forged)
    assert not can(spaced.put_object, "c")
    for source, expected in [("demo/ann/a", True), ("/demo/bob/a", False), ("demo/%62ob/a", False)]:
        client = site.client("guarded")

        def name_source(request, source=source, **_):
            request.headers.replace_header("x-amz-copy-source", source)

        client.meta.events.register("before-sign.s3", name_source)
        assert can(client.copy_object, "copy", CopySource="demo/unused") == expected, source


def test_a_forced_deletion_needs_all_that_it_takes(site):
    forcing = site.client("guarded", headers={"x-minio-force-delete": "true"})
    assert not can(forcing.delete_object, "tree") and can(forcing.delete_object, "tree/old")


def test_a_narrow_key_cannot_make_a_wide_one(site, tmp_path):
    def admin(key):
        return MinioAdmin(
            endpoint=f"127.0.0.1:{site.minio.port}", credentials=StaticProvider(key, SECRET), secure=False
        )

    for name, statement in [
        ("narrow", allow("s3:ListBucket", "arn:aws:s3:::demo")),
        ("wide", allow("s3:*", "arn:aws:s3:::*")),
    ]:
        (tmp_path / name).write_text(json.dumps(policy(statement)))
    admin("admin").add_service_account(access_key="narrow", secret_key=SECRET, policy_file=str(tmp_path / "narrow"))
    assert can(site.client("narrow").list_objects_v2) and not can(site.client("narrow").get_object, "ann/a")
    with pytest.raises(MinioAdminException, match="AccessDenied"):
        admin("narrow").add_service_account(access_key="wide", secret_key=SECRET, policy_file=str(tmp_path / "wide"))


def test_what_minio_does_not_ask_is_checked_as_aws_would(site):
    ann, admin = site.client("ann"), site.client("admin")
    version = site.root.put_object(Bucket="demo", Key="ann/v")["VersionId"]
    assert not can(ann.get_object, "ann/v", VersionId=version) and can(admin.get_object, "ann/v", VersionId=version)
    assert not can(ann.delete_object, "ann/v", VersionId=version)
    batch = {"Objects": [{"Key": "ann/v", "VersionId": version}]}
    assert not can(ann.delete_objects, Delete=batch) and can(admin.delete_objects, Delete=batch)
    assert not can(ann.put_object, "ann/t", Tagging="a=b") and can(admin.put_object, "ann/t", Tagging="a=b")


def test_a_temporary_key_has_its_users_access_within_its_own_policy(site):
    only_reads = json.dumps(policy(allow("s3:GetObject", "arn:aws:s3:::demo/*")))
    sts = site.minio.client("sts", "ann")
    keys = sts.assume_role(RoleArn=iam("role/unused"), RoleSessionName="admin", Policy=only_reads)["Credentials"]
    s3 = site.minio.client("s3", keys["AccessKeyId"], keys["SecretAccessKey"], aws_session_token=keys["SessionToken"])
    assert can(s3.get_object, "ann/a") and not can(s3.get_object, "bob/a") and not can(s3.put_object, "ann/a")


def test_an_edit_takes_effect_and_without_the_hook_all_is_refused(site):
    ann = site.client("ann")
    site.hook.write(estate(USERS | {"ann": user(allow("s3:*"))}))
    eventually(lambda: can(ann.get_object, "bob/a"))
    site.hook.process.terminate()
    assert site.hook.process.wait(60) == 0
    assert not can(ann.get_object, "ann/a") and not can(site.root.get_object, "ann/a")
