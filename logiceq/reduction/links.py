"""Which facts and processes of a configuration share a name. It only guides a choice of followers."""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..symbolic.closures import IN_SESSION, form
from ..symbolic.states import Config
from ..term.fingerprints import atoms
from ..term.terms import NAME, Term
from .colours import mix

_LINKS: Final[dict[Config, dict[int, int]]] = memo.table(5000)


def common_links(one: Config, other: Config) -> int:
    ours, theirs = _links(one), _links(other)
    count = 0
    for link, times in ours.items():
        count += min(times, theirs.get(link, 0))
    return count


def _links(config: Config) -> dict[int, int]:
    """For each two places, the number of names that they share."""
    links = _LINKS.get(config)
    if links is None:
        links = _LINKS[config] = {}
        places: dict[Term, list[int]] = {}
        knowledge = config.knowledge
        for i in range(len(knowledge.values)):
            if knowledge.retired[i]:
                _hold(places, i, knowledge.values[i])
        for process in config.bag:
            session = process.args[0].digest if process.head is IN_SESSION else 0
            _hold(places, (session + form(process).head.digest) & 0xFFFFFFF, process)
        for holders in places.values():
            holders.sort()
            for j in range(len(holders)):
                for i in range(j):
                    link = mix(holders[i], holders[j])
                    links[link] = links.get(link, 0) + 1
    return links


def _hold(places: dict[Term, list[int]], place: int, term: Term) -> None:
    for atom in atoms(term):
        if atom.kind == NAME:
            places.setdefault(atom, []).append(place)
