"""who_can, what_can and suggest, against the command line."""

import pickle

import pytest

import iamtable

BUCKET = "arn:aws:s3:::example-reports"


def test_who_can_equals_the_command(cli, engine, examples):
    answer = iamtable.who_can(
        engine, ["s3:Get*", "s3:Put*"], BUCKET, context={"aws:SecureTransport": True}, through_roles=True
    )
    command = ["who-can", "--estate", examples / "estate.json", "--action", "s3:Get*", "--action", "s3:Put*"]
    command += ["--resource", BUCKET, "--context", "aws:SecureTransport=true", "--through-roles"]
    assert dict(answer) == cli.json(*command)
    assert str(answer) == cli.run(*command).stdout
    assert answer["access"][0]["principal"] == "ecs-tasks.amazonaws.com"
    assert dict(pickle.loads(pickle.dumps(answer))) == dict(answer)


def test_keys_are_unknown_unless_given_or_absent(examples):
    def decisions(**options):
        answer = iamtable.who_can(examples / "estate.json", "s3:ListBucket", BUCKET, **options)
        return {entry["decision"] for entry in answer["access"]}

    assert decisions() == {"indeterminate"}
    assert decisions(absent="*") == decisions(context={"aws:SecureTransport": []}) == {"allowed"}
    assert decisions(context={"aws:SecureTransport": "false"}) == set()


def test_what_can_equals_the_command(cli, engine, examples):
    answer = iamtable.what_can(engine, "developer", action="iam:*")
    command = ["what-can", "--estate", examples / "estate.json", "--principal", "developer", "--action", "iam:*"]
    assert dict(answer) == cli.json(*command)
    assert {entry["policyType"] for entry in answer["takenAway"]} == {"boundary"}


def test_suggest_equals_the_command(cli, engine, examples):
    answer = iamtable.suggest(examples / "logs", "storefront", estate=engine, since="2026-03-03")
    command = ["suggest", "--estate", examples / "estate.json", "--principal", "storefront", "--since", "2026-03-03"]
    assert dict(answer) == cli.json(*command, examples / "logs")
    assert answer["passes"]
    assert [iamtable.validate(policy, "identity") for policy in answer["policies"]] == [[]]


def test_a_suggestion_that_does_not_pass_warns(examples):
    estate = {"version": 1, "principals": {"arn:aws:iam::111122223333:role/storefront": {}}}
    estate["resources"] = {"arn:aws:sqs:eu-west-1:111122223333:new-orders": {}}
    with pytest.warns(UserWarning, match="out of date"):
        assert not iamtable.suggest(examples / "logs", "storefront", estate=estate)["passes"]


def test_bad_questions_raise(engine, examples):
    with pytest.raises(iamtable.Error, match="six parts"):
        iamtable.who_can(engine, "s3:*", "example-reports")
    with pytest.raises(iamtable.Error, match="no user or role"):
        iamtable.what_can(engine, "nobody")
    with pytest.raises(iamtable.Error, match="no call by nobody"):
        iamtable.suggest(examples / "logs", "nobody")
    with pytest.raises(TypeError, match="context must be a dict"):
        iamtable.who_can(engine, "s3:*", BUCKET, context=["aws:SourceIp"])
