"""Runs the example server on loopback, and makes clients for a synthetic estate of three accounts."""

import json
import os
import select
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import boto3
from botocore import UNSIGNED
from botocore.config import Config
from botocore.exceptions import ClientError

os.environ.update(AWS_EC2_METADATA_DISABLED="true", AWS_CONFIG_FILE=os.devnull, AWS_SHARED_CREDENTIALS_FILE=os.devnull)
os.environ.pop("AWS_PROFILE", None)

REPOSITORY = Path(__file__).parents[3]
BINARIES = Path(os.environ.get("CARGO_TARGET_DIR", REPOSITORY / "target")) / "debug"

ACCOUNTS = {"a": "111111111111", "b": "222222222222", "c": "333333333333"}
CANONICAL = {name: name * 64 for name in ACCOUNTS}
# In each account: root, a user whom the account allows everything, and one whom it allows nothing.
ARN = {
    f"{name}-{who}": f"arn:aws:iam::{account}:{resource}"
    for name, account in ACCOUNTS.items()
    for who, resource in [("root", "root"), ("admin", "user/admin"), ("plain", "user/plain")]
}
ESTATE = {
    "version": 1,
    "accounts": {account: {"canonicalId": CANONICAL[name]} for name, account in ACCOUNTS.items()},
    "policies": {"S3": {"Version": "2012-10-17", "Statement": {"Effect": "Allow", "Action": "s3:*", "Resource": "*"}}},
    "principals": {
        arn: {"policies": ["S3"] if who.endswith("admin") else []} for who, arn in ARN.items() if "root" not in who
    },
}
CREDENTIALS = {who: {"secretKey": f"secret-{who}", "principal": arn} for who, arn in ARN.items()}

OK, DENIED = "ok", (403, "AccessDenied")
SESSION = boto3.Session(region_name="us-east-1")


class Server:
    def __init__(self, folder):
        self.folder, self.root, self.estate = folder, folder / "root", folder / "estate.json"
        self.credentials = folder / "credentials.json"
        self.estate.write_text(json.dumps(ESTATE))
        self.credentials.write_text(json.dumps(CREDENTIALS))
        self.process, self.url, self.clients = None, None, {}

    def command(self, *options):
        files = ["--root", self.root, "--estate", self.estate, "--credentials", self.credentials]
        return [BINARIES / "examples/server", *files, "--listen", "127.0.0.1:0", *options]

    def start(self, *options):
        self.process = subprocess.Popen(self.command(*options), stdout=subprocess.PIPE, text=True)
        assert select.select([self.process.stdout], [], [], 120)[0], "the server neither started nor stopped"
        greeting = self.process.stdout.readline()
        assert greeting.startswith("listening on http://127.0.0.1:"), "the server did not start"
        self.url, self.clients = greeting.split()[-1], {}
        return self

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None

    def restart(self, *options):
        self.kill()
        self.start(*options)

    def refusal_to_start(self, *options):
        result = subprocess.run(self.command(*options), capture_output=True, text=True, timeout=120)
        assert (result.returncode, result.stdout) == (2, "")
        return result.stderr

    def give(self, who, *actions):
        """Before the start: lets a user's own policies allow just these actions."""
        estate = json.loads(self.estate.read_text())
        statement = {"Effect": "Allow", "Action": [f"s3:{action}" for action in actions], "Resource": "*"}
        estate["principals"][ARN[who]] = {"policies": [json.loads(policy(statement))]}
        self.estate.write_text(json.dumps(estate))
        return self

    def client(self, who, signature="s3v4"):
        if (who, signature) not in self.clients:
            config = Config(
                signature_version=UNSIGNED if who == "anonymous" else signature,
                s3={"addressing_style": "path"},
                retries={"total_max_attempts": 1},
                proxies={},
            )
            keys = {"aws_access_key_id": who, "aws_secret_access_key": f"secret-{who}"}
            self.clients[who, signature] = SESSION.client("s3", endpoint_url=self.url, config=config, **keys)
        return self.clients[who, signature]


class Bucket:
    """A bucket of account a. Its calls take the caller first, and fill in the bucket's name."""

    def __init__(self, server, name):
        self.server, self.name, self.arn = server, name, f"arn:aws:s3:::{name}"

    def create(self, **options):
        self.do("a-root", "create_bucket", **options)
        self.do("a-root", "delete_public_access_block")
        return self

    def do(self, who, operation, **options):
        return getattr(self.server.client(who), operation)(Bucket=self.name, **options)

    def ask(self, who, operation, **options):
        """OK, or the status and the code of the error."""
        try:
            response = self.do(who, operation, **options)
        except ClientError as error:
            return error.response["ResponseMetadata"]["HTTPStatusCode"], error.response["Error"]["Code"]
        if "Body" in response:
            response["Body"].read()
        return OK

    def put(self, key, body=b"data", who="a-root", **options):
        return self.do(who, "put_object", Key=key, Body=body, **options)

    def read(self, key, who="a-root"):
        return self.do(who, "get_object", Key=key)["Body"].read()

    def keys(self):
        return [entry["Key"] for entry in self.do("a-root", "list_objects_v2").get("Contents", [])]

    def statement(self, effect, who, actions, keys=None, when=None):
        statement = {
            "Effect": effect,
            "Principal": "*" if who == "*" else {"AWS": ARN[who]},
            "Action": [f"s3:{action}" for action in actions.split()],
            "Resource": [self.arn, f"{self.arn}/*"] if keys is None else f"{self.arn}/{keys}",
        }
        return statement | ({"Condition": when} if when else {})

    def allow(self, *terms, **more):
        return self.statement("Allow", *terms, **more)

    def deny(self, *terms, **more):
        return self.statement("Deny", *terms, **more)

    def set_policy(self, *statements):
        self.do("a-root", "put_bucket_policy", Policy=policy(*statements))

    def set_ownership(self, mode):
        return self.ask(
            "a-root", "put_bucket_ownership_controls", OwnershipControls={"Rules": [{"ObjectOwnership": mode}]}
        )

    def block(self, *flags):
        self.do("a-root", "put_public_access_block", PublicAccessBlockConfiguration=dict.fromkeys(flags, True))


def policy(*statements):
    return json.dumps({"Version": "2012-10-17", "Statement": statements})


class StayPut(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_):
        return None


def fetch(url, method="GET", body=None, headers=None):
    """The status and the body of a plain HTTP request."""
    return exchange(url, method, body, headers)[:2]


def exchange(url, method="GET", body=None, headers=None):
    """The same, and then the headers. It follows no redirect."""
    assert url.startswith("http://127.0.0.1:")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), StayPut)
    try:
        with opener.open(urllib.request.Request(url, body, headers or {}, method=method), timeout=60) as response:
            return response.status, response.read(), response.headers
    except urllib.error.HTTPError as error:
        return error.code, error.read(), error.headers
