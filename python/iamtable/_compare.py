"""What a change to a policy opens up."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from iamtable import _native
from iamtable._arguments import PolicyType, Source, compile_source, listed
from iamtable._engine import Engine


class Comparison:
    """The answer of `iamtable compare`. `str()` gives its text, and a subscript a field of its JSON."""

    verdict: Literal["newAccess", "noNewAccess", "unknown"]
    passes: bool
    """Whether it is proved that there is no new access, and that no Deny is lifted."""

    def __init__(self, printed: tuple[str, str, str, bool]) -> None:
        self._json, self._text, self._markdown, self.passes = printed
        self.verdict = self["verdict"]

    def to_dict(self) -> dict[str, Any]:
        """The same as `--format json`."""
        return dict(json.loads(self._json))

    def to_markdown(self) -> str:
        """For a comment on a pull request."""
        return self._markdown

    def __getitem__(self, field: str) -> Any:
        return self.to_dict()[field]

    def __bool__(self) -> bool:
        # `if compare(old, new)` could mean either answer.
        raise TypeError("a comparison is neither true nor false: read its `passes` or its `verdict`")

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Comparison {self.verdict}, passes={self.passes}>"


def compare(
    old: Source, new: Source, type: PolicyType | None = None, *, limits: Mapping[str, int] | None = None
) -> Comparison:
    """Does `new` allow a request that `old` does not? Each is a path or a dict."""
    before = compile_source(_native.Policy, "old", old, dict(limits or {}))
    return Comparison(_native.compare(before, compile_source(_native.Policy, "new", new, dict(limits or {})), type))


def compare_public(policy: Source, *, limits: Mapping[str, int] | None = None) -> Comparison:
    """Can anyone get in whom a resource or trust policy does not name? If so the verdict is `newAccess`."""
    return Comparison(_native.compare(None, compile_source(_native.Policy, "policy", policy, dict(limits or {})), None))


def compare_plan(
    plan: Source,
    *,
    estate: Engine | Source | Iterable[Source] | None = None,
    public: bool = False,
    limits: Mapping[str, int] | None = None,
) -> Comparison:
    """`iamtable compare --plan` for the output of `terraform show -json`, as a path or a dict."""
    compiled = compile_source(_native.TerraformPlan, "plan", plan, dict(limits or {}))
    engine = estate if isinstance(estate, Engine) else Engine(*listed(estate), limits=limits)
    return Comparison(_native.compare_plan(compiled, None if public else engine._native))
