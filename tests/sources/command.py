"""Runs the command with none of this machine's AWS settings."""

import json
import os
import subprocess
from pathlib import Path

REPOSITORY = Path(__file__).parents[2]
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", REPOSITORY / "target")) / "debug/iamtable"
IAMTABLE = os.environ.get("IAMTABLE", BUILT)
BARE = {
    "PATH": os.defpath,
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
}


def run(*arguments, env=None, stdin=b""):
    done = subprocess.run([IAMTABLE, *map(str, arguments)], env=BARE | (env or {}), input=stdin, capture_output=True)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "panicked" not in done.stderr and done.returncode in (0, 1, 2), done.stderr
    return done


def audit(*arguments, **options):
    done = run("audit", "--format", "json", *arguments, **options)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def causes(report):
    return [f"{problem['file']}: {problem['cause']}" for problem in report["problems"]]
