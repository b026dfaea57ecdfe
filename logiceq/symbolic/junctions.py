"""Where branches meet, and which variables the code after that takes as parameters.

Code that is lowered for its own values is the most exact: more of its tests are decided, and the look-ahead
sees its messages. But n conditional terms in a row give 2^n sets of values. So only the first few that come
to a junction get code of their own, and the others share one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Final

from ..calculus import core, graphs
from ..term.terms import Term

MOST_VERSIONS: Final = 16


class Junctions:
    """`nodes` are those that can be reached in several ways."""

    def __init__(self, graph: Sequence[core.Process]) -> None:
        entries = Counter(child for node in graph for child in graphs.children(node))
        self.nodes = {node for node, count in entries.items() if count > 1}
        self.nodes.update(node.then for node in graph if isinstance(node, core.Sequence))
        definitions: dict[core.Var, list[core.Expression]] = {}
        for node in graph:
            if isinstance(node, core.Let):
                definitions.setdefault(node.variable, []).append(node.term)
        self.conditional = {variable for variable, terms in definitions.items() if len(terms) > 1}
        self.in_channels: set[core.Var] = set()
        pending = graphs.variables(*[node.channel for node in graph if isinstance(node, core.In | core.Out)])
        while pending:
            variable = pending.pop()
            if variable not in self.in_channels:
                self.in_channels.add(variable)
                pending += graphs.variables(*definitions.get(variable, []))


class Arrivals:
    """The values with which a thread has come to a junction. `parameters` are those of its shared code."""

    def __init__(self, junctions: Junctions, first: dict[core.Var, Term]) -> None:
        self.parameters: dict[core.Var, Term] = {}
        self._junctions = junctions
        self._count = 0
        self._constant = {
            x: value for x, value in first.items() if not value.open and x not in junctions.conditional
        }

    def add(self, values: dict[core.Var, Term]) -> list[core.Var]:
        """The variables to take as parameters this time. None is in a channel, which reductions must see."""
        self._count += 1
        self._constant = {x: value for x, value in self._constant.items() if values.get(x) is value}
        if self._count <= MOST_VERSIONS:
            return []
        return [x for x in values if x not in self._constant and x not in self._junctions.in_channels]
