"""What a replay finds, in the model's terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..calculus.core import App, Expression, Symbol, Var
from ..calculus.witness import Side
from .trees import Tree

ReplayOutcome = Literal["confirmed", "refuted", "inconclusive"]


class Event(NamedTuple):
    """A step as one side performed it. Phases and internal steps have neither channel nor message.

    In diff-equivalence, `actors` says where in the model the processes are that took part.
    """

    channel: Expression | None
    message: Expression | None
    actors: tuple[str, ...] = ()


class TestOutcome(NamedTuple):
    """The values of a test's two recipes, or None for a recipe that fails."""

    left: Expression | None
    right: Expression | None
    equal: bool


@dataclass(frozen=True, slots=True)
class Run:
    """One side's run. Each restricted name is a `Var` of its own, and the attacker's names start with #.

    `stops_at` is the number, from 1, of the step that it cannot perform; then there are no `comparisons`.
    In a query by session, `differs_at` is the first step (0 for the outset) after which the processes that
    have just started do not offer what those of the witness's side do, or, with `other_partner`, that the
    sender of an exchange takes on one side and its receiver on the other. In diff-equivalence, `culprits` are
    the channels or the row that make it stop.
    """

    side: Side
    events: tuple[Event, ...]
    frame: tuple[Expression, ...]
    comparisons: tuple[TestOutcome, ...]
    stops_at: int | None = None
    differs_at: int | None = None
    culprits: tuple[Expression, ...] = ()
    other_partner: bool = False


@dataclass(frozen=True, slots=True)
class Replay:
    """`leader` is a run of the witness's side, and `follower` the other side's run that goes furthest.

    `visits` counts the configurations that it took to find out.
    """

    outcome: ReplayOutcome
    reason: str
    leader: Run | None = None
    follower: Run | None = None
    visits: int = 0


class Reader:
    """Turns the messages of one configuration into core terms; equal messages give the same object."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels
        self._terms: dict[Tree, Expression] = {}

    def value(self, message: Tree | None) -> Expression | None:
        return None if message is None else self.term(message)

    def term(self, message: Tree) -> Expression:
        if message not in self._terms:
            head, args = message.head, [self.term(arg) for arg in message.args]
            if not isinstance(head, Symbol):
                self._terms[message] = Var(self._labels[head] if isinstance(head, int) else str(head))
            else:
                while head.kind == "xor" and len(args) > 2:
                    args[:2] = [App(head, (args[0], args[1]))]
                self._terms[message] = App(head, tuple(args))
        return self._terms[message]
