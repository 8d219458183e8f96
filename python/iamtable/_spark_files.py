"""Finds the files of an audit on Spark, those that Spark itself passes over included."""

import os
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession

from iamtable import _native

# Spark fills a task with 128 MiB, and counts this much for opening a file. Its own 4 MiB would allow 32 files.
_OPEN_COST = "spark.sql.files.openCostInBytes", str(128 << 10)


def read(spark: SparkSession, paths: list[str]) -> DataFrame:
    """The name and bytes of each file, with many small files in a partition. A task reads one without bytes itself."""
    hadoop = _Hadoop(spark)
    own = [path for path in paths if path.startswith("s3://") and not hadoop.has_s3()]
    if own:
        # A wrong bucket is found here, rather than by a task.
        _native.Logs.find(own)
    # A union belongs to the session on its left.
    files = spark.sql("SELECT '' AS path, X'' AS content LIMIT 0")
    rows: list[tuple[str, bytes | None]] = [(path, None) for path in own]
    if others := [path for path in paths if path not in own]:
        found = _load(spark, others)
        seen = {_plain(unquote(name)) for name in found.inputFiles()}
        missed = sorted({name for path in others for name in hadoop.files(path) if _plain(name) not in seen})
        hidden = {name for name in missed if re.search(r"/[._][^/]*$|\._COPYING_$", name)}
        rows += [(name, hadoop.content(name)) for name in sorted(hidden)]
        files = files.union(found)
        # Spark reads a file in a hidden folder once it is named.
        if named := [re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", name) for name in missed if name not in hidden]:
            files = files.union(_load(spark, named))
    if rows:
        slices = max(len(own), min(len(rows), spark.sparkContext.defaultParallelism))
        files = files.union(
            spark.createDataFrame(spark.sparkContext.parallelize(rows, slices), "path string, content binary")
        )
    return files


def _plain(name: str) -> str:
    return name.replace(":///", ":/", 1)


def _load(spark: SparkSession, paths: list[str]) -> DataFrame:
    # Packing follows the settings of the session that lists the files, so a copy leaves the caller's as they are.
    settings, lister = spark.conf.getAll, spark.newSession()
    lister.conf.set(*_OPEN_COST)
    for name, value in settings.items() - lister.conf.getAll.items():
        lister.conf.set(name, value)
    reader = lister.read.options(recursiveFileLookup=True, ignoreCorruptFiles=False, ignoreMissingFiles=False)
    try:
        return reader.format("binaryFile").load(paths).select("path", "content")
    except AnalysisException as error:
        raise _native.Error(str(error)) from error


class _Hadoop:
    """Hadoop's file systems, with the session's settings."""

    def __init__(self, spark: SparkSession) -> None:
        gateway: Any = spark.sparkContext._gateway
        self.gateway, self.apache = gateway, gateway.jvm.org.apache
        self.settings = spark._jsparkSession.sessionState().newHadoopConf()

    def has_s3(self) -> bool:
        return self.settings.get("fs.s3.impl") is not None

    def files(self, glob: str) -> Iterator[str]:
        """Every file at or under what a glob matches."""
        pattern = self.apache.hadoop.fs.Path(glob)
        system = pattern.getFileSystem(self.settings)
        for match in system.globStatus(pattern) or []:
            root = match.getPath().toString()
            if match.isFile():
                yield root
            # Hadoop starts a process for each local file that it lists.
            elif root.startswith("file:"):
                for folder, _, names in os.walk(root.removeprefix("file:"), followlinks=True):
                    yield from (f"file:{folder}/{name}" for name in names if not re.fullmatch(r"\..*\.crc", name))
            else:
                yield from self._names(system.listFiles(match.getPath(), True))

    def _names(self, listing: Any) -> list[str]:
        """Takes all the names at once, as each call to the JVM is slow."""
        fs, lang = self.apache.hadoop.fs, self.gateway.jvm.java.lang

        # Py4J finds a method only for an array of the very type that it declares.
        def as_array_of(kind: Any, array: Any) -> Any:
            copy = self.gateway.new_array(kind, len(array))
            lang.System.arraycopy(array, 0, copy, 0, len(array))
            return copy

        statuses = self.apache.hadoop.util.functional.RemoteIterators.toList(listing).toArray()
        paths = as_array_of(lang.Object, fs.FileUtil.stat2Paths(as_array_of(fs.FileStatus, statuses)))
        return [name for name in self.apache.commons.lang3.StringUtils.joinWith("\0", paths).split("\0") if name]

    def content(self, name: str) -> bytes:
        path = self.apache.hadoop.fs.Path(name)
        stream = path.getFileSystem(self.settings).open(path)
        try:
            return bytes(self.apache.commons.io.IOUtils.toByteArray(stream))
        finally:
            stream.close()
