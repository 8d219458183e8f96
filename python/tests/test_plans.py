"""Terraform plans."""

import json

import pytest

import iamtable

QUEUE = "aws_sqs_queue_policy.orders"


def test_an_audit_is_the_command_lines(cli, examples):
    plan, estate, logs = examples / "plan.json", examples / "estate.json", examples / "logs"
    expected = cli.json("audit", "--estate", estate, "--propose-plan", plan, logs)
    assert expected["proposed"]["newlyDenied"] == 7
    assert [it["address"] for it in expected["unknownChanges"]] == [QUEUE]
    for given in [plan, [str(plan)], json.loads(plan.read_text())]:
        assert iamtable.audit(logs, estate=estate, propose_plan=given) == expected


def test_findings_name_the_address_and_the_place(examples):
    plan = json.loads((examples / "plan.json").read_text().replace("s3:PutObject", "s3:PutObjct"))
    assert [(it.address, it.severity, it.code, it.place) for it in iamtable.validate_plan(plan)] == [
        ("aws_iam_policy.nightly_export", "warning", "unknown-action", 'policy["Statement"][1]["Action"]'),
        (QUEUE, "unknown", "known-after-apply", "policy"),
    ]
    with pytest.warns(UserWarning, match="aws_iam_policy.nightly_export"):
        iamtable.audit(examples / "logs", propose_plan=plan)


def test_other_files_say_what_to_run(examples, tmp_path):
    (tmp_path / "tfplan").write_bytes(b"PK\x03\x04\x14\x00")
    with pytest.raises(iamtable.Error, match="terraform show -json"):
        iamtable.validate_plan(tmp_path / "tfplan")
    with pytest.raises(iamtable.Error, match="a state file"):
        iamtable.audit(examples / "logs", propose_plan={"version": 4, "serial": 1, "resources": []})
