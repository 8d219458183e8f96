#!/usr/bin/env python3
"""Record what a release offers in a folder of tests/released/. Run it on the release's commit, with its binary.

python3 scripts/pin.py tests/released/v0_1_0 target/release/iamtable

It writes `api.rs`, a program that uses every export of the crate, and `outputs/`, which is what the binary prints for
the folder's `commands.txt`. cargo-semver-checks would not do: it does not follow re-exports from other crates.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ["iamtable", "iamtable-engine", "iamtable-compiler", "iamtable-s3", "iamtable-audit", "iamtable-analysis"]
# Rustdoc lists these, but a program on stable Rust cannot ask for them.
UNSTABLE = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
# Rustdoc gives the private path of another crate's item. Those that are not public at its root are here.
FOREIGN = {"S3Service": "s3s::service", "S3ServiceBuilder": "s3s::service"}
# Rustdoc shows neither variance nor the auto traits of an `impl Trait`. Both are claimed, except of these.
INVARIANT = {"iamtable::Decision", "iamtable::Explanation", "iamtable::Prepared"}
NOT_SEND = {"iamtable::audit::Logs::paths", "iamtable::s3::Authorizer::authorize_each"}
HEADER = """//! Written by scripts/pin.py. Never edit it: it stands for programs that were written against this release.
//!
//! Results are wrapped in a tuple, so that no coercion hides a changed type.

#![allow(warnings, clippy::all, reason = "a warning breaks no program")]
"""

Json = Any
Definition = tuple[str, ...]


def tagged(value: Json) -> tuple[str, Json]:
    """The variant of one of rustdoc's enums, and its content."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: Iterable[str]) -> str:
    text = ", ".join(parts)
    return f"<{text}>" if text else ""


@dataclass(frozen=True)
class Item:
    crate: Json
    id: int

    def __getitem__(self, field: str) -> Json:
        return self.crate["index"][str(self.id)][field]

    def parts(self, ids: Iterable[int | None]) -> list["Item"]:
        return [Item(self.crate, id) for id in ids if id is not None]

    @property
    def definition(self) -> Definition:
        return tuple(self.crate["paths"][str(self.id)]["path"])

    @property
    def is_exhaustive(self) -> bool:
        return "non_exhaustive" not in self["attrs"]


def document() -> dict[Definition, Item]:
    """The items of all the packages, by where they are defined."""
    target = ROOT / "target/pin"
    packages = [f"--package={package}" for package in PACKAGES]
    features = ["--no-default-features", "--features=iamtable/s3s,iamtable/analysis"]
    command = ["cargo", "doc", "--locked", "--no-deps", "--lib", *features, f"--target-dir={target}"]
    flags = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Z unstable-options --output-format json"}
    subprocess.run(command + packages, cwd=ROOT, env=os.environ | flags, check=True)
    crates = [json.loads((target / f"doc/{package.replace('-', '_')}.json").read_bytes()) for package in PACKAGES]
    items = [Item(crate, int(id)) for crate in crates for id in crate["paths"] if id in crate["index"]]
    return {item.definition: item for item in items if item["crate_id"] == 0}


def exports(items: dict[Definition, Item], module: Item, path: str) -> Iterator[tuple[str, Item]]:
    for item in module.parts(module["inner"]["module"]["items"]):
        name = item["name"]
        if use := item["inner"].get("use"):
            if use["is_glob"]:
                raise NotImplementedError(f"{path} re-exports a glob")
            name, item = use["name"], items[Item(item.crate, use["id"]).definition]
        if "module" in item["inner"]:
            yield from exports(items, item, f"{path}::{name}")
        else:
            yield f"{path}::{name}", item


@dataclass(frozen=True)
class Writer:
    """Spells rustdoc's types as a user of the crate would."""

    crate: Json
    public: dict[Definition, str]
    own_type: str = "Self"
    own_trait: str = ""
    elided: str | None = None

    def path(self, path: Json, bindings: Iterable[str] = ()) -> str:
        definition = Item(self.crate, path["id"]).definition
        if definition[0].startswith("iamtable"):
            name = self.public[definition]
        elif definition[0] in ("core", "alloc", "std"):
            name = f"std::{definition[1]}::{definition[-1]}"
        else:
            name = f"{FOREIGN.get(definition[-1], definition[0].removesuffix('_core'))}::{definition[-1]}"
        match tagged(path["args"] or "none"):
            case "parenthesized", call:
                inner = replace(self, elided=None)
                output = f" -> {inner.type(call['output'])}" if call["output"] else ""
                return f"{name}({', '.join(map(inner.type, call['inputs']))}){output}"
            case "angle_bracketed", given:
                arguments = [self.lifetime(it["lifetime"]) for it in given["args"] if "lifetime" in it]
                arguments += [self.type(it["type"]) for it in given["args"] if "lifetime" not in it]
                arguments += [
                    f"{it['name']} = {self.type(it['binding']['equality']['type'])}" for it in given["constraints"]
                ]
                return name + angled([*arguments, *bindings])
        return name + angled(bindings)

    def lifetime(self, name: str | None) -> str:
        return self.elided or "'_" if name in (None, "'_") else str(name)

    def type(self, value: Json) -> str:
        match tagged(value):
            case "resolved_path", path:
                return self.path(path)
            case "generic", "Self":
                return self.own_type
            case "generic" | "primitive", name:
                return str(name)
            case "borrowed_ref", it:
                lifetime = f"{self.lifetime(it['lifetime'])} ".removeprefix("'_ ")
                return f"&{lifetime}{'mut ' * it['is_mutable']}{self.type(it['type'])}"
            case "tuple", parts:
                return f"({', '.join(map(self.type, parts))}{',' * (len(parts) == 1)})"
            case "slice", element:
                return f"[{self.type(element)}]"
            case "array", it:
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", it:
                traits = [self.path(each["trait"]) for each in it["traits"]]
                return "dyn " + " + ".join(filter(None, [*traits, it["lifetime"]]))
            case "qualified_path", it:
                return f"<{self.type(it['self_type'])} as {self.own_trait or self.path(it['trait'])}>::{it['name']}"
        raise NotImplementedError(value)

    def bound(self, bound: Json) -> str:
        match tagged(bound):
            case "trait_bound", it:
                binder = angled(each["name"] for each in it["generic_params"])
                maybe = "?" if it["modifier"] == "maybe" else ""
                return f"for{binder} " * bool(binder) + maybe + self.path(it["trait"])
            case "outlives", name:
                return self.lifetime(name)
            case "use", captured:
                return f"use<{', '.join(self.lifetime(tagged(it)[1]) for it in captured)}>"
        raise NotImplementedError(bound)

    def bounds(self, bounds: Json) -> str:
        return " + ".join(map(self.bound, bounds))

    def generics(self, *generics: Json) -> tuple[list[str], list[str]]:
        """The parameters and the `where` clauses."""
        names, clauses = [], []
        for parameter in (it for each in generics for it in each["params"]):
            kind, it = tagged(parameter["kind"])
            if not it.get("is_synthetic"):
                bounds = " + ".join(it["outlives"]) if kind == "lifetime" else self.bounds(it["bounds"])
                names.append(parameter["name"])
                clauses += [f"{parameter['name']}: {bounds}"] * bool(bounds)
        for kind, it in (tagged(it) for each in generics for it in each["where_predicates"]):
            if kind == "lifetime_predicate":
                clauses.append(f"{it['lifetime']}: {' + '.join(it['outlives'])}")
            else:
                clauses.append(f"{self.type(it['type'])}: {self.bounds(it['bounds'])}")
        return names, clauses


def function(name: str, generics: tuple[list[str], list[str]], signature: str, body: str) -> str:
    names, clauses = generics
    names = names + [it for it in ("'this", "'own") if re.search(rf"{it}\b", signature)]
    names.sort(key=lambda it: not it.startswith("'"))
    where = f" where {', '.join(clauses)}" if clauses else ""
    return f"fn {name}{angled(names)}{signature}{where} {{ {body} }}"


def call(writer: Writer, item: Item, callee: str, outer: tuple[list[str], list[str]]) -> str:
    """A function of the same signature that calls the item, so it needs no values and holds for every caller."""
    it = item["inner"]["function"]
    if it["header"]["is_unsafe"]:
        raise NotImplementedError(callee)
    inputs, output = it["sig"]["inputs"], it["sig"]["output"] or {"tuple": []}
    borrows_self = inputs and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1]
    tied = replace(writer, elided="'this") if borrows_self else writer
    parameters = [f"a{at}: {(tied if at == 0 else writer).type(kind)}" for at, (_, kind) in enumerate(inputs)]
    result = tied.type(output) + " + Send + Sync" * ("impl_trait" in output and callee not in NOT_SEND)
    names, clauses = writer.generics(it["generics"])
    # A caller may name the type parameters, so their number and order count.
    named = angled(name for name in names if not name.startswith("'"))
    arguments = ", ".join(f"a{at}" for at in range(len(inputs)))
    is_async = it["header"]["is_async"]
    qualifiers: str = "const " * it["header"]["is_const"] + "async " * is_async
    return qualifiers + function(
        f"call_{item['name']}",
        (outer[0] + names, outer[1] + clauses),
        f"({', '.join(parameters)}) -> ({result},)",
        f"let it = ({callee}{'::' * bool(named)}{named}({arguments}){'.await' * is_async},); it",
    )


def implementations(writer: Writer, item: Item, path: str, ids: list[int]) -> Iterator[str]:
    traits: dict[tuple[str, tuple[str, ...], tuple[str, ...]], list[str]] = defaultdict(list)
    for block in item.parts(ids):
        it, header = block["inner"]["impl"], replace(writer, elided="'own")
        if it["blanket_impl"] or it["is_negative"] or (it["trait"] and it["trait"]["path"].split("::")[-1] in UNSTABLE):
            continue
        own = header.type(it["for"])
        inner, members = replace(writer, own_type=own), block.parts(it["items"])
        names, clauses = inner.generics(it["generics"])
        if it["trait"]:
            types = [(each["name"], each["inner"].get("assoc_type")) for each in members]
            bindings = [f"{name} = {inner.type(kind['type'])}" for name, kind in types if kind]
            traits[own, tuple(names), tuple(clauses)].append(replace(header, own_type=own).path(it["trait"], bindings))
            continue
        for member in members:
            name = member["name"]
            if constant := member["inner"].get("assoc_const"):
                kind = replace(inner, elided="'static").type(constant["type"])
                body = f"let it = (<{own}>::{name},); it"
                yield "const " + function(f"constant_{name}", (names, clauses), f"() -> ({kind},)", body)
            else:
                yield call(inner, member, f"{path}::{name}", (names, clauses))
    for at, ((own, parameters, where), bounds) in enumerate(sorted(traits.items())):
        signature = f"(it: {own}) -> impl {' + '.join(sorted(bounds))}"
        yield function(f"traits_{at}", (list(parameters), list(where)), signature, "it")


def shape(writer: Writer, item: Item, path: str, own: str, generics: tuple[list[str], list[str]]) -> Iterator[str]:
    """Reads the public fields of a struct or a variant, and builds it where a user may."""
    kind, content = tagged(tagged(item["inner"])[1]["kind"])
    if kind == "tuple":
        fields, is_whole = item.parts(content), None not in content
    elif content:
        fields, is_whole = item.parts(content["fields"]), not content["has_stripped_fields"]
    else:
        fields, is_whole = [], True
    types = "".join(f"{writer.type(field['inner']['struct_field'])}, " for field in fields)
    values = "".join(f"f_{field['name']}, " for field in fields)
    members = "".join(f"{field['name']}: f_{field['name']}, " for field in fields)
    if fields or ("variant" in item["inner"] and not item.is_exhaustive):
        body = f"match it {{ {path} {{ {members}.. }} => {{ let it = ({values}); it }} _ => loop {{}} }}"
        yield function(f"read_{item['name']}", generics, f"(it: {own}) -> ({types})", body)
    if is_whole and item.is_exhaustive:
        built = f"({values})" if kind == "tuple" else f" {{ {members}}}" if content else ""
        yield function(f"build_{item['name']}", generics, f"(({values}): ({types})) -> {own}", path + built)


def data_type(writer: Writer, item: Item, path: str) -> Iterator[str]:
    kind, it = tagged(item["inner"])
    generics = writer.generics(it["generics"])
    own = path + angled(generics[0])
    lifetimes = [name for name in generics[0] if name.startswith("'")]
    if lifetimes and path not in INVARIANT:
        longer = path + angled("'static" if name in lifetimes else name for name in generics[0])
        yield function("covariant", generics, f"(it: {longer}) -> {own}", "it")
    if kind == "struct":
        yield from shape(writer, item, path, own, generics)
    else:
        variants = item.parts(it["variants"])
        for variant in variants:
            yield from shape(writer, variant, f"{path}::{variant['name']}", own, generics)
        if item.is_exhaustive:
            patterns = " | ".join(f"{path}::{variant['name']} {{ .. }}" for variant in variants)
            yield function("exhaustive", generics, f"(it: {own})", f"match it {{ {patterns} => {{}} }}")
        if names := fixed_names(item):
            checks = " ".join(f"assert_eq!({path}::{variant}.as_str(), {text});" for variant, text in names)
            yield f"#[test] fn names() {{ {checks} }}"
    yield from implementations(writer, item, path, it["impls"])


def fixed_names(item: Item) -> list[tuple[str, str]]:
    """The names that `named!` gives to an enum's variants. Files and output have them, and rustdoc does not."""
    folder = ROOT / item.definition[0].removeprefix("iamtable_") / "src"
    block = re.compile(rf"^named! {{\n(?:    .*\n)*?    {item['name']} {{\n(.*\n)*?}}", re.MULTILINE)
    found = (block.search(file.read_text(encoding="utf-8")) for file in folder.rglob("*.rs"))
    return [name for it in found if it for name in re.findall(r'^ +(\w+) = (".*"),$', it[0], re.MULTILINE)]


def trait(writer: Writer, item: Item, path: str) -> Iterator[str]:
    """Implements it for types of which nothing is known but what it asked for, and calls each method."""
    it, writer = item["inner"]["trait"], replace(writer, own_trait=path)
    members, supertraits = item.parts(it["items"]), writer.bounds(it["bounds"]) or "Sized"
    types = {each["name"]: each["inner"]["assoc_type"] for each in members if "assoc_type" in each["inner"]}
    methods = [each for each in members if each["name"] not in types]
    bounds = {name: writer.bounds(kind["bounds"]) or "Sized" for name, kind in types.items()}
    for user in ("Least", "Most"):
        parameters = ["T", *types]
        clauses = [f"Self: {supertraits}", *(f"{name}: {bound}" for name, bound in bounds.items())]
        yield f"struct {user}{angled(parameters)}({', '.join(parameters)});"
        yield f"impl{angled(parameters)} {path} for {user}{angled(parameters)} where {', '.join(clauses)} {{"
        yield from (f"    type {name} = {name};" for name in types)
        for method in methods:
            each = method["inner"]["function"]
            if user == "Most" or not each["has_body"]:
                inputs = [f"{'self' if name == 'self' else '_'}: {writer.type(t)}" for name, t in each["sig"]["inputs"]]
                signature = f"({', '.join(inputs)}) -> {writer.type(each['sig']['output'] or {'tuple': []})}"
                yield "    " + function(method["name"], writer.generics(each["generics"]), signature, "loop {}")
        yield "}"
    generics = ["User"], [f"User: {path}"]
    for method in methods:
        yield call(replace(writer, own_type="User"), method, f"<User as {path}>::{method['name']}", generics)
    yield function("supertraits", generics, f"(it: User) -> impl {supertraits}", "it")
    for name, bound in bounds.items():
        yield function(f"type_{name}", generics, f"(it: User::{name}) -> impl {bound}", "it")
    if it["is_dyn_compatible"]:
        yield f"fn as_object(_: &dyn {path}{angled(f'{name} = ()' for name in types)}) {{}}"


def program() -> str:
    items = document()
    found = sorted(exports(items, items["iamtable",], "iamtable"), key=lambda export: export[0])
    public = {item.definition: path for path, item in found}
    lines = [HEADER]
    for path, item in found:
        writer = Writer(item.crate, public)
        match tagged(item["inner"]):
            case "struct" | "enum", _:
                uses = list(data_type(writer, item, path))
            case "trait", _:
                uses = list(trait(writer, item, path))
            case "function", _:
                uses = [call(writer, item, path, ([], []))]
            case kind, _:
                raise NotImplementedError(f"{path} is a {kind}")
        lines += [f'#[cfg(feature = "{name}")]' for name in ("audit", "analysis") if path.split("::")[1] == name]
        lines += [f"mod {path.replace('::', '_')} {{", *(f"    {use}" for use in uses), "}", ""]
    return "\n".join(lines)


def record(folder: Path, binary: Path) -> None:
    """Saves what each command prints, and refuses a list that leaves out a flag or a value."""

    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([binary, *arguments], cwd=folder, capture_output=True, encoding="utf-8", check=False)

    (folder / "outputs").mkdir(exist_ok=True)
    used: set[tuple[str, ...]] = set()
    for line in (folder / "commands.txt").read_text(encoding="utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        status, output, command, *arguments = line.split()
        result = run(command, *arguments)
        if result.returncode != int(status):
            sys.exit(f"{line}\nends with status {result.returncode}: {result.stderr}")
        if output != "-":
            (folder / "outputs" / output).write_text(result.stdout, encoding="utf-8")
        used |= {(command, word) for word in [command, *re.split("[ ,=]", " ".join(arguments))]}
    for command in re.findall(r"^  (?!help)([a-z][\w-]*)  ", run("--help").stdout, re.MULTILINE):
        text = run(command, "--help").stdout.partition("Examples:")[0]
        words = re.findall(r"(?:^ {6}|alias: )(--(?!limit)[\w-]+)", text, re.MULTILINE)
        words += re.findall(r"[\w-]+", " ".join(re.findall(r"possible values: ([^]]*)", text)))
        if missing := [word for word in [command, *words] if (command, word) not in used]:
            sys.exit(f"commands.txt does not give `{command}` these: {' '.join(missing)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("binary", type=Path)
    options = parser.parse_args()
    record(options.folder, options.binary.resolve())
    (options.folder / "api.rs").write_text(program(), encoding="utf-8")


if __name__ == "__main__":
    main()
