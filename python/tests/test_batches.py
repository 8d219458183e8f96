"""Batches of decisions, and their way into other libraries."""

import json
import multiprocessing
import sys
import threading

import duckdb
import pandas
import polars
import pyarrow
import pytest

import iamtable


def test_a_long_batch_keeps_its_order_and_numbers_its_bad_requests(cli, examples, engine, requests):
    expected = cli.lines("eval", "--estate", examples / "estate.json", examples / "requests.jsonl") * 10_000
    lines = (examples / "requests.jsonl").read_text().splitlines(keepends=True) * 10_000
    bad = {0: "", 5000: requests[0] | {"context": {"k": object()}}, 69_998: requests[0] | {"action": "?"}}
    with pytest.warns(UserWarning, match="3 of 70000 requests cannot be used"):
        decisions = engine.decide_many((bad.get(index, line) for index, line in enumerate(lines)), threads=3)

    rows = [{name: it for name, it in row.items() if it is not None} for row in pyarrow.table(decisions).to_pylist()]
    for index in bad:
        assert list(rows[index]) == ["error"] and rows[index]["error"].startswith(f"requests[{index}]")
        with pytest.raises(iamtable.Error) as raised:
            decisions[index]
        assert str(raised.value) == rows[index]["error"]
        rows[index] = expected[index]
    assert rows == expected
    assert [decisions[4096], decisions[-1]] == [expected[4096], expected[-1]]
    with pytest.raises(IndexError):
        decisions[70_000]


def test_a_batch_cannot_pass_for_an_answer_nor_a_request_for_a_batch(engine, requests):
    with pytest.raises(TypeError):
        bool(engine.decide_many(requests))
    with pytest.raises(TypeError):
        engine.decide_many(requests[0])


def test_an_exception_of_the_iterable_is_the_callers(engine):
    with pytest.raises(json.JSONDecodeError):
        engine.decide_many(map(json.loads, ["{}", "{"]))


@pytest.mark.parametrize("count", [0, 7])
def test_each_library_takes_the_decisions(engine, requests, count):
    decisions = engine.decide_many(requests[:count])
    expected = [engine.decide(request).decision for request in requests[:count]]
    pyarrow.table(decisions).validate(full=True)
    assert pandas.DataFrame.from_arrow(decisions)["decision"].tolist() == expected
    assert polars.DataFrame(decisions)["decision"].to_list() == expected
    assert duckdb.sql("SELECT decision FROM decisions").fetchall() == [(name,) for name in expected]


def test_readers_share_the_buffers_and_outlive_the_result(engine, requests):
    decisions = engine.decide_many(requests)
    one, other = (pyarrow.table(decisions)["decision"].chunk(0) for _ in range(2))
    del decisions
    assert one.buffers()[2].address == other.buffers()[2].address
    assert one[0].as_py() == "allowed"


@pytest.mark.parametrize("call", ["decide_many", "decide_table", "audit"])
def test_other_threads_run_meanwhile(engine, requests, examples, call):
    """With switching turned off, another thread runs only if the call releases the GIL."""
    logs = iamtable._native.Logs.find([examples / "logs"])
    table = pyarrow.table({"principal": ["anonymous"] * 5000, "action": ["s3:GetObject"] * 5000})
    native, argument = {
        "decide_many": (lambda batch: engine._native.decide_many(batch, 1), requests * 1000),
        "decide_table": (lambda table: iamtable._native.decide_table(engine._native, table, 1), table),
        "audit": (iamtable._plan.Plan({}).compile().run, logs),
    }[call]
    gate, ran, interval = threading.Event(), [], sys.getswitchinterval()
    other = threading.Thread(target=lambda: ran.append(gate.wait()))
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.set()
        assert not ran
        for _ in range(1000):
            if not ran:
                native(argument)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_can_decide_a_batch(engine, requests):
    batch = requests * 1000
    engine.decide_many(batch)
    child = multiprocessing.get_context("fork").Process(target=engine.decide_many, args=[batch], daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0
