"""AWS's simulator calls, through boto3 and the AWS CLI."""

import json
import shutil
import subprocess

import pytest
from botocore.exceptions import ClientError
from botocore.validate import validate_parameters
from command import BARE, REPOSITORY
from service import ACCOUNT, allow, deny, iam, policy, user

OBJECT = "arn:aws:s3:::demo/a"
PLAIN_FIELDS = {"principal", "action", "resource", "context", "resourceAccount"}
CASES = [REPOSITORY / "tests/cases", REPOSITORY / "../shared/cases"]


def text(*statements):
    return json.dumps(policy(*statements), indent=1)


def entries(context):
    def listed(value):
        return [it if isinstance(it, str) else json.dumps(it) for it in (value if isinstance(value, list) else [value])]

    return [
        {"ContextKeyName": key, "ContextKeyValues": listed(value), "ContextKeyType": "stringList"}
        for key, value in context.items()
    ]


def simulate(client, **arguments):
    """The results, once botocore's model has passed every field."""
    name = "SimulatePrincipalPolicy" if "PolicySourceArn" in arguments else "SimulateCustomPolicy"
    call = client.simulate_principal_policy if "PolicySourceArn" in arguments else client.simulate_custom_policy
    answer = call(**({"ActionNames": ["s3:GetObject"]} | arguments))
    del answer["ResponseMetadata"]
    validate_parameters(answer, client.meta.service_model.operation_model(name).output_shape)
    return answer["EvaluationResults"]


def test_an_action_has_one_result_with_its_resources_statements_and_missing_keys(serve):
    tagged = allow("s3:*", OBJECT, StringEquals={"aws:PrincipalTag/team": "<web>"})
    policies = [text(allow("s3:Get*")), text(tagged, deny("s3:*", "arn:aws:s3:::demo/<b>"))]
    arguments = {"PolicyInputList": policies, "ResourceArns": [OBJECT, "arn:aws:s3:::demo/<b>"]}
    client = serve().iam()
    [result] = simulate(client, **arguments)
    assert (result["EvalDecision"], result["MissingContextValues"]) == ("explicitDeny", ["aws:PrincipalTag/team"])
    each = [(it["EvalResourceName"], it["EvalResourceDecision"]) for it in result["ResourceSpecificResults"]]
    assert each == [(OBJECT, "allowed"), ("arn:aws:s3:::demo/<b>", "explicitDeny")]
    [denial] = result["MatchedStatements"]
    lines = policies[1].splitlines()[denial["StartPosition"]["Line"] - 1 : denial["EndPosition"]["Line"]]
    assert (denial["SourcePolicyId"], json.loads("".join(lines))["Effect"]) == ("PolicyInputList.2", "Deny")
    [result] = simulate(client, **arguments, ContextEntries=entries({"aws:PrincipalTag/team": "<web>"}))
    assert len(result["ResourceSpecificResults"][0]["MatchedStatements"]) == 2 and not result["MissingContextValues"]


def test_without_a_caller_its_keys_come_from_the_context(serve):
    arguments = {"PolicyInputList": [text(allow("*", "arn:aws:s3:::demo/${aws:username}"))], "ResourceArns": [OBJECT]}
    client = serve().iam()
    assert simulate(client, **arguments)[0]["MissingContextValues"] == ["aws:username"]
    assert simulate(client, **arguments, ContextEntries=entries({"aws:username": "a"}))[0]["EvalDecision"] == "allowed"


def test_boundaries_scps_and_other_accounts_have_their_details(serve):
    client, anything = serve().iam(), {"PolicyInputList": [text(allow())]}
    both = anything | {"ActionNames": ["s3:GetObject", "s3:PutObject"]}
    found = simulate(client, **both, PermissionsBoundaryPolicyInputList=[text(allow("s3:Get*"))])
    assert [it["PermissionsBoundaryDecisionDetail"]["AllowedByPermissionsBoundary"] for it in found] == [True, False]
    levels = [{"ServiceControlPolicyInputList": [text(allow(it))]} for it in ["*", "s3:Get*"]]
    found = simulate(client, **both, OrderedOrganizationPolicyInputList=levels)
    assert [it["OrganizationsDecisionDetail"]["AllowedByOrganizations"] for it in found] == [True, False]
    assert [it["EvalDecision"] for it in found] == ["allowed", "implicitDeny"]
    shared = {"CallerArn": iam("user/ann"), "ResourceOwner": "arn:aws:iam::444455556666:root", "ResourceArns": [OBJECT]}
    found = simulate(client, **both, **shared, ResourcePolicy=text(allow("s3:Get*") | {"Principal": {"AWS": ACCOUNT}}))
    assert [it["EvalDecision"] for it in found] == ["allowed", "implicitDeny"]
    assert found[1]["EvalDecisionDetails"] == {"IAM Policy": "allowed", "Resource Policy": "implicitDeny"}


def test_a_principal_of_the_estate(serve):
    group = iam("group/readers")
    estate = {
        "policies": {iam("policy/Read"): policy(allow("s3:GetObject", "arn:aws:s3:::demo/${aws:username}"))},
        "groups": {group: {"policies": [iam("policy/Read")]}},
        "principals": {iam("user/a"): {"groups": [group]}, iam("role/app"): user(allow("sqs:*"))},
    }
    client = serve(estate).iam()
    for arguments, expected in [
        ({"PolicySourceArn": iam("user/a")}, ["user-managed"]),
        ({"PolicySourceArn": iam("user/a"), "CallerArn": iam("user/b")}, []),
        ({"PolicySourceArn": group, "CallerArn": iam("user/a")}, ["user-managed"]),
        ({"PolicySourceArn": iam("role/app"), "PolicyInputList": [text(allow())]}, ["none"]),
        ({"PolicySourceArn": iam("role/app"), "ActionNames": ["sqs:SendMessage"]}, ["role"]),
    ]:
        [result] = simulate(client, ResourceArns=[OBJECT], **arguments)
        assert [it["SourcePolicyType"] for it in result["MatchedStatements"]] == expected, arguments
        assert (result["EvalDecision"] == "allowed") == bool(expected)
    for name in ["user/c", "group/writers"]:
        with pytest.raises(client.exceptions.NoSuchEntityException):
            simulate(client, PolicySourceArn=iam(name))


def test_errors_have_the_shapes_of_aws(serve):
    client = serve(token="secret").iam(aws_session_token="secret")
    address = {"ContextKeyName": "aws:SourceIp", "ContextKeyValues": ["x"], "ContextKeyType": "ip"}
    for arguments, code in [
        ({"PolicyInputList": ["{"]}, "InvalidInput"),
        ({"PolicyInputList": [text(allow() | {"Principal": "*"})]}, "InvalidInput"),
        ({"ResourcePolicy": text(allow() | {"Principal": "*"}), "ResourceArns": [OBJECT]}, "InvalidInput"),
        ({"ActionNames": ["GetObject"]}, "InvalidInput"),
        ({"ResourceArns": ["\x01<"]}, "InvalidInput"),
        ({"ContextEntries": [address]}, "InvalidInput"),
        ({"Marker": "7"}, "InvalidInput"),
        ({"PolicySourceArn": iam("user/a"), "PolicyExclusionList": [{"PolicyType": "scp"}]}, "InvalidInput"),
        ({"ActionNames": []}, "ValidationError"),
        ({"MaxItems": 0}, "ValidationError"),
    ]:
        with pytest.raises(ClientError) as raised:
            simulate(client, **({"PolicyInputList": [text(allow())]} | arguments))
        assert raised.value.response["Error"]["Code"] == code, arguments
    with pytest.raises(ClientError, match="InvalidAction"):
        client.list_users()
    with pytest.raises(ClientError, match="InvalidClientTokenId"):
        serve(token="secret").iam().list_users()


def test_the_paginator_and_the_aws_cli_get_every_page(serve):
    service, actions = serve(), [f"s3:{verb}Thing{number}" for number in range(125) for verb in ["Get", "Put"]]
    expected = [[action, "allowed" if "Get" in action else "implicitDeny"] for action in actions]
    paginator = service.iam().get_paginator("simulate_custom_policy")
    pages = list(paginator.paginate(PolicyInputList=[text(allow("s3:Get*"))], ActionNames=actions))
    assert [
        [it["EvalActionName"], it["EvalDecision"]] for page in pages for it in page["EvaluationResults"]
    ] == expected
    assert len(pages) == 3
    command = [shutil.which("aws"), "iam", "simulate-custom-policy", "--endpoint-url", service.url, "--page-size", "70"]
    command += ["--policy-input-list", text(allow("s3:Get*")), "--action-names", *actions]
    command += ["--query", "EvaluationResults[].[EvalActionName, EvalDecision]"]
    env = BARE | {"AWS_ACCESS_KEY_ID": "unused", "AWS_SECRET_ACCESS_KEY": "unused", "AWS_DEFAULT_REGION": "us-east-1"}
    assert json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout) == expected


def entry_of(estate, caller):
    """That of a user, a role, or a session's role."""
    role = (
        caller.replace(":sts:", ":iam:").replace("assumed-", "").rsplit("/", 1)[0] if "assumed-" in caller else caller
    )
    return estate.get("principals", {}).get(role)


def as_arguments(estate, request):
    """The case as a call of SimulateCustomPolicy. `None` if that cannot say all of it."""
    caller, resource = request["principal"], request.get("resource")
    own, resources = entry_of(estate, caller), estate.get("resources", {})
    holders = [arn for arn in resources if resource and (resource == arn or resource.startswith(f"{arn}/"))]
    entry = resources[holders[0]] if holders else {}
    documents = [*(own or {}).get("policies", []), (own or {}).get("boundary", {}), entry.get("policy", {})]
    if (
        own is None
        or not resource
        or request.keys() - PLAIN_FIELDS
        or estate.keys() - {"version", "principals", "resources"}
        or own.keys() - {"policies", "boundary", "tags"}
        or any(it.keys() - {"account", "policy", "tags"} for it in resources.values())
        or any(it.get("tags") for it in resources.values())
        or not all(isinstance(it, dict) for it in documents)
        or ":glue:" in resource
        or ":execute-api:" in resource
    ):
        return None
    tags = {f"aws:PrincipalTag/{key}": value for key, value in own.get("tags", {}).items()}
    context = {key: it for key, it in request.get("context", {}).items() if key.lower() not in map(str.lower, tags)}
    arguments = {"CallerArn": caller, "ActionNames": [request["action"]], "ResourceArns": [resource]}
    arguments |= {"PolicyInputList": [json.dumps(it) for it in own.get("policies", [])]}
    arguments |= {"ContextEntries": entries(context | tags)}
    if "boundary" in own:
        arguments["PermissionsBoundaryPolicyInputList"] = [json.dumps(own["boundary"])]
    if "policy" in entry:
        arguments["ResourcePolicy"] = json.dumps(entry["policy"])
    if owner := entry.get("account", request.get("resourceAccount")):
        arguments["ResourceOwner"] = f"arn:aws:iam::{owner}:root"
    return arguments


def suites_in(folder):
    for path in sorted(folder.glob("*.json")):
        suites = json.loads(path.read_text())
        for suite in suites if isinstance(suites, list) else [suites]:
            # AWS's simulator has no such decision.
            yield suite["estate"], [case for case in suite["cases"] if case["expect"] != "indeterminate"]


def agrees(case, answer):
    return answer["EvaluationResults"][0]["EvalDecision"].endswith(case["expect"].replace("denied", "Deny"))


@pytest.mark.parametrize("folder", [it for it in CASES if it.exists()])
def test_every_case_that_the_custom_call_can_express(serve, folder):
    client = serve().iam()
    calls = [(case, as_arguments(estate, case["request"])) for estate, cases in suites_in(folder) for case in cases]
    calls = [(case, arguments) for case, arguments in calls if arguments]
    assert not [case["name"] for case, it in calls if not agrees(case, client.simulate_custom_policy(**it))]
    print(f"{len(calls)} cases")
    assert len(calls) > 100


@pytest.mark.parametrize("folder", [it for it in CASES if it.exists()])
def test_every_case_about_a_principal_of_its_estate(serve, folder):
    count = 0
    for estate, cases in suites_in(folder):
        service = serve(estate)
        for case in cases:
            request = case["request"]
            if request.keys() - PLAIN_FIELDS or "resource" not in request or not entry_of(estate, request["principal"]):
                continue
            arguments = {"PolicySourceArn": request["principal"], "ActionNames": [request["action"]]}
            arguments |= {"ResourceArns": [request["resource"]], "ContextEntries": entries(request.get("context", {}))}
            arguments |= {"ResourceOwner": request["resourceAccount"]} if "resourceAccount" in request else {}
            assert agrees(case, service.iam().simulate_principal_policy(**arguments)), case["name"]
            count += 1
        service.stop()
    print(f"{count} cases")
    assert count > 100
