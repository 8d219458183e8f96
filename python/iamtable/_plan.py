"""An audit's options, in a form that can be sent to another process."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias, TypedDict

from iamtable import _native
from iamtable._arguments import Compiled, Source, compile_source, listed, named
from iamtable._engine import Engine

Guardrail: TypeAlias = Source | tuple[str, Source]
Time: TypeAlias = str | datetime.date


class Options(TypedDict, total=False):
    """The options of `iamtable audit`, with `_` for `-`."""

    estate: Engine | Source | Iterable[Source] | None
    proposed: Source | Iterable[Source] | None
    propose_scp: Guardrail | list[Guardrail] | None
    propose_rcp: Guardrail | list[Guardrail] | None
    propose_bucket_policy: Mapping[str, Source] | None
    propose_plan: Source | Iterable[Source] | None
    organization: str | tuple[str, Iterable[str]] | None
    assume: Mapping[str, str | Iterable[str]] | None
    assume_absent: str | Iterable[str] | None
    unused: bool
    since: Time | None
    until: Time | None
    principal: str | Iterable[str] | None
    action: str | Iterable[str] | None
    max_groups: int | None
    threads: int | None
    limits: Mapping[str, int] | None


class Settings(NamedTuple):
    unused: bool
    since: str | None
    until: str | None
    principals: list[str]
    actions: list[str]
    max_groups: int | None
    threads: int | None
    organization: tuple[str, list[str]] | None
    assumptions: list[tuple[str, str | None]]


class Changes(NamedTuple):
    proposed: list[_native.Estate]
    scps: list[tuple[str | None, _native.Policy]]
    rcps: list[tuple[str | None, _native.Policy]]
    bucket_policies: list[tuple[str, _native.Policy]]
    plans: list[_native.TerraformPlan]


class Plan:
    """Holds the text of every file that the options name."""

    def __init__(self, options: Options) -> None:
        # A misspelt proposal must not give a report in which nothing changes.
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            raise TypeError(f"audit() has no option {unknown[0]!r}. It has {', '.join(Options.__annotations__)}")
        estate = options.get("estate")
        if not isinstance(estate, Engine):
            estate = Engine(*listed(estate), limits=options.get("limits"))
        elif options.get("limits"):
            raise _native.Error("an Engine has its own limits: give them when it is made")
        if options.get("unused") and not estate._packed:
            raise _native.Error("unused needs an estate")
        self._engine = estate

        buckets = options.get("propose_bucket_policy") or {}
        if not isinstance(buckets, Mapping):
            raise TypeError("propose_bucket_policy must be a dict from a bucket to its policy")
        self._proposed = [self._pack(_native.Estate, *it) for it in named("proposed", listed(options.get("proposed")))]
        self._scps = self._guardrails("propose_scp", options.get("propose_scp"))
        self._rcps = self._guardrails("propose_rcp", options.get("propose_rcp"))
        self._bucket_policies = [
            (bucket, self._pack(_native.Policy, f'propose_bucket_policy["{bucket}"]', policy))
            for bucket, policy in buckets.items()
        ]
        plans = named("propose_plan", listed(options.get("propose_plan")))
        self._plans = [self._pack(_native.TerraformPlan, *it) for it in plans]
        self._settings = Settings(
            unused=options.get("unused", False),
            since=_time(options.get("since")),
            until=_time(options.get("until")),
            principals=listed(options.get("principal")),
            actions=listed(options.get("action")),
            max_groups=options.get("max_groups"),
            threads=options.get("threads"),
            organization=_organization(options.get("organization")),
            assumptions=_assumptions(options),
        )

    def _pack(self, kind: type[Compiled], name: str, source: Source) -> object:
        return compile_source(kind, name, source, self._engine._limits).pack()

    def _guardrails(self, option: str, given: Any) -> list[tuple[str | None, object]]:
        packed = []
        for name, guardrail in named(option, [given] if isinstance(given, tuple) else listed(given)):
            if isinstance(guardrail, tuple) and len(guardrail) != 2:
                raise TypeError(f"{name}: a tuple is a target and a policy. Put several policies in a list")
            target, source = guardrail if isinstance(guardrail, tuple) else (None, guardrail)
            packed.append((target, self._pack(_native.Policy, name, source)))
        return packed

    def compile(self) -> _native.Audit:
        limits = self._engine._limits

        def policies(packed: list[tuple[Any, object]]) -> list[tuple[Any, _native.Policy]]:
            return [(target, _native.Policy.unpack(policy, limits)) for target, policy in packed]

        proposed = [_native.Estate.unpack(estate, limits) for estate in self._proposed]
        plans = [_native.TerraformPlan.unpack(plan, limits) for plan in self._plans]
        changes = Changes(proposed, policies(self._scps), policies(self._rcps), policies(self._bucket_policies), plans)
        return _native.Audit(self._engine._native, changes, self._settings)


def _organization(given: str | tuple[str, Iterable[str]] | None) -> tuple[str, list[str]] | None:
    if isinstance(given, str):
        return given, []
    return (given[0], listed(given[1])) if given else None


def _assumptions(options: Options) -> list[tuple[str, str | None]]:
    given = options.get("assume") or {}
    if not isinstance(given, Mapping):
        raise TypeError("assume must be a dict from a context key to its value, or to a list of them")
    assumed: list[tuple[str, str | None]] = [(key, value) for key in given for value in listed(given[key]) or [None]]
    return assumed + [(key, None) for key in listed(options.get("assume_absent"))]


def _time(time: Time | None) -> str | None:
    return time.isoformat() if isinstance(time, datetime.date) else time
