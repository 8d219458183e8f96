"""Writes records as log stores export them, and packs the result."""

import csv
import gzip
import io
import json
import tarfile
import zipfile
from datetime import datetime

import pandas
import pyarrow
import pyarrow.parquet
import zstandard

COLUMNS = """eventVersion userIdentity eventTime eventSource eventName awsRegion sourceIPAddress userAgent errorCode
errorMessage requestParameters requestID eventID resources eventType recipientAccountId vpcEndpointId""".split()


def lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows).encode()


def whole(value):
    return json.dumps(value, indent=2).encode()


def table(rows, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def parquet(rows, compression="snappy", **options):
    sink, table = io.BytesIO(), pyarrow.Table.from_pylist(rows)
    pyarrow.parquet.write_table(table, sink, compression=compression, row_group_size=5000, **options)
    return sink.getvalue()


def lower(value):
    if isinstance(value, dict):
        return {name.lower(): lower(inner) for name, inner in value.items()}
    return [lower(item) for item in value] if isinstance(value, list) else value


def as_struct(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}={as_struct(inner)}" for name, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_struct, value)) + "]"
    return "null" if value is None else value


def dense(record):
    return {name: record.get(name) for name in COLUMNS}


def athena(record):
    identity = {"invokedBy": None, "sessionContext": None} | record["userIdentity"]
    return lower(
        dense(record) | {"userIdentity": identity, "requestParameters": json.dumps(record["requestParameters"])}
    )


def as_text(row):
    return {name: None if value is None else as_struct(value) for name, value in row.items()}


def lake(record):
    row, sent = athena(record), record["requestParameters"]
    row["eventtime"] = row["eventtime"].replace("T", " ").replace("Z", ".000")
    row["requestparameters"] = sent and {
        name: it if isinstance(it, str) else json.dumps(it) for name, it in sent.items()
    }
    return dict(zip(COLUMNS, as_text(row).values(), strict=True))


def without_nulls(value):
    if not isinstance(value, dict):
        return value
    return {name: without_nulls(inner) for name, inner in value.items() if inner is not None}


def flat(value, above=""):
    if not isinstance(value, dict):
        return {above[:-1]: value}
    return {path: leaf for name, inner in value.items() for path, leaf in flat(inner, f"{above}{name}.").items()}


def ocsf(record, time=lambda text: int(datetime.fromisoformat(text).timestamp() * 1000)):
    get, identity = record.get, record["userIdentity"]
    context = identity.get("sessionContext")
    user = {"type": identity["type"], "uid": identity["arn"], "uid_alt": identity["principalId"]}
    user |= {"account": {"uid": identity["accountId"]}, "credential_uid": identity["accessKeyId"]}
    session = context and {
        "issuer": context["sessionIssuer"]["arn"],
        "created_time_dt": context["attributes"]["creationDate"],
        "is_mfa": context["attributes"]["mfaAuthenticated"] == "true",
    }
    listed = [
        {"uid": it["ARN"], "type": it["type"], "owner": {"account": {"uid": it["accountId"]}}}
        for it in get("resources", [])
    ]
    return {
        "metadata": {"product": {"version": "1.10"}, "uid": get("eventID"), "event_code": get("eventType")},
        "time": time(get("eventTime")),
        "cloud": {"region": get("awsRegion")},
        "api": {
            "operation": get("eventName"),
            "service": {"name": get("eventSource")},
            "request": {
                "uid": get("requestID"),
                "data": get("requestParameters") and json.dumps(get("requestParameters")),
            },
            "response": {"error": get("errorCode"), "message": get("errorMessage")},
        },
        "actor": {"user": user, "session": session, "invoked_by": identity.get("invokedBy")},
        "http_request": {"user_agent": get("userAgent")},
        "src_endpoint": {"ip": get("sourceIPAddress"), "uid": get("vpcEndpointId")},
        "resources": listed,
        "unmapped": {"recipientAccountId": get("recipientAccountId")},
    }


def elastic(record):
    get, identity = record.get, record["userIdentity"]
    context = identity.get("sessionContext")
    session = context and {
        "session_issuer": {"arn": context["sessionIssuer"]["arn"]},
        "creation_date": context["attributes"]["creationDate"],
        "mfa_authenticated": context["attributes"]["mfaAuthenticated"] == "true",
    }
    own = {
        "event_version": "1.10",
        "event_type": get("eventType"),
        "error_code": get("errorCode"),
        "error_message": get("errorMessage"),
        "recipient_account_id": get("recipientAccountId"),
        "vpc_endpoint_id": get("vpcEndpointId"),
        "request_parameters": get("requestParameters") and as_struct(get("requestParameters")),
        "resources": [
            {"arn": it["ARN"], "type": it["type"], "account_id": it["accountId"]} for it in get("resources", [])
        ],
        "user_identity": {
            "type": identity["type"],
            "arn": identity["arn"],
            "access_key_id": identity["accessKeyId"],
            "invoked_by": identity.get("invokedBy"),
            "session_context": session,
        },
    }
    return without_nulls(
        {
            "@timestamp": get("eventTime"),
            "event": {"action": get("eventName"), "provider": get("eventSource"), "id": get("eventID")},
            "cloud": {"region": get("awsRegion")},
            "source": {"address": get("sourceIPAddress")},
            "user": {"id": identity["principalId"]},
            "aws": {"cloudtrail": own},
        }
    )


def with_every_column(rows):
    """A frame has only the columns that some record has, and those that it lacks would count as dropped."""
    frame = pandas.json_normalize(rows)
    optional = [
        "errorCode",
        "vpcEndpointId",
        "requestParameters",
        "userIdentity.invokedBy",
        "userIdentity.sessionContext",
    ]
    return frame.reindex(columns=[*frame.columns, *(name for name in optional if name not in frame.columns)])


def datums(rows):
    cells = [list(rows[0]), *(row.values() for row in rows)]
    return [{"Data": [{} if cell is None else {"VarCharValue": cell} for cell in row]} for row in cells]


def messages(records):
    return [{"timestamp": 1, "message": json.dumps(record)} for record in records]


def hits(sources):
    return whole(
        {
            "_shards": {"failed": 0},
            "hits": {"total": {"value": len(sources)}, "hits": [{"_source": it} for it in sources]},
        }
    )


CONTROL = {"messageType": "CONTROL_MESSAGE", "logEvents": [{"message": "CWL CONTROL MESSAGE: Checking health"}]}

FORMS = {
    "trail": lambda all: json.dumps({"Records": all}).encode(),
    "athena-csv": lambda all: table([as_text(athena(it)) for it in all], quoting=csv.QUOTE_ALL),
    "athena-cli": lambda all: whole({"ResultSet": {"Rows": datums([as_text(athena(it)) for it in all])}}),
    "athena-json": lambda all: lines(without_nulls(athena(it)) for it in all),
    "athena-parquet": lambda all: parquet([athena(it) for it in all], "gzip"),
    "spark-parquet": lambda all: parquet([dense(it) for it in all], "zstd"),
    "lake-csv": lambda all: table([lake(it) for it in all]),
    "lake-cli": lambda all: whole(
        {"QueryStatistics": {}, "QueryResultRows": [[{k: v or ""} for k, v in lake(it).items()] for it in all]}
    ),
    "ocsf": lambda all: lines(without_nulls(ocsf(it)) for it in all),
    "security-lake": lambda all: parquet([ocsf(it, datetime.fromisoformat) for it in all]),
    "cloudwatch-export": lambda all: "".join(f"{it['eventTime']} {json.dumps(it)}\n" for it in all).encode(),
    "cloudwatch-tail": lambda all: "".join(
        f"{it['eventTime']} a_b\n{json.dumps(it, indent=4)}\n" for it in all
    ).encode(),
    "cloudwatch-events": lambda all: whole({"events": messages(all), "searchedLogStreams": []}),
    "firehose": lambda all: lines([CONTROL, {"subscriptionFilters": ["a"], "logEvents": messages(all)}]).replace(
        b"\n", b""
    ),
    "insights-cli": lambda all: whole({"results": [[{"field": "@message", "value": json.dumps(it)}] for it in all]}),
    "insights-csv": lambda all: table([{"@timestamp": it["eventTime"], "@message": json.dumps(it)} for it in all]),
    "insights-json": lambda all: whole([{"@timestamp": it["eventTime"], "@message": it} for it in all]),
    "splunk": lambda all: lines(
        {"preview": early, "result": {"_raw": json.dumps(it)}} for early in [True, False] for it in all
    ),
    "splunk-csv": lambda all: table([{"errorCode": "success", "eventName": "", "_raw": json.dumps(it)} for it in all]),
    "search-hits": hits,
    "elastic-original": lambda all: lines({"_source": {"event": {"original": json.dumps(it)}}} for it in all),
    "elastic-fields": lambda all: hits([elastic(it) for it in all]),
    "dotted": lambda all: lines(map(flat, all)),
    "strings": lambda all: lines({k: v if isinstance(v, str) else json.dumps(v) for k, v in it.items()} for it in all),
    "pandas-csv": lambda all: pandas.DataFrame([dense(it) for it in all]).to_csv().encode(),
    "pandas-flat-csv": lambda all: with_every_column(all).to_csv(index=False).encode(),
}


def zipped(files):
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.mkdir("logs")
        for name, content in files.items():
            archive.writestr(f"logs/{name}", content)
    return sink.getvalue()


def tarred(files):
    sink = io.BytesIO()
    with tarfile.open(fileobj=sink, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(f"{'long/' * 30}{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return sink.getvalue()


PACKINGS = {
    "gzip": gzip.compress,
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
    "zip": lambda content: zipped({"log": content}),
    "tar": lambda content: tarred({"log": content}),
}
