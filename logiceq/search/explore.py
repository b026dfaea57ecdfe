"""Depth-first search for bad states, with a table of the states visited."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, Literal

from ..reduction.canonical import Canonical, Constraints
from ..reduction.symmetry import distinct
from .lts import Lts, SearchNode

Status = Literal["open", "bad", "redundant", "subsumed"]

STRIDE: Final = 400  # units of work between two turns
_EFFORT_PER_UNIT: Final = 256  # edges refined in about the time that one configuration takes a step


class Visited:
    """`update`, if it is a list, gets each state that `is_new`."""

    def __init__(self, lts: Lts) -> None:
        self.lts = lts
        self.update: list[tuple[bytes, Constraints]] | None = None
        self.table: dict[bytes, list[Constraints]] = {}

    def is_new(self, node: SearchNode) -> bool:
        """No state seen so far subsumes this one, which is now seen."""
        canonical = Canonical(node.state, self.lts.symmetry, self.lts.is_cautious)
        self.lts.work += canonical.effort // _EFFORT_PER_UNIT
        node.record = self.admit(canonical.key, canonical.constraints)
        is_new = node.record is canonical.constraints
        if is_new and self.update is not None:
            self.update.append((canonical.key, canonical.constraints))
        return is_new

    def admit(self, key: bytes, new: Constraints) -> Constraints:
        """The constraints in the table that subsume the new ones, which are added if there are no others."""
        known = self.table.get(key, [])
        for old in known:
            if old.subsumes(new):
                return old
        self.table[key] = [old for old in known if not new.subsumes(old)] + [new]
        return new


class Admission:
    """Says what becomes of each state. `on_visit` is told of those that are new and not passing."""

    def __init__(self, lts: Lts, merge: bool) -> None:
        self.lts = lts
        self.merge = merge
        self.visited = Visited(lts)
        self.on_visit: Callable[[SearchNode], None] | None = None

    def status(self, node: SearchNode) -> Status:
        """The state may be simplified on the way."""
        lts, state = self.lts, node.state
        if lts.bad(state):
            return "bad"
        if lts.redundant(state):
            return "redundant"
        if lts.passing(state):
            return "open"
        lts.drop_followers(state)
        if lts.forgets:
            lts.forget_dead_facts(state, 0)
            state.configs = distinct(state.configs, lts.symmetry)
        if self.merge and not self.visited.is_new(node):
            return "subsumed"
        if self.on_visit is not None:
            self.on_visit(node)
        return "open"


class Search:
    """Goes on a stride at a time, so that several searches can take turns.

    With `to_the_end`, it also reports the states at which a searched trace ends, bad or not.
    """

    def __init__(self, lts: Lts, roots: list[SearchNode], merge: bool, to_the_end: bool) -> None:
        self.lts = lts
        self.admission = Admission(lts, merge)
        self.visited: Visited = self.admission.visited
        self.to_the_end = to_the_end
        self.states = 0
        self.widest = 0  # the most configurations that a state has had
        self._affordable: int = 5 * STRIDE
        self.pending: list[SearchNode] = []
        self.found: list[SearchNode] = []
        self._admit(roots)

    def is_over(self) -> bool:
        return not self.pending and not self.found

    def advance(self) -> SearchNode | None:
        """The next node to report, if one turns up in this stride."""
        lts = self.lts
        limit = lts.work + STRIDE
        while self.pending and not self.found and lts.work < limit:
            lts.engine.forget()
            successors = lts.affordable_successors(self.pending[-1], self._affordable)
            if successors is None:
                # One step may cost more than all that another search needs, so that one goes first.
                self._affordable *= 4
                break
            node = self.pending.pop()
            if not self._admit(successors) and self.to_the_end:
                self.found.append(node)
        return self.found.pop(0) if self.found else None

    def _admit(self, nodes: list[SearchNode]) -> bool:
        """Whether any of them stands for a longer trace that is searched."""
        admitted: list[SearchNode] = []
        continued = False
        for node in nodes:
            status = self.admission.status(node)
            continued = continued or status != "redundant"
            if status == "bad" or status == "open":
                self.states += 1
                self.widest = max(self.widest, len(node.state.configs))
                (self.found if status == "bad" else admitted).append(node)
        admitted.reverse()
        self.pending += admitted
        return continued
