"""Whether AWS would accept a policy."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from iamtable import _native
from iamtable._arguments import PolicyType, Source, compile_source


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A reason for which AWS would refuse a policy, or a likely mistake in it."""

    severity: Literal["error", "warning", "unknown"]
    """Only a plan has `unknown`: what it knows only after apply was not checked."""
    code: str
    message: str
    place: str
    """The subscripts that lead to it, as in `policy["Statement"][0]["Action"]`."""
    line: int | None
    """Counted from 1, like the column. A dict has neither."""
    column: int | None
    address: str | None = None
    """In a plan, the resource. The place, line and column are then within its policy."""


def validate(
    policy: Mapping[str, Any] | str | os.PathLike[str],
    type: PolicyType,
    *,
    bucket: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> list[Finding]:
    """The findings of `iamtable validate` for a dict, a string of JSON, or the file at a `pathlib.Path`."""
    return [Finding(**fields) for fields in json.loads(_native.validate(policy, type, bucket, dict(limits or {})))]


def validate_plan(plan: Source, *, limits: Mapping[str, int] | None = None) -> list[Finding]:
    """The findings of `iamtable validate --plan` for the output of `terraform show -json`, as a path or a dict."""
    compiled = compile_source(_native.TerraformPlan, "plan", plan, dict(limits or {}))
    return [Finding(**fields) for fields in json.loads(compiled.validate())]
