"""The terms of queries, restrictions and rules, which may name their parts with `let`."""

from __future__ import annotations

from ..limits import Budget
from ..syntax import Node


def inlined(node: Node, budget: Budget, values: dict[str, Node] | None = None) -> Node:
    """Without its definitions, and without parentheses around a single term."""
    values = values or {}
    budget.spend(node.place)
    if definition := _definition(node):
        name, value, body = definition
        return inlined(body, budget, values | {name.text: inlined(value, budget, values)})
    if node.kind == "NAME" and node.text in values:
        return inlined(values[node.text], budget)
    if node.kind == "tuple" and len(node.kids[0].kids) == 1:
        return inlined(node.kids[0].kids[0], budget, values)
    named = int(node.kind in ("apply", "in_phase", "fresh"))
    kids = [*node.kids[:named], *[inlined(kid, budget, values) for kid in node.kids[named:]]]
    return Node(node.kind, node.place, kids, node.text)


def _definition(node: Node) -> tuple[Node, Node, Node] | None:
    """The name, the value and the scope of `let x = M in N` or `x <- M; N`."""
    match node.kind, node.kids:
        case "defined", [name, value, body]:
            return name, value, body
        case "assign", [pattern, value, body] if len(pattern.kids) == 1:
            return pattern.kids[0], value, body
        case "let", [pattern, value, branches] if pattern.kind == "variable" and len(pattern.kids) == 1:
            return (pattern.kids[0], value, branches.kids[0]) if branches.kids[1].kind == "fail" else None
    return None


def descendants(root: Node) -> list[Node]:
    nodes = [root]
    for node in nodes:
        nodes += node.kids
    return nodes
