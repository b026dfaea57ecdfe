"""The inputs and outputs whose channel the attacker knows in every run, by what came before them."""

from __future__ import annotations

from collections.abc import Mapping

from ..calculus import core, graphs


def overt_actions(
    roots: tuple[core.Process, ...], free: Mapping[core.Process, frozenset[core.Var]]
) -> set[core.Process]:
    """A variable is known once it has been sent in the clear, or received, on a channel that is known.

    A node that is shared knows what it knows on every way to it.
    """
    known: dict[core.Process, frozenset[core.Var]] = {root: frozenset() for root in roots}
    overt: set[core.Process] = set()
    for node in reversed(list(graphs.walk(*roots))):
        before = known[node]
        if isinstance(node, core.In | core.Out) and _is_known(node.channel, before):
            overt.add(node)
        children = graphs.children(node)
        for index in range(len(children)):
            after = _first_knows(node, before, node in overt) if index == 0 else before
            if isinstance(node, core.Sequence):
                after = frozenset() if index else after
            child = children[index]
            known[child] = after & known.get(child, free[child])
    return overt


def _first_knows(node: core.Process, before: frozenset[core.Var], is_overt: bool) -> frozenset[core.Var]:
    if isinstance(node, core.Out):
        return before.union(_in_the_clear(node.message)) if is_overt else before
    bound = graphs.binder(node)
    if bound is None:
        return before
    is_known = is_overt or (isinstance(node, core.Let) and _is_known(node.term, before))
    return before | {bound} if is_known else before - {bound}


def _is_known(term: core.Expression, known: frozenset[core.Var]) -> bool:
    return all(
        part in known if isinstance(part, core.Var) else part.symbol.public for part in graphs.subterms(term)
    )


def _in_the_clear(message: core.Expression) -> set[core.Var]:
    found: set[core.Var] = set()
    pending, seen = [message], {message}
    while pending:
        part = pending.pop()
        if isinstance(part, core.Var):
            found.add(part)
        elif part.symbol.kind == "tuple" and part.symbol.public:
            pending += [arg for arg in part.args if arg not in seen]
            seen.update(part.args)
    return found
