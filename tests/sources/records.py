"""Synthetic CloudTrail records, and a draft that reads each of their optional fields."""

from hypothesis import strategies as st

ACCOUNT = "011122223333"


def deny(sid, action, resource="*", **condition):
    statement = {"Sid": sid, "Effect": "Deny", "Action": action, "Resource": resource}
    return statement | ({"Condition": condition} if condition else {})


DRAFT = {
    "Version": "2012-10-17",
    "Statement": [
        deny("Keep", "s3:DeleteObject", "arn:aws:s3:::records/keep/*"),
        deny("Endpoint", "dynamodb:*", StringEquals={"aws:SourceVpce": "vpce-1a2b"}),
        deny("Office", "sqs:*", IpAddress={"aws:SourceIp": "203.0.113.0/24"}),
        deny(
            "Mfa", "ec2:StopInstances", "arn:aws:ec2:*:*:instance/i-0b*", Bool={"aws:MultiFactorAuthPresent": "false"}
        ),
        deny("Forwarded", "kms:Decrypt", Bool={"aws:ViaAWSService": "false"}),
        deny("Tag", "iam:TagRole", StringEquals={"aws:RequestTag/team": "web"}),
    ],
}

USER = {
    "type": "IAMUser",
    "principalId": "AIDAEXAMPLE",
    "arn": f"arn:aws:iam::{ACCOUNT}:user/ann",
    "accountId": ACCOUNT,
    "accessKeyId": "AKIAEXAMPLE",
    "userName": "ann",
}


def session(name="run=1,a", mfa="false", **more):
    issuer = {"type": "Role", "principalId": "AROAEXAMPLE", "arn": f"arn:aws:iam::{ACCOUNT}:role/jobs/export"}
    return {
        "type": "AssumedRole",
        "principalId": f"AROAEXAMPLE:{name}",
        "arn": f"arn:aws:sts::{ACCOUNT}:assumed-role/export/{name}",
        "accountId": ACCOUNT,
        "accessKeyId": "ASIAEXAMPLE",
        "sessionContext": {
            "sessionIssuer": issuer,
            "attributes": {"creationDate": "2026-04-06T08:00:00Z", "mfaAuthenticated": mfa},
        },
    } | more


def call(service, name, parameters, **more):
    return {"eventSource": f"{service}.amazonaws.com", "eventName": name, "requestParameters": parameters} | more


def deletion(key):
    resources = [{"accountId": ACCOUNT, "type": "AWS::S3::Bucket", "ARN": "arn:aws:s3:::records"}]
    return call("s3", "DeleteObject", {"bucketName": "records", "key": key}, resources=resources)


TABLE = call("dynamodb", "DescribeTable", {"tableName": "orders"})
CALLS = [
    TABLE,
    call("sqs", "ListQueues", None),
    call("kms", "Decrypt", {"keyId": f"arn:aws:kms:eu-west-1:{ACCOUNT}:key/1", "encryptionContext": {"a.b": "c"}}),
    *(call("ec2", "StopInstances", {"instancesSet": {"items": [{"instanceId": it}]}}) for it in ["i-0a1", "i-0b2"]),
    *(call("iam", "TagRole", {"roleName": "a", "tags": [{"key": "team", "value": it}]}) for it in ["web", "db"]),
    *(deletion(key) for key in ["keep/a b", 'keep/"é";\t{x}.csv', "old/1, 2", "old/line\nbreak"]),
]
CALLERS = [USER, session(), session(mfa="true"), session(invokedBy="lambda.amazonaws.com")]
THROUGH_ENDPOINT = {"sourceIPAddress": "10.0.0.7", "vpcEndpointId": "vpce-1a2b"}
ROUTES = [{"sourceIPAddress": "203.0.113.7"}, {"sourceIPAddress": "2001:db8::7"}, THROUGH_ENDPOINT]
ENDS = [{}, {}, {"errorCode": "AccessDenied", "errorMessage": 'No, "never"'}, {"errorCode": "ThrottlingException"}]


def record(number, made=TABLE, caller=USER, route=ROUTES[0], end=None, time=None):
    return {
        "eventVersion": "1.10",
        "userIdentity": caller,
        "eventTime": time or f"2026-04-06T09:{number // 60 % 60:02}:{number % 60:02}Z",
        "awsRegion": "eu-west-1",
        "userAgent": "[aws-cli/2 (a, b; c)]",
        "requestID": f"R{number}",
        "eventID": f"event-{number}",
        "eventType": "AwsApiCall",
        "recipientAccountId": ACCOUNT,
        **made,
        **route,
        **(end or {}),
    }


def every_call():
    """Each call once, with the callers, routes and ends in turn."""
    return [record(at, made, CALLERS[at % 4], ROUTES[at % 3], ENDS[at // 3 % 4]) for at, made in enumerate(CALLS)]


parts = st.tuples(*map(st.sampled_from, [CALLS, CALLERS, ROUTES, ENDS]))
trails = st.lists(parts, min_size=1, max_size=12).map(lambda all: [record(at, *it) for at, it in enumerate(all)])
