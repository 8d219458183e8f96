"""Which parameters fill which part of which ARN."""

import re
from dataclasses import dataclass

from inputs import Member
from names import is_creation, noun, plain, split
from service import VARIABLE, Service, Type

# For each way in which an ARN names a thing, the ways in which a parameter can give that very text.
FITTING = {
    "name": {"name", "identifier", "nameorarn", ""},
    "id": {"id", "uuid", "identifier", "idorarn", ""},
    "uuid": {"id", "uuid", "identifier", "idorarn", ""},
    "identifier": {"id", "identifier", "idorarn", ""},
    "": {"name", "identifier", "nameorarn", ""},
}
ANY_RESOURCE = re.compile(r"resource(id|name|identifier)?")


@dataclass
class Slot:
    kind: Type
    # `c`: the call creates it. `s`: it is always checked. `n`: it is checked if it is named. `m`: it may be, if it is
    # named. `p`: it may be, as may any type of the action that has no slot.
    mode: str
    selectors: list[list[str]]
    own: int

    def __str__(self) -> str:
        marked = [
            "!" * (at == self.own and len(self.selectors) > 1) + "|".join(it) for at, it in enumerate(self.selectors)
        ]
        return f"{self.mode}{self.kind.number}" + (f"={','.join(marked)}" if any(self.selectors) else "")


def own_variable(kind: Type) -> int:
    """The variable that names the resource itself, and not its parent or its version."""
    stems = [split(variable)[0] for variable in kind.variables]
    alike = [(stem != plain(kind.name), at) for at, stem in enumerate(stems) if stem.startswith(plain(kind.name))]
    return min(alike)[1] if alike else len(stems) - 1


def stems_of(kind: Type, position: int) -> set[str]:
    stems = {split(kind.variables[position])[0]}
    if position == own_variable(kind):
        before = VARIABLE.split(kind.resource)[2 * position].strip("/:")
        stems |= {plain(kind.name), plain(re.split("[/:]", before)[-1])}
    return stems - {"", "resource"}


def subject_of(operation: str, kinds: list[Type]) -> str | None:
    """The type that a bare `Name` or `Id` is about."""
    names = {kind.name for kind in kinds}
    if len(names) == 1:
        return names.pop()
    fits = [
        (stem == noun(operation), len(stem), -len(kind.variables), kind.name)
        for kind in kinds
        if kind.variables
        for stem in stems_of(kind, own_variable(kind))
        if stem in noun(operation)
    ]
    return max(fits)[-1] if fits else None


def selectors(service: Service, kind: Type, position: int, given: list[Member], subject: str | None) -> list[str]:
    """The best that there are, and after a `~` those such as `SourceSnapshotId`. A `?` marks some other name of it.

    `subject` is the operation's noun, if the operation is about this type.
    """
    variable = kind.variables[position]
    (variable_stem, way), stems, is_own = split(variable), stems_of(kind, position), position == own_variable(kind)
    listed = service.exceptions.words("names", f"{service.prefix}:{kind.name}") if is_own else []
    by_variable: list[str] = []
    by_type: list[str] = []
    bare, qualified = [], []
    for member in given:
        if member.kind not in ("string", "integer", "long") and f"?{member.name}" not in listed:
            continue
        (stem, how), depth, selector = split(member.name), len(member.path), service.selector(member)
        marked = selector if how in FITTING.get(way, {way}) or plain(member.name) == plain(variable) else f"?{selector}"
        if depth == 1 and (said := [it for it in listed if it.lstrip("?").lower() == member.name.lower()]):
            by_variable += said
        elif stem in stems and (depth == 1 or is_own and how and depth <= 3):
            (by_variable if stem == variable_stem else by_type).append(marked)
        elif stem == "" and depth == 2 and plain(member.path[0]) in stems and service.prefix != "ec2":
            by_type.append(marked)
        elif depth == 1 and subject is not None and not stem and member.name in kind.variables:
            bare += [marked] * (member.name == variable)
        elif depth == 1 and is_own and how and subject is not None and stem in ("", subject):
            bare.append(marked)
        elif depth == 1 and is_own and how and any(stem.endswith(it) for it in stems if len(it) > 3):
            qualified.append(marked)
    best = by_variable or by_type or bare
    # CloudTrail has a name of its own for S3's bucket.
    logged = listed if service.prefix == "s3" and best else []
    return list(dict.fromkeys(best + logged + [f"~{it}" for it in qualified]))


def defaults_of(service: Service, operation: str, given: list[Member]) -> dict[str, str]:
    """The optional parameters that may have a default, with its value where that is known."""
    owners = service.exceptions.words("owner", service.prefix)
    found = {it.name: "" for it in given if it.may_default and len(it.path) == 1 and it.name not in owners}
    for parameter, *value in service.exceptions.about("default", f"{service.prefix}:{operation}"):
        found[parameter] = "".join(value)
    required = {service.selector(it) for it in given if it.is_required and not it.is_in_list}
    return {name: value for name, value in found.items() if name not in required}


def slots(service: Service, operation: str, action: str, given: list[Member]) -> list[Slot]:
    kinds = service.types_of(action)
    subject = subject_of(operation, kinds)
    # Types that are named alike, as rules on the default bus and on others are, share their parameter.
    own_names = {kind: kind.variables[own_variable(kind) :][:1] for kind in kinds}
    alike = [own_names[kind] for kind in kinds if kind.name == subject and own_names[kind] != ["ResourceId"]]
    alike = [names for names in alike if names != ["Id"]]
    subjects = [kind for kind in kinds if kind.name == subject or own_names[kind] in alike]
    found = {
        kind: [
            selectors(service, kind, at, given, noun(operation) if kind in subjects else None)
            for at in range(len(kind.variables))
        ]
        for kind in kinds
    }
    # A name such as DBClusterSnapshotIdentifier belongs to the type that it names in full, if there is one.
    taken = {it.lstrip("?") for kind in kinds for lists in found[kind] for it in lists if not it.startswith("~")}
    defaults = defaults_of(service, operation, given)
    result = []
    for kind in kinds:
        own = own_variable(kind)
        lists = [[it for it in listed if not it.startswith("~")] for listed in found[kind]]
        lists = [[f"{it[0]}~{defaults[it[0]]}"] if len(it) == 1 and defaults.get(it[0]) else it for it in lists]
        others = [it[1:] for it in (found[kind][own] if lists else []) if it[0] == "~" and it.lstrip("~?") not in taken]
        takes_tags = "aws:RequestTag/*" in service.keys_on(action, kind) and service.prefix == "ec2"
        is_named_by_call = any(stem in noun(operation) for stem in stems_of(kind, own)) if lists else False
        is_subject = kind.name == subject and is_named_by_call and noun(operation).endswith(tuple(stems_of(kind, own)))
        is_required = service.is_required(action, kind)
        if is_creation(operation) and (is_subject or takes_tags and is_required and not (lists and lists[own])):
            if lists and split(kind.variables[own])[1] == "id" and service.prefix == "ec2":
                # An id that is sent is some other resource's: EC2 makes up the new one's.
                others, lists[own] = [it for it in lists[own] if it[0] != "?"] + others, []
            result.append(Slot(kind, "c", lists, own))
            if others:
                result.append(Slot(kind, "n", [*lists[:own], others, *lists[own + 1 :]], own))
            continue
        if lists:
            lists[own] += others
        is_nameable = bool(lists and lists[own])
        # What stands in for a parameter that was not sent may be checked in its place.
        may_default = is_nameable and any(it.lstrip("?") in defaults for it in lists[own])
        if is_required or is_nameable or any(lists):
            # A service may reach a bucket with a role of its own.
            if_named = "m" if kind.service == "s3" != service.prefix else "p" if may_default else "n"
            result.append(Slot(kind, "s" if is_required else if_named if is_nameable else "p", lists, own))
    return result


def any_resource(service: Service, given: list[Member]) -> list[str]:
    """The parameters that name a resource of any of the action's types, by its id."""
    named = [it for it in given if it.kind == "string" and len(it.path) == 1 and ANY_RESOURCE.fullmatch(plain(it.name))]
    return ["ResourceId" if service.prefix == "ec2" else service.selector(it) for it in named]


def slot_of_uri(service: Service, uri: str, given: list[Member]) -> Slot:
    """API Gateway's resource is the path of the request."""
    path = re.sub(r"^/v2|\?.*", "", uri)
    resource = re.sub(r"\{[^}]*\}", "${Part}", path)
    known = [kind for kind in service.types if kind.name == resource]
    arn = f"arn:aws:apigateway:${{Region}}::{resource}"
    kind = known[0] if known else service.add_type(resource, arn)
    by_uri = {member.uri_name: member.name for member in given}
    names = [by_uri[name.rstrip("+")] for name in re.findall(r"\{([^}]*)\}", path)]
    # An ARN in a path is percent-encoded.
    return Slot(kind, "s", [[] if name.lower().endswith("arn") else [name] for name in names], len(names) - 1)
