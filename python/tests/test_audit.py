"""Audits on one machine."""

import csv
import datetime
import json
import os
import signal
import threading
import urllib.parse

import duckdb
import pandas
import polars
import pyarrow
import pytest

import iamtable

TAG = "s3:ExistingObjectTag/classification"
RCP = {"Statement": {"Effect": "Deny", "Principal": "*", "Action": "s3:GetObject", "Resource": "*"}}


@pytest.fixture(autouse=True)
def in_examples(examples, monkeypatch):
    monkeypatch.chdir(examples)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--unused", {"unused": True}),
        ("--propose-scp draft-scp.json --max-groups 1", {"propose_scp": "draft-scp.json", "max_groups": 1}),
        ("--propose-scp 444455556666=draft-scp.json", {"propose_scp": ("444455556666", "draft-scp.json")}),
        (
            "--propose-bucket-policy example-reports=draft-bucket-policy.json",
            {"propose_bucket_policy": {"example-reports": "draft-bucket-policy.json"}},
        ),
        ("--proposed estate.json", {"proposed": ["estate.json"], "threads": 1}),
        (
            "--since 2026-03-03 --until 2026-03-06T00:00:00Z",
            {"since": datetime.date(2026, 3, 3), "until": datetime.datetime(2026, 3, 6, tzinfo=datetime.UTC)},
        ),
        (
            "--principal nightly-* --action s3:Put* --action sqs:*",
            {"principal": "nightly-*", "action": ["s3:Put*", "sqs:*"]},
        ),
        ("--assume s3:ExistingObjectTag/classification=internal", {"assume": {TAG: "internal"}}),
        ("--assume-absent s3:ExistingObjectTag/*", {"assume_absent": "s3:ExistingObjectTag/*"}),
        ("--limit record-bytes=100", {"limits": {"record-bytes": 100}}),
    ],
)
def test_each_option_gives_the_command_lines_report(cli, flags, options):
    arguments = ["audit", "--estate", "estate.json", *flags.split(), "logs", "access-logs"]
    report = iamtable.audit(["logs", "access-logs"], estate="estate.json", **options)
    assert report == cli.json(*arguments)
    assert str(report) == cli.run(*arguments).stdout
    assert report != iamtable.audit(["logs", "access-logs"], estate="estate.json")


def test_a_policy_may_be_a_dict_and_an_estate_an_engine(cli, engine, tmp_path):
    (tmp_path / "rcp.json").write_text(json.dumps(RCP))
    expected = cli.json("audit", "--estate", "estate.json", "--propose-rcp", tmp_path / "rcp.json", "logs")
    report = iamtable.audit("logs", estate=engine, propose_rcp=RCP)
    assert report["proposed"] == expected["proposed"] and report["proposed"]["newlyDenied"] > 0
    assert report["findings"]["newlyDenied"]["groups"][0]["policy"] == "propose_rcp"


@pytest.mark.parametrize(
    ("flag", "organization"),
    [("o-example", "o-example"), ("o-example=444455556666", ("o-example", ["444455556666"]))],
)
def test_an_organization_may_be_given(cli, flag, organization):
    report = iamtable.audit("logs", propose_scp="draft-scp.json", organization=organization)
    assert report == cli.json("audit", "--propose-scp", "draft-scp.json", "--organization", flag, "logs")
    assert report["proposed"]["newlyDenied"] == (0 if "=" in flag else 7)


def test_a_placeholder_is_no_all_clear():
    draft = {"Statement": {"Effect": "Deny", "Action": "s3:*", "Resource": "arn:aws:s3:::[BUCKET]/*"}}
    report = iamtable.audit("logs", propose_scp=draft)
    assert report["gaps"] == [{"kind": "placeholder", "name": "[BUCKET]"}] and report["untested"] == 1
    assert "[BUCKET]" in str(report).splitlines()[0]


def test_the_page_is_the_command_lines(cli):
    page = cli.run("audit", "--estate", "estate.json", "--html", "-", "logs").stdout
    assert iamtable.audit("logs", estate="estate.json", unused=True).html() == page


def test_reports_merge_with_saved_ones(cli, engine):
    parts = [iamtable.audit("logs", estate=engine), cli.json("audit", "--estate", "estate.json", "access-logs")]
    assert iamtable.Report.merge(parts) == iamtable.audit(["logs", "access-logs"], estate=engine)
    with pytest.raises(iamtable.Error, match="not the report of an audit"):
        iamtable.Report.merge([{"records": 1}])


def test_events_are_the_rows_of_the_csv(cli, examples, tmp_path):
    records = [
        record for path in sorted((examples / "logs").iterdir()) for record in json.loads(path.read_text())["Records"]
    ]
    (tmp_path / "long.json").write_text(json.dumps({"Records": [*records * 300, {"eventName": "Damaged"}]}))
    flags = ["--estate", "estate.json", "--propose-scp", "draft-scp.json", "--events", "-", "--events-format", "csv"]
    expected = list(csv.DictReader(cli.run("audit", *flags, tmp_path).stdout.splitlines()))

    report = iamtable.audit(tmp_path, estate="estate.json", propose_scp="draft-scp.json", events=True)
    table = pyarrow.table(report.events)
    table.validate(full=True)
    assert table["id"].num_chunks > 1 and len(report.events) == report["records"]
    assert table["byte"].type == pyarrow.int64()

    def cell(value):
        return f"{value:%Y-%m-%dT%H:%M:%SZ}" if isinstance(value, datetime.datetime) else str(value or "")

    assert [{name: cell(value) for name, value in row.items()} for row in table.to_pylist()] == expected


def test_each_library_takes_the_chosen_columns(engine):
    report = iamtable.audit("logs", estate=engine, events=["outcome", "time"])
    events = report.events
    assert pyarrow.table(events).column_names == ["outcome", "time"]
    assert pandas.DataFrame.from_arrow(events)["time"].min() == pandas.Timestamp(report["first"])
    assert polars.DataFrame(events).filter(outcome="agree").height == report["agree"]
    assert duckdb.sql("SELECT count(*) FROM events WHERE outcome = 'agree'").fetchall() == [(report["agree"],)]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("absent", {"logs": "absent"}),
        ("logs --since March", {"since": "March"}),
        ("logs --propose-scp estate.json", {"propose_scp": "estate.json"}),
        ("logs --propose-scp ou-none=draft-scp.json", {"propose_scp": [("ou-none", "draft-scp.json")]}),
    ],
)
def test_errors_are_the_command_lines(cli, flags, options):
    with pytest.raises(iamtable.Error) as raised:
        iamtable.audit(**{"logs": "logs", "estate": "estate.json", **options})
    assert str(raised.value) == cli.error("audit", "--estate", "estate.json", *flags.split())


@pytest.mark.parametrize(
    ("options", "kind", "expected"),
    [
        ({"logs": "README.md"}, iamtable.Error, "no record could be read: README.md:1: not a CloudTrail log"),
        ({"logs": []}, iamtable.Error, "no log files"),
        ({"propose_scps": "draft-scp.json"}, TypeError, "no option 'propose_scps'"),
        ({"propose_scp": {}}, iamtable.Error, "^propose_scp: "),
        ({"propose_scp": ("a", "b", "c")}, TypeError, "a target and a policy"),
        ({"propose_bucket_policy": "draft-bucket-policy.json"}, TypeError, "must be a dict"),
        ({"estate": 1}, TypeError, "estate must be a path or a dict"),
        ({"estate": iamtable.Engine(), "limits": {"nesting": 5}}, iamtable.Error, "its own limits"),
        ({"unused": True}, iamtable.Error, "needs an estate"),
        ({"events": ["outcom"]}, iamtable.Error, "not one of the columns id, "),
        ({"events": ["id", "id"]}, iamtable.Error, "twice"),
        ({"events": []}, iamtable.Error, "no column"),
    ],
)
def test_mistakes_are_refused(options, kind, expected):
    with pytest.raises(kind, match=expected):
        iamtable.audit(**{"logs": "logs", **options})


def test_ctrl_c_stops_an_audit_of_an_endless_log(examples, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    lines = next((examples / "access-logs").iterdir()).read_bytes() * 100

    def feed():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe, pytest.raises(BrokenPipeError):
            os.kill(os.getpid(), signal.SIGINT)
            for _ in range(10_000):
                pipe.write(lines)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    feeder = threading.Thread(target=feed)
    feeder.start()
    with pytest.raises(KeyboardInterrupt):
        iamtable.audit(tmp_path / "pipe")
    feeder.join()
    signal.signal(signal.SIGINT, previous)


def test_a_policy_may_be_its_text():
    text = json.dumps(RCP)
    expected = iamtable.audit("logs", propose_rcp=RCP)
    assert expected["proposed"]["newlyDenied"] > 0
    for printed in [text, urllib.parse.quote(text), {"policyText": text}]:
        assert iamtable.audit("logs", propose_rcp=printed) == expected


def test_a_draft_gets_the_warnings_of_the_command_line(examples):
    draft = {"Version": "2012-10-17", "Statement": {"Effect": "Deny", "Action": "s3:PutObjekt", "Resource": "*"}}
    with pytest.warns(UserWarning, match="propose_scp.*s3:PutObjekt"):
        iamtable.audit(examples / "logs", propose_scp=draft)
