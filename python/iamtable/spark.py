"""Audits on Spark, for logs that outgrow one machine. It needs `iamtable[spark]` on the driver and the executors."""

import os
import uuid
from collections.abc import Iterable, Iterator
from functools import partial
from operator import itemgetter
from typing import NamedTuple, Unpack

try:
    import pyarrow
    from pyspark import Broadcast
    from pyspark.sql import DataFrame, SparkSession
    from pyspark.sql.pandas.types import from_arrow_schema
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"{missing}. Install iamtable with the extra 'spark'", name=missing.name) from missing

from iamtable import _native
from iamtable._arguments import Path, listed, warn
from iamtable._plan import Options, Plan
from iamtable._report import Report, checked
from iamtable._spark_files import read

__all__ = ["audit"]


def audit(
    spark: SparkSession,
    logs: Path | Iterable[Path],
    *,
    columns: Iterable[str] | None = None,
    **options: Unpack[Options],
) -> tuple[DataFrame, Report]:
    """Runs `iamtable.audit` on a cluster, and gives a row for each record and the merged report.

    The report is made at once. The rows are made, from the same files, only when an action needs them.

    Args:
        spark: A session with a `SparkContext`, so not one of Spark Connect.
        logs: Files, folders and globs on any file system that Spark reads, and `s3://BUCKET/PREFIX`.
        columns: The names of the DataFrame's columns. The default is all of them.
        **options: As for `iamtable.audit`. Estates and policies are read on the driver.
    """
    context = spark.sparkContext
    options["threads"] = options.get("threads") or int(context.getConf().get("spark.task.cpus", "1"))
    plan, names = Plan(options), None if columns is None else listed(columns)
    # Whatever is wrong with the options is found here, rather than by every task.
    compiled = plan.compile()
    schema = pyarrow.table(compiled.stream(_native.Logs.of_bytes([]), names)).schema
    warn(compiled.warnings)

    paths = [os.fspath(path) for path in listed(logs)]
    if not paths:
        checked(Report.merge([]))
    files = read(spark, paths)
    job = _Job(uuid.uuid4(), context.broadcast(plan))
    # Each partition's report is its task's result, of which Spark keeps one. An accumulator could count a retry twice.
    reports = files.mapInArrow(partial(_report, job), "report string").rdd.map(itemgetter("report"))
    report = checked(Report(reports.treeReduce(_merge)) if reports.getNumPartitions() else Report.merge([]))
    return files.mapInArrow(partial(_events, job, names), from_arrow_schema(schema)), report


class _Job(NamedTuple):
    id: uuid.UUID
    plan: Broadcast[Plan]


_latest: dict[uuid.UUID, _native.Audit] = {}


def _compiled(job: _Job) -> _native.Audit:
    """Spark keeps a Python worker from task to task, so it fetches and compiles a job's estate once."""
    if job.id not in _latest:
        _latest.clear()
        _latest[job.id] = job.plan.value.compile()
    return _latest[job.id]


def _logs(batches: Iterable[pyarrow.RecordBatch]) -> _native.Logs:
    files = (file for batch in batches for file in batch.to_pylist())
    return _native.Logs.of_bytes([(file["path"].removeprefix("file:"), file["content"]) for file in files])


def _report(job: _Job, batches: Iterable[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
    yield pyarrow.record_batch({"report": [_compiled(job).run(_logs(batches))]})


def _merge(one: str, other: str) -> str:
    return _native.merge_reports([one, other])


def _events(
    job: _Job, names: list[str] | None, batches: Iterable[pyarrow.RecordBatch]
) -> Iterator[pyarrow.RecordBatch]:
    yield from pyarrow.RecordBatchReader.from_stream(_compiled(job).stream(_logs(batches), names))
