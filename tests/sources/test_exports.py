import gzip
import json
import random
import re

import exports
import pytest
import records
from command import audit, causes, run
from exports import FORMS, PACKINGS
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st


@pytest.fixture(scope="module")
def replay(tmp_path_factory):
    """Gives the report on a file's bytes, under the draft."""
    folder = tmp_path_factory.mktemp("exports")
    (folder / "draft.json").write_text(json.dumps(records.DRAFT))

    def replay(content, is_piped=False, *more):
        (folder / "log").write_bytes(content)
        return audit("--propose-scp", folder / "draft.json", *more, "-" if is_piped else folder / "log", stdin=content)

    return replay


def findings(report):
    return {name: value for name, value in report.items() if name != "exports"}


def packed(content, packings):
    for name in packings:
        content = PACKINGS[name](content)
    return content


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_report_of_the_trail(replay, form):
    trail = records.every_call()
    expected = replay(FORMS["trail"](trail))
    assert expected["records"] == len(trail) and expected["proposed"]["newlyDenied"] > 1 and expected["denied"] > 1
    assert findings(replay(FORMS[form](trail))) == expected


@settings(max_examples=60, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))
@given(
    records.trails, st.sampled_from(list(FORMS)), st.lists(st.sampled_from(list(PACKINGS)), unique=True), st.booleans()
)
def test_any_records_in_any_form_and_packing_give_the_same_report(replay, trail, form, packings, is_piped):
    assert findings(replay(packed(FORMS[form](trail), packings), is_piped)) == replay(FORMS["trail"](trail))


@pytest.mark.parametrize("form", ["athena-csv", "lake-cli", "firehose", "search-hits", "security-lake"])
def test_a_file_of_many_batches_loses_nothing(replay, form):
    trail = [records.record(at, records.CALLS[at % len(records.CALLS)]) for at in range(1500)]
    assert findings(replay(FORMS[form](trail))) == replay(FORMS["trail"](trail))


@pytest.mark.parametrize("write", [exports.table, exports.parquet, exports.lines])
@pytest.mark.parametrize(
    ("column", "made"),
    [
        ("vpcendpointid", records.record(1, route={"sourceIPAddress": "2001:db8::7", "vpcEndpointId": "vpce-1a2b"})),
        ("requestparameters", records.record(1, records.deletion("keep/a"))),
        ("useridentity", records.record(1, records.deletion("keep/a"))),
        ("sourceipaddress", records.record(1, records.CALLS[1])),
    ],
)
def test_a_dropped_column_is_unknown(replay, write, column, made):
    row = exports.as_text(exports.athena(made))
    assert replay(write([row]))["proposed"]["newlyDenied"] == 1
    del row[column]
    report = replay(write([row]))
    assert report["proposed"] == {"newlyDenied": 0, "newlyAllowed": 0, "newlyIndeterminate": 1}
    assert any(it["name"].lower().startswith(column) for it in report["exports"]["droppedFields"])


def test_without_its_error_code_a_call_has_no_verdict(replay):
    row = exports.as_text(exports.athena(records.record(1, end={"errorCode": "AccessDenied"})))
    del row["errorcode"]
    assert replay(exports.table([row]))["noVerdict"] == 1


def test_a_table_that_was_saved_again_gives_the_same_report(replay):
    rows = [exports.lake(it) for it in records.every_call()]
    plain = exports.table(rows)
    expected, (header, body) = findings(replay(plain)), plain.split(b"\r\n", 1)
    for saved in [
        *(exports.table(rows, delimiter=separator) for separator in ";\t|"),
        b"sep=;\r\n" + exports.table(rows, delimiter=";"),
        exports.table(rows, lineterminator="\r", quoting=1),
        plain.decode().encode("utf-8-sig"),
        plain.decode().encode("utf-16"),
        b"Calls in April,,,\r\n,,,\r\n" + header + b"\r\n\r\n" + body + b",,,\r\n\r\n",
        plain + header,
        exports.table([row | {"recipientAccountId": int(records.ACCOUNT)} for row in rows]),
    ]:
        assert findings(replay(saved)) == expected, saved[:60]
    for column, value, cause in [
        ("recipientAccountId", "1.11222E+10", "spreadsheet"),
        ("eventTime", "4/6/2026 9:00", "eventTime"),
        ("eventTime", "46118.375", "eventTime"),
        ("userIdentity", "{type=IAMUser, arn=cut", "caller"),
    ]:
        report = replay(exports.table([rows[0] | {column: value}]))
        assert report["unreadable"] == 1 and cause in causes(report)[0] and report["problems"][0]["line"] == 2


def test_part_of_a_result_is_not_an_all_clear(replay):
    some = [{"_source": records.record(1)}]
    report = replay(exports.whole({"hits": {"total": {"value": 9}, "hits": some}}))
    assert {"kind": "partialExport"} in report["gaps"]
    assert "had not finished" in causes(replay(exports.whole({"timed_out": True, "hits": {"hits": some}})))[0]


@pytest.mark.parametrize("kind", [*PACKINGS, "parquet", "csv"])
def test_a_file_that_is_cut_or_damaged_never_passes_for_whole(replay, kind):
    trail, dice = records.every_call(), random.Random(1)
    plain = {"parquet": FORMS["athena-parquet"], "csv": FORMS["athena-csv"]}.get(kind, exports.lines)(trail)
    content = PACKINGS.get(kind, bytes)(plain)
    # The end of a tar archive is padding.
    length = len(content.rstrip(b"\0")) if kind == "tar" else len(content) - 5
    for cut in [length, *dice.sample(range(300, length), 6)]:
        report = replay(content[:cut])
        assert report["unreadable"] + report["unreadableFiles"] > 0, cut
    # Only these have a sum to check. The others must merely not crash.
    for at in dice.sample(range(150, length - 150), 25 if kind == "parquet" else 5):
        report = replay(content[:at] + bytes([content[at] ^ 0x55]) + content[at + 1 :])
        assert kind not in ("gzip", "zstd", "zip") or report["unreadableFiles"] > 0, at


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize(("encoding", "lists"), [("DELTA_LENGTH_BYTE_ARRAY", 1), ("DELTA_BYTE_ARRAY", 2)])
def test_a_parquet_page_is_read_unless_it_claims_billions_of_lengths(replay, version, encoding, lists):
    trail = [records.record(at, records.CALLS[at % len(records.CALLS)]) for at in range(150)]
    columns = dict.fromkeys(["eventid", "requestparameters", "resources.list.element.arn"], encoding)
    options = {"use_dictionary": False, "column_encoding": columns, "data_page_version": version}
    content = exports.parquet([exports.athena(it) for it in trail], "none", **options)
    assert findings(replay(content)) == replay(FORMS["trail"](trail))
    # A list of lengths begins with blocks of 128 in 4 parts, and then its count.
    counts = [found.end() for found in re.finditer(b"\x80\x01\x04", content)]
    assert len(counts) == lists * len(columns)
    for at in counts:
        forged = content[:at] + b"\xff" * 5 + b"\x7f" + content[at + 6 :]
        assert "claims more values than it holds" in causes(replay(forged))[0]


def test_a_parquet_dictionary_that_claims_billions_of_values_is_refused(replay):
    one_value, most_values = b"\x4c\x15\x02", b"\x4c\x15\xfe\xff\xff\xff\x0f"
    content = exports.parquet([{"eventName": "ListBuckets"}], "none").replace(one_value, most_values, 1)
    assert 'the column "eventName" claims more values than it holds' in causes(replay(content))[0]


def test_bombs_end_with_the_limit_that_they_pass(replay):
    blank = gzip.compress(b"{}" + b" " * (8 << 20))
    for bomb, limit in [
        (exports.zipped({f"{at}.gz": blank for at in range(1000)}), "expansion"),
        (PACKINGS["zstd"]((b"{}" + b" " * (1 << 20)) * 100), "expansion"),
        (packed(b"{}", ["zip"] * 5), "nested"),
    ]:
        report = replay(bomb)
        assert any(limit in cause for cause in causes(report)) and report["files"] < 20, limit
    endless = b'@message\n"' + b"a" * (20 << 20)
    assert "record-bytes" in causes(replay(endless, False, "--limit", "record-bytes=2M"))[0]
    assert run("audit", "/dev/zero").returncode == 2


def test_the_files_in_an_archive_are_counted_and_named(replay):
    files = {"a.gz": gzip.compress(FORMS["trail"]([records.record(1)])), "._a": b"\0\5\x16\7", "notes": b"hello"}
    report = replay(exports.zipped(files))
    assert (report["files"], report["records"], report["exports"]["markers"]) == (3, 1, 1)
    assert [problem["file"].split("/log/")[-1] for problem in report["problems"]] == ["logs/notes"]
