"""Requests as columns, from each library, against `decide` row by row."""

import datetime
import decimal
import itertools
import pickle
import random

import duckdb
import pandas
import polars
import pyarrow
import pytest

import iamtable

USERS = [f"arn:aws:iam::111122223333:user/{name}" for name in ["ana", "ben", "unlisted"]]
CONDITIONS = {
    "Flag": {"Bool": {"aws:SecureTransport": "false"}},
    "Count": {"NumericGreaterThan": {"s3:max-keys": "100"}},
    "Version": {"NumericLessThan": {"s3:TlsVersion": "1.2"}},
    "Time": {"DateGreaterThan": {"aws:CurrentTime": "2026-03-01T12:00:00Z"}},
    "Tags": {"ForAnyValue:StringEquals": {"aws:TagKeys": "secret"}},
    "Address": {"IpAddress": {"aws:SourceIp": "192.0.2.0/24"}},
    "Absent": {"Null": {"aws:SourceVpc": "false"}},
}
DENIALS = [
    {"Sid": sid, "Effect": "Deny", "Action": "*", "Resource": "*", "Condition": condition}
    for sid, condition in CONDITIONS.items()
]
READ = {"Version": "2012-10-17", "Statement": {"Effect": "Allow", "Action": "s3:Get*", "Resource": "arn:aws:s3:::b/*"}}
ESTATE = {
    "version": 1,
    "policies": {"Read": READ, "Guard": {"Version": "2012-10-17", "Statement": DENIALS}},
    "principals": {USERS[0]: {"policies": ["Read", "Guard"]}, USERS[1]: {"policies": [READ, "Guard"]}},
}
NOON = datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.UTC)
# The first value of each is the likeliest.
CHOICES = {
    "principal": [*USERS, "arn:aws:iam::111122223333:root"],
    "action": ["s3:GetObject", "s3:PutObject", "kms:Decrypt"],
    "resource": ["arn:aws:s3:::b/é", "arn:aws:s3:::c/k", "*", None],
    "resourceAccount": [None, "444455556666", "aws"],
    "aws:SecureTransport": [True, False, None],
    "s3:max-keys": [100, 101, None],
    "s3:TlsVersion": [1.2, 1.1, None],
    "aws:CurrentTime": [NOON, NOON + datetime.timedelta(milliseconds=1), None],
    "aws:TagKeys": [None, ["team", "secret"], ["team"], []],
    "aws:SourceIp": ["198.51.100.1", "192.0.2.1", None],
    "aws:SourceVpc": [None],
}
ROW = {"principal": USERS[0], "action": "s3:GetObject", "resource": "arn:aws:s3:::b/k"}


@pytest.fixture(scope="module")
def engine():
    return pickle.loads(pickle.dumps(iamtable.Engine(ESTATE)))


@pytest.fixture(scope="module")
def table():
    pick = random.Random(1).choice
    return pyarrow.table({name: [pick(it[:1] * 4 + it) for _ in range(700)] for name, it in CHOICES.items()})


def present(row):
    return {name: value for name, value in row.items() if value is not None}


def one_by_one(engine, table):
    def request(row):
        context = {name: value for name, value in row.items() if ":" in name}
        return {name: value for name, value in row.items() if name not in context} | {"context": context}

    return [dict(engine.decide(request(present(row)))) for row in table.to_pylist()]


def at_once(engine, data, **options):
    decisions = engine.decide_table(data, **options)
    assert isinstance(decisions, pyarrow.Table)
    decisions.validate(full=True)
    return [present(row) for row in decisions.to_pylist()]


def with_strings(table, convert):
    columns = [convert(it) if it.type == pyarrow.string() else it for it in table.columns]
    return pyarrow.table(columns, table.column_names)


def encoded(table):
    return with_strings(table, lambda column: column.dictionary_encode())


def chunked(table):
    return pyarrow.concat_tables([table[:1], table[:0], table[1:300], table[300:]])


FORMS = {
    "table": lambda table: table,
    "batch": lambda table: pyarrow.record_batch([it.combine_chunks() for it in table.columns], table.column_names),
    "reader": lambda table: table.to_reader(max_chunksize=99),
    "large strings": lambda table: with_strings(table, lambda column: column.cast(pyarrow.large_string())),
    "views": lambda table: with_strings(table, lambda column: column.cast(pyarrow.string_view())),
    "one dictionary": lambda table: chunked(encoded(table)),
    "many dictionaries": lambda table: pyarrow.concat_tables([encoded(table[:300]), encoded(table[300:])]),
    "only principals encoded": lambda table: table.set_column(0, "principal", table[0].dictionary_encode()),
    "pandas": lambda table: table.to_pandas().set_axis([number**2 for number in range(len(table))]),
    "pandas categories": lambda table: encoded(table).to_pandas(),
    "pandas on Arrow": lambda table: table.to_pandas(types_mapper=pandas.ArrowDtype),
    "Polars": polars.DataFrame,
    "Polars categories": lambda table: polars.DataFrame(table).cast({polars.String: polars.Categorical}),
    "DuckDB": lambda table: duckdb.connect().from_arrow(table),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rows", [slice(None), slice(13, 613), slice(0)])
def test_each_form_equals_decide(engine, table, form, rows):
    assert at_once(engine, FORMS[form](table[rows])) == one_by_one(engine, table[rows])


def test_each_column_bears_on_some_decision(engine, table):
    decisions = engine.decide_table(table)
    assert set(decisions["statement"].to_pylist()) == {None, "Stmt1", *CONDITIONS} - {"Absent"}
    assert len(decisions["decision"].unique()) == 4
    assert decisions.schema == engine.decide_table(table[:0]).schema == pyarrow.table(engine.decide_many([])).schema


@pytest.mark.parametrize(
    ("name", "values", "types"),
    [
        ("s3:max-keys", [100, 101], ["int8", "uint64", "float32", pyarrow.decimal128(9, 2)]),
        ("s3:TlsVersion", [decimal.Decimal("1.1"), decimal.Decimal("1.2")], [None]),
        ("aws:CurrentTime", [NOON.date(), datetime.date(2026, 3, 2)], [None]),
        (
            "aws:CurrentTime",
            [NOON, NOON + datetime.timedelta(seconds=1)],
            [pyarrow.timestamp(unit, "+09:00") for unit in ["s", "ms", "us", "ns"]],
        ),
        (
            "aws:TagKeys",
            [["a", "b"], ["a", "secret"]],
            [
                pyarrow.large_list(pyarrow.string_view()),
                pyarrow.list_view(pyarrow.string()),
                pyarrow.large_list_view(pyarrow.string()),
                pyarrow.list_(pyarrow.string(), 2),
                pyarrow.list_(pyarrow.dictionary(pyarrow.int8(), pyarrow.string())),
            ],
        ),
        ("unknown", [[], ["aws:SourceIp"]], [None]),
        ("sessionPolicies", [["Read"], ["Guard"]], [None]),
    ],
)
def test_each_type_equals_decide(engine, name, values, types):
    for each in types:
        table = pyarrow.Table.from_pylist([ROW] * 4).append_column(name, pyarrow.array([None, *values, None], each))[1:]
        expected = one_by_one(engine, table)
        assert at_once(engine, table) == expected
        assert expected[0] != expected[1]


def test_a_resource_may_be_a_pattern_or_unknown(engine):
    table = pyarrow.Table.from_pylist([ROW] * 3).drop_columns("resource")
    patterns = table.append_column("resourceLike", [["arn:aws:s3:::b/*", "arn:aws:s3:::c/*", None]])
    for each, outcomes in [(table, ["indeterminate"] * 3), (patterns, ["allowed", "implicitDeny", "indeterminate"])]:
        assert at_once(engine, each) == one_by_one(engine, each)
        assert engine.decide_table(each)["decision"].to_pylist() == outcomes


@pytest.mark.parametrize("form", ["table", "one dictionary"])
def test_a_bad_row_has_no_decision_and_says_why(engine, form):
    bad = {
        0: ({"principal": None}, 'needs "principal"'),
        255: ({"action": "?"}, "service:Verb"),
        256: ({"resourceLike": "*"}, "not both"),
        4096: ({"resourceAccount": "12"}, "twelve-digit"),
        4097: ({"aws:TagKeys": ["a", None]}, "not null"),
        5000: ({"aws:TagKeys": ["a"] * 10_001}, "context-values"),
        9000: ({"unknown": ["identiy"]}, 'did you mean "identity"'),
        9999: ({"principal": "nobody"}, "the principal must be"),
    }
    rows = [ROW | bad.get(index, [{}])[0] for index in range(10_000)]
    table = pyarrow.table({name: [row.get(name) for row in rows] for name in set(itertools.chain(*rows))})
    with pytest.warns(UserWarning, match="8 of 10000 requests cannot be used"):
        decisions = at_once(engine, FORMS[form](table), threads=3)
    allowed = dict(engine.decide(ROW))
    for index, row in enumerate(decisions):
        if index in bad:
            assert list(row) == ["error"] and row["error"].startswith(f"table[{index}]")
            assert bad[index][1] in row["error"]
        else:
            assert row == allowed


def test_a_table_of_several_rounds_keeps_its_order(engine):
    count = (1 << 20) + 5
    actions = pyarrow.concat_arrays([pyarrow.repeat("?", 1), pyarrow.repeat("a:b", count - 2), pyarrow.repeat("?", 1)])
    with pytest.warns(UserWarning, match=f"2 of {count} requests"):
        errors = engine.decide_table(
            pyarrow.table({"principal": pyarrow.repeat("anonymous", count), "action": actions})
        )
    assert errors["error"][-1].as_py().startswith(f"table[{count - 1}]")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([("action", "a:b")], 'the column "principal" is missing'),
        ([*ROW.items(), ("resorceAccount", "aws")], 'did you mean "resourceAccount"'),
        ([*ROW.items(), ("context", {"a:b": "c"})], "a column of its own"),
        ([*ROW.items(), ("action", "a:b")], 'duplicate column "action"'),
        ([*ROW.items(), ("a:b", b"c")], '"a:b" must hold strings, .* not Binary'),
        ([*ROW.items(), ("a:b", [["c"]])], '"a:b" must hold'),
        ([*ROW.items(), ("resourceAccount", 111122223333)], "must hold strings, not Int64"),
        ([*ROW.items(), ("unknown", "identity")], "must hold lists of strings"),
    ],
)
def test_a_bad_column_is_an_error(engine, columns, message):
    with pytest.raises(iamtable.Error, match=message):
        engine.decide_table(pyarrow.table([[value] for _, value in columns], [name for name, _ in columns]))


def test_what_is_no_table_is_an_error(engine, table):
    def failing():
        yield from table.to_batches()
        raise OSError("the disk is gone")

    with pytest.raises(TypeError, match="not list"):
        engine.decide_table([ROW])
    with pytest.raises(iamtable.Error, match="the disk is gone"):
        engine.decide_table(pyarrow.RecordBatchReader.from_batches(table.schema, failing()))
    for data in [table["principal"], pandas.DataFrame({"principal": ["anonymous", 1]})]:
        with pytest.raises(iamtable.Error, match="cannot be read"):
            engine.decide_table(data)
