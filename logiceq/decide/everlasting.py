"""Everlasting indistinguishability: the run under the model's theory, then its records under another.

rules/relations/everlasting_match.dl says when a state is matched. An attack is looked for on each one that is
not. Between the two, the answer is `unknown`.
"""

from __future__ import annotations

from functools import cached_property

from ..calculus.results import Stats
from ..search.explore import STRIDE, Search
from ..search.lts import SearchNode
from ..symbolic.case_splits import split
from ..symbolic.stuck import rewriting_solutions
from .later_attacker import Later
from .later_attacks import LaterAttacks
from .portfolio import Outcome
from .problem import Problem
from .turns import Steps

_FILES = ("relations/everlasting", "relations/everlasting_match")
_GOALS = ("unmatched_later(+, +)", "judged_apart(+, +, -)")
_UNDECIDED = "some run has no proved match, and no attack was found on it"
_MOST_SPLITS = 4  # one inside another


class EverlastingDecision:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._later = Later(problem)
        self._unmatched: list[SearchNode] = []
        lts = problem.lts([*problem.rule_files(), *_FILES], _GOALS)
        self._is_unmatched, self._judged_apart = map(lts.engine.goal, _GOALS)
        self._search = Search(lts, problem.roots(lts), problem.task.options.merge, False)
        self._search.admission.on_visit = lambda node: self._judge(node, _MOST_SPLITS)

    def stats(self) -> Stats:
        return Stats(self._search.states, self._search.lts.transitions)

    def reduction(self) -> str:
        return "none"

    def steps(self) -> Steps[Outcome]:
        reason = ""
        while not self._search.is_over():
            yield STRIDE
            bad = self._search.advance()
            for node in [*self._unmatched, *([bad] if bad else [])]:
                witness = self._attacks.witness(node)
                if witness:
                    return Outcome("attack", "none", witness)
                reason = _UNDECIDED
            self._unmatched.clear()
        reason = reason or self._search.lts.incompleteness
        return Outcome("unknown", "none", reason=reason) if reason else Outcome("holds", "none")

    @cached_property
    def _attacks(self) -> LaterAttacks:
        return LaterAttacks(self._problem, self._later)

    def _judge(self, node: SearchNode, splits: int) -> None:
        """Note the node if it has no match, and likewise each of its cases that the rules judge apart."""
        solutions = {
            solution: config.knowledge
            for config in node.state.configs
            for term in self._judged_apart(self._later, config)
            for solution in rewriting_solutions(config.knowledge, term)
        }
        parts = split(node.state, solutions)
        if (
            parts.incompleteness
            or (parts.refined and not splits)
            or self._is_unmatched(self._later, node.state)
        ):
            self._unmatched.append(node)
        for more, state in parts.refined if splits else []:
            self._judge(node.refined(more, state), splits - 1)
