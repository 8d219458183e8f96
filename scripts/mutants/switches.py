"""Rewrites a Rust file so that it holds all of its mutants, each behind a switch that is read at run time."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

# Appended to the engine. MUTANT names the switch to turn on. MUTANT_TRACE names a file for those that are reached.
SWITCH = """
pub fn mutant(number: usize) -> bool {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    static CHOSEN: std::sync::LazyLock<Option<usize>> = std::sync::LazyLock::new(|| {
        std::env::var("MUTANT").ok().map(|number| number.parse().unwrap())
    });
    static REACHED: [AtomicBool; 1 << 16] = [const { AtomicBool::new(false) }; 1 << 16];
    if CHOSEN.is_none() && !REACHED[number].load(Relaxed) && !REACHED[number].swap(true, Relaxed) {
        let mut file = std::fs::File::options().append(true).open(std::env::var("MUTANT_TRACE").unwrap()).unwrap();
        std::io::Write::write_all(&mut file, format!("{number} ").as_bytes()).unwrap();
    }
    *CHOSEN == Some(number)
}
"""


@dataclass(frozen=True)
class Mutant:
    """In the terms of `cargo mutants`. Lines and columns count from 1."""

    name: str
    genre: str
    replacement: str
    start: tuple[int, int]
    end: tuple[int, int]


def descendants(node: Node) -> Iterator[Node]:
    """But for constants and unit tests, where no switch can stand."""
    if node.type not in ("const_item", "static_item", "mod_item"):
        yield node
        for child in node.children:
            yield from descendants(child)


def field(node: Node, name: str) -> Node:
    child = node.child_by_field_name(name)
    assert child is not None, f"{node.type} has no {name}"
    return child


class Source:
    def __init__(self, path: str, text: str) -> None:
        self.path, self.lines = path, text.split("\n")
        self.bytes = text.encode()
        self.root = Parser(Language(tree_sitter_rust.language())).parse(self.bytes).root_node
        self.nodes = list(descendants(self.root))

    def text(self, node: Node | None) -> str:
        return self.bytes[node.start_byte : node.end_byte].decode() if node else ""

    def place(self, point: tuple[int, int]) -> tuple[int, int]:
        return point[0] + 1, len(self.lines[point[0]].encode()[: point[1]].decode()) + 1

    def further_mutants(self) -> Iterator[Mutant]:
        """Those that `cargo mutants` lacks: it knows no value of a `Truth`, and deletes no statement."""

        def mutant(node: Node, genre: str, replacement: str, what: str) -> Mutant:
            start, end = self.place(node.start_point), self.place(node.end_point)
            return Mutant(f"{self.path}:{start[0]}:{start[1]}: {what}", genre, replacement, start, end)

        for node in self.nodes:
            returned = self.text(node.child_by_field_name("return_type"))
            if node.type == "function_item" and re.fullmatch(r"Truth|Found<.*>", returned):
                for value in ("TRUE", "FALSE"):
                    what = f"replace {self.text(field(node, 'name'))} with {value}"
                    yield mutant(field(node, "body"), "FnValue", f"crate::truth::Truth::{value}.into()", what)
            elif node.type == "call_expression" and self.text(field(node, "function")).endswith(".and"):
                for closure in field(node, "arguments").named_children:
                    if closure.type == "closure_expression":
                        what = "replace an operand of and() with TRUE"
                        yield mutant(field(closure, "body"), "Expression", "crate::truth::Truth::TRUE", what)
            elif node.type == "expression_statement" and re.match("call|assignment", node.children[0].type):
                yield mutant(node, "Statement", "", f"delete {' '.join(self.text(node).split())[:60]}")

    def site(self, mutant: Mutant) -> Node | None:
        """The node that the switch goes around."""
        around = [
            node
            for node in self.nodes
            if self.place(node.start_point) <= mutant.start and mutant.end <= self.place(node.end_point)
        ]
        kinds = {
            "FnValue": ["function_item"],
            "BinaryOperator": ["binary_expression", "compound_assignment_expr", "let_chain"],
            "UnaryOperator": ["unary_expression"],
            "MatchArm": ["match_arm"],
            "StructField": ["struct_expression"],
        }.get(mutant.genre)
        node = next((node for node in reversed(around) if not kinds or node.type in kinds), None)
        if "iter::once" in mutant.replacement:
            return None
        if node and node.parent and mutant.genre == "MatchArm":
            last = node.parent.named_children[-1]
            if node == last or not re.fullmatch(r"[a-z_(), ]+", self.text(field(last, "pattern"))):
                return None
        if node and mutant.genre in ("FnValue", "MatchArm"):
            return field(node, "body" if mutant.genre == "FnValue" else "pattern")
        return None if not node or node.type in ("let_chain", "struct_expression") else node

    def rewritten(self, mutants: dict[int, tuple[Mutant, Node]]) -> str:
        """Comments mark each switch's own code, and all that it encloses, so that an error can be traced to it."""
        sites = defaultdict(list)
        for number, (mutant, node) in mutants.items():
            sites[node.id].append((number, mutant))

        def write(node: Node) -> str:
            own = sites.get(node.id, [])
            operators = [entry for entry in own if entry[1].genre in ("BinaryOperator", "UnaryOperator")]
            if operators:
                text = marked([number for number, _ in operators], self.operation(node, operators, write))
            else:
                text, done = "", node.start_byte
                for child in node.children:
                    text, done = text + self.bytes[done : child.start_byte].decode() + write(child), child.end_byte
                text += self.bytes[done : node.end_byte].decode()
            for number, mutant in own:
                text = text if (number, mutant) in operators else self.enclosed(node, text, number, mutant)
            return text

        return write(self.root).replace("#[inline(always)]", "")

    def switch(self, number: int) -> str:
        return f"{'crate' if self.path.startswith('engine/') else 'iamtable_engine'}::mutant({number})"

    def operation(self, node: Node, own: list[tuple[int, Mutant]], write: Callable[[Node], str]) -> str:
        first = self.switch(own[0][0])
        if node.type == "unary_expression":
            sign, operand = self.text(node.children[0]), write(node.children[1])
            return f"(match ({operand}) {{ it__ => if {first} {{ it__ }} else {{ {sign}it__ }} }})"
        left, sign, right = (write(field(node, name)) for name in ("left", "operator", "right"))
        if sign in ("&&", "||"):
            stops_at = first if sign == "&&" else f"!{first}"
            return f"(if ({left}) == {stops_at} {{ {stops_at} }} else {{ {right} }})"
        if sign in ("==", "!="):
            return f"(({left} {sign} {right}) != {first})"
        assigns = node.type == "compound_assignment_expr"
        one, bound = (left, "()") if assigns else ("one__", left)
        others = "".join(
            f"if {self.switch(number)} {{ {marked([number], f'{one} {mutant.replacement} other__')} }} else "
            for number, mutant in own
        )
        return f"(match ({bound}, {right}) {{ (one__, other__) => {others}{{ {one} {sign} other__ }} }})"

    def enclosed(self, node: Node, text: str, number: int, mutant: Mutant) -> str:
        switch = self.switch(number)
        if mutant.genre == "FnValue" and "iter::empty" in mutant.replacement:
            return marked([number], f"{{ ({text}).filter(|_| !{switch}) }}")
        if mutant.genre == "FnValue":
            return f"{{ {marked([number], f'if {switch} {{ return {mutant.replacement}; }}')} {text} }}"
        if mutant.genre == "Statement":
            return marked([number], f"if !{switch} {{ {text} }}")
        if mutant.genre == "MatchArm":
            return marked([number], f"{text} {'&&' if node.child_by_field_name('condition') else 'if'} !{switch}")
        return marked([number], f"(if {switch} {{ {mutant.replacement} }} else {{ {text} }})")


def marked(numbers: list[int], text: str) -> str:
    names = ",".join(map(str, numbers))
    return f" /*<{names}*/ {text} /*>*/ "


def blamed(rewritten: bytes, offset: int) -> list[int]:
    """The mutants of the innermost marks around an error."""
    around: list[bytes] = []
    for mark in re.finditer(rb"/\*(?:<([\d,]+)|>)\*/", rewritten[:offset]):
        around = [*around, mark[1]] if mark[1] else around[:-1]
    return [int(number) for number in around[-1].split(b",")] if around else []
