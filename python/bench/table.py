"""Runs `decide_table` for `iamtable-bench targets`, which times it: one call, and one line out, for each line in."""

import json
import sys
from pathlib import Path

import pyarrow

import iamtable


def read_table(requests: Path) -> pyarrow.Table:
    rows = [json.loads(line) for line in requests.read_text().splitlines() if line.strip()]
    for row in rows:
        row.update(row.pop("context", {}))
    columns = {name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}
    for name, values in columns.items():
        if any(isinstance(value, list) for value in values):
            columns[name] = [value if value is None or isinstance(value, list) else [value] for value in values]
    return pyarrow.table(columns)


def main() -> None:
    estate, requests, threads = sys.argv[1:]
    engine, strings = iamtable.Engine.load(estate), read_table(Path(requests))
    encoded = strings
    for name in ["principal", "action"]:
        encoded = encoded.set_column(strings.column_names.index(name), name, strings[name].dictionary_encode())
    for order in map(str.strip, sys.stdin):
        if order == "decisions":
            decisions = engine.decide_table(strings)
            if decisions != engine.decide_table(encoded):
                sys.exit("dictionary columns change the decisions")
            print(*decisions["decision"].to_pylist(), flush=True)
        else:
            table = {"strings": strings, "dictionaries": encoded}[order]
            print(len(engine.decide_table(table, threads=int(threads))), flush=True)


if __name__ == "__main__":
    main()
