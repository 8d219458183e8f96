"""One service's actions, resource types and sets of condition keys, numbered as the model refers to them."""

import re
from dataclasses import dataclass

from inputs import Exceptions, Json, Member, required_types

# These follow the caller, not the action.
OF_PROVIDERS = re.compile(r"[^:]*[.*]|saml:")
VARIABLE = re.compile(r"\$\{([^}]*)\}")


def family(key: str) -> str:
    """`aws:RequestTag/${TagKey}` becomes `aws:RequestTag/*`. A third part is left open too, to keep lists short."""
    key = re.sub(r"^([\w-]+:\w+:).*", r"\1*", key)
    return re.sub(r"(\$\{|<|(?<=/)tag-key$|(?<=/)$).*", "*", key, count=1).replace(" ", "")


@dataclass(frozen=True)
class Type:
    number: int
    name: str
    service: str
    resource: str

    @property
    def variables(self) -> list[str]:
        return VARIABLE.findall(self.resource)


class Service:
    def __init__(self, reference: Json, exceptions: Exceptions) -> None:
        self.prefix: str = reference["Name"]
        self.exceptions = exceptions
        self.actions: dict[str, Json] = {action["Name"]: action for action in reference["Actions"]}
        for name, action in self.actions.items():
            for kind in exceptions.words("takes", f"{self.prefix}:{name}"):
                action.setdefault("Resources", []).append({"Name": kind})
        self.key_types = {family(key["Name"]): key["Types"][0] for key in reference.get("ConditionKeys", [])}
        self.sources = {self.prefix}
        self.types: list[Type] = []
        self._type_lines: list[str] = []
        self._key_sets: dict[frozenset[str], int] = {}
        resources = reference.get("Resources", [])
        self._type_keys = {it["Name"]: it.get("ConditionKeys", []) for it in resources}

        listed = {key for name in self.actions for key in self.keys_of(name)}
        listed.update(family(key) for keys in self._type_keys.values() for key in keys)
        for action in self.actions.values():
            listed.update(key for kind in action.get("Resources", []) for key in self._own_keys(kind))
        # The reference does not say which actions carry the rest, so any may.
        rest = self.key_types.keys() - listed
        self.key_set({key for key in rest if not key.startswith("aws:") and not OF_PROVIDERS.match(key)})
        for resource in resources:
            for arn in resource["ARNFormats"]:
                self.add_type(resource["Name"], arn)

    def key_set(self, keys: set[str]) -> int:
        return self._key_sets.setdefault(frozenset(keys), len(self._key_sets))

    def keys_of(self, action: str) -> set[str]:
        keys = map(family, self.actions[action].get("ActionConditionKeys", []))
        return {key for key in keys if not OF_PROVIDERS.match(key)}

    def keys_on(self, action: str, kind: Type) -> set[str]:
        """Those of the resource. Where an action lists its own for a type, they replace the type's."""
        listed = [it for it in self.actions[action].get("Resources", []) if it["Name"] == kind.name]
        own = {key for it in listed for key in self._own_keys(it)}
        return own or {family(key) for key in self._type_keys.get(kind.name, [])}

    @staticmethod
    def _own_keys(resource: Json) -> set[str]:
        return {family(key) for key in resource.get("ConditionKeys", [])}

    def types_of(self, action: str) -> list[Type]:
        names = {resource["Name"] for resource in self.actions[action].get("Resources", [])}
        return [kind for kind in self.types if kind.name in names]

    def is_required(self, action: str, kind: Type) -> bool:
        formats = sum(other.name == kind.name for other in self.types)
        return formats == 1 and kind.name in required_types(self.prefix).get(action, ())

    def selector(self, member: Member) -> str:
        """CloudTrail wraps and renames EC2's parameters, so those go by their last name alone."""
        return member.name if self.prefix == "ec2" else ".".join(member.path)

    def add_type(self, name: str, arn: str) -> Type:
        _, _, service, region, account, resource = arn.replace(" ", "").split(":", 5)
        if VARIABLE.fullmatch(service):
            # Each service has its own way to part a type from an id.
            resource = resource.rpartition(":")[2]
        kind, subject = Type(len(self.types), name, service, resource), f"{self.prefix}:{name}"
        region = "R" if region == "${Region}" else VARIABLE.sub("*", region)
        account = "A" if account in ("${Account}", "${AccountId}") else VARIABLE.sub("*", account)
        has_path = "WithPath}" in resource or resource.startswith("role/") and service == "iam"
        forms = self.exceptions.words("form", subject) or ["path"] * has_path
        words = [
            "T",
            name.replace(" ", "-"),
            ":".join([VARIABLE.sub("*", service), region, account, VARIABLE.sub("{}", resource)]),
            *(f"form={form}" for form in forms),
            *(f"prefix={start}" for start in self.exceptions.words("prefix", f"{service}:{resource.split('/')[0]}")),
            *(flag for flag in ("shared", "own") if self.exceptions.about(flag, subject)),
        ]
        self.types.append(kind)
        self._type_lines.append(" ".join(words))
        return kind

    def action_words(self, action: str) -> list[str]:
        if action not in self.actions:
            return ["-"]
        keys = self.keys_of(action)
        words = [f"k{self.key_set(keys)}"] if keys else []
        for kind in self.types_of(action):
            keys = self.keys_on(action, kind)
            words.append(f"{kind.number}:{self.key_set(keys)}" if keys else str(kind.number))
        return words

    def heading(self) -> list[str]:
        """Call it last, as the actions and operations add to the sets of keys."""
        sources = sorted({re.sub(r"[^a-z0-9]", "", source.lower()) for source in self.sources})
        policies = [row[0].partition(":") for row in self.exceptions.all("policies")]
        starts = [start or "*" for prefix, _, start in policies if prefix == self.prefix]
        return [
            " ".join([f"@{self.prefix}", *sources]),
            *([" ".join(["P", *starts])] if starts else []),
            *(f"W {name}" for name in self.exceptions.words("owner", self.prefix)),
            *(" ".join(["K", *sorted(keys)]) for keys in self._key_sets),
            *self._type_lines,
        ]
