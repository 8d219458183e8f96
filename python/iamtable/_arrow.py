"""Tables from other libraries."""

import sys
from typing import Any, Protocol

from iamtable._native import Error


class ArrowStream(Protocol):
    """A table, a batch, a reader, a data frame or a relation, by the Arrow PyCapsule interface."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def import_pyarrow() -> Any:
    """The rest of the package does without it."""
    try:
        import pyarrow
    except ImportError as error:
        raise ImportError("decide_table needs pyarrow: pip install pyarrow", name="pyarrow") from error
    return pyarrow


def reader(table: ArrowStream) -> object:
    """Passes a table through pyarrow, which evens out how libraries export theirs, and copies nothing."""
    pyarrow, pandas = import_pyarrow(), sys.modules.get("pandas")
    try:
        # The index, as of a filtered frame, would become a column.
        if pandas and isinstance(table, pandas.DataFrame):
            table = pyarrow.Table.from_pandas(table, preserve_index=False)
        if hasattr(table, "__arrow_c_stream__"):
            return pyarrow.RecordBatchReader.from_stream(table)
    except (ValueError, pyarrow.ArrowTypeError) as error:
        raise Error(f"table: cannot be read: {'; '.join(map(str, error.args))}") from error
    raise TypeError(f"table must be Arrow data, such as a pyarrow.Table or a DataFrame, not {type(table).__name__}")
