"""`iamtable serve` on loopback, and synthetic policies for it."""

import http.client
import json
import subprocess
import time

import boto3
from botocore.config import Config
from command import BARE, IAMTABLE

ACCOUNT = "111122223333"


def iam(resource):
    return f"arn:aws:iam::{ACCOUNT}:{resource}"


def allow(action="*", resource="*", **condition):
    statement = {"Effect": "Allow", "Action": action, "Resource": resource}
    return statement | ({"Condition": condition} if condition else {})


def deny(*arguments, **condition):
    return allow(*arguments, **condition) | {"Effect": "Deny"}


def policy(*statements):
    return {"Version": "2012-10-17", "Statement": list(statements)}


def user(*statements, **more):
    return {"policies": [policy(*statements)], **more}


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Service:
    def __init__(self, folder, estate, *options, token=None):
        self.file, self.log, self.token = folder / "estate.json", folder / "stderr", token
        self.write(estate)
        command = [IAMTABLE, "serve", "--estate", self.file, "--listen", "127.0.0.1:0", *map(str, options)]
        env = BARE | ({"IAMTABLE_TOKEN": token} if token else {})
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=log, text=True)
        self.url = self.process.stdout.readline().removeprefix("listening on ").strip()
        assert self.url, self.log.read_text()
        self.address = ("127.0.0.1", int(self.url.rsplit(":", 1)[1]))

    def write(self, estate):
        self.file.write_text(json.dumps({"version": 1} | estate))

    def call(self, path, body=None, **headers):
        """The status, and the body as JSON or text."""
        connection = http.client.HTTPConnection(*self.address, timeout=60)
        try:
            sent = json.dumps(body) if isinstance(body, dict | list) else body
            headers = headers or ({"Authorization": f"Bearer {self.token}"} if self.token else {})
            connection.request("GET" if body is None else "POST", path, sent, headers)
            answer = connection.getresponse()
            text = answer.read().decode()
            return answer.status, json.loads(text) if "json" in answer.headers["Content-Type"] else text
        finally:
            connection.close()

    def health(self):
        return self.call("/healthz")[1]

    def iam(self, **more):
        config = Config(retries={"max_attempts": 0}, parameter_validation=False)
        keys = {"aws_access_key_id": "unused", "aws_secret_access_key": "unused"}
        return boto3.client("iam", "us-east-1", endpoint_url=self.url, config=config, **keys, **more)

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        assert "panicked" not in self.log.read_text()
