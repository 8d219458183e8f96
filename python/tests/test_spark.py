"""Audits on a cluster of two executor processes, which listens on loopback only."""

import gzip
import json
import os
import runpy
import shutil
import subprocess
import sys
import uuid
from collections import Counter

import pyarrow.parquet
import pytest
from pyspark import TaskContext
from pyspark.sql import SparkSession
from pyspark.sql.pandas.types import from_arrow_schema

import iamtable
import iamtable.spark


@pytest.fixture(scope="module")
def spark():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        settings = {
            "spark.ui.enabled": "false",
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        }
        with SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate() as session:
            yield session


@pytest.fixture
def failures(monkeypatch, tmp_path_factory):
    """Makes the first task of either pass fail once, after it has handed over all its results. Lists those that did."""
    folder = tmp_path_factory.mktemp("failures")

    def failing_once(name, real):
        def task(*arguments):
            yield from real(*arguments)
            if (TaskContext.get().partitionId(), TaskContext.get().attemptNumber()) == (0, 0):
                (folder / name).touch()
                raise RuntimeError("a failure that the test asked for")

        return task

    def start():
        for name in ["_report", "_events"]:
            monkeypatch.setattr(iamtable.spark, name, failing_once(name, getattr(iamtable.spark, name)))
        return lambda: sorted(path.name for path in folder.iterdir())

    return start


def rows(table):
    return Counter(zip(*(column.to_pylist() for column in table.columns), strict=True))


def assert_same_as_the_command_line(spark, cli, failures, logs, estate, scp):
    expected = cli.json("audit", "--estate", estate, "--propose-scp", scp, "--unused", *logs)
    options = {"estate": estate, "propose_scp": scp, "unused": True}
    assert iamtable.spark.audit(spark, logs, **options)[1] == expected

    failed = failures()
    events, report = iamtable.spark.audit(spark, logs, **options)
    assert report == expected
    assert rows(events.toArrow()) == rows(pyarrow.table(iamtable.audit(logs, events=True, **options).events))
    assert failed() == ["_events", "_report"]
    return report


def test_the_examples_and_damaged_files_with_a_retry(spark, cli, failures, examples, tmp_path):
    folder = tmp_path / "day=1, 100% é"
    shutil.copytree(examples / "logs", folder / "nested")
    whole = gzip.compress((examples / "logs/2026-03-02.json").read_bytes())
    (folder / "whole.json.gz").write_bytes(whole)
    (folder / "cut.json.gz").write_bytes(whole[:-40])
    (folder / "bad.json").write_text('{"Records": [{"eventName": "Damaged"}]}')
    logs = [tmp_path, examples / "access-logs", examples / "access-logs/2026-03-04-20-00-00-EXAMPLE"]
    report = assert_same_as_the_command_line(
        spark, cli, failures, logs, examples / "estate.json", examples / "draft-scp.json"
    )
    assert min(report["unreadable"], report["unreadableFiles"], report["proposed"]["newlyDenied"]) > 0


def test_hidden_files_and_an_organisations_trail_are_found(spark, examples, tmp_path):
    log = (examples / "logs/2026-03-02.json").read_bytes()
    for account in ["111122223333", "o-a1b2c3d4e5/444455556666"]:
        for name in ["01/a.json", "01/_b.json", "01/.c.json", "_late/d [1].json"]:
            path = tmp_path / f"AWSLogs/{account}/CloudTrail/eu-west-1/2026/03/{name}"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(log)
    mount = "fs.viewfs.mounttable.hidden.link./trail"
    spark.conf.set(mount, tmp_path.as_uri())
    try:
        for logs in [f"{tmp_path}/AWSLogs/{{*,o-*/*}}/CloudTrail/*/2026/03", "viewfs://hidden/trail"]:
            assert iamtable.spark.audit(spark, logs)[1] == iamtable.audit(tmp_path)
    finally:
        spark.conf.unset(mount)


def test_small_files_share_a_task_and_the_session_is_left_as_it_was(spark, examples, tmp_path):
    for number in range(300):
        shutil.copy(examples / "logs/2026-03-02.json", tmp_path / f"{number}.json")
    before = spark.conf.getAll
    events, report = iamtable.spark.audit(spark, f"file:{tmp_path}/*.json", columns=["id"])
    assert (report["files"], events.columns, events.rdd.getNumPartitions()) == (300, ["id"], 2)
    assert spark.conf.getAll == before
    events.createOrReplaceTempView("events")
    assert spark.sql("SELECT count(*) FROM events").first()[0] == report["records"]


def test_a_worker_compiles_once_and_needs_no_estate_file(spark, cli, examples, tmp_path, monkeypatch):
    copy, tasks, real = tmp_path / "copy", tmp_path / "tasks", iamtable.spark._events
    shutil.copytree(examples, copy)
    tasks.mkdir()

    def watched(job, *arguments):
        known = iamtable.spark._latest.get(job.id)
        yield from real(job, *arguments)
        (tasks / uuid.uuid4().hex).write_text(json.dumps([os.getpid(), iamtable.spark._latest[job.id] is not known]))

    monkeypatch.setattr(iamtable.spark, "_events", watched)
    spark.conf.set("spark.sql.files.openCostInBytes", "128m")
    try:
        events, report = iamtable.spark.audit(spark, examples / "logs", estate=copy / "estate.json")
    finally:
        spark.conf.unset("spark.sql.files.openCostInBytes")
    shutil.rmtree(copy)
    assert report == cli.json("audit", "--estate", examples / "estate.json", examples / "logs")
    assert events.toArrow()["outcome"].to_pylist().count("agree") == report["agree"]
    runs = [json.loads(path.read_text()) for path in tasks.iterdir()]
    compilers = [worker for worker, has_compiled in runs if has_compiled]
    assert len(compilers) == len(set(compilers)) < len(runs) == report["files"]


def test_another_file_system_with_the_sessions_settings(spark, examples):
    mount = "fs.viewfs.mounttable.test.link./trail"
    spark.conf.set(mount, (examples / "logs").as_uri())
    try:
        events, report = iamtable.spark.audit(spark, "viewfs://test/trail")
    finally:
        spark.conf.unset(mount)
    assert report == iamtable.audit(examples / "logs")
    assert events.count() == report["records"]


def test_the_example_job(spark, examples, tmp_path, monkeypatch):
    flags = [f"--estate={examples}/estate.json", f"--propose-scp={examples}/draft-scp.json"]
    outputs = [f"--html={tmp_path}/report.html", f"--parquet={tmp_path}/denied"]
    monkeypatch.setattr(sys, "argv", ["spark_audit.py", *flags, *outputs, f"{examples}/logs"])
    monkeypatch.setattr(SparkSession, "stop", lambda _: None)
    runpy.run_path(str(examples / "spark_audit.py"))
    assert "nightly-export" in (tmp_path / "report.html").read_text()
    assert pyarrow.parquet.read_table(tmp_path / "denied")["action"].to_pylist() == ["s3:PutObject"] * 7


def test_mistakes_are_refused_on_the_driver(spark, examples, tmp_path):
    for logs, options, expected in [
        (tmp_path / "absent", {}, "absent"),
        (tmp_path, {}, "no log files"),
        ([], {}, "no log files"),
        (examples / "README.md", {}, "no record could be read"),
        (examples / "logs", {"columns": ["outcom"]}, "not one of the columns"),
        (examples / "logs", {"since": "March"}, "not a time"),
    ]:
        with pytest.raises(iamtable.Error, match=expected):
            iamtable.spark.audit(spark, logs, **options)


def test_real_logs_with_a_retry(shared, spark, cli, failures, examples):
    stratus = shared / "data/stratus"
    report = assert_same_as_the_command_line(
        spark, cli, failures, [stratus / "logs"], stratus / "authorization-details.json", examples / "draft-scp.json"
    )
    assert report["records"] == 2900


def test_the_synthetic_workload_with_a_retry(shared, spark, cli, failures, examples, tmp_path):
    count = int(os.environ.get("IAMTABLE_TEST_REQUESTS", 4000))
    subprocess.run([sys.executable, shared / "workload/generate.py", tmp_path, f"--requests={count}"], check=True)
    decisions = cli.run("eval", "--estate", tmp_path / "estate.json", tmp_path / "requests.jsonl").stdout
    (tmp_path / "decisions.jsonl").write_text(decisions)
    subprocess.run([sys.executable, shared / "workload/logs.py", tmp_path], check=True)
    logs = [tmp_path / "cloudtrail", tmp_path / "s3-access"]
    report = assert_same_as_the_command_line(
        spark, cli, failures, logs, tmp_path / "estate.json", examples / "draft-scp.json"
    )
    assert report["records"] > count


def test_decide_table_runs_in_map_in_arrow(spark, engine, requests):
    rows = [(it["principal"], it["action"], it.get("resource"), True, ["a", "b"]) for it in requests]
    schema = (
        "principal string, action string, resource string, `aws:SecureTransport` boolean, `aws:TagKeys` array<string>"
    )
    frame = spark.createDataFrame(rows, schema)
    expected = engine.decide_table(frame.toArrow())

    def decide(batches):
        for batch in batches:
            yield from engine.decide_table(batch, threads=1).to_batches()

    assert frame.mapInArrow(decide, from_arrow_schema(expected.schema)).toArrow().to_pylist() == expected.to_pylist()
    assert "allowed" in expected["decision"].to_pylist()


def test_a_plan_reaches_the_executors(spark, cli, examples):
    plan, estate, logs = examples / "plan.json", examples / "estate.json", examples / "logs"
    expected = cli.json("audit", "--estate", estate, "--propose-plan", plan, logs)
    assert expected["proposed"]["newlyDenied"] == 7
    assert iamtable.spark.audit(spark, logs, estate=estate, propose_plan=plan)[1] == expected
