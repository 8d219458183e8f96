"""Who can reach what, and a smaller policy from logs."""

import json
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from iamtable import _native
from iamtable._arguments import Path, Source, listed, warn
from iamtable._engine import Engine
from iamtable._fields import Fields
from iamtable._plan import Plan, Time

Estate: TypeAlias = Engine | Source | Iterable[Source]
Names: TypeAlias = str | Iterable[str]
Context: TypeAlias = Mapping[str, Names | bool | int]


class Answer(Fields):
    """The fields of the command's JSON, by their names. It prints as the command's text."""

    def __init__(self, fields: str, text: str) -> None:
        self._fields, self._text = json.loads(fields), text

    def __repr__(self) -> str:
        headline = self._text.partition("\n")[0]
        return f"<iamtable.Answer: {headline}>"

    def __str__(self) -> str:
        return self._text


def who_can(
    estate: Estate,
    action: Names,
    resource: Names,
    *,
    resource_account: str | None = None,
    context: Context | None = None,
    absent: Names | None = None,
    through_roles: bool = False,
) -> Answer:
    """Everyone who can do the actions on the resources, as `iamtable who-can` lists them under `access`.

    A context key that is neither in `context` nor in `absent` is unknown.
    """
    keys = _keys(context, absent)
    return Answer(
        *_native.who_can(_engine(estate), listed(action), listed(resource), resource_account, keys, through_roles)
    )


def what_can(
    estate: Estate,
    principal: str,
    *,
    action: Names | None = None,
    context: Context | None = None,
    absent: Names | None = None,
) -> Answer:
    """All that a principal can do, as `iamtable what-can` lists it under `access` and `takenAway`."""
    return Answer(*_native.what_can(_engine(estate), principal, listed(action), _keys(context, absent)))


def suggest(
    logs: Path | Iterable[Path],
    principal: str,
    *,
    estate: Estate | None = None,
    since: Time | None = None,
    until: Time | None = None,
) -> Answer:
    """The `policies` that keep a user's or a role's logged calls working, as `iamtable suggest` writes them.

    Use them only if `passes` is true. Otherwise `problems` says why not, and the call warns.
    """
    found = _native.Logs.find(listed(logs))
    warn(found.warnings)
    answer = Answer(*Plan({"estate": estate, "since": since, "until": until}).compile().suggest(found, principal))
    warn(answer["problems"])
    return answer


def _engine(estate: Estate) -> _native.Engine:
    return (estate if isinstance(estate, Engine) else Engine(*listed(estate)))._native


def _keys(context: Context | None, absent: Names | None) -> list[tuple[str, str | None]]:
    if not isinstance(context, Mapping | None):
        raise TypeError("context must be a dict from a context key to its value, or to a list of them")
    keys: list[tuple[str, str | None]] = [(key, None) for key in listed(absent)]
    for key, given in (context or {}).items():
        values = [json.dumps(value) if isinstance(value, bool) else str(value) for value in listed(given)]
        keys += [(key, value) for value in values] if values else [(key, None)]
    return keys
