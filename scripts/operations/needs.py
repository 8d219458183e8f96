"""What an operation needs beside its resources: its action, further actions, tags and the values of keys."""

import re

from inputs import Json, Member
from names import is_read, noun, plain, split
from service import Service
from slots import Slot

PASS_ROLE = "iam:PassRole"
TAGS = {"tag", "tagspecification", "resourcetag", "tagmap", "tagstoadd", "usertag", "addtag"}
TAGS |= {"backupvaulttag", "backupplantag", "frameworktag", "reportplantag"}
TAG_KEYS = {"tagkey", "tagstoremove", "removetag", "resourcetagkey", "tagname"}


def adds_tags(action: str) -> bool:
    return bool(re.match(r"Tag[A-Z]|(Add|Create)Tags", action.partition(":")[2]))


def main_action(owner: Service, services: dict[str, Service], name: str, listed: list[str]) -> str | None:
    """The action that always applies, if the sources tell."""
    own = f"{owner.prefix}:{name}"
    same_name = [action for action in listed if action.partition(":")[2].lower() == name.lower()]
    if same_name:
        return own if own in same_name else same_name[0]
    for action in owner.exceptions.words("action", own):
        if f"{owner.prefix}:{action}" in listed:
            return f"{owner.prefix}:{action}"
    # The reference lists nothing for some operations, and only the further actions for a few.
    if name in owner.actions:
        return own
    rest = [action for action in listed if action.partition(":")[0] in services]
    if len(rest) > 1:
        rest = [it for it in rest if it != PASS_ROLE and not adds_tags(it) and not it.startswith("aws-portal:")]
    alike = [action for action in rest if re.fullmatch(rf"{action.partition(':')[2]}V\d", name)]
    return next(iter(alike or rest)) if len(alike or rest) == 1 else None


def tag_words(service: Service, given: list[Member]) -> list[str]:
    """`#` is a list of tags, `#m` a map, `#k` their keys alone, and `#?` what may or may not count as the request's."""
    holders = [it for it in given if it.kind in ("structure", "map") or it.is_list]
    holders = [it for it in holders if re.search("(^t|T)ags?([A-Z]|$)", it.name)]
    holders = [it for it in holders if not (it.kind == "structure" and it.name.endswith("WithTags"))]
    outermost = [
        it for it in holders if not any(it.path[: len(other.path)] == other.path for other in holders if other != it)
    ]
    words = []
    for member in outermost:
        is_own = len(member.path) == 1 or len(outermost) == 1 and not member.is_in_list and len(member.path) == 2
        if is_own and member.kind == "string" and plain(member.name) in TAG_KEYS:
            form = "k"
        elif is_own and member.kind != "string" and plain(member.name) in TAGS:
            form = "m" if member.kind == "map" else ""
        else:
            form = "?"
        words.append(f"#{form}={service.selector(member)}")
    # EC2's selectors match at any depth, and its tags say which type they are for.
    return [word for word in dict.fromkeys(words) if word.replace("#?", "#") not in words or "#?" not in word]


def role_selectors(service: Service, subject: str, given: list[Member]) -> list[str]:
    roles = [it for it in given if it.kind == "string" and split(it.name)[0].endswith("role")]
    found = [service.selector(it) if split(it.name)[1] != "id" else f"?{service.selector(it)}" for it in roles]
    listed = service.exceptions.words("role", subject)
    return list(dict.fromkeys(found + [it for it in listed if any(member.name == it.lstrip("?") for member in given)]))


def triggers(service: Service, action: str, of: Service | None, slots: list[Slot], given: list[Member]) -> list[str]:
    """The optional parameters that are named after a further action, or after a resource that only it takes."""
    name = action.partition(":")[2]
    kinds = {plain(kind.name) for kind in of.types_of(name)} if of and name in of.actions else set()
    stems = (kinds | {noun(name)}) - {plain(slot.kind.name) for slot in slots} - {""}
    named = [member for member in given if split(member.name)[0] in stems]
    is_pass = name.startswith("Pass") or all(split(member.name)[0] == noun(name) for member in named)
    return [] if not is_pass or any(it.is_required for it in named) else [service.selector(it) for it in named]


def further_words(
    service: Service,
    services: dict[str, Service],
    name: str,
    main: str | None,
    authorized: list[Json],
    slots: list[Slot],
    given: list[Member],
) -> list[str]:
    """`!` marks an action that is sure to apply and `+` one that may. After `=` come the parameters it hangs on."""
    subject, words = f"{service.prefix}:{name}", []
    listed = {f"{it['Service']}:{it['Name']}": it for it in authorized}
    further = [action for action in listed if action != main and not service.exceptions.about("never", action)]
    tags = [word for word in tag_words(service, given) if not word.startswith("#k")]
    own_taggers = [it for it in further if adds_tags(it) and it.startswith(f"{service.prefix}:")]
    if tags and main and not own_taggers and not adds_tags(main) and not is_read(name):
        # The reference does not list them all.
        likely = ("TagResource", "CreateTags", "AddTags", "AddTagsToResource", f"Tag{name.removeprefix('Create')}")
        further += [f"{service.prefix}:{it}" for it in dict.fromkeys(likely) if it in service.actions]

    def word(sign: str, action: str, selectors: list[str]) -> str:
        return sign + action.removeprefix(f"{service.prefix}:") + (f"={'|'.join(selectors)}" if selectors else "")

    # The exceptions also add actions, to the operations that have one of their parameters.
    known = {service.selector(member) for member in given}
    for kind, sign in (("needs", "!"), ("may", "+")):
        for short, *selectors in service.exceptions.about(kind, subject):
            action = short if ":" in short else f"{service.prefix}:{short}"
            had = [it for it in selectors if it.lstrip("?@").partition("^")[0] in known]
            if action not in further and (had or not selectors):
                words.append(word(sign, action, had))

    for action in further:
        short = action.removeprefix(f"{service.prefix}:")
        sure, possible = (
            [it[1:] for it in service.exceptions.about(kind, subject) if it[0] == short] for kind in ("needs", "may")
        )
        words += [word("+", action, selectors) for selectors in possible]
        if sure:
            words += [word("!", action, selectors) for selectors in sure]
        elif action == PASS_ROLE:
            roles = role_selectors(service, subject, given)
            words.append(word("!" if roles else "+", action, roles))
            passed_to = listed[action].get("Context", {}).get("iam:PassedToService", [])
            words += [f">{it}" for it in passed_to if len(passed_to) == 1]
        elif adds_tags(action) and tags:
            words.append(word("!" if own_taggers == [action] else "+", action, ["#"]))
        elif not possible:
            words.append(word("+", action, triggers(service, action, services.get(action.split(":")[0]), slots, given)))
    return words


def key_words(service: Service, name: str, action: str, slots: list[Slot], given: list[Member]) -> list[str]:
    """`$` gives a key, `$$` one that is absent without its parameter, and `@` marks one that must be an ARN."""
    # The keys of a resource describe it as it is. Only for a new one is that what the request says.
    keys = service.keys_of(action).union(*(service.keys_on(action, it.kind) for it in slots if it.mode == "c"))
    absent = service.exceptions.words("absent", f"{service.prefix}:{name}")
    plain_members = [it for it in given if it.kind not in ("structure", "map", "blob") and not it.is_in_list]
    words = []
    for key in sorted(key for key in keys if key.startswith(f"{service.prefix}:") and "*" not in key):
        wanted, listed = plain(key.partition(":")[2]), service.exceptions.words("key", key)
        found = []
        for member in plain_members:
            joined = plain("".join(re.sub("(Options|Config|Configuration)$", "", it) for it in member.path))
            selector = service.selector(member)
            if f"?{selector}" in listed:
                found.append(f"?{selector}")
            elif selector in listed or joined == wanted or len(member.path) == 2 and plain(member.name) == wanted:
                found.append(selector)
        found += [it for one in found for it in service.exceptions.words("logged", f"{service.prefix}:{one}")]
        top = [it for it in found if "." not in it]
        if found and (top or len(found) == 1):
            is_arn = "@" if "ARN" in service.key_types.get(key, "") else ""
            words.append(f"{'$$' if key in absent else '$'}{is_arn}{key}={'|'.join(dict.fromkeys(top or found))}")
    return words
