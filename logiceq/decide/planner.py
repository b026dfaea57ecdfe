"""Asks the rules which constants may be renamed, and which searches are sound for a problem."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..builtins import rulebook
from ..builtins.problems import LoweredQuery, WrittenQuery
from ..builtins.released import LOAD_ORDER
from ..calculus import core
from ..calculus.options import Options
from ..datalog.engine import make_engine

GOALS = (
    "renamable(+, -)",
    "refused(+, -)",
    "search(+, -, -)",
    "loads(+, +, -)",
    "leaves_out(+, +, -)",
    "called(+, +, -, -)",
    "builds_on(+, -)",
    "approximate(+)",
    "begins_after(+, +, -)",
    "may_simulate(+)",
    "renames(+)",
    "merges_cautiously(+)",
)


class Strategy(NamedTuple):
    """A search, by all its rule files. Its `share` of the work is relative to that of the others.

    One that `is_approximate` gives the attacker more power: it can prove the query, but its bad states may be
    no attacks. One that `is_by_session` has sessions stand in for another relation. The rules call it `key`,
    and `after` is what it waits for, if anything.
    """

    name: str
    files: tuple[str, ...]
    share: int
    is_approximate: bool
    is_by_session: bool
    key: str
    after: str


def planning_files(semantics: core.Semantics) -> list[str]:
    """Those that say nothing else. The reductions' own files add their conditions to them."""
    talking = [] if semantics == "private" else ["reductions/determinacy_talking"]
    return [
        "strategies/searches",
        "strategies/companions",
        "strategies/fallbacks",
        "strategies/traits",
        "reductions/merging",
        "reductions/symmetry",
        "reductions/determinacy",
        *talking,
    ]


class Planner:
    def __init__(self, options: Options, semantics: core.Semantics) -> None:
        self.files = planning_files(semantics)
        sources = rulebook.conditions(self.files, options)
        self._goal = make_engine(options.engine, sources, rulebook.BUILTINS, GOALS).goal

    def renamable(self, model: core.Model, query: core.Query) -> set[core.Symbol]:
        return set(self._goal("renamable(+, -)")(WrittenQuery(model, query)))

    def refusal(self, query: LoweredQuery) -> str | None:
        """Why the options cannot be had, if they cannot."""
        return min(map(str, self._goal("refused(+, -)")(query)), default=None)

    def searches(self, query: LoweredQuery, unreduced: list[str]) -> list[Strategy]:
        """`unreduced` are the files of the semantics and the relation."""
        found = []
        for name, share in self._goal("search(+, -, -)")(query):
            own = self._in_order(self._goal("loads(+, +, -)")(query, name))
            left_out = self._goal("leaves_out(+, +, -)")(query, name)
            words = [word for _, word in sorted(self._goal("called(+, +, -, -)")(query, name))]
            files = (*[file for file in unreduced if file not in left_out], *own)
            is_approximate = any(map(self._goal("approximate(+)"), own))
            after = min(self._goal("begins_after(+, +, -)")(query, name), default="")
            title, is_by_session = ", ".join(words) or "none", "relations/sessions" in own
            found.append(Strategy(title, files, share, is_approximate, is_by_session, name, after))
        return found

    def renames(self, query: LoweredQuery) -> bool:
        return bool(self._goal("renames(+)")(query))

    def merges_cautiously(self, query: LoweredQuery) -> bool:
        return bool(self._goal("merges_cautiously(+)")(query))

    def may_simulate(self, query: LoweredQuery) -> bool:
        return bool(self._goal("may_simulate(+)")(query))

    def _in_order(self, files: Iterable[str]) -> list[str]:
        """Each after those that it builds on, since it may replace their predicates."""
        ordered: list[str] = []
        seen: set[str] = set()

        def add(some: Iterable[str]) -> None:
            for file in sorted(some, key=_rank):
                if file not in seen:
                    seen.add(file)
                    add(self._goal("builds_on(+, -)")(file))
                    ordered.append(file)

        add(files)
        return ordered


def _rank(file: str) -> tuple[int, str]:
    return LOAD_ORDER.index(file) if file in LOAD_ORDER else len(LOAD_ORDER), file
