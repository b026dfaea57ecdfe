"""Walks over processes and terms, which visit a shared node once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from . import core
from .core import App, Expression, Process, Symbol, Var


def children(node: Process) -> tuple[Process, ...]:
    match node:
        case core.New() | core.In() | core.Out() | core.Phase() | core.Insert() | core.Demand():
            return (node.then,)
        case core.Event():
            return (node.then, node.restrictions)
        case core.If() | core.Let():
            return (node.then, node.otherwise)
        case core.Par() | core.Choice():
            return node.parts
        case core.Bang():
            return (node.body,)
        case core.Sequence() | core.Preempt():
            return (node.first, node.then)
        case core.Get():
            return (node.body, node.otherwise)
    return ()


def with_children(node: Process, new: Sequence[Process]) -> Process:
    """The node over other `children`, or itself if they are its own."""
    if all(one is other for one, other in zip(children(node), new, strict=True)):
        return node
    if isinstance(node, core.Par | core.Choice):
        return replace(node, parts=tuple(new))
    names = [field.name for field in fields(node) if isinstance(getattr(node, field.name), Process)]
    changes: dict[str, Any] = dict(zip(names, new, strict=True))
    return replace(node, **changes)


def terms(node: Process) -> tuple[Expression, ...]:
    """The node's own terms and binders. A channel comes first."""
    match node:
        case core.New(variable) | core.Get(variable):
            return (variable,)
        case (
            core.In(first, second)
            | core.Out(first, second)
            | core.If(first, second)
            | core.Let(first, second)
        ):
            return (first, second)
        case core.Insert(row) | core.Event(row):
            return (row,)
    return ()


def binder(node: Process) -> Var | None:
    """The variable that the node binds in its first child."""
    match node:
        case core.New(variable) | core.In(_, variable) | core.Let(variable) | core.Get(variable):
            return variable
    return None


def operands(node: Process) -> list[Expression]:
    """The terms that the node evaluates. A channel comes first."""
    own = list(terms(node))
    if bound := binder(node):
        own.remove(bound)
    return own


def walk(*roots: Process) -> Iterator[Process]:
    """Every node, each after its children."""
    seen: set[Process] = set()
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        node, finished = pending.pop()
        if finished:
            yield node
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending += [(child, False) for child in reversed(children(node))]


def free_variables(*roots: Process) -> dict[Process, tuple[Var, ...]]:
    """Of every node, each after its children."""
    free: dict[Process, tuple[Var, ...]] = {}
    for node in walk(*roots):
        own, bound = variables(*operands(node)), binder(node)
        for n, child in enumerate(children(node)):
            own += [variable for variable in free[child] if n > 0 or variable is not bound]
        free[node] = tuple(dict.fromkeys(own))
    return free


def phases(*roots: Process) -> tuple[int, ...]:
    return tuple(sorted({node.number for node in walk(*roots) if isinstance(node, core.Phase)} - {0}))


def alike(left: Process, right: Process, effort: int) -> bool:
    """True only if the graphs are the same up to the names of binders, as seen in `effort` comparisons."""
    renaming: dict[object, object] = {}
    inverse: dict[object, object] = {}
    seen: set[tuple[Process | Expression, Process | Expression]] = set()
    pending: list[tuple[Process | Expression, Process | Expression]] = [(left, right)]
    while pending:
        one, other = pair = pending.pop()
        effort -= 1
        if effort < 0:
            return False
        if pair in seen:
            continue
        seen.add(pair)
        (label, parts), (other_label, other_parts) = _shape(one), _shape(other)
        if type(one) is not type(other) or label != other_label or len(parts) != len(other_parts):
            return False
        if isinstance(one, Var) and (renaming.setdefault(one, other), inverse.setdefault(other, one)) != (
            other,
            one,
        ):
            return False
        pending += zip(parts, other_parts, strict=True)
    return True


def _shape(item: Process | Expression) -> tuple[object, tuple[Process | Expression, ...]]:
    if isinstance(item, Var):
        return None, ()
    if isinstance(item, App):
        return item.symbol, item.args
    label: object = None
    match item:
        case core.Bang(_, label) | core.Phase(label):
            pass
        case core.New(name) if type(item) is not core.New:
            # A landmark, which is known by its name.
            label = name
    return label, (*children(item), *terms(item))


def is_public_name(term: Expression) -> bool:
    return isinstance(term, App) and not term.args and term.symbol.public


def subterms(*roots: Expression) -> Iterator[Expression]:
    """Each distinct subterm once."""
    seen = set()
    pending = list(reversed(roots))
    while pending:
        term = pending.pop()
        if term not in seen:
            seen.add(term)
            yield term
            if isinstance(term, App):
                pending += reversed(term.args)


def variables(*roots: Expression) -> list[Var]:
    """In order of first occurrence."""
    return [term for term in subterms(*roots) if isinstance(term, Var)]


def symbols(*roots: Expression) -> list[Symbol]:
    return [term.symbol for term in subterms(*roots) if isinstance(term, App)]
