"""`def` and `expand`: macros that stand for declarations."""

from __future__ import annotations

from typing import NamedTuple

from ..limits import Budget
from ..scope import Scope, check_distinct, recursion_error
from ..syntax import Node
from .goals import inlined
from .typecheck import BUILTIN_FUNCTIONS, BUILTIN_TYPES

_COST_OF_EXPANDING = 20


class _Definition(NamedTuple):
    """`visible` counts the names that were declared before it."""

    parameters: list[Node]
    body: list[Node]
    visible: int


class Expander:
    """Expanding adds `@n` to each name that is neither a parameter nor declared before the `def`."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._definitions: Scope[_Definition] = Scope("macro")
        self._declared = dict.fromkeys([*BUILTIN_TYPES, *BUILTIN_FUNCTIONS], -1)
        self._active: set[str] = set()
        self._count = 0
        self.declarations: list[Node] = []

    def add(self, declarations: list[Node]) -> None:
        for node in declarations:
            match node.kind, node.kids:
                case "def", [name, parameters, body]:
                    check_distinct(parameters.kids)
                    self._definitions.declare(
                        name, _Definition(parameters.kids, body.kids, len(self._declared))
                    )
                case "expand", [name, arguments]:
                    self._expand(name, arguments.kids)
                case _:
                    self.declarations.append(node)
                    for name in _declared_by(node):
                        self._declared.setdefault(name.text, len(self._declared))

    def _expand(self, name: Node, arguments: list[Node]) -> None:
        parameters, body, visible = self._definitions.find(name)
        if name.text in self._active:
            raise recursion_error(name)
        self._definitions.check_arity(name, len(parameters), len(arguments))
        self._budget.spend(name.place, _COST_OF_EXPANDING)
        self._count += 1
        suffix = f"@{self._count}"
        given = {old.text: new.text or "channel" for old, new in zip(parameters, arguments, strict=True)}

        def rename(text: str) -> str:
            known = self._declared.get(text, visible) < visible
            return given.get(text) or (text if known else text + suffix)

        def copy(node: Node) -> Node:
            self._budget.spend(name.place)
            if node.kind in ("option", "set"):
                return node
            text = rename(node.text) if node.kind == "NAME" else node.text
            kids = [copy(kid) for kid in node.kids]
            for index in _kept_as_written(node):
                kids[index] = node.kids[index]
            return Node(node.kind, node.place, kids, text)

        mark = self._definitions.mark()
        self._active.add(name.text)
        self.add([copy(node) for node in body])
        self._active.remove(name.text)
        self._definitions.release(mark)


def _kept_as_written(node: Node) -> tuple[int, ...]:
    """The kids that are not renamed. As in ProVerif, the tag of a `sync` is not, and a call's prefix is."""
    if node.kind == "tagging":
        return (0, 1, 2) if node.kids[0].text == "no" else (0, 1)
    return {"def": (0,), "expand": (0,), "sync": (1,)}.get(node.kind, ())


def _declared_by(node: Node) -> list[Node]:
    if node.kind in ("free", "const", "channel"):
        return node.kids[0].kids
    if node.kind == "reduc":
        equality = inlined(node.kids[0].kids[0].kids[1], Budget())
        left = equality.kids[0] if equality.kind == "equal" else equality
        return [left.head()[0]] if left.kind in ("NAME", "apply") else []
    return (
        node.kids[:1] if node.kind in ("type", "fun", "ordered", "event", "table", "macro", "letfun") else []
    )
