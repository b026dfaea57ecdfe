"""Static facts about a process: its free variables, and which of its parts are copies of one another."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

from ..calculus import core
from ..calculus.core import Expression, Process, Var
from ..calculus.graphs import binder, children, free_variables, operands


class ProcessGraph:
    """`original[p]` is the first node that equals `p` once `free` variables are matched by position.

    Running originals in place of their copies makes the runs of n identical roles meet, where they would
    otherwise be n! apart. `exported` holds the variables that may be read across a `Sequence`.
    `free` lists each node after its children.
    """

    def __init__(self, root: Process) -> None:
        self.root = root
        self.free = free_variables(root)
        sequences = [node for node in self.free if isinstance(node, core.Sequence)]
        self.has_sequence = bool(sequences)
        self.exported = {variable for node in sequences for variable in self.free[node.then]}

    @cached_property
    def original(self) -> dict[Process, Process]:
        original: dict[Process, Process] = {}
        by_shape: dict[Hashable, Process] = {}
        for node in self.free:
            original[node] = by_shape.setdefault(self._shape(node, original), node)
        return original

    def _shape(self, node: Process, original: dict[Process, Process]) -> Hashable:
        bound = binder(node)
        position = {variable: n for n, variable in enumerate(self.free[node])}
        shape: list[Hashable] = [type(node).__name__, bound if bound in self.exported else None]
        match node:
            case core.Sequence():
                return node
            case core.New(name):
                shape.append(name.name)
            case core.Bang(_, number) | core.Phase(number):
                shape.append(number)
        seen: dict[Expression, int] = {}
        pending = operands(node)
        while pending:
            term = pending.pop()
            if isinstance(term, Var):
                shape.append(position[term])
            elif term in seen:
                shape.append(("again", seen[term]))
            else:
                seen[term] = len(shape)
                shape.append(term.symbol)
                pending.extend(term.args)
        for n, child in enumerate(children(node)):
            passed = [None if n == 0 and v is bound else position[v] for v in self.free[child]]
            shape.append((original[child], *passed))
        return tuple(shape)
