"""What each release offered in Python is still offered. Add the names of later releases, and take none away."""

import inspect
import json
from collections.abc import Mapping
from pathlib import Path

import pyarrow
import pytest

import iamtable
import iamtable.spark

RELEASE = Path(__file__).resolve().parents[2] / "tests/released/v0_1_0"
REQUEST = {"principal": "arn:aws:iam::111122223333:user/ana", "action": "sns:ListTopics", "resource": "*"}


def who_can(estate, action, resource, *, resource_account=None, context=None, absent=None, through_roles=False): ...


SIGNATURES = {
    "Decision": lambda fields: ...,
    "Engine": lambda *estates, limits=None: ...,
    "Engine.load": lambda path, /, *paths, limits=None: ...,
    "Engine.decide": lambda self, request: ...,
    "Engine.explain": lambda self, request: ...,
    "Engine.decide_many": lambda self, requests, *, threads=None: ...,
    "Finding": lambda *, severity, code, message, place, line, column: ...,
    "Report": lambda text, events=None: ...,
    "Report.merge": lambda reports: ...,
    "Report.html": lambda self: ...,
    "Table.__arrow_c_stream__": lambda self, requested_schema=None: ...,
    "audit": lambda logs, *, events=False, **options: ...,
    "validate": lambda policy, type, *, bucket=None, limits=None: ...,
    "spark.audit": lambda spark, logs, *, columns=None, **options: ...,
    # 0.1.1
    "Engine.decide_table": lambda self, table, *, threads=None: ...,
    "Comparison.to_dict": lambda self: ...,
    "Comparison.to_markdown": lambda self: ...,
    "compare": lambda old, new, type=None, *, limits=None: ...,
    "compare_public": lambda policy, *, limits=None: ...,
    "compare_plan": lambda plan, *, estate=None, public=False, limits=None: ...,
    "validate_plan": lambda plan, *, limits=None: ...,
    "who_can": who_can,
    "what_can": lambda estate, principal, *, action=None, context=None, absent=None: ...,
    "suggest": lambda logs, principal, *, estate=None, since=None, until=None: ...,
}


@pytest.fixture(scope="module")
def released_engine():
    return iamtable.Engine.load(RELEASE / "estate.json")


def test_names():
    names = {"Decision", "Decisions", "Engine", "Error", "Finding", "Report", "Table", "audit", "validate"}
    names |= {"Answer", "Comparison", *(name for name in SIGNATURES if "." not in name)}
    assert names <= set(iamtable.__all__) & set(dir(iamtable))
    assert "audit" in iamtable.spark.__all__
    assert isinstance(iamtable.__version__, str)
    assert issubclass(iamtable.Error, ValueError)
    assert issubclass(iamtable.Decisions, iamtable.Table)
    assert issubclass(iamtable.Decision, Mapping)
    assert issubclass(iamtable.Report, Mapping)


@pytest.mark.parametrize("name", SIGNATURES)
def test_parameters(name):
    offered = iamtable
    for part in name.split("."):
        offered = getattr(offered, part)
    then, now = inspect.signature(SIGNATURES[name]).parameters, inspect.signature(offered).parameters
    for at, old in enumerate(then.values()):
        new = now[old.name]
        assert new.kind in (old.kind, new.POSITIONAL_OR_KEYWORD)
        assert old.default is old.empty or new.default == old.default
        if old.kind <= old.VAR_POSITIONAL:
            assert list(now).index(old.name) == at
    for new in now.values():
        is_optional = new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
        assert new.name in then or is_optional


def test_options_of_an_audit():
    policies = RELEASE / "policies"
    report = iamtable.audit(
        RELEASE / "logs",
        estate=RELEASE / "estate.json",
        proposed=RELEASE / "proposed.json",
        propose_scp=policies / "scp.json",
        propose_rcp=[("111122223333", policies / "rcp.json")],
        propose_bucket_policy={"reports": policies / "bucket.json"},
        unused=True,
        since="2026-03-01",
        until="2026-03-03",
        principal="admin",
        action=["s3:*", "sqs:*"],
        max_groups=10,
        threads=1,
        limits={"nesting": 50},
    )
    assert json.loads((RELEASE / "outputs/report.json").read_text()).keys() <= report.keys()


def test_options_and_results_of_the_second_release():
    release = RELEASE.with_name("v0_1_1")
    supplied = {"organization": ("o-1", ["111122223333"]), "assume": {"aws:Referer": "a"}, "assume_absent": "aws:Vpc*"}
    report = iamtable.audit(release / "logs", propose_plan=release / "plan.json", events=True, **supplied)
    assert json.loads((release / "outputs/report-plan.json").read_text()).keys() <= report.keys()
    assert set((release / "outputs/events.csv").read_text().splitlines()[0].split(",")) <= columns(report.events).keys()
    comparison = iamtable.compare_public(release / "policies/public.json")
    assert (comparison.verdict, comparison.passes) == ("newAccess", False)
    assert iamtable.validate_plan(release / "plan.json")[0].address


def test_attributes_of_results(released_engine):
    decision = released_engine.decide(REQUEST)
    assert (decision.decision, decision["statement"], bool(decision)) == ("allowed", "ByOrganization", True)
    assert {"explanation", "statements"} <= released_engine.explain(json.dumps(REQUEST)).keys()
    batch = released_engine.decide_many([REQUEST])
    assert (len(batch), batch[0].decision, [each.decision for each in batch]) == (1, "allowed", ["allowed"])
    finding = iamtable.validate(RELEASE / "policies/invalid.json", "identity")[0]
    assert finding.severity == "error"
    assert [type(getattr(finding, name)) for name in ["code", "message", "place"]] == [str] * 3
    assert [type(finding.line), type(finding.column)] == [int] * 2


def columns(table):
    return {field.name: field.type for field in pyarrow.table(table).schema}


def test_columns_of_decisions(released_engine):
    texts = ["decision", "policyType", "policy", "statement", "rule", "s3Context", "account", "error"]
    released = dict.fromkeys(texts, pyarrow.string())
    released |= dict.fromkeys(["dependsOn", "assumptions"], pyarrow.list_(pyarrow.string()))
    assert released.items() <= columns(released_engine.decide_many([REQUEST])).items()


def test_columns_of_events():
    names = (RELEASE / "outputs/events.csv").read_text().splitlines()[0].split(",")
    released = dict.fromkeys(names, pyarrow.string())
    released |= {"time": pyarrow.timestamp("us", "UTC"), "byte": pyarrow.int64()}
    assert released.items() <= columns(iamtable.audit(RELEASE / "logs", events=True).events).items()


def test_a_saved_report_opens():
    saved = json.loads((RELEASE / "outputs/report-proposal.json").read_text())
    merged = iamtable.Report.merge([saved])
    assert {name: value for name, value in saved.items() if isinstance(value, int)}.items() <= merged.items()
