"""One query at one bound, ready to be searched."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..builtins import rulebook
from ..builtins.problems import LoweredQuery
from ..calculus import core, graphs
from ..calculus.biprocess import marked_sides
from ..calculus.options import Options
from ..calculus.witness import Side
from ..search.limits import Limits
from ..search.lts import GOALS, Lts, SearchNode
from ..symbolic.lowering import Lowering
from ..symbolic.theory import InternedTheory
from .followers import across_phases, with_more_copies
from .planner import Planner

_EFFORT = 100_000  # comparisons, to find that the two sides are the same process


class Task(NamedTuple):
    """What is asked, and how. The rules of the symbols labelled `building` are applied on demand."""

    model: core.Model
    query: core.Query
    options: Options
    limits: Limits
    building: tuple[str, ...] = ()

    @property
    def semantics(self) -> core.Semantics:
        chosen = self.options.semantics or self.model.semantics or "private"
        return "private" if self.names_processes and chosen != "passive" else chosen

    @property
    def by_session(self) -> bool:
        return self.query.relation.startswith("session")

    @property
    def is_diff(self) -> bool:
        return self.options.equivalence == "diff" or self.query.is_only_diff

    @property
    def names_processes(self) -> bool:
        """An action says which processes do it."""
        return self.by_session or self.is_diff

    @property
    def is_coarse(self) -> bool:
        return self.query.relation.startswith("coarse")

    @property
    def is_inclusion(self) -> bool:
        return self.query.relation.endswith("incl")

    @property
    def is_unbounded(self) -> bool:
        nodes = graphs.walk(self.query.left, self.query.right)
        return any(isinstance(node, core.Bang) and node.copies is None for node in nodes)


class Problem:
    """Each unbounded replication has `sessions` copies.

    With a `leader`, the problem is to include that side in the other. The leader is then the left process
    here, whichever it is in the query. The other can run each role `spare` times as often as the leader does,
    or else unfolds on demand.
    """

    def __init__(
        self, task: Task, sessions: int | None, leader: Side | None = None, spare: int | None = None
    ) -> None:
        self.task = task
        self.sessions = sessions
        self.leader = leader
        self.spare = spare
        query = task.query
        if task.is_diff:
            sides = marked_sides(task.model, query)
            query = replace(query, left=sides[0], right=sides[1])
        self.planner = Planner(task.options, task.semantics)
        self.theory = InternedTheory(task.model, self.planner.renamable(task.model, query), task.building)
        left, right = (query.right, query.left) if leader == "right" else (query.left, query.right)
        on_demand = bool(sessions and leader and not spare)
        if sessions and leader:
            right = (
                with_more_copies(right, left, sessions, spare)
                if spare
                else across_phases(right, query.phases)
            )
            query = replace(query, left=left, right=right)
        self.bounds_follower = bool(sessions) and not on_demand
        lowering = Lowering(self.theory, query, task.is_diff, task.limits.tick)
        self.left = lowering.process(left, sessions or 0)
        # Symmetry may miss that a process is its own copy, as the spelling of a term can depend on its names.
        is_same = bool(task.model.theory.permutations) and not leader and graphs.alike(left, right, _EFFORT)
        self.right = self.left if is_same else lowering.process(right, sessions or 0, on_demand)
        self.traits = lowering.traits
        self.names = lowering.names

    def lowered(self, por: str) -> LoweredQuery:
        """What the conditions of the rules see of it."""
        task = self.task
        options = {
            "relation": task.query.relation,
            "equivalence": "diff" if task.is_diff else "trace",
            "semantics": task.semantics,
            "lts": task.options.lts,
            "por": por,
            "merge": "on" if task.options.merge else "off",
            "symmetry": "on" if task.options.symmetry else "off",
            "inclusions": "apart" if self.leader else "together",
        }
        return LoweredQuery(options, self.theory, self.traits, self.left, self.right)

    def with_builders(self, reason: str) -> Task | None:
        """The task with more builders, if they could remove that reason for incompleteness."""
        task, label = self.task, self.theory.builder_for(reason)
        if label is None or label in task.building or task.query.relation == "everlasting":
            return None
        building = (*task.building, label)
        has_more = InternedTheory(task.model, (), building).builder_count > self.theory.builder_count
        return task._replace(building=building) if has_more else None

    def rule_files(self) -> list[str]:
        """The unreduced semantics and relation."""
        task = self.task
        return [
            "semantics/processes",
            "semantics/configurations",
            "semantics/private",
            *(f"semantics/{variant}" for variant in self._variants()),
            *(f"forms/{form}" for form in sorted(self.traits.forms)),
            "lts/classes",
            "lts/simplifications",
            "lts/leaders",
            "relations/inclusion" if task.is_inclusion or self.leader else "relations/equivalence",
            *(["relations/coarse"] if task.is_coarse else []),
            *(["relations/named_processes"] if task.names_processes else []),
            *(["relations/sessions"] if task.by_session else []),
            *(["relations/diff"] if task.is_diff else []),
            *(["relations/coupled"] if self.traits.is_coupled else []),
        ]

    def _variants(self) -> list[str]:
        """The files that turn the private semantics into the task's."""
        semantics = self.task.semantics
        if semantics == "passive":
            return ["overheard_by_name" if self.task.names_processes else "eavesdrop", semantics]
        return [] if semantics == "private" else [semantics]

    def lts(self, files: Sequence[str] | None = None, goals: Sequence[str] = ()) -> Lts:
        """By these rule files, or else the unreduced one."""
        options = self.task.options
        engine = rulebook.engine(files or self.rule_files(), [*GOALS, *goals], options)
        query = self.lowered(options.por)
        lts = Lts(
            engine, self.theory, self.planner.renames(query), self.task.limits.tick, self.traits.is_coupled
        )
        lts.is_cautious = self.planner.merges_cautiously(query)
        lts.has_else = self.traits.has_else
        lts.has_silent_steps = "tables" in self.traits.forms or bool(self.traits.covert_channels)
        return lts

    def roots(self, lts: Lts) -> list[SearchNode]:
        return lts.roots(self.theory.outset.after, self.left, self.right)
