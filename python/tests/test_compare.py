import json

import pytest

import iamtable


def policy(action, **more):
    return {"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": action, "Resource": "*", **more}]}


def plan_of(before, after):
    values = [{"bucket": "logs", "policy": json.dumps(it)} for it in (before, after)]
    change = {"actions": ["update"], "before": values[0], "after": values[1], "after_unknown": {}}
    resource = {"address": "aws_s3_bucket_policy.logs", "mode": "managed", "type": "aws_s3_bucket_policy"}
    return {"format_version": "1.2", "resource_changes": [{**resource, "name": "logs", "change": change}]}


def test_the_engine_decides_a_witness_both_ways():
    old, new = policy("s3:Get*"), policy("s3:*")
    comparison = iamtable.compare(old, new)
    assert (comparison.verdict, comparison.passes, comparison["lost"]) == ("newAccess", False, [])
    request = comparison["gained"][0]["request"]
    estates = [{"version": 1, "principals": {request["principal"]: {"policies": [it]}}} for it in (old, new)]
    assert [iamtable.Engine(it).decide(request).decision for it in estates] == ["implicitDeny", "allowed"]
    assert str(comparison).startswith("New access") and comparison.to_markdown().startswith("**New access")
    assert iamtable.compare(new, old).passes


def test_plans_and_public_access():
    private, public = (policy("s3:GetObject", Principal={"AWS": it}) for it in ("111122223333", "*"))
    assert [iamtable.compare_public(it).passes for it in (private, public)] == [True, False]
    assert iamtable.compare_plan(plan_of(private, public))["changes"][0]["verdict"] == "newAccess"
    assert iamtable.compare_plan(plan_of(public, public)).passes
    assert not iamtable.compare_plan(plan_of(public, public), public=True).passes


def test_mistakes_are_refused():
    with pytest.raises(iamtable.Error, match="old: statement Stmt1 needs a Principal"):
        iamtable.compare(policy("*"), policy("*"), "bucket")
    with pytest.raises(iamtable.Error, match="is not one of"):
        iamtable.compare(policy("*"), policy("*"), "scps")
    with pytest.raises(TypeError, match="passes"):
        bool(iamtable.compare(policy("*"), policy("*")))
