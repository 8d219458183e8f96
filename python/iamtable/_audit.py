"""Audits on one machine."""

from collections.abc import Iterable
from typing import Unpack

from iamtable import _native
from iamtable._arguments import Path, listed, warn
from iamtable._plan import Options, Plan
from iamtable._report import Report, checked
from iamtable._table import Table


def audit(logs: Path | Iterable[Path], *, events: bool | Iterable[str] = False, **options: Unpack[Options]) -> Report:
    """Replays CloudTrail and S3 access logs as `iamtable audit` does, on several threads and without the GIL.

    Args:
        logs: Files, folders and `s3://BUCKET/PREFIX`.
        events: Keeps a row for each record in `Report.events`: `True` for every column, or the names of some.
        **options: Those of the command. An estate or a policy is a path or a dict, and a list repeats an option.
            `estate`, which may also be an `Engine`, and `limits`;
            `proposed`; `propose_scp` and `propose_rcp`, each a policy or `(target, policy)`;
            `propose_bucket_policy`, as `{bucket: policy}`; `propose_plan`, the output of `terraform show -json`;
            `organization`, as an id or `(id, accounts)`; `assume`, as `{key: value}`; `assume_absent`;
            `since`, `until`, `principal`, `action`, `unused`, `max_groups` and `threads`.
            A policy may also be its text, as boto3 returns it, and a time a `date` or a `datetime`.
    """
    found = _native.Logs.find(listed(logs))
    compiled = Plan(options).compile()
    warn(found.warnings + compiled.warnings)
    if events is False:
        return checked(Report(compiled.run(found)))
    text, table = compiled.run_with_events(found, None if events is True else listed(events))
    return checked(Report(text, Table(table)))
