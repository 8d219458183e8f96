"""A real MinIO on loopback, and a proxy before it that keeps a log and plays AWS's faults."""

import http.client
import os
import shutil
import socket
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import boto3
from botocore.config import Config
from command import BARE

os.environ.update(BARE | {"PATH": os.environ["PATH"]})
os.environ.pop("AWS_PROFILE", None)

KEY, SECRET = "example-key", "example-secret"


class Minio:
    def __init__(self, folder, **settings):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder, self.url, self.process = folder, f"http://127.0.0.1:{self.port}", None
        self.settings = {"MINIO_ROOT_USER": KEY, "MINIO_ROOT_PASSWORD": SECRET, "MINIO_BROWSER": "off"} | settings
        self.env = {"AWS_ENDPOINT_URL": self.url, "AWS_ACCESS_KEY_ID": KEY, "AWS_SECRET_ACCESS_KEY": SECRET}

    def client(self, service="s3", key=KEY, secret=SECRET, **more):
        config = Config(retries={"max_attempts": 0}, max_pool_connections=8)
        return boto3.client(
            service,
            "us-east-1",
            endpoint_url=self.url,
            aws_access_key_id=key,
            aws_secret_access_key=secret,
            config=config,
            **more,
        )

    def start(self):
        program = shutil.which("minio")
        assert program, "minio is not on PATH: it is minio-server on conda-forge"
        env = self.settings | {"MINIO_UPDATE": "off", "MINIO_CI_CD": "on", "HOME": str(self.folder)}
        command = [
            shutil.which("timeout"),
            "900",
            program,
            "server",
            "--quiet",
            "--address",
            f"127.0.0.1:{self.port}",
            self.folder / "data",
        ]
        self.process = subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, start_new_session=True)
        while not self.is_ready():
            assert self.process.poll() is None, "MinIO has stopped"
            time.sleep(0.1)
        return self

    def is_ready(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        try:
            connection.request("GET", "/minio/health/cluster")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()

    def stop(self):
        if self.process:
            os.killpg(self.process.pid, 9)
            self.process.wait()
            self.process = None


def error(status, code, **headers):
    return status, headers, f"<Error><Code>{code}</Code><Message>Played</Message></Error>".encode()


class Proxy(ThreadingHTTPServer):
    """`play` takes a request, and gives an answer in MinIO's place, "cut" for half a body, or `None`."""

    request_queue_size = 64

    def __init__(self, minio, play=lambda request: None):
        super().__init__(("127.0.0.1", 0), Relay)
        self.minio, self.play, self.log = minio, play, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.env = minio.env | {"AWS_ENDPOINT_URL": self.url}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.log.append(unquote(self.path))
        played = self.server.play(self)
        status, headers, body = played if isinstance(played, tuple) else self.relay()
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body), "Connection": "close"}).items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if played == "cut" else body)

    do_POST = do_GET

    def relay(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.server.minio.port)
        connection.request(self.command, self.path, headers=self.headers)
        answer = connection.getresponse()
        return answer.status, {}, answer.read()

    def log_message(self, *_):
        pass
