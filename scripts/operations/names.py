"""Comparing the names that the sources give to one thing."""

import re

KINDS = "nameorarn|idorarn|nameorid|identifier|name|uuid|arn|url|id"


def plain(name: str) -> str:
    """In lower case and in the singular, without punctuation."""
    name = re.sub(r"(?<=[a-z])(List|Set)$|WithPath$|WithoutLeadingSlash$", "", name)
    name = re.sub(r"[^a-z0-9]", "", name.lower())
    return re.sub(r"(?<![su])s$", "", re.sub(r"ies$", "y", name))


def split(name: str) -> tuple[str, str]:
    """What is named, and how: `RoleName` gives ("role", "name")."""
    found = re.fullmatch(f"(.*?)({KINDS})", plain(name))
    return (plain(found[1]), found[2]) if found else (plain(name), "")


def noun(operation: str) -> str:
    """An operation's or an action's name without its verb."""
    return plain(re.sub(r"^(Batch|Admin)?[A-Z][a-z]+", "", operation))


def is_read(operation: str) -> bool:
    return bool(re.match("(Batch)?(Get|List|Describe|Search|Lookup)", operation))


def is_creation(operation: str) -> bool:
    return bool(re.match("Create|Run|Register|Allocate|Import|Copy|Request|Restore|Purchase", operation))
