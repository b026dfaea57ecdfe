"""How many copies a process may have to take silently from unbounded replications to follow a trace.

A silent step on which no visible step depends can be left out of a run: no one misses a message that was
never used, and fewer rows never stop a `Get` from taking its `otherwise`. So it is enough to count the
copies that the causes of each visible step take. That count is finite unless silent steps feed one another
in a cycle.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..calculus import core
from ..calculus.core import App, DeclaredRule, Expression, Process, Semantics, Var
from ..calculus.graphs import children, is_public_name, walk
from ..calculus.witness import Step
from .program import ProcessGraph

Action = core.In | core.Out | core.Insert | core.Event | core.Get
_Counts = dict[Process, int]


def horizon(
    graph: ProcessGraph, rules: Sequence[DeclaredRule], semantics: Semantics, trace: Sequence[Step]
) -> int | None:
    """A number of copies that suffices for every run along `trace` that matters, or None if none is known."""
    nodes = list(reversed(graph.free))
    if not any(isinstance(node, core.Bang) and node.copies is None for node in nodes):
        return 0
    counts = None if graph.has_sequence else _copies_taken(nodes, _causes(nodes, rules, semantics))
    if counts is None:
        return None
    taken, owed = counts
    # No one knows how many of the events that a restriction demands a run may need.
    if any(taken[event] or owed[event] for event in _demanded(nodes, rules)):
        return None
    inputs = max([taken[node] for node in nodes if isinstance(node, core.In)], default=0)
    outputs = max([taken[node] for node in nodes if isinstance(node, core.Out)], default=0)
    costs = {"in": inputs, "out": outputs, "eavesdrop": inputs + outputs}
    return sum(costs.get(step.action, 0) for step in trace)


def _copies_taken(
    nodes: list[Process], causes: dict[Process, list[Process]]
) -> tuple[_Counts, _Counts] | None:
    """For each node, the most copies that silent steps take on the way to it. `nodes` has parents first.

    `owed` counts the replications entered since the last action: the next action takes those copies.
    """
    taken, owed = dict.fromkeys(nodes, 0), dict.fromkeys(nodes, 0)
    # Without a cycle, each round settles the causes of at least one more action.
    for _ in range(len(causes) + 2):
        before = dict(taken), dict(owed)
        for node in nodes:
            spent, owing = taken[node], 0 if isinstance(node, Action) else owed[node]
            if node in causes:
                spent += owed[node] + max([taken[cause] + owed[cause] for cause in causes[node]], default=0)
            if isinstance(node, core.Bang) and node.copies is None:
                owing += 1
            for child in children(node):
                taken[child], owed[child] = max(taken[child], spent), max(owed[child], owing)
        if before == (taken, owed):
            return taken, owed
    return None


def _causes(
    nodes: list[Process], rules: Sequence[DeclaredRule], semantics: Semantics
) -> dict[Process, list[Process]]:
    """For each action that may be silent, the actions of other processes that it may need."""
    names = {node.name for node in nodes if isinstance(node, core.New)}
    inserts = [node for node in nodes if isinstance(node, core.Insert)]
    talkers = [
        node
        for node in nodes
        if isinstance(node, core.In | core.Out)
        and (semantics == "classic" or not is_public_name(node.channel))
    ]

    def atom(channel: Expression) -> object:
        """What a channel is, if that is the same in every run."""
        if isinstance(channel, Var):
            return channel if channel in names else None
        plain = not channel.args and all(rule.left.symbol is not channel.symbol for rule in rules)
        return channel.symbol if plain else None

    causes: dict[Process, list[Process]] = {
        node: [] for node in nodes if isinstance(node, core.Insert | core.Event)
    }
    for node in nodes:
        if isinstance(node, core.Get):
            causes[node] = [insert for insert in inserts if _may_read(node, insert.row, rules)]
    atoms = {node: atom(node.channel) for node in talkers}
    for node, ours in atoms.items():
        causes[node] = [
            other
            for other, theirs in atoms.items()
            if type(other) is not type(node) and (ours is theirs or ours is None or theirs is None)
        ]
    return causes


def _demanded(nodes: list[Process], rules: Sequence[DeclaredRule]) -> list[core.Event]:
    """The events that the conclusion of a restriction may read."""
    conclusions = walk(*[node.then for node in nodes if isinstance(node, core.Demand)])
    gets = [node for node in conclusions if isinstance(node, core.Get)]
    events = [node for node in nodes if isinstance(node, core.Event)]
    return [e for e in events if any(e.stamp or _may_read(get, e.row, rules) for get in gets)]


def _may_read(get: core.Get, row: Expression, rules: Sequence[DeclaredRule]) -> bool:
    """False if `get` begins by taking its row apart with a destructor that is for another table."""
    match get.body, row:
        case core.Let(_, App(destructor, (argument, *_)), _, core.Reject() | core.Nil()), App(table):
            if argument is get.variable and destructor.kind == "destructor":
                patterns = [rule.left.args[0] for rule in rules if rule.left.symbol is destructor]
                return any(isinstance(pattern, Var) or pattern.symbol is table for pattern in patterns)
    return True
