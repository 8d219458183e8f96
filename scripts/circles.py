"""Fails if the top-level modules of a crate import each other in a circle."""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOTS = ["engine/src", "compiler/src", "s3/src", "audit/src", "analysis/src", "src/cli", "python/src"]


def code_of(path: Path) -> str:
    """The file without its comments and its unit tests, which may use anything."""
    return re.sub(r"(?m)^\s*//.*", "", re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", path.read_text())[0])


def first_names(paths: str) -> list[str]:
    """The first name of each path at the start of the text: `a` of `a::b`, and `a` and `c` of `{a::{b}, c}`."""
    names, depth, is_first = [], 0, True
    for token in re.finditer(r"\w+|[{},]", paths):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if is_first and token[0] not in "{},":
            names.append(token[0])
        is_first = depth == 1 and token[0] in "{,"
        if depth == 0:
            break
    return names


def imports(root: Path) -> dict[str, dict[str, Path]]:
    """For each module, those that it names, each with a file that does."""
    index = root / ("lib.rs" if (root / "lib.rs").exists() else "mod.rs")
    owners = {name: name for name in re.findall(r"\bmod (\w+);", code_of(index))}
    for module, items in re.findall(r"\buse (\w+)::([^;]+);", code_of(index)):
        owners |= {item: module for item in re.findall(r"\w+", items) if module in owners and item not in owners}
    graph: dict[str, dict[str, Path]] = {}
    for path in sorted(set(root.rglob("*.rs")) - {index}):
        place = [part for part in path.relative_to(root).with_suffix("").parts if part != "mod"]
        if place[-1] == "tests":
            continue
        top = "crate::" if index.name == "lib.rs" else f"crate::{root.name}::"
        text = code_of(path)
        for start in re.finditer(rf"\b{top}|(?<!::)\b(super::){{{len(place)}}}", text):
            for module in {owners[name] for name in first_names(text[start.end() :]) if name in owners} - {place[0]}:
                graph.setdefault(place[0], {}).setdefault(module, path)
    return graph


def main() -> int:
    status = 0
    for root in sys.argv[1:] or ROOTS:
        graph = imports(Path(root))
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            circle, status = error.args[1][::-1], 1
            print(f"{root}: these modules import each other in a circle")
            for module, imported in zip(circle, circle[1:], strict=False):
                print(f"  {graph[module][imported]} imports {imported}")
    return status


if __name__ == "__main__":
    sys.exit(main())
