"""A compiled estate."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from iamtable import _native
from iamtable._arguments import Path, Source, compile_source, named, warn
from iamtable._arrow import ArrowStream, import_pyarrow, reader
from iamtable._decision import Decision, Decisions

if TYPE_CHECKING:
    import pyarrow

Request: TypeAlias = Mapping[str, Any] | str


class Engine:
    """Decides requests against an estate. It never changes, so threads can share it, and it can be pickled."""

    def __init__(self, *estates: Source, limits: Mapping[str, int] | None = None) -> None:
        """Compiles estates in any supported format, each a dict or a path. Of several, a later one wins."""
        self._limits = dict(limits or {})
        compiled = [compile_source(_native.Estate, *each, self._limits) for each in named("estate", list(estates))]
        self._native = _native.Engine(compiled, self._limits)
        self._packed = [estate.pack() for estate in compiled]
        warn(self._native.warnings)

    @classmethod
    def load(cls, path: Path, /, *paths: Path, limits: Mapping[str, int] | None = None) -> Self:
        """Compiles estates from files or folders, as `--estate` does."""
        return cls(path, *paths, limits=limits)

    def decide(self, request: Request) -> Decision:
        """Decides a request, given as a dict or as JSON."""
        return Decision(json.loads(self._native.decide(request)))

    def explain(self, request: Request) -> Decision:
        """Also gives `explanation` and `statements`, as `iamtable check` does. It prints as the explanation."""
        return Decision(json.loads(self._native.explain(request)))

    def decide_many(self, requests: Iterable[Request], *, threads: int | None = None) -> Decisions:
        """Decides requests on several threads, without the GIL.

        A request that cannot be used gives a row with `error` and no `decision`, and the call warns.
        """
        if isinstance(requests, str | bytes | Mapping):
            raise TypeError(f"requests must be a list or another iterable of them, not {type(requests).__name__}")
        return _decisions(self._native.decide_many(requests, threads))

    def decide_table(self, table: ArrowStream, *, threads: int | None = None) -> "pyarrow.Table":
        """Decides each row of a table from pyarrow, pandas, Polars or DuckDB, on several threads, without the GIL.

        The columns are `principal`, `action`, `resource` or `resourceLike`, and one for each context key, named as the
        key. A key holds strings, Booleans, numbers, dates or timestamps (UTC without a zone), or lists of them. A null
        key is absent, and a null resource unknown. In a dictionary column, an entry is looked up once.

        There may also be `resourceAccount`, `federatedBy`, and the lists `unknown`, `absent` and `sessionPolicies`, of
        names in the estate. A row with one of the last four, or with an empty list, takes as long as in `decide_many`.

        A row that cannot be used gives `error` and no `decision`, and the call warns.
        """
        return import_pyarrow().table(_decisions(_native.decide_table(self._native, reader(table), threads)))

    def __getstate__(self) -> tuple[list[object], dict[str, int]]:
        return self._packed, self._limits

    def __setstate__(self, state: tuple[list[object], dict[str, int]]) -> None:
        self._packed, self._limits = state
        self._native = _native.Engine([_native.Estate.unpack(it, self._limits) for it in self._packed], self._limits)


def _decisions(table: _native.Table) -> Decisions:
    if unusable := table.count("error"):
        warn([f"{unusable} of {table.rows()} requests cannot be used; the column 'error' says why"])
    return Decisions(table)
