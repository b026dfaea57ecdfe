"""Which facts and processes of a configuration share a name. It only guides a choice of followers."""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..symbolic.closures import IN_SESSION, form
from ..symbolic.states import Config
from ..term.fingerprints import atoms
from ..term.terms import NAME, Term
from .colours import mix

_MOST: Final = 64  # links between two places
_LINKS: Final[dict[Config, frozenset[int]]] = memo.table(5000)


def common_links(one: Config, other: Config) -> frozenset[int]:
    return _links(one) & _links(other)


def _links(config: Config) -> frozenset[int]:
    """A hash for each two places and each name that they share, whichever name it is."""
    links = _LINKS.get(config)
    if links is None:
        counts: dict[int, int] = {}
        for holders in _places(config).values():
            holders.sort()
            for j in range(len(holders)):
                for i in range(j):
                    link = mix(holders[i], holders[j]) << 20
                    counts[link] = counts.get(link, 0) + 1
        links = frozenset([link + n for link, count in counts.items() for n in range(min(count, _MOST))])
        _LINKS[config] = links
    return links


def _places(config: Config) -> dict[Term, list[int]]:
    """Of each name. A process is known by its session and its first construct."""
    places: dict[Term, list[int]] = {}
    knowledge = config.knowledge
    for i in range(len(knowledge.values)):
        if knowledge.retired[i]:
            _hold(places, i, knowledge.values[i])
    for process in config.bag:
        session = process.args[0].digest if process.head is IN_SESSION else 0
        _hold(places, (session + form(process).head.digest) & 0xFFFFFFF, process)
    return places


def _hold(places: dict[Term, list[int]], place: int, term: Term) -> None:
    for atom in atoms(term):
        if atom.kind == NAME:
            places.setdefault(atom, []).append(place)
