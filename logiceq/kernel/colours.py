"""Colour refinement on a hypergraph: an order on its nodes that depends little on how they were numbered."""

from __future__ import annotations

from typing import Final

from .pulse import PULSE

_BITS: Final = (1 << 30) - 1


def mix(one: int, other: int) -> int:
    product = (one ^ (one >> 15)) * 0x2C1B3C6D + other * 0x297A2D39
    return (product ^ (product >> 29)) & _BITS


class Hypergraph:
    """Each edge is a colour and a sequence of nodes. The edges lie end to end in `members`."""

    def __init__(self) -> None:
        self.colours: list[int] = []
        self.degrees: list[int] = []
        self.members: list[int] = []
        self.ends: list[int] = []
        self.labels: list[int] = []

    def node(self, colour: int) -> int:
        self.colours.append(colour & _BITS)
        self.degrees.append(0)
        return len(self.colours) - 1

    def touch(self, node: int) -> None:
        """Add the node to the edge that is being made."""
        self.members.append(node)
        self.degrees[node] += 1

    def close_edge(self, colour: int) -> None:
        self.ends.append(len(self.members))
        self.labels.append(colour & _BITS)

    def order(self, nodes: list[int]) -> list[int]:
        """Refine until the nodes all differ. Where that stalls, the first of the alike is singled out."""
        distinct = -1
        while len(nodes) > 1:
            self._refine()
            colours = self.colours
            first: dict[int, int] = {}
            tied = -1
            for node in nodes:
                colour = colours[node]
                if colour not in first:
                    first[colour] = node
                elif tied < 0 or colour < tied:
                    tied = colour
            if tied < 0:
                break
            count = len(set(colours))
            if count <= distinct:
                colours[first[tied]] = mix(tied, 1)
            distinct = count
        ranked = sorted([(self.colours[node] << 24) | node for node in nodes])
        return [rank & 0xFFFFFF for rank in ranked]

    def _refine(self) -> None:
        colours, members = self.colours, self.members
        refined = list(colours)
        start = 0
        for edge in range(len(self.ends)):
            PULSE.beat()
            end = self.ends[edge]
            colour = self.labels[edge]
            for i in range(start, end):
                colour = mix(colour, colours[members[i]])
            for i in range(start, end):
                node = members[i]
                refined[node] = (refined[node] + mix(colour, i - start)) & _BITS
            start = end
        self.colours = refined
